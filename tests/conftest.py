import json
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from symdyn_cli.commands.app import run

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the program does, before NumPy loads

settings.register_profile(
    "quick",
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "150")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


class Cli:
    """The command, run in this process and in an empty folder."""

    def __init__(self, capture):
        self.capture = capture

    def run(self, *arguments):
        with pytest.raises(SystemExit) as exit_:
            run([str(argument) for argument in arguments])
        return Outcome(exit_.value.code, *self.capture.readouterr())

    def __call__(self, *arguments):
        status, out, err = self.run(*arguments)
        assert status == 0, err
        return out

    def json(self, *arguments):
        return json.loads(self(*arguments, "--format", "json"))

    def refuses(self, *arguments, saying=(), status=2):
        outcome = self.run(*arguments)
        assert (outcome.status, outcome.out) == (status, ""), outcome.err
        for words in [saying] if isinstance(saying, str) else saying:
            assert words in outcome.err

    @staticmethod
    def file(text, name="case.yaml"):
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Cli(capsys)


@pytest.fixture
def program():
    """The installed command, for what only a real process shows."""
    return shutil.which("symdyn", path=Path(sys.executable).parent)
