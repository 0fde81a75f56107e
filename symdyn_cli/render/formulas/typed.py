"""A user's expression as it was typed, to show the question beside its answer."""

from symdyn_cli.exact import trees
from symdyn_cli.exact.trees import Expr, Power, Product, Role, Symbol
from symdyn_cli.model import Model
from symdyn_cli.operators.space import generator_symbol
from symdyn_cli.reading.expressions.syntax import (
    Addition,
    Application,
    Commutator,
    ConjugateTerms,
    Exponentiation,
    Multiplication,
    Name,
    Negation,
    Numeral,
    Parentheses,
    Syntax,
    holds_operator,
)
from symdyn_cli.render.formulas.layout import layout
from symdyn_cli.render.formulas.operators import shown_generators


def as_typed(tree: Syntax, model: Model) -> Expr:
    """A fixed parameter is shown as its value, and a generator as it is elsewhere on the page."""
    generators = dict(zip(map(generator_symbol, model.algebra.names), shown_generators(model)))

    def written(node: Syntax) -> Expr:
        match node:
            case Numeral():
                return trees.product([trees.IMAGINARY_UNIT] * node.is_imaginary, node.value)
            case Name(symbol=own):
                return layout(model.fixed[own]) if own in model.fixed else generators.get(own, own)
            case ConjugateTerms():
                return trees.call("text", Symbol("h.c.", Role.CONSTANT))
            case Addition():
                return trees.total(
                    written(term) if sign == "+" else trees.product([written(term)], -1)
                    for sign, term in node.terms
                )
            case Multiplication():
                return trees.product(
                    _raised(written(factor), -1) if sign == "/" else written(factor)
                    for sign, factor in node.factors
                )
            case Negation():
                return trees.product([written(node.operand)], -1)
            case Parentheses():
                return written(node.operand)
            case Exponentiation():
                base, exponent = written(node.base), written(node.exponent)
                if isinstance(exponent, Product) and not exponent.factors and exponent.coefficient.q == 1:
                    return _raised(base, int(exponent.coefficient.p))
                return trees.call("pow", base, exponent)
            case Commutator():
                kind = "anticommutator" if node.is_anti else "commutator"
                return trees.call(kind, written(node.first), written(node.second))
            case Application() if node.function != "dagger":
                return trees.call(node.function, written(node.operand))
        return trees.call("dagger" if holds_operator(node) else "conjugate", written(node.operand))

    return written(tree)


def _raised(base: Expr, exponent: int) -> Expr:
    if not exponent:
        return trees.number(1)
    if isinstance(base, Product) and exponent == -1:
        return trees.product((_raised(factor, -1) for factor in base.factors), 1 / base.coefficient)
    if isinstance(base, Power):
        return trees.power(base.base, base.exponent * exponent)
    return trees.power(base, exponent)
