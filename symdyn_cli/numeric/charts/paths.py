"""The Λ of a product of exponentials, found by following a path from the identity."""

from itertools import islice

import numpy as np

from symdyn_cli import limits
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.charts.chart import Chart
from symdyn_cli.numeric.stepping import IntegrationFailed, steps

POLE = 1e8  # the strain at which the distance to a pole is lost in the integration's error


def along(chart: Chart, start: Array, direction: Array, tolerance: float) -> tuple[Array | None, float]:
    """The coordinates of exp(direction) U from those of U, or None at a pole, and the strain there."""
    coordinates, strain = start, 0.0
    solvers = steps(lambda _, y: chart.rates(y, direction), start + 0j, 0.0, 1.0, tolerance, np.inf)
    try:
        for solver in islice(solvers, limits.TRIP_STEPS):
            coordinates, strain = solver.y, chart.strain(solver.y, solver.f, direction)
            solver.atol = tolerance / 10 * max(1, strain)  # rounding alone is this large near a pole
            if strain > POLE / 10:  # the trip's direction is not the fastest way in
                break
            if solver.status == "finished":
                return coordinates, strain
    except IntegrationFailed:
        pass
    return None, strain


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
