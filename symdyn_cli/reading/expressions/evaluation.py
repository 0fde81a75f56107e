"""The value of a syntax tree: a scalar, or an element of the scope's space."""

from symdyn_cli.exact import trees
from symdyn_cli.exact.atoms import PI, TIME, I, symbol
from symdyn_cli.exact.scalar import scalar
from symdyn_cli.reading.expressions.arithmetic import Arithmetic
from symdyn_cli.reading.expressions.scope import Meaning, Scope
from symdyn_cli.reading.expressions.syntax import (
    Addition,
    Adjoint,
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
)

_BUILT_IN = {trees.IMAGINARY_UNIT: I, trees.PI: PI, trees.TIME: TIME}


def leaf_value(leaf: Numeral | Name, scope: Scope) -> Meaning:
    if isinstance(leaf, Numeral):
        return scalar(leaf.value) * I if leaf.is_imaginary else scalar(leaf.value)
    if leaf.is_new:
        return symbol(leaf.symbol.name, leaf.symbol.role)
    return _BUILT_IN[leaf.symbol] if leaf.symbol in _BUILT_IN else scope.values[leaf.symbol.name]


def evaluated(tree: Syntax, scope: Scope) -> Meaning:
    do = Arithmetic(scope.space)

    def value(node: Syntax) -> Meaning:
        match node:
            case Numeral() | Name():
                return leaf_value(node, scope)
            case Multiplication():
                result = value(node.factors[0][1])
                for sign, factor in node.factors[1:]:
                    result = (do.quotient if sign == "/" else do.product)(result, value(factor))
                return result
            case Addition():
                terms: list[Meaning] = []
                for sign, term in node.terms:
                    found = do.adjoint(do.total(terms)) if isinstance(term, ConjugateTerms) else value(term)
                    terms.append(found if sign == "+" else do.negative(found))
                return do.total(terms)
            case Parentheses():
                return value(node.operand)
            case Negation():
                return do.negative(value(node.operand))
            case Exponentiation():
                return do.power(value(node.base), value(node.exponent))
            case Adjoint():
                return do.adjoint(value(node.operand))
            case Application():
                return do.call(node.function, node.typed, value(node.operand))
            case Commutator():
                bracket = do.anticommutator if node.is_anti else do.commutator
                return bracket(value(node.first), value(node.second))
        raise AssertionError("h.c. stands only in a sum")

    return value(tree)
