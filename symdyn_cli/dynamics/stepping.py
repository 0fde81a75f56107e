"""SciPy's DOP853, driven step by step, and the linear equations that it solves for U and observables."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.integrate import DOP853
from scipy.sparse import csr_array

from symdyn_cli import limits
from symdyn_cli.dynamics.arrays import Array
from symdyn_cli.dynamics.drive import Drive
from symdyn_cli.errors import LimitError
from symdyn_cli.weinorman.system import Progress, no_progress

Field = Callable[[float, Array], Array]
Entries = Sequence[tuple[int, int, complex]]

DENSE_SIZE = 24
LOOSER = 30  # the second run, which estimates the error, has this many times the tolerance


class IntegrationFailed(LimitError):
    def __init__(self, time: float, reason: str = "its steps shrank to the limit of floating point") -> None:
        super().__init__(
            f"The integration failed at t = {time:.6g}: {reason}.",
            "Shorten `time`, or loosen `tolerance`. Values past 1e300 cannot be held.",
        )


def steps(
    field: Field, y: Array, start: float, end: float, tolerance: float, max_step: float
) -> Iterator[Any]:
    """The solver after each step. The field is only asked strictly inside, where a jump has one value."""
    margin = min(8 * float(np.spacing(max(abs(start), abs(end)))), (end - start) / 2)
    low, high = start + margin, end - margin
    with np.errstate(all="ignore"):
        solver = DOP853(
            lambda t, y: field(low if t < low else high if t > high else t, y),
            start,
            np.asarray(y, complex),
            end,
            rtol=max(tolerance, 3e-14),
            atol=tolerance / 10,
            max_step=max_step,
        )
    while solver.status == "running":
        with np.errstate(all="ignore"):
            solver.step()
        if solver.status == "failed" or not abs(solver.y).max() < 1e300:
            huge = not abs(solver.y).max() < 1e100
            raise (
                IntegrationFailed(solver.t, "the values grow past the limit")
                if huge
                else IntegrationFailed(solver.t)
            )
        yield solver


def steps_in_time(
    field: Field, y: Array, drive: Drive, start: float, end: float, tolerance: float
) -> Iterator[Any]:
    count = 0
    if (end - start) / drive.max_step > limits.STEPS:
        raise LimitError(f"`max_step` asks for more than the limit of {limits.STEPS:,} steps.", "Raise it.")
    for first, last in drive.pieces(start, end):
        for solver in steps(field, y, first, last, tolerance, drive.max_step):
            count += 1
            # Give up as soon as the pace shows that the end is far out of reach.
            hopeless = count > 20_000 and count * (end - start) > 20 * limits.STEPS * (solver.t - start)
            if count > limits.STEPS or hopeless:
                raise IntegrationFailed(solver.t, f"it needs more than the limit of {limits.STEPS:,} steps")
            yield solver
            y = solver.y


def passed(solver: Any, times: Array, done: int) -> Array:
    """The solution at the output times that this step has reached, one to a row."""
    reached = times[done : times.searchsorted(solver.t, "right")]
    with np.errstate(all="ignore"):
        rows: Array = solver.dense_output()(reached).T if len(reached) else np.empty((0, len(solver.y)))
    return rows


class LinearFlow:
    """dy/dt = Σ f_k(t) M_k y, for a vector or a matrix y."""

    def __init__(self, drive: Drive, matrices: Sequence[Entries], size: int) -> None:
        self.drive, self.size = drive, size
        listed = sorted(
            ((row, column, k, value) for k, matrix in enumerate(matrices) for row, column, value in matrix),
            key=lambda item: item[:3],
        )
        rows, columns, self._owners = (np.array([item[k] for item in listed], int) for k in range(3))
        self._values = np.array([item[3] for item in listed], complex)
        if size <= DENSE_SIZE:
            self._stack = np.zeros((len(matrices), size * size), complex)
            np.add.at(self._stack, (self._owners, rows * size + columns), self._values)
        else:
            starts = np.searchsorted(rows, np.arange(size + 1))
            self._sparse = csr_array((self._values.copy(), columns, starts), shape=(size, size))

    def matrix(self, weights: Array) -> Any:
        if self.size <= DENSE_SIZE:
            return weights.dot(self._stack).reshape(self.size, self.size)
        np.multiply(self._values, weights[self._owners], out=self._sparse.data)
        return self._sparse

    def solve(
        self, start: Array, tolerance: float, keep: Callable[[Array], Array], progress: Progress = no_progress
    ) -> Array:
        """keep(rows) for the solution at the output times, where each row is one flattened y."""
        drive, times, shape = self.drive, self.drive.times, start.shape

        def field(t: float, y: Array) -> Array:
            rate: Array = self.matrix(drive(t)).dot(y if len(shape) == 1 else y.reshape(shape))
            return rate.ravel()

        kept, done = [keep(start.reshape(1, -1))], 1
        for solver in steps_in_time(field, start.ravel(), drive, times[0], times[-1], tolerance):
            if len(rows := passed(solver, times, done)):
                kept.append(keep(rows))
                done += len(rows)
            progress((solver.t - times[0]) / (times[-1] - times[0]))
        return np.concatenate(kept)


def relative_difference(first: Array, second: Array) -> float:
    differences = np.abs(first - second) / np.maximum(1, np.abs(first))
    return float(np.max(differences, initial=0, where=np.isfinite(differences)))
