"""`solve`, and the notes that go with every symbolic result."""

from symdyn_cli.model import Model
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.render.pages.method import SolvePage
from symdyn_cli.weinorman.equations import derive
from symdyn_cli.weinorman.system import system_of

_NO_ORDER = (
    "No order of these generators was found that decouples, so the declared one is kept. Try `symdyn basis`."
)


def solve(model: Model, compact: bool, progress: Progress = no_progress, topic: str = "solve") -> SolvePage:
    equations = derive(system_of(model), compact, progress)
    return SolvePage(
        model=model,
        topic=topic,
        premises=equations.premises,
        notes=(*notes_on(model), *model.equation_notes),
        equations=equations,
    )


def notes_on(model: Model) -> tuple[str, ...]:
    """What the user should hear with any result that uses the model's algebra and order."""
    return tuple(filter(None, [*model.notes, model.closure_note, _NO_ORDER * model.has_no_automatic_order]))
