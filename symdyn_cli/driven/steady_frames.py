"""U(t) as a product of exponentials of constants, for dU/dt = K(t) U.

K = f(t) K₀ gives U = exp(K₀ ∫f). And K(t) = e^(τA) K₀ e^(−τA), with τ = t − t₀, gives U = e^(τA) e^(τ(K₀ −
A)).
"""

from collections.abc import Mapping
from math import prod
from typing import NamedTuple

from symdyn_cli.driven.clock import CLOCK, TimeTerm, at_time, integral, moves, time_terms
from symdyn_cli.errors import NotFound
from symdyn_cli.exact.linear import Span, Vector, added, applied_to, scaled, subtracted
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.exact.shortest import shortest
from symdyn_cli.lie.algebra import Algebra


class ConstantFactors(NamedTuple):
    """U = Π exp(amount · X), from left to right."""

    exponents: list[Vector]
    amount: Scalar


def constant_factors(algebra: Algebra, velocity: Vector, start: Scalar, from_right: bool) -> ConstantFactors:
    """`from_right` is for dU/dt = U K. Raises NotFound."""
    first = next(iter(velocity.values()))
    shape = prod((factor**k for factor, k in first.factors()[1] if moves(factor)), start=ONE)
    fixed = {k: shortest(value / shape) for k, value in velocity.items()}
    if not any(map(moves, fixed.values())):
        return ConstantFactors([fixed], integral(shape, start))
    turning = _turning(algebra, {k: time_terms(value) for k, value in velocity.items()})
    initial = {k: at_start for k, value in velocity.items() if (at_start := at_time(value, start))}
    exponents = (
        [added(initial, turning), scaled(turning, -1)]
        if from_right
        else [turning, subtracted(initial, turning)]
    )
    return ConstantFactors([x for x in exponents if x], CLOCK - start)


def _turning(algebra: Algebra, terms: Mapping[int, list[TimeTerm]]) -> Vector:
    """The A with [A, K] = dK/dt, which is a linear equation for each t^k exp(c t)."""
    parts: dict[tuple[int, str], Vector] = {}
    slopes: list[dict[tuple[int, str, int], Scalar]] = []
    for n, term in ((n, term) for n, own in terms.items() for term in own):
        if (k := term.power) is None:
            raise NotFound
        parts.setdefault((k, term.rate.key), {})[n] = term.coefficient
        slopes += [{(k, term.rate.key, n): term.rate * term.coefficient}] * bool(term.rate)
        slopes += [{(k - 1, term.rate.key, n): k * term.coefficient}] * bool(k)
    span: Span[tuple[int, str, int]] = Span()
    used = []
    # A diagonal generator makes the simplest frame.
    for m in sorted(
        range(len(algebra)), key=lambda m: any(set(image) != {j} for j, image in algebra.ad[m].items())
    ):
        images = ((key, applied_to(algebra.ad[m], part)) for key, part in parts.items())
        if span.add({(*key, n): value for key, image in images for n, value in image.items()}):
            used.append(m)
    if (weights := span.coordinates(added(*slopes))) is None:
        raise NotFound
    return {used[k]: weight for k, weight in weights.items()}
