"""Writing files so that a reader never sees half of one."""

import os
import shutil
from pathlib import Path

from symdyn_cli.errors import InputError


def holds(path: Path, content: bytes) -> bool:
    try:
        return path.is_file() and path.read_bytes() == content
    except OSError:
        return False


def write_atomically(path: Path, content: bytes) -> None:
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(content)
            return
        target = path.resolve()
        partial = target.with_name(f".symdyn-{os.getpid()}.tmp")
        try:
            partial.write_bytes(content)
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        hint = "Check that its folder exists and may be written to."
        raise InputError(f"The file cannot be written: {error.strerror}.", hint, str(path)) from None
