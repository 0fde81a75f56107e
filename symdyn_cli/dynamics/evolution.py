"""One run of `evolve`: the parts asked for, each with an estimate of its error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from symdyn_cli import limits
from symdyn_cli.dynamics.arrays import Array, remembering
from symdyn_cli.dynamics.chart import Chart
from symdyn_cli.dynamics.coordinates import Coordinates, coordinates_in_time
from symdyn_cli.dynamics.drive import Drive
from symdyn_cli.dynamics.experiment import Experiment
from symdyn_cli.dynamics.observables import observe
from symdyn_cli.dynamics.propagator import propagate
from symdyn_cli.dynamics.stepping import LOOSER, relative_difference
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.weinorman.system import Progress, System, no_progress

PARTS = ("coefficients", "teo", "observables")


@dataclass(frozen=True)
class Evolution:
    """Arrays have one row per time. A part that was not computed is None."""

    t: Array
    coefficients: Array | None = None  # NaN in a row on a pole
    teo: Array | None = None
    observables: dict[str, Array] | None = None
    poles: tuple[float, ...] = ()
    errors: dict[str, tuple[float, str]] = field(default_factory=dict)  # the estimate, and the test behind it

    @property
    def size(self) -> int:
        arrays = [self.coefficients, self.teo, *(self.observables or {}).values()]
        return sum(array.size for array in arrays if array is not None)


def check_numbers(count: int) -> None:
    if count > limits.OUTPUT_NUMBERS:
        raise LimitError(
            f"The result would hold {count:,} numbers, and the limit is {limits.OUTPUT_NUMBERS:,}.",
            "Lower `points`, or choose parts with --only.",
        )


def evolve(
    experiment: Experiment,
    parts: Sequence[str],
    system: Callable[[], System],
    progress: Progress = no_progress,
) -> Evolution:
    """`system` is called only for the coefficients, since a closure can be far larger than an orbit."""
    widths = {
        "coefficients": lambda: len(system().order),
        "teo": lambda: (experiment.ambient.matrix_size or 0) ** 2,
        "observables": lambda: len(experiment.observables),
    }
    if "teo" in parts:
        experiment.ambient.matrix({})
    check_numbers(experiment.times[2] * sum(widths[part]() for part in parts))
    drive = Drive(experiment)

    def share(part: str) -> Progress:
        before = sorted(parts, reverse=True).index(part)
        return lambda done: progress((before + done) / len(parts))

    errors: dict[str, tuple[float, str]] = {}
    matrices = observed = path = None
    if "teo" in parts:
        matrices, error, test = propagate(experiment, drive, share("teo"))
        errors["teo"] = error, test
    if "observables" in parts:
        observed, error, test = observe(experiment, drive, share("observables"))
        errors["observables"] = error, test
    if "coefficients" in parts:
        path, error = _coefficients(experiment, drive, system(), share("coefficients"))
        errors["coefficients"] = error, "a second tolerance"
    return Evolution(
        drive.times,
        path.rows if path else None,
        matrices,
        observed,
        tuple(path.poles if path else ()),
        errors,
    )


def _coefficients(
    experiment: Experiment, drive: Drive, system: System, progress: Progress
) -> tuple[Coordinates, float]:
    algebra, number = system.ordered(), remembering(experiment.number)
    if len(algebra) > limits.NUMERIC_DIMENSION:
        raise LimitError(
            f"Coefficients for {len(algebra):,} generators are past the limit of {limits.NUMERIC_DIMENSION}.",
            "Observables need none: use --only observables.",
        )
    velocities = experiment.unit * _in_generators(experiment, drive, system)
    chart, tolerance = Chart(algebra, number), experiment.tolerance / 100

    def follow(tolerance: float, progress: Progress) -> Coordinates:
        return coordinates_in_time(chart, drive, lambda t: drive(t).dot(velocities), tolerance, progress)

    path = follow(tolerance, lambda done: progress(0.6 * done))
    rough = follow(LOOSER * tolerance, lambda done: progress(0.6 + 0.4 * done))
    return path, relative_difference(path.rows, rough.rows)


def _in_generators(experiment: Experiment, drive: Drive, system: System) -> Array:
    """Each term of the Hamiltonian by position. The generators may hold parameters, so this is numerical."""
    elements = [*system.ordered().elements, *drive.operators]
    keys = {key: k for k, key in enumerate(dict.fromkeys(key for element in elements for key in element))}
    columns, number = np.zeros((len(keys), len(elements)), complex), remembering(experiment.number)
    for column, element in enumerate(elements):
        for key, value in element.items():
            columns[keys[key], column] = number(value)
    basis, terms = np.split(columns, [len(system.order)], axis=1)
    norms = np.abs(basis).max(axis=0)
    if not norms.all() or np.linalg.matrix_rank(basis / norms) < len(norms):
        raise InputError(
            "At these values the generators are not independent.", "Fix the parameters with --set instead."
        )
    weights = np.linalg.lstsq(basis / norms, terms, rcond=None)[0]
    weights[np.abs(weights) < 1e-15 * np.abs(weights).max(axis=0, initial=0)] = 0
    velocities: Array = (weights / norms[:, None]).T
    return velocities
