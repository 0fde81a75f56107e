"""Observables in time, beside QuTiP's sesolve at equal accuracy."""

import json

from benchmarks import inputs
from benchmarks.drives import ACCURACY, DRIVES
from benchmarks.environments import QUTIP
from benchmarks.figures import megabytes, paragraphs, seconds, table, times, verdict
from benchmarks.processes import new_folder, note, symdyn

HEADS = ["Case", "Time", "Error, setting", "Peer", "Error, setting", "Peer's time / ours", "Goal", "Result"]
RACES = [
    ("modes", "⟨a†a⟩, two modes", 50),
    ("chain", "⟨Z₀⟩, 16 qubits", 20),
    ("qubit", "⟨Z⟩, one qubit", 1 / 3),
]
ALONE_HEADS = ["Case", "Time", "Peak memory", "Error", "Goal", "Result"]
ALONE_SECONDS, ALONE_MEMORY = 60, 1000


def run() -> str:
    return paragraphs(
        table(HEADS, [_race(*race) for race in RACES]),
        table(ALONE_HEADS, [_alone()]),
        f"The peer is {QUTIP.release()}.",
    )


def _race(drive: str, name: str, goal: float) -> list[str]:
    note(f"  symdyn and QuTiP on {name}")
    answer = new_folder() / "race.json"
    QUTIP.run("qutip_race", drive, answer)
    sides = json.loads(answer.read_bytes())
    cells = [name]
    for taken, error, setting in (sides["ours"], sides["theirs"]):
        cells += [seconds(taken), f"{error:.1e}, {setting}"]
    ratio = sides["theirs"][0] / sides["ours"][0]
    return [*cells, times(ratio), f"{goal:.3g}×", verdict(time=ratio >= goal)]


def _alone() -> list[str]:
    path = inputs.saved("long-chain", DRIVES["long-chain"].text())
    ours = symdyn("evolve", path, "--only", "observables", "--format", "json")
    error = QUTIP.run("references", "long-chain", ours.output).json()
    return [
        "⟨Z₀⟩, 100 qubits, whole process",
        seconds(ours.seconds),
        megabytes(ours.megabytes),
        f"{error:.1e}",
        f"{ALONE_SECONDS} s, {megabytes(ALONE_MEMORY)}",
        verdict(
            time=ours.seconds <= ALONE_SECONDS, memory=ours.megabytes <= ALONE_MEMORY, error=error <= ACCURACY
        ),
    ]
