"""The Hamiltonian as Σ f_k(t) A_k, with its functions checked and their features found."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact.evaluate import compiled
from symdyn_cli.exact.printer import plain_text
from symdyn_cli.exact.term_by_term import term_by_term
from symdyn_cli.exact.trees import Call, Expr, nodes
from symdyn_cli.lie.closure import by_coefficient
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.breakpoints import breakpoints, sampled
from symdyn_cli.numeric.evolution.experiment import Experiment
from symdyn_cli.numeric.stepping import Field, IntegrationFailed, steps

LEAST_STEPS = 10


def not_finite(expr: Expr, time: float) -> InputError:
    """The refusal for a coefficient that blows up."""
    return InputError(
        f"The coefficient {plain_text(expr)} is not finite at t = {time:.6g}.",
        "Change it, or the range of `time`.",
    )


class Drive:
    """H(t) = Σ f_k(t) A_k. Calling it gives the f_k at a time."""

    def __init__(self, experiment: Experiment) -> None:
        parts = by_coefficient(experiment.hamiltonian)
        self.operators = [operator for _, operator in parts]
        self.exprs = [term_by_term(coefficient) for coefficient, _ in parts]
        self._functions = [compiled(expr, lambda _: float) for expr in self.exprs]
        self._on_arrays = list(map(sampled, self.exprs))
        start, end, points = experiment.times
        self.times = np.linspace(start, end, points)
        self.max_step = min(experiment.max_step or np.inf, (end - start) / LEAST_STEPS)
        features = breakpoints(self.exprs, start, end)
        noise = self._rounding_errors(features, experiment)
        self.noise = float(noise.max())  # no tolerance below this can be met
        # Times that differ only by rounding would leave an interval too short to step through.
        distinct = features[np.diff(features, prepend=-np.inf) > 64 * np.spacing(np.abs(features))]
        self.breaks = np.append(distinct[: max(1, len(distinct) - 1)], end)
        uneven = np.linspace(start, end, limits.PULSE_GRID)[:-1] + (end - start) / limits.PULSE_GRID / np.pi
        self._grid = np.unique(np.concatenate([uneven, (self.breaks[1:] + self.breaks[:-1]) / 2]))
        self.samples = self.at_all(self._grid)
        for expr, function, values in zip(self.exprs, self._on_arrays, self.samples):
            self._check_finite(function, values, expr)
            for node in nodes(expr):  # sin(1/t) is bounded, but no integrator can follow it
                if isinstance(node, Call) and node.function in ("sin", "cos"):
                    phase = sampled(node.arguments[0])
                    self._check_finite(phase, phase(self._grid), expr)
        if self.noise > limits.PULSE_AREA_ERROR:
            time = features[noise.argmax()]
            raise LimitError(
                f"The pulse at t = {time:.6g} is past the limit of what floating point resolves there.",
                "Shift time so that the pulse lies at t = 0.",
            )
        for own, value in experiment.real_values.items():
            if value.symbols:
                self._check_real(own.name, term_by_term(value))

    def __call__(self, time: float) -> Array:
        try:
            return np.array([function(time) for function in self._functions], complex)
        except (ArithmeticError, ValueError):
            # NumPy carries on where Python raises, as in 1/cosh(1000), and sin(t)/t has a value beside 0.
            beside = time + np.array([0, 4 * np.spacing(abs(time)) + 1e-150])
            at, near = self.at_all(beside).T
        values: Array = np.where(np.isfinite(at), at, near)
        for k in np.flatnonzero(~np.isfinite(values)):
            raise not_finite(self.exprs[k], time)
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

    def _rounding_errors(self, features: Array, experiment: Experiment) -> Array:
        """For each interval between features, the error in its pulse area from the rounding of time."""
        strengths = [
            max(abs(experiment.number(value)) for value in operator.values()) for operator in self.operators
        ]
        rates = np.nan_to_num(strengths @ np.abs(self.at_all((features[1:] + features[:-1]) / 2)), posinf=0)
        spacing = np.spacing(np.maximum(np.abs(features[1:]), np.abs(features[:-1])))
        errors: Array = spacing * np.minimum(rates, 1 / np.diff(features))
        return errors

    def _check_finite(self, function: Callable[[Array], Array], on_grid: Array, whole: Expr) -> None:
        values = np.abs(on_grid)
        bad = list(self._grid[~np.isfinite(values)][:1])
        typical = np.median(np.nan_to_num(values, posinf=0))
        # A singularity grows without end as it is approached; sin(t)/t and a narrow pulse do not.
        for side, breaks in ((1, self.breaks[:-1]), (-1, self.breaks[1:])):
            gap = np.maximum(100 * np.spacing(np.abs(breaks)), np.diff(self.breaks) * 1e-13)
            near, far = (np.abs(function(breaks + side * gap * factor)) for factor in (1, 100))
            growing = (near > 1.1 * far) & (near > 5 * typical) & (far > 1e-9 * near)
            bad += list(breaks[~np.isfinite(near) | growing][:1])
        if bad:
            raise not_finite(whole, float(np.round(min(bad) / self.max_step, 9) * self.max_step) + 0.0)

    def _check_real(self, name: str, expr: Expr) -> None:
        values = sampled(expr)(self._grid)
        for time in self._grid[np.abs(np.imag(values)) > 1e-12 * np.abs(values)][:1]:
            raise InputError(
                f"{name} is real, but its value is complex at t = {time:.6g}.", "Take it out of `real`."
            )


def steps_in_time(
    field: Field, y: Array, drive: Drive, start: float, end: float, tolerance: float
) -> Iterator[Any]:
    """The solver after each step, restarted at each of the drive's breakpoints."""
    count, y = 0, np.asarray(y, complex)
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
