"""Closure and structure constants of the Ising chain, beside PennyLane."""

from benchmarks import inputs
from benchmarks.environments import PENNYLANE
from benchmarks.figures import megabytes, paragraphs, seconds, table, times
from benchmarks.processes import SYMDYN, BenchmarkError, measure, note, symdyn

HEADS = [
    "Case",
    "Time",
    "Peak memory",
    "Peer",
    "Peer's closure alone",
    "Peer's time / ours",
]
QUBITS = (12, 20)


def run() -> str:
    rows = [_row(qubits) for qubits in QUBITS]
    return paragraphs(table(HEADS, rows), f"The peer is {PENNYLANE.release()}.")


def _row(qubits: int) -> list[str]:
    path = inputs.saved(f"chain-{qubits}", inputs.free_chain(qubits))
    ours = symdyn("show", path, "generators", "--format", "json")
    note(f"  PennyLane on {qubits} qubits")
    peer = PENNYLANE.run("pennylane_closure", str(qubits))
    theirs = peer.json()
    # The timed run builds the table without printing it. This one prints it, to be counted.
    printed = measure(SYMDYN, "show", path, "table", "--format", "json").json()
    counts = len(printed["order"]), len(printed["table"])
    if counts != (theirs["generators"], theirs["constants"]):
        raise BenchmarkError(f"symdyn has {counts} generators and constants, but PennyLane has {theirs}.")
    ratio = theirs["seconds"] / ours.seconds
    return [
        f"{qubits} qubits: {counts[0]} generators, {counts[1]:,} constants",
        seconds(ours.seconds),
        megabytes(ours.megabytes),
        f"{seconds(theirs['seconds'])}, {megabytes(peer.megabytes)}",
        seconds(theirs["closure"]),
        times(ratio),
    ]
