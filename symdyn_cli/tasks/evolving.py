"""`evolve`: one run, or a sweep of them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq

from symdyn_cli import limits
from symdyn_cli.dynamics.evolution import PARTS, Evolution, check_numbers, evolve
from symdyn_cli.dynamics.experiment import Experiment
from symdyn_cli.errors import InputError, LimitError, SymdynError, located, nearest
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.layout import layout
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.reading.experiments import given_values, read_experiment
from symdyn_cli.reading.grammar import scalar_at
from symdyn_cli.reading.nodes import Node
from symdyn_cli.reading.parameters import bare
from symdyn_cli.reading.problem import Options, Problem
from symdyn_cli.reading.scope import Scope
from symdyn_cli.reading.sources import Source
from symdyn_cli.render.evolution_formats import TITLES, Run, Runs
from symdyn_cli.tasks.executor import Workers
from symdyn_cli.weinorman.system import Progress, no_progress

# Beyond these sizes a part is left out unless --only asks for it.
USUAL_DIMENSION, USUAL_QUBITS = 120, 6


Values = Sequence[tuple[str, str]]  # names and expressions, over those of the file


class Job(NamedTuple):
    """One run of a sweep, with all that a worker needs."""

    source: Source
    options: Options
    only: Sequence[str]
    name: str
    value: str


def _unfixed(problem: Problem, names: Sequence[str]) -> Problem:
    """What `evolve` gives a value overrides the value in `parameters`."""
    for name in problem.settings.keys() & names:
        raise InputError(f"{name} is already fixed by --set, or by `values` on loading.", "Keep one.")
    overridden = frozenset(problem.parameters.fixed.keys() & {*names, *given_values(problem)})
    return Problem(problem.source, problem.options._replace(symbolic=overridden)) if overridden else problem


@lru_cache(maxsize=1)
def _swept_problem(source: Source, options: Options, name: str) -> Problem:
    """Kept between the runs that one worker makes."""
    return _unfixed(Problem(source, options), [name])


def _swept_run(job: Job) -> Run:
    return _run(
        _swept_problem(job.source, job.options, job.name), job.only, [(job.name, job.value)], no_progress
    )


def _run(problem: Problem, only: Sequence[str], values: Values, progress: Progress) -> Run:
    with located(problem.source.label):
        experiment = read_experiment(problem, {name: Node(f"{name}={text}", text) for name, text in values})
        parts = _requested(only, experiment) if only else _available(problem, experiment)
        evolution = evolve(experiment, parts, lambda: problem.system, progress)
    notes = [*problem.notes, *_cautions(experiment, evolution)]
    # The closure is not built just to name its generators.
    known = "coefficients" in parts or not problem.is_closure
    generators, order = (problem.algebra.names, problem.system.order) if known else ((), ())
    return Run(evolution, generators, order, tuple(dict.fromkeys(notes)))


def _cautions(experiment: Experiment, evolution: Evolution) -> Iterator[str]:
    if evolution.observables and not experiment.ambient.has_adjoints:
        yield "A structure table has no adjoints, so H is taken to be Hermitian."
    for part, error in evolution.errors.items():
        if error > max(1e-6, 1000 * experiment.tolerance):
            yield f"The estimated error of {TITLES[part]} is {error:.0e}, far above the tolerance."


def _requested(only: Sequence[str], experiment: Experiment) -> list[str]:
    for part in only:
        if part not in PARTS:
            raise InputError(f"There is no part '{part}'.", nearest(part, PARTS), "--only")
    if "observables" in only and not experiment.observables:
        raise InputError("The file has no observables.", "Add `observe` and `state` under `evolve`.")
    return [part for part in PARTS if part in only]


def _available(problem: Problem, experiment: Experiment) -> list[str]:
    parts = ["observables"] if experiment.observables else []
    size = problem.ambient.matrix_size
    if size is not None and size <= 1 << USUAL_QUBITS:
        parts.append("teo")
    elif size is not None:
        problem.notes.append(
            "U is too large to give by default."
            + " --only teo asks for it." * (size <= 1 << limits.MATRIX_QUBITS)
        )
    if not parts or _has_few_generators(problem):
        return [*parts, "coefficients"]
    problem.notes.append(
        f"The coefficients are left out, as the algebra has more than {USUAL_DIMENSION} generators. "
        "--only coefficients asks for them."
    )
    return parts


def _has_few_generators(problem: Problem) -> bool:
    try:
        return len(problem.algebra_within(USUAL_DIMENSION)) <= USUAL_DIMENSION
    except LimitError:
        return False


def single(
    problem: Problem, only: Sequence[str], values: Values = (), progress: Progress = no_progress
) -> Runs:
    problem = _unfixed(problem, [name for name, _ in values])
    return Runs(problem, [_run(problem, only, values, progress)])


def sweep(problem: Problem, only: Sequence[str], text: str, workers: Workers, progress: Progress) -> Runs:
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
    jobs = [Job(problem.source, problem.options, only, name, plain_text(layout(value))) for value in values]
    # Bad input fails here, before any worker starts.
    problem = _unfixed(problem, [name])
    read_experiment(problem, {name: Node(fields[0].place, jobs[0].value)})
    runs: dict[int, Run] = {}
    for index, outcome in workers.map(_swept_run, jobs):
        if isinstance(outcome, SymdynError):
            outcome.cause = f"With {name} = {value_of(values[index]).real:g}: {outcome.cause}"
            raise outcome
        if not runs:
            check_numbers(count * outcome.evolution.size)
        runs[index] = outcome
        progress(len(runs) / count)
    return Runs(problem, [runs[k] for k in range(count)], name, [value_of(v).real for v in values])
