"""Commutators, similarity transformations and the Heisenberg picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from symdyn_cli import limits
from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.exponential import moved
from symdyn_cli.exact.expr import Expr
from symdyn_cli.exact.linear import Matrix, Span, Vector, echelon, mixed
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.lie.ambient import Ambient, Element, generator_symbol
from symdyn_cli.lie.closure import by_coefficient, orbit
from symdyn_cli.weinorman.sheet import Footing, Sheet
from symdyn_cli.weinorman.system import System, check_terms, coordinate, exponential_of


@dataclass(frozen=True)
class Combination:
    """Σ coefficient · operator, where an operator is a generator's name or lies outside the algebra."""

    terms: tuple[tuple[Expr, Expr], ...]
    footing: Footing

    @property
    def expr(self) -> Expr:
        return trees.total(trees.product(term) for term in self.terms)


@dataclass(frozen=True)
class Conjugator:
    """The exponent amount · element."""

    element: Element
    amount: Scalar
    name: str


def lie_combination(system: System, vector: Vector, sheet: Sheet) -> Combination:
    terms = tuple((sheet.write(vector[k]), generator_symbol(system.algebra.names[k])) for k in sorted(vector))
    return Combination(terms, sheet.footing(coefficient for coefficient, _ in terms))


def combination_of(system: System, element: Element) -> Combination:
    """In the generators where it can be, else term by term."""
    algebra, sheet = system.algebra, Sheet(system)
    vector = algebra.span.coordinates(element)
    operators = {
        key: algebra.ambient.written({key: ONE}) for key in sorted(element, key=algebra.ambient.rank)
    }
    if vector is not None or None in operators.values():
        return lie_combination(system, algebra.vector(element) if vector is None else vector, sheet)
    terms = tuple((sheet.write(element[key]), written) for key, written in operators.items() if written)
    return Combination(terms, sheet.footing())


def conjugator(system: System, element: Element, text: str, bare: bool) -> Conjugator:
    """A bare generator stands for its own factor of U."""
    if bare:
        position = system.order.index(system.algebra.elements.index(element))
        return Conjugator(element, coordinate(position), text)
    # With a common factor taken out, r (a†² − a²) has numbers for eigenvalues and never divides by r.
    parts = by_coefficient(element)
    if len(parts) == 1:
        return Conjugator(parts[0][1], parts[0][0], text)
    return Conjugator(element, ONE, text)


def heisenberg_conjugators(system: System) -> list[Conjugator]:
    """U⁻¹ as a product, left to right."""
    algebra = system.algebra
    return [
        Conjugator(algebra.elements[k], -coordinate(n), algebra.names[k])
        for n, k in reversed(list(enumerate(system.order)))
    ]


def transformed(system: System, element: Element, conjugators: Sequence[Conjugator]) -> Combination:
    """e^A e^B … element … e^−B e^−A."""
    algebra = system.algebra
    seeds = [item.element for item in conjugators]
    inside = all(item in algebra.span for item in [element, *seeds])
    span = algebra.span if inside else _orbit_span(algebra.ambient, element, seeds)
    vector = span.expressed(element)
    with effort(limits.WORK, "The transformation", "Transform by fewer factors, or fix symbols to numbers."):
        for item in reversed(conjugators):
            # Only the part of ad A that the vector meets: eigenvalues elsewhere do not matter.
            matrix: Matrix = {}
            met = list(vector)
            for index in met:
                if image := algebra.ambient.commutator(item.element, span.vectors[index]):
                    matrix[index] = span.expressed(image)
                    met += [k for k in matrix[index] if k not in met]
            exponential = exponential_of(matrix, item.name, "Transform by simpler exponents, one at a time.")
            vector = moved(exponential.at(item.amount), vector)
            check_terms(vector.values(), "Transform by fewer factors.")
    if inside:
        return lie_combination(system, vector, Sheet(system))
    return combination_of(system, mixed(span.vectors, vector))


def _orbit_span(ambient: Ambient, element: Element, exponents: Sequence[Element]) -> Span[Any]:
    """The span of the element's nested commutators, in single monomials where it can be."""
    start = [part for _, part in by_coefficient(element)]
    seeds = Span(part for exponent in exponents for _, part in by_coefficient(exponent)).vectors
    hint = "Only an operator with a finite orbit has a closed form."
    reached = orbit(ambient, start, seeds, limits.DIMENSION, "The operator's orbit", hint).vectors
    return Span(echelon(reached, sorted({key for vector in reached for key in vector}, key=ambient.rank)))
