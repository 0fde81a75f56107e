"""`evolve`: which parts to give, and one run of them."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, Remedy, located, nearest
from symdyn_cli.exact.nearest_floats import ExactPoint
from symdyn_cli.model import Model
from symdyn_cli.numeric.evolution.experiment import Experiment
from symdyn_cli.numeric.evolution.simulation import PARTS, CoefficientsFailed, Simulation, Trajectory
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.reading.algebra_file import AlgebraFile, by_parameter, given_values, read_file
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.sections.experiments import Overrides, read_experiment
from symdyn_cli.render.data.evolution_formats import TITLES, Outcome, Outcomes
from symdyn_cli.tasks.solving import check_closed, notes_on
from symdyn_cli.weinorman.system import System, system_of

CURVE_POINTS = 2000  # for a smooth plot
CURVE_NUMBERS = 2_000_000


class Plan(NamedTuple):
    """What is to be computed. It holds all the data, so that a worker on another machine needs no disk."""

    experiment: Experiment
    parts: tuple[str, ...]
    system: System | None  # None if no closure was needed
    notes: tuple[str, ...]

    def simulation(self) -> Simulation:
        return Simulation(self.experiment, self.parts, self.system if "coefficients" in self.parts else None)

    def outcomes(self, model: Model, runs: Sequence[Outcome]) -> Outcomes:
        names, order = (self.system.algebra.names, self.system.order) if self.system else ((), ())
        trajectories = [run.trajectory for run in runs]
        own = next((trajectory.notes for trajectory in trajectories if trajectory.notes), ())
        return Outcomes(model, names, order, runs, (*self.notes, *own, *cautions(trajectories)))


def single(
    file: AlgebraFile,
    only: Sequence[str],
    values: Overrides | None = None,
    smooth: bool = False,
    progress: Progress = no_progress,
) -> Outcomes:
    """`smooth` also keeps enough further times for a plot."""
    formulas = by_parameter({n: v for n, v in (values or {}).items() if isinstance(v, Node)}, file.model)
    given: Overrides = {**{n: v for n, v in (values or {}).items() if not isinstance(v, Node)}, **formulas}
    file = unfixed(file, given)
    with located(file.source.label):
        plan = planned(file.model, read_experiment(file, given, {}), only)
        simulation, is_optional = plan.simulation(), not only and len(plan.parts) > 1
        simulation.most_steps = limits.USUAL_STEPS if is_optional else limits.STEPS
        try:
            outcome = outcome_of(simulation, {}, CURVE_POINTS * smooth, progress)
        except CoefficientsFailed as error:
            if not is_optional:
                raise
            notes = (
                *plan.notes,
                f"The coefficients are left out. {error.cause} --only coefficients goes further.",
            )
            plan = plan._replace(
                parts=tuple(part for part in plan.parts if part != "coefficients"), notes=notes
            )
            outcome = outcome_of(plan.simulation(), {}, CURVE_POINTS * smooth, progress)
        return plan.outcomes(file.model, [outcome])


def outcome_of(simulation: Simulation, point: ExactPoint, curve_points: int, progress: Progress) -> Outcome:
    wanted = min(curve_points, CURVE_NUMBERS // max(simulation.width, 1))
    stride = max(1, math.ceil(wanted / (simulation.experiment.points - 1)))
    curves = simulation.run(point, stride, progress)
    return Outcome(curves.thinned(stride) if stride > 1 else curves, curves)


def unfixed(file: AlgebraFile, names: Collection[str]) -> AlgebraFile:
    """What `evolve` gives a value overrides the value in `parameters`."""
    for name in file.settings.keys() & names:
        raise InputError(f"{name} is already fixed by --set, or by `values` on loading.", "Keep one.")
    overridden = frozenset(file.given.keys() & {*names, *given_values(file)})
    return read_file(file.source, file.options._replace(symbolic=overridden)) if overridden else file


def planned(model: Model, experiment: Experiment, only: Sequence[str]) -> Plan:
    parts, omissions = (_requested(only, model, experiment), []) if only else _available(model, experiment)
    notes = [*model.equation_notes, *experiment.notes, *omissions]
    if "observables" in parts and not experiment.space.has_adjoints:
        notes.append("A structure table has no adjoints, so H is taken to be Hermitian.")
    if "coefficients" not in parts and (
        model.generators is None or model.jumps
    ):  # no closure just to be named
        return Plan(experiment, tuple(parts), None, (*model.notes, *notes))
    model = model.evolving
    model = model if only or "coefficients" not in parts else _if_small(model) or model
    if "coefficients" in parts and (conserved := model.all_conserved):
        raise LimitError(
            f"The coefficients are functions of {conserved[0].name}, so numbers for them are past the limit.",
            ("`symdyn solve --integrate` may give them.", Remedy.ONLY_OBSERVABLES),
        )
    return Plan(experiment, tuple(parts), system_of(model), (*notes_on(model), *notes))


def cautions(trajectories: Sequence[Trajectory]) -> Iterator[str]:
    """Where the worst of these runs has far fewer digits than were asked for."""
    first = trajectories[0]
    allowed = max(1e-6, 1000 * first.tolerance)
    for part in [part for part in first.errors if part != "observables"]:
        if (error := max(run.relative_errors[part] for run in trajectories)) > allowed:
            yield f"The estimated relative error of {TITLES[part]} is {error:.0e}, far above the tolerance."
    estimates = [run.estimates["observables"] for run in trajectories if "observables" in run.estimates]
    for k, name in enumerate(first.names if estimates else ()):
        worst, size = max(e.worst[k] for e in estimates), max(e.sizes[k] for e in estimates)
        if worst > size / 2:
            yield f"⟨{name}⟩ cannot be told from zero: its estimated error is {worst:.0e}."
        elif worst > allowed * size:
            digits = int(math.log10(size / worst))
            yield (
                f"The estimated relative error of ⟨{name}⟩ is {worst / size:.0e}, far above the tolerance: "
                f"{digits or 'no'} digit{'s hold' if digits > 1 else ' holds'}."
            )


def _requested(only: Sequence[str], model: Model, experiment: Experiment) -> list[str]:
    for part in only:
        if part not in PARTS:
            raise InputError(f"There is no part '{part}'.", nearest(part, PARTS), "--only")
    if "observables" in only and not experiment.observables:
        raise InputError("The file has no observables.", "Add `observe` and `state` under `evolve`.")
    if "floquet" in only and experiment.period is None:
        raise InputError("The file has no period.", "Add one under `evolve`, such as `period: 2 pi/omega`.")
    if "teo" in only:
        check_closed(model, "`teo`")
    return [part for part in PARTS if part in only]


def _available(model: Model, experiment: Experiment) -> tuple[list[str], list[str]]:
    """The parts that are given by default, and notes on those that are too large."""
    parts = ["observables"] * bool(experiment.observables) + ["floquet"] * bool(experiment.period)
    if model.jumps:
        return parts or ["coefficients"], []
    size, notes = model.space.matrix_size, []
    if size is not None and size <= 1 << limits.USUAL_QUBITS:
        parts.append("teo")
    elif size is not None:
        possible = size <= 1 << limits.MATRIX_QUBITS
        notes.append("U is too large to give by default." + " --only teo asks for it." * possible)
    small = _if_small(model)
    if parts and small is None:
        notes.append(
            f"The coefficients are left out, as the algebra has more than {limits.USUAL_DIMENSION} "
            "generators. --only coefficients asks for them."
        )
    elif parts and small is not None and small.all_conserved:
        notes.append(
            f"The coefficients are left out, as they are functions of {small.all_conserved[0].name}."
        )
    else:
        parts.append("coefficients")
    return parts, notes


@lru_cache(maxsize=1)
def _if_small(model: Model) -> Model | None:
    """The model, if its algebra has the usual size. The search for a closure stops there."""
    bounded = replace(model, max_dimension=min(model.max_dimension, limits.USUAL_DIMENSION))
    try:
        return bounded if len(bounded.algebra) <= limits.USUAL_DIMENSION else None
    except LimitError:
        return None
