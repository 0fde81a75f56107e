"""Λ(t), carried past its poles.

Poles are points and the group is complex, so a path can go round them. Near one, U is replaced by
exp(X) U for a fixed generic X, whose coordinates are finite there. A side trip that takes X away again
gives Λ at each output time, and ends the detour once the pole is behind.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import expm

from symdyn_cli.dynamics.arrays import Array, random_complex
from symdyn_cli.dynamics.chart import Chart
from symdyn_cli.dynamics.drive import Drive
from symdyn_cli.dynamics.stepping import IntegrationFailed, passed, steps, steps_in_time
from symdyn_cli.weinorman.system import Progress, no_progress

# Thresholds on Chart.strain.
CALM = 10  # a detour may start or end here
ALARM = 1e4  # going on would cost digits for the rest of the run
POLE = 1e8  # the distance to the pole is lost in the integration's error
DETOURS = 6
TRIP_STEPS = 3000

Velocity = Callable[[float], Array]


class Coordinates(NamedTuple):
    rows: Array  # NaN at a pole
    poles: list[float]


class _Point(NamedTuple):
    time: float
    coordinates: Array


class _Blocked(Exception):
    """The detour itself met a pole."""


def along(chart: Chart, start: Array, direction: Array, tolerance: float) -> tuple[Array | None, float]:
    """The coordinates of exp(direction) U from those of U, or None at a pole, and the strain there."""
    coordinates, strain = start, 0.0
    solvers = steps(lambda _, y: chart.rates(y, direction), start, 0.0, 1.0, tolerance, np.inf)
    try:
        for solver in islice(solvers, TRIP_STEPS):
            coordinates, strain = solver.y, chart.strain(solver.y, solver.f, direction)
            solver.atol = tolerance / 10 * max(1, strain)  # rounding alone is this large near a pole
            if strain > POLE:
                break
            if solver.status == "finished":
                return coordinates, strain
    except IntegrationFailed:
        pass
    return None, strain


class _Path:
    def __init__(
        self, chart: Chart, drive: Drive, velocity: Velocity, tolerance: float, progress: Progress
    ) -> None:
        self.chart, self.drive, self.velocity = chart, drive, velocity
        self.tolerance, self.progress, self.times = tolerance, progress, drive.times
        self.rows: list[Array] = [np.zeros(chart.size, complex)]
        self.poles: list[float] = []

    def follow(self) -> Coordinates:
        point = _Point(self.times[0], self.rows[0])
        while len(self.rows) < len(self.times):
            calm, alarmed = self._direct(point)
            if len(self.rows) < len(self.times):
                point = self._round(calm, self._closest_approach(alarmed))
        return Coordinates(np.array(self.rows), self.poles)

    def _run(
        self, point: _Point, end: float, velocity: Velocity, tolerance: float
    ) -> Iterator[tuple[Any, float]]:
        """Each step, with the strain after it."""
        chart = self.chart
        for solver in steps_in_time(
            lambda t, y: chart.rates(y, velocity(t)),
            point.coordinates,
            self.drive,
            point.time,
            end,
            tolerance,
        ):
            strain = chart.strain(solver.y, solver.f, velocity(solver.t - 1e-9 * solver.step_size))
            solver.atol = tolerance / 10 * max(1, strain)
            self.progress((solver.t - self.times[0]) / (self.times[-1] - self.times[0]))
            yield solver, strain

    def _direct(self, start: _Point) -> tuple[_Point, _Point]:
        """Integrate to the end or to an alarm; return the last calm point and the last point."""
        calm = last = start
        for solver, strain in self._run(start, self.times[-1], self.velocity, self.tolerance):
            self.rows += list(passed(solver, self.times, len(self.rows)))
            last = _Point(solver.t, solver.y)
            if strain > ALARM:
                break
            calm = last if 0 < strain < CALM else calm
        return calm, last

    def _closest_approach(self, start: _Point) -> float:
        """Scout ahead for the time of the pole, or of a near miss."""
        highest, time = 0.0, start.time
        try:
            for solver, strain in islice(self._run(start, self.times[-1], self.velocity, 1e-10), TRIP_STEPS):
                if strain > highest:
                    highest, time = strain, solver.t
                if not ALARM / 10 < strain < POLE:
                    break
        except IntegrationFailed:
            highest = np.inf
        if highest >= POLE:
            self.poles.append(float(time))
        return float(time)

    def _round(self, calm: _Point, pole: float) -> _Point:
        done = len(self.rows)
        for attempt in range(DETOURS):
            shift = random_complex(attempt, self.chart.size) / np.where(
                self.chart.weights, self.chart.weights, np.inf
            )
            shift *= 0.6 / np.sqrt(self.chart.size)
            try:
                return self._detour(calm, pole, shift)
            except _Blocked:
                del self.rows[done:]
        raise IntegrationFailed(pole, "no way round the pole was found within the limit")

    def _detour(self, calm: _Point, pole: float, shift: Array) -> _Point:
        rotation = expm(self.chart.ad(shift))
        shifted, strain = along(self.chart, calm.coordinates, shift, self.tolerance)
        if shifted is None:
            raise _Blocked
        point, margin = _Point(calm.time, shifted), max(pole - calm.time, self.drive.max_step * 1e-9)
        while len(self.rows) < len(self.times):
            output = self.times[len(self.rows)]
            stop = min(output, pole + margin)
            for solver, strain in self._run(
                point, stop, lambda t: rotation @ self.velocity(t), self.tolerance
            ):
                if strain > ALARM:
                    raise _Blocked
                point = _Point(solver.t, solver.y)
            coordinates, strain = along(self.chart, point.coordinates, -shift, self.tolerance)
            if coordinates is None and strain < 10 * ALARM:
                raise _Blocked
            if stop == output:
                self.rows.append(
                    np.full(self.chart.size, np.nan, complex) if coordinates is None else coordinates
                )
            if stop >= pole + margin:
                margin *= 1.7
            if coordinates is not None and stop > pole and strain < 10 * CALM:
                return _Point(stop, coordinates)
        return point


def coordinates_in_time(
    chart: Chart, drive: Drive, velocity: Velocity, tolerance: float, progress: Progress = no_progress
) -> Coordinates:
    """`velocity` gives dU/dt U⁻¹ by position."""
    rows, poles = _Path(chart, drive, velocity, tolerance, progress).follow()
    # A pole that an output time lands on is known exactly.
    gap = 1e-6 * drive.max_step
    on_pole = np.isnan(rows[:, 0])
    for time in drive.times[on_pole & ~np.roll(on_pole, 1)]:
        nearby = [
            pole for pole in poles if time - 1.5 * (drive.times[1] - drive.times[0]) < pole < time + gap
        ]
        if not nearby or abs(nearby[-1] - time) < gap:
            poles = sorted([pole for pole in poles if abs(pole - time) >= gap] + [float(time)])
    return Coordinates(rows, poles)


def coordinates_of(chart: Chart, exponents: list[Array]) -> Array | None:
    """Λ for the product of the exponentials, left to right; None if it lies on a pole."""
    coordinates = np.zeros(chart.size, complex)
    for exponent in reversed(exponents):
        # Where the straight path meets a pole, one that bends into the complex plane does not.
        for first in (1, 0.5 + 0.2j, 0.5 - 0.35j):
            halfway, _ = along(chart, coordinates, first * exponent, 1e-12)
            reached = (
                halfway
                if first == 1 or halfway is None
                else along(chart, halfway, (1 - first) * exponent, 1e-12)[0]
            )
            if reached is not None:
                break
        else:
            return None
        coordinates = reached
    return coordinates
