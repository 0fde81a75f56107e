"""The closed linear equations of an operator: d⟨O⟩/dt = Σ f_k ⟨𝓛_k O⟩ on the span of all that the
𝓛_k reach.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import NotFound
from symdyn_cli.exact.effort import attempt
from symdyn_cli.exact.linear import Span, Vector
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.lie.closure import degree_limit, orbit
from symdyn_cli.operators.space import Element, OperatorSpace


class Orbit(NamedTuple):
    """A basis, the non-zero images of its members under each map, and a way to express an element in it."""

    basis: list[Element]
    images: list[list[tuple[int, Vector]]]
    expressed: Callable[[Element], Vector]


def orbit_of(space: OperatorSpace, start: Mapping[str, Sequence[Element]], seeds: Sequence[Element]) -> Orbit:
    """The orbit of these named operators under commutators with the seeds.

    A refusal names the one at fault.
    """
    operators = [element for elements in start.values() for element in elements]
    with suppress(NotFound):
        return _in_monomials(space, operators, seeds)
    hint = "Only an observable with a finite orbit has exact equations. Take it out of `observe`."
    spans = [
        orbit(space, own, seeds, limits.DIMENSION, f"The orbit of {name}", hint)
        for name, own in start.items()
    ]
    span = spans[0] if len(spans) == 1 else Span(vector for span in spans for vector in span.vectors)
    images = [
        [(row, span.expressed(space.commutator(seed, element))) for row, element in enumerate(span.vectors)]
        for seed in seeds
    ]
    return Orbit(span.vectors, images, span.expressed)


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
