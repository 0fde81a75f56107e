"""docs/reference.md, from the program's own --help. `make reference` writes it."""

import contextlib
import io
import os
from unittest import mock

from symdyn_cli.commands.app import COMMANDS, run

INTRODUCTION = """# Command reference

This page is the output of `--help`; `make reference` rewrites it. [Commands](commands.md) has examples.
"""


def help_of(*command):
    stream = io.StringIO()
    with (
        mock.patch.dict(os.environ, COLUMNS="100"),
        contextlib.redirect_stdout(stream),
        contextlib.suppress(SystemExit),
    ):
        run([*command, "--help"])
    return "\n".join(line.rstrip() for line in stream.getvalue().splitlines())


def reference():
    sections = [(), *((name,) for name in COMMANDS)]
    return INTRODUCTION + "".join(
        f"\n## {' '.join(['symdyn', *c])}\n\n```text\n{help_of(*c)}\n```\n" for c in sections
    )


if __name__ == "__main__":
    print(reference(), end="")
