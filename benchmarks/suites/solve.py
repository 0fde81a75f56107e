"""`symdyn solve` beside the authors' package."""

from typing import NamedTuple

from benchmarks import authors
from benchmarks.figures import NOTHING, megabytes, paragraphs, seconds, table, times
from benchmarks.processes import TIME_LIMIT, Run, TimeLimitError, symdyn

HEADS = ["Case", "Time", "Peak memory", "Peer", "Peer's time / ours", "P / time"]


class Case(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    peer: str = "never"  # or "always", or "slow" where it takes minutes


CASES = [
    Case("su(3)", ("su(3)",), "always"),
    Case("su(4)", ("su(4)",), "always"),
    Case("su(5)", ("su(5)",), "slow"),
    Case("Oscillators", ("osc",), "always"),
    Case("Oscillators, reordered", ("osc", "--order", "5,1,2,7,11,3,4,9,6,8,10"), "always"),
    Case("Gell-Mann su(3)", ("gell-mann",), "slow"),
    Case("su(12) as JSON", ("su(12)", "--format", "json")),
    Case("su(32) `--compact`", ("su(32)", "--compact")),
]


def run(slow_limit: float | None) -> str:
    limits = {"always": TIME_LIMIT, "slow": slow_limit, "never": None}
    rows = []
    for case in CASES:
        ours = symdyn("solve", *case.arguments)
        cost = [seconds(ours.seconds), megabytes(ours.megabytes)]
        rows.append(
            [case.name, *cost, *_peer(case, ours, limits[case.peer]), times(authors.unit() / ours.seconds)]
        )
    start_up = f"Start-up alone (`symdyn --version`) takes {seconds(symdyn('--version').seconds)}."
    return paragraphs(table(HEADS, rows), f"{authors.unit_sentence()} {start_up}")


def _peer(case: Case, ours: Run, limit: float | None) -> list[str]:
    if limit is None:
        return ["not run", NOTHING]
    try:
        peer = authors.solved(case.arguments, limit)
    except TimeLimitError:
        return [f"stopped at {seconds(limit)}", f"over {times(limit / ours.seconds)}"]
    return [f"{seconds(peer.seconds)}, {megabytes(peer.megabytes)}", times(peer.seconds / ours.seconds)]
