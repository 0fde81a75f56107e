"""`show`: the objects on the way to the equations."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from symdyn_cli.errors import InputError, nearest
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.group.unitarity import unitarity_conditions
from symdyn_cli.model import Model
from symdyn_cli.render.pages.show import ShowPage
from symdyn_cli.tasks.solving import notes_on
from symdyn_cli.weinorman.definitions import Definitions
from symdyn_cli.weinorman.determinant import determinant_of
from symdyn_cli.weinorman.matrices import (
    bch_matrices,
    coupling_matrix,
    evolution_operator,
    transverse_matrices,
)
from symdyn_cli.weinorman.premises import premises_of
from symdyn_cli.weinorman.stages import solve_stages
from symdyn_cli.weinorman.system import system_of

SHOWN_PARTS = ("generators", "table", "adjoint", "bch", "xi", "determinant", "coupled", "teo", "unitarity")


def show(model: Model, asked: Sequence[str]) -> ShowPage:
    names = [{"det": "determinant"}.get(part.casefold(), part.casefold()) for part in asked]
    for name in names:
        if name not in SHOWN_PARTS:
            raise InputError(f"There is no part '{name}'.", nearest(name, SHOWN_PARTS))
    system = system_of(model)
    algebra, definitions = system.ordered(), Definitions(system.taken)
    xi = cache(lambda: coupling_matrix(algebra))
    builders: dict[str, Callable[[], Any]] = {
        "generators": lambda: system.algebra.elements,
        "table": lambda: list(system.algebra.table()),
        "adjoint": lambda: transverse_matrices(algebra),
        "bch": lambda: bch_matrices(algebra),
        "xi": xi,
        "determinant": lambda: determinant_of(solve_stages(algebra, {}, definitions)),
        "coupled": xi,
        "teo": lambda: evolution_operator(algebra),
        "unitarity": lambda: unitarity_conditions(algebra),
    }
    parts = {name: builders[name]() for name in dict.fromkeys(names)}
    shown = [*parts.values(), system.eta if "coupled" in parts else {}]
    premises = premises_of(system.algebra, _scalars(shown), definitions.values)
    notes = (*notes_on(model), *(model.equation_notes if "coupled" in parts else ()))
    return ShowPage(model=model, topic="show", premises=premises, notes=notes, parts=parts)


def _scalars(nested: Any) -> Iterator[Scalar]:
    if isinstance(nested, Scalar):
        yield nested
    elif isinstance(nested, dict | list | tuple):
        for item in nested.values() if isinstance(nested, dict) else nested:
            yield from _scalars(item)
