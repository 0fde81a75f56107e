"""One driven system in symdyn and in QuTiP, each at its cheapest settings that reach the accuracy."""

import json
import math
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import qutip
from numpy.typing import ArrayLike

import symdyn_cli
from benchmarks.drives import ACCURACY, DRIVES, HELD_PULSE
from benchmarks.peers import qutip_models
from benchmarks.peers.references import error_against, times_of
from benchmarks.processes import fastest

# symdyn integrates more tightly than it is asked to, so its search starts from a looser tolerance.
OUR_TOLERANCES = [10.0**-k for k in range(2, 13)]
THEIR_TOLERANCES = OUR_TOLERANCES[2:]
METHODS = ["vern7", "dop853", "vern9", "adams"]
REPEAT_SECONDS = 1.0
LONG_SECONDS = 20.0  # a run this long is not repeated


class Result(NamedTuple):
    seconds: float
    error: float
    setting: str


UNREACHED = Result(math.inf, math.inf, "")


class Race:
    def __init__(self, name: str) -> None:
        self.name, self.times, self.error = name, times_of(name), error_against(name)
        self.patience = math.inf  # a long run is stopped once it cannot be the fastest

    def ours(self) -> Result:
        values = {"f(t)": HELD_PULSE} if self.name == "held" else None

        def solve(tolerance: float) -> ArrayLike:
            model = symdyn_cli.loads(DRIVES[self.name].text(tolerance))
            return model.evolve(only="observables", values=values).observables["value"]

        return self._loosest(solve, OUR_TOLERANCES, "tolerance", UNREACHED)

    def theirs(self) -> Result:
        model, label = getattr(qutip_models, self.name.replace("-", "_")), ""
        if self.name.endswith("modes"):
            cutoff = self._smallest_cutoff(model)
            model, label = partial(model, cutoff), f"cut-off {cutoff}, "
        best = UNREACHED
        for method in METHODS:
            solve = partial(self._solved, model, method)
            with suppress(TimeoutError):
                best = self._loosest(solve, THEIR_TOLERANCES, f"{label}{method}, rtol", best)
            self.patience = best.seconds + REPEAT_SECONDS
        return best

    def _solved(self, model: Callable[[], qutip_models.Model], method: str, tolerance: float) -> ArrayLike:
        hamiltonian, state, observable, jumps = model()
        # QuTiP's own defaults have atol at a hundredth of rtol.
        options = {"method": method, "rtol": tolerance, "atol": tolerance / 100, "nsteps": 10**6}
        if not jumps:
            return qutip.sesolve(hamiltonian, state, self.times, e_ops=[observable], options=options).expect[
                0
            ]
        deadline = time.perf_counter() + self.patience

        def watch(*_: object) -> float:
            if time.perf_counter() > deadline:
                raise TimeoutError
            return 0

        watched = [observable, watch]
        return qutip.mesolve(
            hamiltonian, state, self.times, list(jumps), e_ops=watched, options=options
        ).expect[0]

    def _smallest_cutoff(self, model: Callable[[int], qutip_models.Model]) -> int:
        """From below, since a density matrix that is too large takes minutes."""

        def error_at(cutoff: int) -> float:
            return self.error(self._solved(partial(model, cutoff), "vern7", 1e-6))

        cutoff, step, last = 8, 2, error_at(6)
        while (error := error_at(cutoff)) > ACCURACY:
            # The error falls about geometrically, and ever more slowly, so this does not overshoot.
            step = (
                max(1, int(step * math.log(ACCURACY / error) / math.log(error / last))) if error < last else 2
            )
            step = min(step, cutoff // 2)
            cutoff, last = cutoff + step, error
        return cutoff

    def _loosest(
        self, solve: Callable[[float], ArrayLike], tolerances: list[float], label: str, best: Result
    ) -> Result:
        """The run at the loosest tolerance that is accurate enough, unless `best` is faster."""
        for tolerance in tolerances:
            start = time.perf_counter()
            if (error := self.error(solve(tolerance))) <= ACCURACY:
                # The search has paid for imports and compilation, so the timed runs do not.
                taken = time.perf_counter() - start
                taken = taken if taken > LONG_SECONDS else fastest(partial(solve, tolerance), REPEAT_SECONDS)
                found = Result(taken, error, f"{label} {tolerance:.0e}")
                return min(best, found)
            if time.perf_counter() - start > best.seconds > REPEAT_SECONDS:
                break  # a tighter tolerance is slower still, and these runs are too long to waste
        return best


def main() -> None:
    # Compiled drives stay in this environment, not in the user's home.
    compiled = Path(sys.prefix) / "compiled"
    compiled.mkdir(exist_ok=True)
    qutip.settings.coeffroot = str(compiled)
    race = Race(sys.argv[1])
    sides = {"ours": race.ours(), "theirs": race.theirs()}
    if UNREACHED in sides.values():
        sys.exit(f"One side does not reach an error of {ACCURACY:.0e}: {sides}")
    # The compiler writes to standard output, so the result goes in a file.
    Path(sys.argv[2]).write_text(json.dumps(sides))


if __name__ == "__main__":
    main()
