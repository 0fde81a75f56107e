"""`symdyn build` on many files, in one process and in two."""

from itertools import cycle, islice
from pathlib import Path

from benchmarks.figures import NOTHING, megabytes, seconds, table, times
from benchmarks.processes import ROOT, SYMDYN, BenchmarkError, Run, measure, new_folder, note

HEADS = ["Case", "Time", "Peak memory", "Speed-up"]
FILES = 200
REPEATS = 3


def run() -> str:
    sources = _sources()
    # The two take turns, so that a busy moment does not fall on one of them alone.
    rounds = [(_build(sources, 1), _build(sources, 2)) for _ in range(REPEATS)]
    if len({digest for pair in rounds for _, digest in pair}) > 1:
        raise BenchmarkError("The builds did not all write the same bytes.")
    one, two = (min((run for run, _ in side), key=lambda run: run.seconds) for side in zip(*rounds))
    ratio = one.seconds / two.seconds
    return table(HEADS, [[*_cost(1, one), NOTHING], [*_cost(2, two), times(ratio)]])


def _sources() -> Path:
    """The bundled examples over and over, which makes jobs of uneven size."""
    folder = new_folder()
    for k, example in enumerate(islice(cycle(sorted((ROOT / "algebras").iterdir())), FILES)):
        (folder / f"{k:03}-{example.name}").write_bytes(example.read_bytes())
    return folder


def _build(sources: Path, jobs: int) -> tuple[Run, int]:
    note(f"  symdyn build -j {jobs}")
    target = new_folder()
    run = measure(SYMDYN, "build", sources, "-d", target, "--format", "latex", "-j", str(jobs))
    return run, hash(tuple(path.read_bytes() for path in sorted(target.iterdir())))


def _cost(jobs: int, run: Run) -> list[str]:
    return [f"{FILES} files, `-j {jobs}`", seconds(run.seconds), megabytes(run.megabytes)]
