"""Closed forms for the Λ_n in exp(X) = Π exp(Λ_n g_n): the BCH-like relations."""

from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import NotFound
from symdyn_cli.exact.effort import attempt
from symdyn_cli.exact.function_table import MULTIVALUED
from symdyn_cli.exact.functions import replaced_throughout
from symdyn_cli.exact.graphs import connected_components
from symdyn_cli.exact.linear import Vector, added, inner
from symdyn_cli.exact.ring import Atom
from symdyn_cli.exact.scalar import ZERO, Scalar, of_atom
from symdyn_cli.group.entrywise import ProductEntries, linear_equation, solutions
from symdyn_cli.group.half_angles import THETA, HalfAngleMatrix
from symdyn_cli.group.quadrature import integrated
from symdyn_cli.group.rank_one import rank_one_equations
from symdyn_cli.lie.algebra import Algebra, mixed_matrices
from symdyn_cli.lie.representation import faithful_matrices
from symdyn_cli.lie.structure import characters, generated_by, is_solvable
from symdyn_cli.weinorman.definitions import Definitions
from symdyn_cli.weinorman.premises import Premises, premises_of
from symdyn_cli.weinorman.system import System


class ClosedForm(NamedTuple):
    """`values` reads as in the paper; `regular` is the same with sinh ν / ν as one function, finite at 0."""

    values: tuple[Scalar, ...]
    regular: tuple[Scalar, ...]
    premises: Premises


def closed_form(system: System, exponent: Vector) -> ClosedForm | None:
    """A candidate on the branch that vanishes with X. It must be checked before it is shown."""
    algebra, definitions = system.ordered(), Definitions(system.taken, stems=("R", "Q"))
    by_position = system.by_position(exponent)
    pieces = _commuting_pieces(algebra, by_position)
    values: list[Vector] = []
    regular: list[Vector] = []
    for support, positions in pieces:
        piece = {k: by_position[n] for k, n in enumerate(positions) if n in support}
        found = _solved(algebra.restricted(positions), piece, definitions, several=len(pieces) > 1)
        if found is None or sum(len(v) + len(v.denominator) for v in found[0]) > limits.CLOSED_FORM_TERMS:
            return None
        values.append(dict(zip(positions, found[0])))
        regular.append(dict(zip(positions, found[1])))
    shown, finite = (
        tuple(added(*form).get(n, ZERO) for n in range(len(algebra))) for form in (values, regular)
    )
    return ClosedForm(shown, finite, premises_of(system.algebra, finite, definitions.values))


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
    algebra: Algebra, exponent: Vector, definitions: Definitions, several: bool
) -> tuple[list[Scalar], list[Scalar]] | None:
    """The Λ_n of one piece, as they are shown and in the form that is regular at ν = 0."""
    solvable = is_solvable(algebra)
    with suppress(NotFound), attempt(limits.CLOSED_FORM_WORK):
        if solvable and (found := integrated(algebra, exponent)) is not None:
            return found, found
    with suppress(NotFound, ZeroDivisionError), attempt(limits.CLOSED_FORM_WORK):
        return _matched(algebra, exponent, solvable, definitions, several)
    return None


def _matched(
    algebra: Algebra, exponent: Vector, solvable: bool, definitions: Definitions, several: bool
) -> tuple[list[Scalar], list[Scalar]] | None:
    if (faithful := faithful_matrices(algebra)) is None:
        return None
    matrices, size = faithful
    target = HalfAngleMatrix(mixed_matrices(matrices, exponent), size, oscillating=not solvable)
    equations = [
        *(
            linear_equation(character, THETA * inner(character, exponent))
            for character in characters(algebra)
        ),
        *rank_one_equations(algebra, target.matrix),
        *ProductEntries(matrices, size).equations(target.matrix),
    ]
    values = next(solutions(equations, len(algebra), target.origin), None)
    if values is None:
        return None
    numbered = len(target.angles) > 1 or several
    stem = definitions.free_name("nu", "mu")
    nus = [
        definitions.root(stem + str(len(definitions.values) + 1) * numbered, angle.nu)
        for angle in target.angles
    ]

    def named_root(atom: Atom) -> Scalar | None:
        """A long radical stands in every Λ, and is written once."""
        if atom.function != "sqrt" or not atom.symbols or len(atom.arguments[0]) < 3:
            return None
        return definitions.name(target.restore(of_atom(atom), nus, regular=True), always=True)

    values = [replaced_throughout(value, named_root) for value in values]
    plain = [target.restore(value, nus, regular=False) for value in values]
    divides = any(_divides_by_symbols(value) for value in plain)
    return plain, [target.restore(value, nus, regular=True) for value in values] if divides else plain


def _divides_by_symbols(value: Scalar) -> bool:
    """Whether ν is left anywhere outside a cosh or sinh, where it could make 0/0."""
    arguments = (x for atom in value.atoms if atom.function in MULTIVALUED for x in atom.arguments)
    bare = any(not atom.function and atom.symbols for atom in value.denominator.atoms)
    return bare or any(map(_divides_by_symbols, arguments))
