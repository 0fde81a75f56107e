"""SciPy's DOP853, driven step by step."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.integrate import DOP853

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, Remedy
from symdyn_cli.numeric.arrays import Array

Field = Callable[[float, Array], Array]

LOOSER = 30  # the second run, which estimates the error, has this many times the tolerance


class IntegrationFailed(LimitError):
    """The integrator cannot go on from this time."""

    def __init__(self, time: float, reason: str = "its steps shrank to the limit of floating point") -> None:
        super().__init__(
            f"The integration failed at t = {time:.6g}: {reason}.",
            ("Shorten `time`, or loosen `tolerance`.", Remedy.OTHER_PARTS),
        )


def strictly_inside(start: Any, end: Any) -> tuple[Any, Any]:
    """The ends of intervals, moved in by a few roundings."""
    middle = (start + end) / 2
    margins = [4 * np.spacing(np.abs(x)) + 1e-17 * (end - start) for x in (start, end)]
    return np.minimum(start + margins[0], middle), np.maximum(end - margins[1], middle)


def steps(
    field: Field,
    y: Array,
    start: float,
    end: float,
    tolerance: float,
    max_step: float,
    first_step: float | None = None,
) -> Iterator[Any]:
    """The solver after each step. The field is only asked strictly inside, where a jump has one value."""
    low, high = map(float, strictly_inside(start, end))
    with np.errstate(all="ignore"):
        solver = DOP853(
            lambda t, y: field(low if t < low else high if t > high else t, y),
            start,
            y,
            end,
            rtol=max(tolerance, 3e-14),
            atol=tolerance / 10,
            max_step=max_step,
            first_step=first_step,
        )
    while solver.status == "running":
        with np.errstate(all="ignore"):
            solver.step()
        if solver.status == "failed" or not abs(solver.y).max() < limits.LARGEST_VALUE:
            huge = not abs(solver.y).max() < 1e100
            raise (
                IntegrationFailed(solver.t, "the values grow past the limit of 1e300")
                if huge
                else IntegrationFailed(solver.t)
            )
        yield solver
    # These refer back to the solver, whose arrays would otherwise wait for the garbage collector.
    del solver.fun, solver.fun_single, solver.fun_vectorized


def passed(solver: Any, times: Array, done: int) -> Array:
    """The solution at the output times that this step has reached, one to a row."""
    reached = times[done : times.searchsorted(solver.t, "right")]
    with np.errstate(all="ignore"):
        rows: Array = solver.dense_output()(reached).T if len(reached) else np.empty((0, len(solver.y)))
    return rows


def relative_difference(first: Array, second: Array) -> float:
    """The largest difference, relative for values above 1."""
    differences = np.abs(first - second) / np.maximum(1, np.abs(first))
    return float(np.max(differences, initial=0, where=np.isfinite(differences)))
