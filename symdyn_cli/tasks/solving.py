"""`solve`, and the notes that go with every symbolic result."""

from symdyn_cli.errors import InputError
from symdyn_cli.exact.trees import Role
from symdyn_cli.model import Model
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.render.pages.method import SolvePage
from symdyn_cli.weinorman.equations import derive
from symdyn_cli.weinorman.system import system_of

_RECURS = "A generator recurs in this order, so ξ is singular at Λ = 0."
_CONSTANT_ETA = "The η are taken as constant. For functions of time, give a `hamiltonian` that declares them."
_NO_ORDER = (
    "No order of these generators was found that decouples, so the declared one is kept. Try `symdyn basis`."
)


def solve(
    model: Model,
    compact: bool,
    progress: Progress = no_progress,
    topic: str = "solve",
    start: str | None = None,
) -> SolvePage:
    """With a `start`, the equations are integrated from that time."""
    model = model.evolving
    system, notes = system_of(model), (*notes_on(model), *model.equation_notes)
    equations = derive(system, compact, progress)
    if start is None:
        return SolvePage(
            model=model, topic=topic, premises=equations.premises, notes=notes, equations=equations
        )
    from symdyn_cli.render.pages.solutions import IntegratedPage
    from symdyn_cli.tasks.integrating import integrated

    found = integrated(model, start, None if compact else equations)
    return IntegratedPage(
        model=model,
        topic=topic,
        premises=equations.premises.joined(found.premises(found.solution.form.regular)),
        symbols=found.symbols,
        notes=(*notes, *found.notes),
        equations=equations,
        solution=found.solution,
    )


def notes_on(model: Model) -> tuple[str, ...]:
    """What the user should hear with any result that uses the model's algebra and order."""
    recurs = len(set(model.order)) < len(model.order)
    notes = [*model.notes, model.closure_note, _NO_ORDER * model.has_no_automatic_order, _RECURS * recurs]
    return tuple(filter(None, notes))


def constant_eta_note(model: Model) -> tuple[str, ...]:
    """For a result that, unlike the equations, would not hold if the η were functions of time."""
    values = model.whole_hamiltonian.values()
    return (_CONSTANT_ETA,) * any(own.role == Role.COEFFICIENT for value in values for own in value.symbols)


def check_closed(model: Model, what: str) -> None:
    """For what needs U itself."""
    if model.jumps:
        hint = "`symdyn moments` gives expectation values, and `symdyn solve` ρ(t). Or remove that key."
        raise InputError(f"With `dissipation` there is no U, so {what} has no meaning.", hint)
