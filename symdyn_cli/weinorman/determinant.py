"""det ξ in factors, each equal to 1 at Λ = 0."""

from collections.abc import Sequence
from typing import NamedTuple

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr, Role
from symdyn_cli.exact.functions import exp, substituted
from symdyn_cli.exact.layout import factor_layout, layout
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar, add_up
from symdyn_cli.exact.systems import is_unit
from symdyn_cli.exact.waves import as_exponentials
from symdyn_cli.weinorman.stages import Solution


class Determinant(NamedTuple):
    value: Expr
    has_zeros: bool | None  # None where named pivots hide the answer


def determinant_of(solution: Solution) -> Determinant:
    exponents = list(solution.exponents)
    if solution.named_pivots:
        written = [layout(factor) for factor in solution.factors]
        return Determinant(trees.product([*written, _exponential(exponents)]), None)
    powers: dict[str, tuple[Scalar, int]] = {}
    for whole in solution.factors:
        for factor, k in whole.factors()[1]:
            origin = {own: ZERO for own in factor.symbols if own.role == Role.COORDINATE}
            if not origin:
                continue
            if len(factor) <= 12 and is_unit(unit := as_exponentials(factor)):
                ((_, monomial),) = unit.laurent_terms()
                exponents += [
                    atom.arguments[0] * (k * m)
                    for atom, m in monomial
                    if atom.function == "exp" and atom.symbols & origin.keys()
                ]
                continue
            factor = factor / substituted(factor, origin)
            powers[factor.key] = factor, k + powers.get(factor.key, (ONE, 0))[1]
    factors = sorted(
        (item for item in powers.values() if item[1]), key=lambda item: (len(item[0]), item[0].key)
    )
    written = [factor_layout(factor, k) for factor, k in factors]
    return Determinant(trees.product([*written, _exponential(exponents)]), bool(factors))


def _exponential(exponents: Sequence[Scalar]) -> Expr:
    return layout(exp(add_up(exponents)))
