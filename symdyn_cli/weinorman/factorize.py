"""Closed forms for the Λ_n in exp(X) = Π exp(Λ_n g_n): the BCH-like relations."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

from symdyn_cli import limits
from symdyn_cli.errors import LimitError
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.expr import Expr
from symdyn_cli.exact.functions import replaced_throughout
from symdyn_cli.exact.graphs import connected_components
from symdyn_cli.exact.linear import Vector, added, inner
from symdyn_cli.exact.scalar import ZERO, Scalar, of_atom
from symdyn_cli.exact.space import Atom
from symdyn_cli.lie.algebra import Algebra, mixed_matrices
from symdyn_cli.lie.representation import faithful_matrices
from symdyn_cli.lie.structure import characters, generated_by, is_solvable
from symdyn_cli.weinorman.matching import Inconsistent, Product, linear_equation, solutions
from symdyn_cli.weinorman.quadrature import integrated
from symdyn_cli.weinorman.rank_one import rank_one_equations
from symdyn_cli.weinorman.sheet import Footing, Sheet
from symdyn_cli.weinorman.system import System
from symdyn_cli.weinorman.unfactorized import THETA, Unfactorized

LONGEST = 3000  # terms; a longer closed form is of no more use than the equations


@dataclass(frozen=True)
class ClosedForm:
    """`values` reads as in the paper; `regular` is the same with sinh ν / ν as one function, finite at 0."""

    values: tuple[Expr, ...]
    regular: tuple[Expr, ...]
    footing: Footing


def closed_form(system: System, exponent: Vector) -> ClosedForm | None:
    """A candidate on the branch that vanishes with X. It must be checked before it is shown."""
    algebra, sheet = system.ordered(), Sheet(system, stems=("R", "Q"))
    by_position = system.by_position(exponent)
    pieces = _commuting_pieces(algebra, by_position)
    values: list[Vector] = []
    regular: list[Vector] = []
    for support, positions in pieces:
        piece = {k: by_position[n] for k, n in enumerate(positions) if n in support}
        found = _solved(algebra.restricted(positions), piece, sheet, several=len(pieces) > 1)
        if found is None or sum(len(v) + len(v.denominator) for v in found[0]) > LONGEST:
            return None
        values.append(dict(zip(positions, found[0])))
        regular.append(dict(zip(positions, found[1])))
    plain, limit = added(*values), added(*regular)
    written = tuple(sheet.write(limit.get(n, ZERO)) for n in range(len(algebra)))
    footing = sheet.footing(written)
    return ClosedForm(tuple(sheet.write(plain.get(n, ZERO)) for n in range(len(algebra))), written, footing)


def _commuting_pieces(algebra: Algebra, exponent: Vector) -> list[tuple[list[int], list[int]]]:
    """Parts of the exponent whose subalgebras commute, each with the positions of its subalgebra."""
    supports = [[n] for n in sorted(exponent)]
    while True:
        closures = [generated_by(algebra, support) for support in supports]
        links: dict[int, list[int]] = {k: [] for k in range(len(supports))}
        for (i, first), (j, second) in combinations(enumerate(closures), 2):
            if any(not algebra.ad[n].keys().isdisjoint(second) for n in first):
                links[i].append(j)
        if not any(links.values()):
            return list(zip(supports, closures))
        supports = [[n for k in group for n in supports[k]] for group in connected_components(links)]


def _solved(
    algebra: Algebra, exponent: Vector, sheet: Sheet, several: bool
) -> tuple[list[Scalar], list[Scalar]] | None:
    """The Λ_n of one piece, as they are shown and in the form that is regular at ν = 0."""
    solvable = is_solvable(algebra)
    with suppress(LimitError), effort(limits.WORK // 6, "Integration"):
        if solvable and (found := integrated(algebra, exponent)) is not None:
            return found, found
    with suppress(LimitError, Inconsistent, ZeroDivisionError), effort(limits.WORK // 6, "Matching"):
        return _matched(algebra, exponent, solvable, sheet, several)
    return None


def _matched(
    algebra: Algebra, exponent: Vector, solvable: bool, sheet: Sheet, several: bool
) -> tuple[list[Scalar], list[Scalar]] | None:
    if (faithful := faithful_matrices(algebra)) is None:
        return None
    matrices, size = faithful
    target = Unfactorized(mixed_matrices(matrices, exponent), size, oscillating=not solvable)
    equations = [
        *(
            linear_equation(character, THETA * inner(character, exponent))
            for character in characters(algebra)
        ),
        *rank_one_equations(algebra, target.matrix),
        *Product(matrices, size).equations(target.matrix),
    ]
    values = next(solutions(equations, len(algebra), target.origin), None)
    if values is None:
        return None
    numbered = len(target.angles) > 1 or several
    stem = sheet.free_name("nu", "mu")
    nus = [sheet.root(stem + str(len(sheet.definitions) + 1) * numbered, angle.nu) for angle in target.angles]

    def named_root(atom: Atom) -> Scalar | None:
        """A long radical stands in every Λ, and is written once."""
        if atom.function != "sqrt" or not atom.symbols or len(atom.arguments[0]) < 3:
            return None
        return sheet.name(target.restore(of_atom(atom), nus, regular=True), always=True)

    values = [replaced_throughout(value, named_root) for value in values]
    plain = [target.restore(value, nus, regular=False) for value in values]
    divides = any(_divides_by_symbols(value) for value in plain)
    return plain, [target.restore(value, nus, regular=True) for value in values] if divides else plain


def _divides_by_symbols(value: Scalar) -> bool:
    """Whether ν is left anywhere outside a cosh or sinh, where it could make 0/0."""
    arguments = (
        x
        for atom in value.atoms
        if atom.function in ("log", "sqrt") or atom.function[:1] == "a"
        for x in atom.arguments
    )
    bare = any(not atom.function and atom.symbols for atom in value.denominator.atoms)
    return bare or any(map(_divides_by_symbols, arguments))
