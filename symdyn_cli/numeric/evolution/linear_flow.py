"""The linear equations behind U and the observables: dy/dt = Σ f_k(t) M_k y."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
from scipy.sparse import csr_array

from symdyn_cli import limits
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.drive import Drive, steps_in_time
from symdyn_cli.numeric.stepping import (
    LOOSER,
    IntegrationFailed,
    passed,
    relative_difference,
    steps,
    strictly_inside,
)
from symdyn_cli.progress import Progress

Keep = Callable[[Array], Array]
Entries = Sequence[tuple[int, int, complex]]

SMALL = 12  # up to this size Python's overhead outweighs the arithmetic, and time is cut into slices
MANY_TIMES = 5000  # each costs a slice, so beyond this it is quicker to interpolate
SLICES = 40
BATCH = 500


class LinearFlow:
    """dy/dt = Σ f_k(t) M_k y, with each M_k given by its entries."""

    def __init__(self, drive: Drive, matrices: Sequence[Entries], size: int) -> None:
        self.drive, self.size = drive, size
        listed = [
            (row, column, k, value) for k, matrix in enumerate(matrices) for row, column, value in matrix
        ]
        listed.sort(key=lambda item: item[:3])
        self._rows, self._columns, self._owners = (
            np.array([item[k] for item in listed], int) for k in range(3)
        )
        self._values = np.array([item[3] for item in listed], complex)

    def solve(self, start: Array, tolerance: float, keep: Keep, progress: Progress) -> tuple[Array, float]:
        """keep(rows) at the output times, where a row is one flattened y, and an estimate of its error.

        That is the distance from a looser run, which takes other steps. Unitarity would be a cheaper test,
        but it cannot see a wrong angle.
        """
        times, tolerance = self.drive.times, max(tolerance / 10, self.drive.noise)
        some = np.append(np.arange(0, len(times) - 1, 2), len(times) - 1)
        fine = self._solve(start, times, SLICES, tolerance, keep, lambda done: progress(0.6 * done))
        rough = self._solve(
            start, times[some], SLICES // 2, LOOSER * tolerance, keep, lambda done: progress(0.6 + 0.4 * done)
        )
        return fine, relative_difference(fine[some], rough)

    def _solve(
        self, start: Array, times: Array, slices: int, tolerance: float, keep: Keep, progress: Progress
    ) -> Array:
        needed = (times[-1] - times[0]) / self.drive.max_step
        if self.size <= SMALL and len(times) <= MANY_TIMES and needed < limits.STEPS:
            pieces = int((slices + needed) // (len(times) - 1)) + 1
            even = (times[:-1, None] + np.diff(times)[:, None] * np.arange(pieces) / pieces).ravel()
            edges = np.unique(np.concatenate([even, times, self.drive.breaks]))
            # If that fails, stepping through in order finds the time of the failure.
            with suppress(IntegrationFailed):
                return self._in_slices(start, edges, np.isin(edges[1:], times), tolerance, keep, progress)
        return self._in_order(start, times, tolerance, keep, progress)

    def _in_order(
        self, start: Array, times: Array, tolerance: float, keep: Keep, progress: Progress
    ) -> Array:
        drive = self.drive
        starts = np.searchsorted(self._rows, np.arange(self.size + 1))
        matrix = csr_array((self._values.copy(), self._columns, starts), shape=(self.size, self.size))

        def field(t: float, y: Array) -> Array:
            np.multiply(self._values, drive(t)[self._owners], out=matrix.data)
            rate: Array = matrix @ y.reshape(start.shape)
            return rate.ravel()

        kept, done = [keep(start.reshape(1, -1))], 1
        for solver in steps_in_time(field, start.ravel(), drive, times[0], times[-1], tolerance):
            if len(rows := passed(solver, times, done)):
                kept.append(keep(rows))
                done += len(rows)
            progress((solver.t - times[0]) / (times[-1] - times[0]))
        return np.concatenate(kept)

    def _in_slices(
        self, start: Array, edges: Array, is_output: Array, tolerance: float, keep: Keep, progress: Progress
    ) -> Array:
        """Integrate the propagators of many slices of time side by side, and then chain them."""
        kept, y = [keep(start.reshape(1, -1))], start
        for first in range(0, len(edges) - 1, BATCH):
            rows = []
            with np.errstate(all="ignore"):
                for propagator in self._propagators(edges[first : first + BATCH + 1], tolerance, len(edges)):
                    rows.append(y := propagator.dot(y))
            if not np.abs(rows).max() < limits.LARGEST_VALUE:
                raise IntegrationFailed(edges[first])
            kept.append(keep(np.reshape(rows, (len(rows), -1))[is_output[first : first + BATCH]]))
            progress((first + len(rows)) / len(is_output))
        return np.concatenate(kept)

    def _propagators(self, edges: Array, tolerance: float, slices: int) -> Array:
        lengths, shape = np.diff(edges), (len(edges) - 1, self.size, self.size)
        low, high = strictly_inside(edges[:-1], edges[1:])
        stack = np.zeros((len(self.drive.exprs), self.size**2), complex)
        np.add.at(stack, (self._owners, self._rows * self.size + self._columns), self._values)

        def field(share: float, y: Array) -> Array:
            weights = self.drive.at_all((edges[:-1] + share * lengths).clip(low, high)).T * lengths[:, None]
            rate: Array = weights.dot(stack).reshape(shape) @ y.view(complex).reshape(shape)
            return rate.ravel().view(float)

        # The solver's own arithmetic is quicker on pairs of reals.
        units = np.broadcast_to(np.eye(self.size, dtype=complex), shape).flatten().view(float)
        # The solver bounds the mean error over the slices, which may all lie in one of them.
        solvers = steps(
            field, units, 0, 1, max(tolerance / len(lengths) ** 0.5, self.drive.noise), 1, first_step=1
        )
        for solver in islice(solvers, max(2000, limits.STEPS // slices)):
            ends, finished = solver.y, solver.status == "finished"
        if not finished:
            raise IntegrationFailed(edges[0])
        propagators: Array = ends.view(complex).reshape(shape)
        return propagators
