"""The equations and det ξ as they are written."""

from symdyn_cli.exact import trees
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Expr, Role, Symbol
from symdyn_cli.render.formulas.layout import GROUPED_TERMS, factor_layout, layout
from symdyn_cli.weinorman.determinant import Determinant
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.premises import Premises
from symdyn_cli.weinorman.system import coordinate_symbol

READABLE_TERMS = 15_000  # in a larger result only the short equations are grouped, which saves time


def written_rates(equations: Equations) -> list[Expr]:
    """Each in powers of the variables of its own block."""
    return [layout(rate, (), 0) if isinstance(rate, Scalar) else rate for rate in readable_rates(equations)]


def readable_rates(equations: Equations) -> list[Expr | Scalar]:
    """The same, but an equation that is too long to be grouped stays a scalar."""
    longest = 40 if sum(map(len, equations.rates)) > READABLE_TERMS else GROUPED_TERMS
    written: list[Expr | Scalar] = list(equations.rates)
    for block in equations.blocks:
        focus = {coordinate_symbol(n) for n in block.positions} if block.kind != "quadrature" else ()
        for n in (n for n in block.positions if len(equations.rates[n]) <= longest):
            written[n] = layout(equations.rates[n], focus)
    return written


def written_determinant(determinant: Determinant) -> Expr:
    if determinant.has_zeros is None:
        factors = [layout(factor) for factor, _ in determinant.factors]
    else:
        factors = [factor_layout(factor, k) for factor, k in determinant.factors]
    return trees.product([*factors, layout(exp(determinant.exponent))])


def written_definitions(premises: Premises) -> list[tuple[Symbol, Expr]]:
    return [(name, layout(value)) for name, value in premises.definitions]


def rate_symbol(position: int) -> Symbol:
    return Symbol(f"dLambda{position + 1}", Role.COEFFICIENT)
