"""`basis`."""

from pathlib import Path

from symdyn_cli.exact.scalar import ONE
from symdyn_cli.lie.cartan import NewBasis, NoBasis, decoupling_basis
from symdyn_cli.reading.algebras import free_names
from symdyn_cli.reading.problem import Problem
from symdyn_cli.reading.scope import Scope
from symdyn_cli.render.page import Page
from symdyn_cli.render.structure_pages import basis_page
from symdyn_cli.tasks.saving import save_rebased


def basis(problem: Problem, save: Path | None) -> Page:
    found, failure = _find_basis(problem)
    if save is not None:
        save_rebased(problem, found, save)
    problem.notes += [f"{failure} The given basis is kept."] if failure else []
    return basis_page(problem, found, bool(failure), save is not None)


def _find_basis(problem: Problem) -> tuple[NewBasis, str]:
    """The new basis; or the given one, and why no other was found."""
    algebra, order = problem.algebra, problem.system.order
    try:
        found = decoupling_basis(algebra)
    except NoBasis as error:
        return NewBasis(
            algebra.restricted(order), [{k: ONE} for k in order], is_permutation=True
        ), error.cause
    if found.is_permutation:
        return found, ""
    others = Scope({name: value for name, value in problem.scope.values.items() if name not in algebra.names})
    return found._replace(algebra=found.algebra.renamed(free_names(len(algebra), others))), ""
