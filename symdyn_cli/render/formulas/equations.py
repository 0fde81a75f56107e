"""The equations and det ξ as they are written."""

from symdyn_cli.exact import trees
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.trees import Expr, Role, Symbol
from symdyn_cli.render.formulas.layout import GROUPED_TERMS, factor_layout, layout
from symdyn_cli.weinorman.determinant import Determinant
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.premises import Premises
from symdyn_cli.weinorman.system import coordinate_symbol

READABLE_TERMS = 15_000  # in a larger result only the short equations are grouped, which saves time


def written_rates(equations: Equations) -> list[Expr]:
    """Each in powers of the variables of its own block."""
    longest = 200 if sum(map(len, equations.rates)) > READABLE_TERMS else GROUPED_TERMS
    written: dict[int, Expr] = {}
    for block in equations.blocks:
        focus = {coordinate_symbol(n) for n in block.positions} if block.kind != "quadrature" else ()
        written |= {n: layout(equations.rates[n], focus, longest) for n in block.positions}
    return [written[n] for n in range(len(written))]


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
