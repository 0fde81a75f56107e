"""The Λ_n of an experiment, on the subalgebra that H reaches and in units that make them of order 1."""

import numpy as np
from flint import fmpq
from scipy.sparse import coo_array

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, Remedy
from symdyn_cli.exact.linear import Span, Vector
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.structure import generated_by
from symdyn_cli.numeric.arrays import Array, dense_vector, remembering
from symdyn_cli.numeric.charts.chart import Chart
from symdyn_cli.numeric.evolution.detours import ON_POLE, Coordinates, coordinates_in_time
from symdyn_cli.numeric.evolution.drive import Drive
from symdyn_cli.numeric.evolution.experiment import Experiment, Number
from symdyn_cli.numeric.stepping import LOOSER, relative_difference
from symdyn_cli.progress import Progress
from symdyn_cli.weinorman.system import System


def coefficients(
    experiment: Experiment, drive: Drive, system: System, progress: Progress
) -> tuple[Coordinates, float]:
    """Λ(t), and an estimate of its error."""
    whole, number = system.ordered(), remembering(experiment.number)
    terms = _in_generators(experiment, drive, whole)
    # The other Λ are exactly zero. Rounding errors in them could grow where det ξ vanishes.
    reached = generated_by(whole, sorted({n for term in terms for n in term}) or [0])
    if len(reached) > limits.NUMERIC_DIMENSION:
        raise LimitError(
            f"Coefficients for {len(reached):,} generators are past the limit of {limits.NUMERIC_DIMENSION}.",
            Remedy.ONLY_OBSERVABLES,
        )
    algebra = whole.restricted(reached)
    vectors = np.reshape([dense_vector(term, len(whole), number) for term in terms], (-1, len(whole)))[
        :, reached
    ]
    powers = _natural_scales(algebra, number, np.abs(drive.samples).max(axis=1, initial=0) @ np.abs(vectors))
    chart = Chart(algebra.rescaled([fmpq(2) ** int(power) for power in powers]), number)
    velocities = experiment.unit * vectors / 2.0**powers

    def follow(tolerance: float, progress: Progress) -> Coordinates:
        return coordinates_in_time(chart, drive, lambda t: drive(t).dot(velocities), tolerance, progress)

    tolerance = max(experiment.tolerance / 100, drive.noise)
    path = follow(tolerance, lambda done: progress(0.6 * done))
    rough = follow(LOOSER * tolerance, lambda done: progress(0.6 + 0.4 * done))
    rows = np.zeros((len(path.rows), len(whole)), complex)
    rows[:, reached] = path.rows * 2.0**powers
    rows[np.isnan(path.rows[:, 0])] = ON_POLE
    return Coordinates(rows, path.poles), relative_difference(path.rows, rough.rows)


def _in_generators(experiment: Experiment, drive: Drive, algebra: Algebra) -> list[Vector]:
    """Each term of the Hamiltonian in the generators, which may themselves hold parameters."""
    span = Span(
        {key: bound for key, value in element.items() if (bound := experiment.bound(value))}
        for element in algebra.elements
    )
    terms = [span.coordinates(operator) for operator in drive.operators]
    if len(span) < len(algebra) or None in terms:
        raise InputError("At these values the generators are no basis.", Remedy.FIX_PARAMETERS)
    return [term for term in terms if term is not None]


def _natural_scales(algebra: Algebra, number: Number, speeds: Array) -> Array:
    """Powers of two for the generators that bring the structure constants near 1, and the terms of H level.

    In SI units Λ₁ of an oscillator may be 1e15 and Λ₃ 1e-15. This is a least-squares fit of logarithms,
    with one more unknown for the common rate of H.
    """
    size = len(algebra)
    constants = [
        (i, j, k, abs(number(v))) for i, j, image in algebra.table() for k, v in image.items() if number(v)
    ]
    equations = [([(i, 1.0), (j, 1.0), (k, -1.0)], -np.log2(value)) for i, j, k, value in constants]
    # These weigh less: they only settle what the constants leave free.
    equations += [
        ([(n, 0.01), (size, 0.01)], 0.01 * np.log2(speeds[n])) for n in map(int, np.flatnonzero(speeds))
    ]
    equations += [([(n, 1e-4 if n < size else 1e-6)], 0.0) for n in range(size + 1)]
    rows, columns, weights = zip(
        *((row, *term) for row, (terms, _) in enumerate(equations) for term in terms)
    )
    matrix = coo_array((weights, (rows, columns))).tocsr()
    powers = np.linalg.solve((matrix.T @ matrix).toarray(), matrix.T @ [value for _, value in equations])[
        :size
    ]
    scales: Array = np.where(np.abs(powers) < 4, 0, np.round(powers))
    return scales
