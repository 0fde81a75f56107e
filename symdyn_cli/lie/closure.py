"""The span of nested commutators: the algebra of a Hamiltonian, and the orbit of an operator."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, shortened
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.linear import Span, added, echelon
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.exact.scalar import ONE, Scalar, of_term
from symdyn_cli.exact.space import Atom
from symdyn_cli.lie.algebra import Algebra, from_elements, numbered
from symdyn_cli.lie.ambient import Ambient, Element, monic
from symdyn_cli.lie.cartan import NoBasis, decoupling_basis
from symdyn_cli.lie.ordering import decoupling_order


class Closure(NamedTuple):
    algebra: Algebra
    note: str = ""


def by_coefficient(element: Element) -> list[tuple[Scalar, Element]]:
    """The element as Σ f·A, with linearly independent f and nothing but numbers in each A."""
    common = ONE
    for value in element.values():
        if len(value.denominator) > 1:
            common *= (value * common).denominator
    parts: dict[frozenset[tuple[Atom, int]], list[Element]] = {}
    for key, value in element.items():
        for coefficient, monomial in (value * common).laurent_terms():
            number = of_term(coefficient, tuple(item for item in monomial if not item[0].symbols))
            parts.setdefault(frozenset(item for item in monomial if item[0].symbols), []).append(
                {key: number}
            )
    return [(of_term(1, tuple(varying)) / common, added(*terms)) for varying, terms in parts.items()]


def orbit(
    ambient: Ambient, start: Iterable[Element], seeds: Sequence[Element], limit: int, what: str, hint: str
) -> Span[Any]:
    """The smallest span that holds `start` and its commutators with the seeds."""
    span: Span[Any] = Span(start)
    stretch = max(1, limit // limits.DIMENSION)
    degree = degree_limit(ambient, [*span.vectors, *seeds]) + min(stretch - 1, 36)
    climb: list[Element] = []
    with suppress(LimitError), effort(limits.WORK // 30, "The probe"):
        climb = _steepest_climb(ambient, span.vectors, seeds, degree)
    if climb and ambient.degree(climb[-1]) > degree:
        raise _growing(ambient, climb, what, hint)
    steps = limits.WORK // 3 * min(stretch, 10)
    reached = f"{limit:,} operators"
    try:
        with effort(steps, what):
            for element, seed in ((element, seed) for element in span.vectors for seed in seeds):
                if rest := span.remainder(ambient.commutator(seed, element)):
                    span.add(monic(ambient, rest))  # and the loop comes to it in turn
                    if ambient.degree(rest) > degree or len(span) > limit:
                        break
    except LimitError:
        reached = f"{steps:,} steps of exact arithmetic"
    else:
        if span.vectors and ambient.degree(span.vectors[-1]) > degree:
            raise _growing(ambient, span.vectors, what, hint)
        if len(span) <= limit:
            return span
    latest = _examples(ambient, span.vectors[-3:])
    raise LimitError(f"{what} does not close within the limit of {reached}. The latest are {latest}.", hint)


def _steepest_climb(
    ambient: Ambient, start: Sequence[Element], seeds: Sequence[Element], degree: int
) -> list[Element]:
    """Follow the commutators of highest degree: most infinite algebras show themselves at once."""

    def height(element: Element) -> tuple[int, int]:
        return ambient.degree(element), -len(element)

    climb = sorted(start, key=height)[-1:]
    while climb and 0 < ambient.degree(climb[-1]) <= degree:
        stalled = len(climb) > 4 and ambient.degree(climb[-1]) <= ambient.degree(climb[-5])
        following = [image for seed in seeds if (image := ambient.commutator(seed, climb[-1]))]
        if stalled or not following:
            break
        climb.append(max(following, key=height))
    return climb


def degree_limit(ambient: Ambient, given: Iterable[Element]) -> int:
    return max(limits.OPERATOR_DEGREE, *(2 * ambient.degree(element) for element in given))


def _growing(ambient: Ambient, elements: Sequence[Element], what: str, hint: str) -> LimitError:
    by_degree = {ambient.degree(element): element for element in reversed(elements)}
    leading = [
        {max(element, key=lambda key: ambient.degree({key: ONE})): ONE}
        for _, element in sorted(by_degree.items())[-4:]
    ]
    return LimitError(
        f"{what} does not close: commutators keep raising the degree, up to the limit, "
        f"as in {_examples(ambient, leading)}, ….",
        hint,
    )


def _examples(ambient: Ambient, elements: Sequence[Element]) -> str:
    written = (ambient.written(element) for element in elements)
    return ", ".join(shortened(plain_text(expr), 40) for expr in written if expr is not None)


def closure(ambient: Ambient, hamiltonian: Element, max_dimension: int) -> Closure:
    """The algebra that the Hamiltonian generates, in a basis and an order that decouple if one is found."""
    seeds = Span(monic(ambient, part) for _, part in by_coefficient(hamiltonian)).vectors
    hint = "The Wei-Norman method needs a finite algebra. If this one is, raise --max-dimension."
    generated = orbit(ambient, seeds, seeds, max_dimension, "The Hamiltonian's algebra", hint).vectors
    names = numbered(len(generated))
    words = sorted({word for element in generated for word in element}, key=ambient.rank)
    small = len(generated) <= limits.BASIS_DIMENSION
    reason = f"The search for a basis has a limit of {limits.BASIS_DIMENSION} generators."
    if len(words) == len(generated) or small:
        simplest = (
            [{word: ONE} for word in words] if len(words) == len(generated) else echelon(generated, words)
        )
        algebra = from_elements(names, ambient, simplest)
        if (order := decoupling_order(algebra)) is not None:
            return Closure(algebra.restricted(order).renamed(names))
        try:
            return Closure(decoupling_basis(algebra).algebra)
        except NoBasis as error:
            reason = error.cause
        if all(len(element) == 1 for element in generated):
            place = {word: k for k, word in enumerate(words)}
            as_generated = algebra.restricted([place[next(iter(element))] for element in generated])
            return Closure(as_generated.renamed(names), _kept(reason))
    return Closure(from_elements(names, ambient, generated), _kept(reason))


def _kept(reason: str) -> str:
    return f"{reason} The generators are kept as generated, so the equations may not decouple."
