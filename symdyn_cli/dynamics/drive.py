"""The Hamiltonian as Σ f_k(t) A_k, with its functions checked and their features found."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from symdyn_cli.dynamics.arrays import Array
from symdyn_cli.dynamics.experiment import Experiment
from symdyn_cli.dynamics.features import GRID, feature_times, sampled
from symdyn_cli.errors import InputError
from symdyn_cli.exact.evaluate import compiled
from symdyn_cli.exact.expr import Expr
from symdyn_cli.exact.layout import layout
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.lie.closure import by_coefficient

LEAST_STEPS = 10


def not_finite(expr: Expr, time: float) -> InputError:
    return InputError(
        f"The coefficient {plain_text(expr)} is not finite at t = {time:.6g}.",
        "Change it, or the range of `time`.",
    )


class Drive:
    def __init__(self, experiment: Experiment) -> None:
        parts = by_coefficient(experiment.hamiltonian)
        self.operators = [operator for _, operator in parts]
        self.exprs = [layout(coefficient) for coefficient, _ in parts]
        self._functions = [compiled(expr, lambda _: float) for expr in self.exprs]
        self._on_arrays = list(map(sampled, self.exprs))
        start, end, points = experiment.times
        self.times = np.linspace(start, end, points)
        self.breaks = feature_times(self.exprs, start, end)
        self.max_step = min(experiment.max_step or np.inf, (end - start) / LEAST_STEPS)
        middles = (self.breaks[1:] + self.breaks[:-1]) / 2
        self._grid = np.unique(
            np.concatenate([np.linspace(start, end, GRID)[:-1] + (end - start) / GRID / np.pi, middles])
        )
        self.samples = np.array([self._checked(expr) for expr in self.exprs], complex).reshape(
            len(parts), len(self._grid)
        )
        for own, value in experiment.real_values.items():
            if value.symbols:
                self._check_real(own.name, layout(value))

    def __call__(self, time: float) -> Array:
        try:
            return np.array([function(time) for function in self._functions], complex)
        except (ArithmeticError, ValueError):
            # NumPy carries on where Python raises, as in 1/cosh(1000).
            values = self.at_all(np.array([time]))[:, 0]
        for expr in np.array(self.exprs, object)[~np.isfinite(values)]:
            raise not_finite(expr, time)
        return values

    def at_all(self, times: Array) -> Array:
        """One row for each function."""
        values = np.empty((len(self.exprs), len(times)), complex)
        for row, function in zip(values, self._on_arrays):
            row[:] = function(times)
        return values

    def pieces(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The intervals between features."""
        inside = self.breaks[np.searchsorted(self.breaks, start, "right") : np.searchsorted(self.breaks, end)]
        return pairwise([start, *map(float, inside), end])

    def _checked(self, expr: Expr) -> Array:
        function = sampled(expr)
        values = function(self._grid)
        bad = list(self._grid[~np.isfinite(values)][:1])
        # A singularity grows without end as it is approached; sin(t)/t and a narrow pulse do not.
        for side, breaks in ((1, self.breaks[:-1]), (-1, self.breaks[1:])):
            gap = np.maximum(1e3 * np.spacing(np.abs(breaks)), np.diff(self.breaks) * 1e-13)
            near, far = (np.abs(function(breaks + side * gap * factor)) for factor in (1, 100))
            typical = np.median(np.abs(values[np.isfinite(values)])) if np.isfinite(values).any() else 0
            bad += list(
                breaks[~np.isfinite(near) | ((near > 1.1 * far) & (near > 5 * typical) & (far > 0))][:1]
            )
        if bad:
            raise not_finite(expr, float(np.round(min(bad) / self.max_step, 9) * self.max_step) + 0.0)
        return values

    def _check_real(self, name: str, expr: Expr) -> None:
        values = sampled(expr)(self._grid)
        for time in self._grid[np.abs(np.imag(values)) > 1e-12 * np.abs(values)][:1]:
            raise InputError(
                f"{name} is real, but its value is complex at t = {time:.6g}.", "Take it out of `real`."
            )
