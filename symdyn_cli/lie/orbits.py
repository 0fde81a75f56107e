"""The closed linear equations of an operator, d⟨O⟩/dt = i Σ f_k ⟨[H_k, O]⟩, on all that the H_k reach."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, NotFound
from symdyn_cli.exact.effort import attempt
from symdyn_cli.exact.linear import Span, Vector
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.exact.trees import Expr
from symdyn_cli.lie.closure import Unending, degree_limit, orbit
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.operators.spelling import element_of


class Orbit(NamedTuple):
    """A basis, the non-zero images of its members under each map, and a way to express an element in it."""

    basis: list[Element]
    images: list[list[tuple[int, Vector]]]
    expressed: Callable[[Element], Vector]


def orbit_of(space: OperatorSpace, start: Mapping[str, Sequence[Element]], seeds: Sequence[Element]) -> Orbit:
    """The orbit of these named operators under the seeds. A refusal names the one at fault."""
    operators = [element for elements in start.values() for element in elements]
    with suppress(NotFound):
        return _in_monomials(space, operators, seeds)
    spans = []
    for name, own in start.items():
        try:
            spans.append(orbit(space, own, seeds, limits.DIMENSION, f"The orbit of {name}", ""))
        except LimitError as error:
            if not isinstance(error, Unending):
                raise LimitError(error.cause, "Use a smaller system, or leave that operator out.") from None
            hint = (
                "Only an operator with a finite orbit has exact equations, and none is cut off. Choose "
                "another operator, drop the terms of H above the second degree, or give a mode as matrices."
            )
            raise Unending(error.cause, hint) from None
    return _with_images(
        space, spans[0] if len(spans) == 1 else Span(v for own in spans for v in own.vectors), seeds
    )


def _with_images(space: OperatorSpace, span: Span[Any], seeds: Sequence[Element]) -> Orbit:
    images = [
        [(row, span.expressed(space.commutator(seed, element))) for row, element in enumerate(span.vectors)]
        for seed in seeds
    ]
    return Orbit(span.vectors, images, span.expressed)


def orbit_in_letters(
    space: OperatorSpace,
    base: Operators,
    start: Iterable[Element],
    seeds: Sequence[Element],
    typed: Collection[str],
) -> Orbit:
    """With a basis of monomials in the `typed` operators, such as a σ₊ or Sx. Raises NotFound."""
    span, seen, named = Span[Any](), set[Expr](), dict(base.aliases() + base.named())

    up_to_constants = Span[Any]([base.one()])

    def take(element: Element) -> None:
        for _, monomial in base.monomials(element, typed):
            if monomial not in seen:
                seen.add(monomial)
                new = element_of(base, monomial, named)
                if up_to_constants.add(new):
                    span.add(new)
                elif new not in span:  # as σz, given σ₊σ₋: only a constant is missing
                    span.add(base.one())

    with attempt(limits.WORK):
        for element in start:
            take(element)
        highest = degree_limit(space, [*span.vectors, *seeds])
        for element in span.vectors:
            if len(span) > limits.DIMENSION or space.degree(element) > highest:
                raise NotFound
            for seed in seeds:
                take(space.commutator(seed, element))
        return _with_images(space, span, seeds)


def _in_monomials(space: OperatorSpace, start: list[Element], seeds: Sequence[Element]) -> Orbit:
    """Every monomial reached gets an equation, which needs no linear algebra. Raises NotFound."""
    keys = list(dict.fromkeys(key for element in start for key in element))
    place = {key: k for k, key in enumerate(keys)}
    images: list[list[tuple[int, Vector]]] = [[] for _ in seeds]
    highest = degree_limit(space, [*start, *seeds])
    with attempt(limits.WORK):
        for row, key in enumerate(keys):
            for seed, seed_images in zip(seeds, images):
                if image := space.commutator(seed, {key: ONE}):
                    for new in [new for new in image if new not in place]:
                        place[new] = len(keys)
                        keys.append(new)
                    seed_images.append((row, {place[new]: value for new, value in image.items()}))
                    if len(keys) > limits.ORBIT or space.degree(image) > highest:
                        raise NotFound
    return Orbit(
        [{key: ONE} for key in keys], images, lambda element: {place[k]: v for k, v in element.items()}
    )
