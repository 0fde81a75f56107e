"""The runs of `evolve`: the parts asked for, each with an estimate of its error."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, NotFound, Remedy, SymdynError
from symdyn_cli.exact.nearest_floats import ExactPoint, NearestFloat, nearest_float
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.term_by_term import spelled
from symdyn_cli.exact.trees import Symbol
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.drives.drive import Drive
from symdyn_cli.numeric.drives.functions import TimeFunction, time_functions
from symdyn_cli.numeric.drives.signals import Inputs, Signal
from symdyn_cli.numeric.evolution.coefficients import Coefficients
from symdyn_cli.numeric.evolution.estimates import Estimate
from symdyn_cli.numeric.evolution.experiment import Experiment, Run
from symdyn_cli.numeric.evolution.grids import period_maps, shared_terms
from symdyn_cli.numeric.evolution.monodromy import FloquetNumbers, Monodromy
from symdyn_cli.numeric.evolution.observables import Observables
from symdyn_cli.numeric.evolution.propagator import matrix_terms, propagator
from symdyn_cli.operators.lindblad import negative_rate
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.weinorman.system import System

PARTS = ("coefficients", "teo", "observables", "floquet")


@dataclass(frozen=True)
class Trajectory:
    """One run. Its arrays have one row per time, and a part that was not computed is None."""

    t: Array
    estimates: Mapping[str, Estimate]  # by part
    names: tuple[str, ...]  # of the observables
    poles: tuple[float, ...]
    tolerance: float
    floquet: FloquetNumbers | None = None
    notes: tuple[str, ...] = ()

    @property
    def coefficients(self) -> Array | None:
        """The Λ_n; NaN in a row on a pole."""
        return self.estimates["coefficients"].values if "coefficients" in self.estimates else None

    @property
    def teo(self) -> Array | None:
        """The matrices U."""
        return self.estimates["teo"].values if "teo" in self.estimates else None

    @property
    def observables(self) -> dict[str, Array] | None:
        """The values of each observable."""
        found = self.estimates.get("observables")
        return None if found is None else dict(zip(self.names, found.values.T))

    @property
    def errors(self) -> dict[str, float]:
        """For each part: relative, or absolute for values below 1."""
        return {
            part: max(estimate.mixed, 1e-14) for part, estimate in self.estimates.items()
        } | self._floquet_error

    @property
    def _floquet_error(self) -> dict[str, float]:
        return {"floquet": self.floquet.error} if self.floquet else {}

    @property
    def relative_errors(self) -> dict[str, float]:
        """For each part: relative to the largest size that each quantity reaches."""
        return {
            part: max(
                1e-15,
                float(found.relative.max(initial=0))
                if part == "observables"
                else found.relative_apart_from_zeros(),
            )
            for part, found in self.estimates.items()
        } | self._floquet_error

    @property
    def size(self) -> int:
        """The count of its numbers."""
        return sum(estimate.values.size for estimate in self.estimates.values())

    def thinned(self, stride: int) -> "Trajectory":
        """With only every so many rows."""
        estimates = {part: Estimate(v[::stride], e[::stride]) for part, (v, e) in self.estimates.items()}
        return replace(self, t=self.t[::stride], estimates=estimates)


class CoefficientsFailed(LimitError):
    """The Λ_n ran into a limit. U and the observables do not need them."""


@contextmanager
def _for_coefficients() -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise CoefficientsFailed(error.cause, (error.hint, *error.remedies)) from None


def check_numbers(count: int) -> None:
    """Refuse a result with too many numbers."""
    if count > limits.OUTPUT_NUMBERS:
        raise LimitError(
            f"The result would hold {count:,} numbers, and the limit is {limits.OUTPUT_NUMBERS:,}.",
            ("Lower `points`.", Remedy.OTHER_PARTS),
        )


class Simulation:
    """All the exact work for an experiment, done once. `run` then needs only floating point."""

    def __init__(self, experiment: Experiment, parts: Sequence[str], system: System | None) -> None:
        """Only the coefficients need the `system`, whose closure can be far larger than an orbit."""
        self.experiment, self.parts, space = experiment, parts, experiment.space
        if "teo" in parts:
            space.matrix({})  # refuses a space without matrices
        widths = {
            "coefficients": len(system.order) if system else 0,
            "teo": (space.matrix_size or 0) ** 2,
            "floquet": 0,
        }
        self.width = sum(widths.get(part, len(experiment.observables)) for part in parts)
        check_numbers(experiment.points * self.width)
        shared = None
        if tuple(parts) == ("floquet",):
            with suppress(NotFound):
                shared = shared_terms(experiment)
        terms = shared or time_functions(experiment.hamiltonian, experiment.pulses)
        self._is_grid = bool(shared)
        self._functions, operators = [f for f, _ in terms], [operator for _, operator in terms]
        self.most_steps = limits.STEPS  # for the equations of the Λ_n themselves
        self._real = {
            name: TimeFunction(value, experiment.pulses) for name, value in experiment.real_values.items()
        }
        self._matrices = matrix_terms(experiment, operators) if "teo" in parts else None
        self._observables = Observables(experiment, operators) if "observables" in parts else None
        self._coefficients = Coefficients(experiment, operators, system) if system else None
        self._monodromy = Monodromy(experiment, operators) if "floquet" in parts else None
        self._rates = [TimeFunction(rate, experiment.pulses) for rate in experiment.rates]
        self._constants: dict[int, tuple[Scalar, NearestFloat]] = {}
        self._signals: tuple[tuple[float, float], dict[Symbol, Signal]] | None = None

    def run(self, point: ExactPoint, stride: int = 1, progress: Progress = no_progress) -> Trajectory:
        """At these values of the swept parameters, with `stride` output times for each that was asked for."""
        with np.errstate(all="ignore"):
            floquet, notes = None, list[str]()
            if self._monodromy:
                run, notes = self._one_period(point)
                floquet = self._monodromy(run)
                if len(self.parts) == 1:
                    return Trajectory(run.times, {}, (), (), run.tolerance, floquet, tuple(notes))
            run = self._prepared(point, stride)
            notes += self._negative_rates(run.drive)
            estimates: dict[str, Estimate] = {}

            def share(done: float) -> None:
                progress((len(estimates) + done) / len(self.parts))

            poles, known = list[float](), None
            if self._coefficients:
                with _for_coefficients():
                    estimates["coefficients"], poles, _, known = self._coefficients(run, share)
            if self._matrices:
                estimates["teo"] = propagator(self._matrices, run, share, self.experiment.from_right, known)
            if self._observables:
                estimates["observables"] = self._observables(run, share, known)
        return Trajectory(
            run.times,
            {part: estimates[part] for part in ("teo", "observables", "coefficients") if part in estimates},
            tuple(self.experiment.observables),
            tuple(poles),
            run.tolerance,
            floquet,
            tuple(notes),
        )

    def run_together(self, points: Sequence[ExactPoint]) -> dict[int, Trajectory]:
        """Those runs, by their index, that can share their steps and still reach the tolerance."""
        found: dict[int, Trajectory] = {}
        if not self._is_grid or self._monodromy is None:
            return found
        # Whatever fails here fails again in a run of its own, which names the point.
        with (
            np.errstate(all="ignore"),
            suppress(NotFound, SymdynError, ArithmeticError, np.linalg.LinAlgError),
        ):
            run, notes = self._one_period(points[0])
            numbers = [partial(self._number, point) for point in points]
            maps, phase = period_maps(self._monodromy.terms, numbers, run.drive)
            for k, number in enumerate(numbers):
                floquet = self._monodromy.numbers(run._replace(number=number), maps[k], phase)
                if floquet.error <= run.tolerance:
                    found[k] = Trajectory(run.times, {}, (), (), run.tolerance, floquet, tuple(notes))
        return found

    def _one_period(self, point: ExactPoint) -> tuple[Run, list[str]]:
        assert self.experiment.period is not None
        period = self.experiment.period.positive("period", partial(self._number, point))
        run = self._prepared(point, 1, period)
        notes = self._negative_rates(run.drive)
        if not run.drive.repeats_after(period):
            notes.append(
                "H does not repeat after `period`, so the Floquet numbers are those of the first alone."
            )
        return run, notes

    def _negative_rates(self, drive: Drive) -> list[str]:
        times, notes = drive.time_at(drive.sample_times.ravel()), []
        for rate in self._rates:
            if not rate.is_constant:
                ends = drive.time_at(drive.edges[[0, -1]])
                times = np.union1d(times, np.linspace(ends[0], ends[1], 2001)[1:-1])
            values = rate(times, drive.inputs)
            for time in times[np.abs(values.imag) > 1e-12 * np.abs(values)][:1]:
                raise InputError(
                    f"The rate {spelled(rate.value)} is complex at t = {time:.6g}.",
                    "A rate is a real number.",
                )
            for time in times[values.real < -1e-12 * np.abs(values).max()][:1]:
                notes.append(
                    negative_rate(spelled(rate.value), "" if rate.is_constant else f" near t = {time:.3g}")
                )
        return notes

    def _prepared(self, point: ExactPoint, stride: int, period: float = 0) -> Run:
        experiment, number = self.experiment, partial(self._number, point)
        start, end = (quantity.real(number) for quantity in experiment.span)
        end = start + period if period else end
        if not abs(end - start) > 64 * np.spacing(abs(end)):
            raise InputError("`time` must end at another time than it starts.", "", experiment.span[1].place)
        tolerance = experiment.tolerance.positive("tolerance", number)
        if not limits.FINEST_TOLERANCE <= tolerance * (1 + 1e-9) <= limits.COARSEST_TOLERANCE * (1 + 1e-8):
            cause = f"`tolerance` must lie between {limits.FINEST_TOLERANCE} and {limits.COARSEST_TOLERANCE}."
            raise InputError(cause, "", experiment.tolerance.place)
        covered = (min(start, end), max(start, end))
        if self._signals is None or self._signals[0] != covered:
            self._signals = covered, {own: pulse.signal(*covered) for own, pulse in experiment.pulses.items()}
        max_step = experiment.max_step.positive("max_step", number) if experiment.max_step else None
        inputs = Inputs(point, {own: nearest_float(value) for own, value in point.items()}, self._signals[1])
        drive = Drive(
            [function.at_point(point) for function in self._functions], inputs, (start, end), max_step
        )
        self._check_real(drive)
        times = (
            np.array([start, end])
            if period
            else np.linspace(start, end, (experiment.points - 1) * stride + 1)
        )
        if stride > 1:
            times[::stride] = np.linspace(start, end, experiment.points)
        return Run(number, drive, times, tolerance, self.most_steps)

    def _number(self, point: ExactPoint, constant: Scalar) -> complex:
        if (rational := constant.rational) is not None:
            return complex(int(rational.p) / int(rational.q))
        if id(constant) not in self._constants:
            self._constants[id(constant)] = constant, NearestFloat(self.experiment.bound(constant))
        try:
            return self._constants[id(constant)][1](point)
        except (ZeroDivisionError, ValueError):
            raise InputError(f"{spelled(constant)} has no finite value.", "Use other values.") from None

    def _check_real(self, drive: Drive) -> None:
        times = drive.time_at(drive.sample_times.ravel())
        for name, function in self._real.items():
            values = function(times, drive.inputs)
            for time in times[np.abs(values.imag) > 1e-12 * np.abs(values)][:1]:
                raise InputError(
                    f"{name} is real, but its value is complex at t = {time:.6g}.", "Take it out of `real`."
                )
