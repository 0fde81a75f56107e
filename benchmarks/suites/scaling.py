"""Whether time and memory grow faster than the job, from a usual size to about ten times it."""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks import inputs
from benchmarks.figures import megabytes, seconds, table, times
from benchmarks.processes import Run, symdyn

HEADS = ["Case", "Job", "Job grows", "Time", "Grows", "Less start-up", "Peak memory", "Grows"]


class Case(NamedTuple):
    name: str
    unit: str
    job: Callable[[int], tuple[Run, int]]  # a run at this size, and how much it had to do
    sizes: tuple[int, int, int]  # next to nothing, which gives the start-up time; usual; large


def _read(text: str, *command: str) -> tuple[Run, int]:
    path = inputs.saved("long", text)
    return symdyn(command[0], path, *command[1:], "--format", "json"), path.stat().st_size


def _table(size: int) -> tuple[Run, int]:
    return _read(inputs.rotation_table(size), "show", "generators")


def _hamiltonian(terms: int) -> tuple[Run, int]:
    return _read(inputs.fourier_drive(terms), "solve")


def _solve(size: int, *options: str) -> tuple[Run, int]:
    run = symdyn("solve", f"su({size})", *options, "--format", "json")
    text = run.output.read_bytes()
    # An expression has one term more than it has signs, and there is a line for each expression.
    return run, text.count(b" + ") + text.count(b" - ") + text.count(b"\n")


def _points(points: int) -> tuple[Run, int]:
    path = inputs.saved(f"points-{points}", inputs.sampled_qubit(points))
    return symdyn("evolve", path, "--format", "csv"), points


CASES = [
    Case("File size: the table of so(14), so(29)", "bytes", _table, (3, 14, 29)),
    Case("File size: a Hamiltonian of 300, 3,000 terms", "bytes", _hamiltonian, (3, 300, 3000)),
    Case("Dimension: 99, 1,023 (`--compact`)", "terms", lambda size: _solve(size, "--compact"), (2, 10, 32)),
    Case("Dimension: 1,023, 1,935", "terms", lambda size: _solve(size, "--compact"), (2, 32, 44)),
    Case("Output terms: su(9), su(12)", "terms", _solve, (2, 9, 12)),
    Case("Time points", "points", _points, (2, 20_000, 200_000)),
]


def run() -> str:
    return table(HEADS, [_row(case) for case in CASES])


def _row(case: Case) -> list[str]:
    (empty, _), (usual, usual_job), (large, large_job) = map(case.job, case.sizes)
    job, time = large_job / usual_job, large.seconds / usual.seconds
    memory = large.megabytes / usual.megabytes
    work = usual.seconds - empty.seconds
    return [
        case.name,
        f"{usual_job:,} → {large_job:,} {case.unit}",
        times(job),
        f"{seconds(usual.seconds)} → {seconds(large.seconds)}",
        times(time),
        times((large.seconds - empty.seconds) / work) if work > 0.1 * empty.seconds else "lost in noise",
        f"{megabytes(usual.megabytes)} → {megabytes(large.megabytes)}",
        times(memory),
    ]
