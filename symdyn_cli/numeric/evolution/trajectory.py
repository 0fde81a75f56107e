"""One run of `evolve`: the parts asked for, each with an estimate of its error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, Remedy
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.coefficients import coefficients
from symdyn_cli.numeric.evolution.drive import Drive
from symdyn_cli.numeric.evolution.experiment import Experiment
from symdyn_cli.numeric.evolution.observables import observe
from symdyn_cli.numeric.evolution.propagator import propagate
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.weinorman.system import System

PARTS = ("coefficients", "teo", "observables")


@dataclass(frozen=True)
class Trajectory:
    """Arrays have one row per time. A part that was not computed is None."""

    t: Array
    coefficients: Array | None = None  # NaN in a row on a pole
    teo: Array | None = None
    observables: dict[str, Array] | None = None
    poles: tuple[float, ...] = ()
    errors: dict[str, float] = field(default_factory=dict)  # relative, or absolute for values below 1

    @property
    def size(self) -> int:
        """The count of its numbers."""
        arrays = [self.coefficients, self.teo, *(self.observables or {}).values()]
        return sum(array.size for array in arrays if array is not None)


def check_numbers(count: int) -> None:
    """Refuse a result with too many numbers."""
    if count > limits.OUTPUT_NUMBERS:
        raise LimitError(
            f"The result would hold {count:,} numbers, and the limit is {limits.OUTPUT_NUMBERS:,}.",
            ("Lower `points`.", Remedy.OTHER_PARTS),
        )


def evolve(
    experiment: Experiment,
    parts: Sequence[str],
    system: Callable[[], System],
    progress: Progress = no_progress,
) -> Trajectory:
    """`system` is called only for the coefficients, since a closure can be far larger than an orbit."""
    widths = {
        "coefficients": lambda: len(system().order),
        "teo": lambda: (experiment.space.matrix_size or 0) ** 2,
        "observables": lambda: len(experiment.observables),
    }
    if "teo" in parts:
        experiment.space.matrix({})
    check_numbers(experiment.times[2] * sum(widths[part]() for part in parts))
    drive = Drive(experiment)

    def share(part: str) -> Progress:
        before = sorted(parts, reverse=True).index(part)
        return lambda done: progress((before + done) / len(parts))

    errors: dict[str, float] = {}
    matrices = observed = path = None
    if "teo" in parts:
        matrices, errors["teo"] = propagate(experiment, drive, share("teo"))
    if "observables" in parts:
        observed, errors["observables"] = observe(experiment, drive, share("observables"))
    if "coefficients" in parts:
        path, errors["coefficients"] = coefficients(experiment, drive, system(), share("coefficients"))
    errors = {part: max(error, 10 * drive.noise, 1e-14) for part, error in errors.items()}
    rows, poles = path or (None, [])
    return Trajectory(drive.times, rows, matrices, observed, tuple(poles), errors)
