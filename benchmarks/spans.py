"""As a program: what poles and long spans cost, in one process, as JSON."""

import json
import math
import warnings

import symdyn_cli
from benchmarks.processes import fastest

LADDERS = "generators: {J+: [[0, 1], [0, 0]], Jz: [[1/2, 0], [0, -1/2]], J-: [[0, 0], [1, 0]]}"
# The area of this drive passes an odd multiple of π/2, which is a pole, once in each π of time.
RESONANT = "(1 + 0.3 cos(sqrt(2) t) + 0.1 cos(t)) (J+ + J-)"
REPEATING = {"a periodic drive": "Jz + 0.3 cos(t) (J+ + J-)", "a constant H": "Jz + 0.3 (J+ + J-)"}


def _seconds(hamiltonian: str, end: float, *parts: str) -> float:
    text = (
        f"{LADDERS}\nhamiltonian: {hamiltonian}\nevolve: {{time: [0, {end}], state: [1, 0], observe: [Jz]}}"
    )
    return fastest(lambda: symdyn_cli.loads(text).evolve(only=parts), 1.5)


def main() -> None:
    warnings.simplefilter("ignore")
    rows, every = [], ("coefficients", "teo", "observables")
    for poles in (60, 1000):
        pair = [_seconds(RESONANT, poles * math.pi, *parts) for parts in (every, ["teo"])]
        rows.append([f"Every part through {poles:,} poles", "U alone", *pair])
    for name, hamiltonian in REPEATING.items():
        for label, parts in [("U and ⟨Jz⟩", every[1:]), ("Every part", every)]:
            pair = [_seconds(hamiltonian, 2 * math.pi * periods, *parts) for periods in (100_000, 10)]
            rows.append([f"{label} over 100,000 periods of {name}", "10 periods", *pair])
    print(json.dumps(rows))


if __name__ == "__main__":
    main()
