"""Wall time and peak memory of whole processes.

A child's peak memory starts from its parent's, so nothing that the runner imports may load NumPy or symdyn.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SYMDYN = Path(sys.executable).with_name("symdyn")
TIME_LIMIT = 600.0
REPEATS = 5
REPEAT_SECONDS = 15.0  # no new repeat starts once a case has taken this long
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class BenchmarkError(Exception):
    """A run failed or gave a wrong answer, so its time means nothing."""


class TimeLimitError(BenchmarkError):
    pass


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: Path

    def json(self) -> Any:
        return json.loads(self.output.read_bytes())


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="symdyn-bench-")


def new_folder() -> Path:
    """An empty folder that is removed when the benchmark ends."""
    return Path(tempfile.mkdtemp(dir=_scratch().name))


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def measure(
    *command: str | Path, limit: float = TIME_LIMIT, env: dict[str, str] | None = None, status: int = 0
) -> Run:
    folder, shown = new_folder(), shlex.join(map(str, command))
    with (folder / "output").open("wb") as output, (folder / "errors").open("wb") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, cwd=ROOT, env=env
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, ending, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(ending)
    if seconds >= limit:
        raise TimeLimitError(f"{shown} did not finish in {limit:g} s.")
    if process.returncode != status:
        message = (folder / "errors").read_text(errors="replace")[-2000:]
        raise BenchmarkError(f"{shown} ended with status {process.returncode}:\n{message}")
    return Run(seconds, usage.ru_maxrss * RSS_UNIT / 1e6, folder / "output")


def fastest(work: Callable[[], object], patience: float) -> float:
    """The time of the quickest call in this process, among as many as start within `patience` seconds."""
    taken: list[float] = []
    while sum(taken) < patience:
        start = time.perf_counter()
        work()
        taken.append(time.perf_counter() - start)
    return min(taken)


def symdyn(*arguments: str | Path, status: int = 0) -> Run:
    """The fastest of several runs, since noise only ever adds time."""
    note(f"  symdyn {shlex.join(getattr(argument, 'name', str(argument)) for argument in arguments)}")
    runs: list[Run] = []
    while len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        runs.append(measure(SYMDYN, *arguments, status=status))
    return min(runs, key=lambda run: run.seconds)
