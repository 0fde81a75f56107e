"""`evolve`: one run, or a sweep of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, SymdynError, located, nearest
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.term_by_term import spelled
from symdyn_cli.model import Model
from symdyn_cli.numeric.evolution.experiment import Experiment
from symdyn_cli.numeric.evolution.trajectory import PARTS, Trajectory, check_numbers, evolve
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.reading.algebra_file import AlgebraFile, Options, read_file
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.documents.sources import Source
from symdyn_cli.reading.expressions.passes import scalar_at
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.reading.sections.experiments import given_values, read_experiment
from symdyn_cli.reading.sections.parameters import bare
from symdyn_cli.render.data.evolution_formats import TITLES, Run, Runs
from symdyn_cli.tasks.executor import Workers
from symdyn_cli.tasks.solving import notes_on
from symdyn_cli.weinorman.system import system_of

Overrides = Sequence[tuple[str, str]]  # names and expressions, over those of the file


class SweepJob(NamedTuple):
    """One run of a sweep, with all that a worker needs."""

    source: Source
    options: Options
    only: Sequence[str]
    name: str
    value: str


def _unfixed(file: AlgebraFile, names: Sequence[str]) -> AlgebraFile:
    """What `evolve` gives a value overrides the value in `parameters`."""
    for name in file.settings.keys() & names:
        raise InputError(f"{name} is already fixed by --set, or by `values` on loading.", "Keep one.")
    overridden = frozenset(file.given.keys() & {*names, *given_values(file)})
    return read_file(file.source, file.options._replace(symbolic=overridden)) if overridden else file


@lru_cache(maxsize=1)
def _swept_file(source: Source, options: Options, name: str) -> AlgebraFile:
    """Kept between the runs that one worker makes."""
    return _unfixed(read_file(source, options), [name])


def _swept_run(job: SweepJob) -> Run:
    return _run(
        _swept_file(job.source, job.options, job.name), job.only, [(job.name, job.value)], no_progress
    )


def _run(file: AlgebraFile, only: Sequence[str], values: Overrides, progress: Progress) -> Run:
    model = file.model
    with located(file.source.label):
        experiment = read_experiment(file, {name: Node(f"{name}={text}", text) for name, text in values})
        parts, omissions = (_requested(only, experiment), []) if only else _available(model, experiment)
        if "coefficients" in parts and not only:
            model = _if_small(model) or model
        trajectory = evolve(experiment, parts, lambda: system_of(model), progress)
    notes = [*experiment.notes, *omissions, *_cautions(experiment, trajectory)]
    if "coefficients" not in parts and model.generators is None:  # no closure is built just to be named
        return Run(trajectory, (), (), (*model.notes, *notes))
    system = system_of(model)
    return Run(trajectory, system.algebra.names, system.order, (*notes_on(model), *notes))


def _cautions(experiment: Experiment, trajectory: Trajectory) -> Iterator[str]:
    if trajectory.observables and not experiment.space.has_adjoints:
        yield "A structure table has no adjoints, so H is taken to be Hermitian."
    for part, error in trajectory.errors.items():
        if error > max(1e-6, 1000 * experiment.tolerance):
            yield f"The estimated error of {TITLES[part]} is {error:.0e}, far above the tolerance."


def _requested(only: Sequence[str], experiment: Experiment) -> list[str]:
    for part in only:
        if part not in PARTS:
            raise InputError(f"There is no part '{part}'.", nearest(part, PARTS), "--only")
    if "observables" in only and not experiment.observables:
        raise InputError("The file has no observables.", "Add `observe` and `state` under `evolve`.")
    return [part for part in PARTS if part in only]


def _available(model: Model, experiment: Experiment) -> tuple[list[str], list[str]]:
    """The parts that are given by default, and notes on those that are too large."""
    parts, notes = ["observables"] if experiment.observables else [], []
    size = model.space.matrix_size
    if size is not None and size <= 1 << limits.USUAL_QUBITS:
        parts.append("teo")
    elif size is not None:
        possible = size <= 1 << limits.MATRIX_QUBITS
        notes.append("U is too large to give by default." + " --only teo asks for it." * possible)
    if not parts or _if_small(model):
        return [*parts, "coefficients"], notes
    notes.append(
        f"The coefficients are left out, as the algebra has more than {limits.USUAL_DIMENSION} generators. "
        "--only coefficients asks for them."
    )
    return parts, notes


@lru_cache(maxsize=1)
def _if_small(model: Model) -> Model | None:
    """The model, if its algebra has the usual size. The search for a closure stops there."""
    bounded = replace(model, max_dimension=min(model.max_dimension, limits.USUAL_DIMENSION))
    try:
        return bounded if len(bounded.algebra) <= limits.USUAL_DIMENSION else None
    except LimitError:
        return None


def single(
    file: AlgebraFile, only: Sequence[str], values: Overrides = (), progress: Progress = no_progress
) -> Runs:
    file = _unfixed(file, [name for name, _ in values])
    return Runs(file.model, [_run(file, only, values, progress)])


def sweep(file: AlgebraFile, only: Sequence[str], text: str, workers: Workers, progress: Progress) -> Runs:
    name, equals, rest = text.partition("=")
    fields = [Node(f"--sweep {text}", field) for field in rest.split(":")]
    if not equals or len(fields) != 3:
        raise InputError("Expected NAME=A:B:N.", "For example: --sweep omega=1:2:11", f"--sweep {text}")
    name, count = bare(name), fields[2].integer("a number of runs")
    first, last = (scalar_at(field, Scope({})) for field in fields[:2])
    if not count or any(value.symbols or value_of(value).imag for value in (first, last)):
        raise fields[0].error("A sweep runs between two real numbers, at least once.")
    if count > limits.SWEEP_RUNS:
        raise LimitError(
            f"{count:,} runs are past the limit of {limits.SWEEP_RUNS:,}.", "Use fewer.", fields[0].place
        )
    values = [first + (last - first) * fmpq(k, max(count - 1, 1)) for k in range(count)]
    jobs = [SweepJob(file.source, file.options, only, name, spelled(value)) for value in values]
    # Bad input fails here, before any worker starts.
    file = _unfixed(file, [name])
    read_experiment(file, {name: Node(fields[0].place, jobs[0].value)})
    runs: dict[int, Run] = {}
    for index, outcome in workers.map(_swept_run, jobs):
        if isinstance(outcome, SymdynError):
            outcome.cause = f"With {name} = {value_of(values[index]).real:g}: {outcome.cause}"
            raise outcome
        if not runs:
            check_numbers(count * outcome.trajectory.size)
        runs[index] = outcome
        progress(len(runs) / count)
    return Runs(file.model, [runs[k] for k in range(count)], name, [value_of(v).real for v in values])
