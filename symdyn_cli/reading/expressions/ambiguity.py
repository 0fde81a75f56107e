"""Forms that the grammar takes, but that a physicist could have meant in another way."""

from itertools import pairwise

from symdyn_cli.errors import InputError, shortened
from symdyn_cli.exact.functions import is_real
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.reading.expressions.evaluation import leaf_value
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.reading.expressions.syntax import (
    Adjoint,
    Commutator,
    Multiplication,
    Name,
    Numeral,
    Syntax,
    holds_operator,
    last_leaf,
    walk,
)
from symdyn_cli.reading.expressions.tokens import undeclared


def check_ambiguity(tree: Syntax, text: str, scope: Scope) -> None:
    for node in walk(tree):
        if isinstance(node, Multiplication):
            _check_product(node, text, scope)
        elif isinstance(node, Adjoint):
            _check_mark(node, text)
        elif isinstance(node, Commutator) and not node.is_anti:
            for operand in (node.first, node.second):
                # A new word that stands alone in a commutator can only be a mistyped generator.
                if isinstance(operand, Name) and operand.is_new:
                    raise undeclared(text[operand.start : operand.end], scope)


def _check_product(product: Multiplication, text: str, scope: Scope) -> None:
    for (earlier_sign, before), (sign, factor) in pairwise(product.factors):
        glued, leaf = not sign and before.end == factor.start, last_leaf(before)
        if sign == "*" and text.startswith("* ", before.end) and _has_conjugate(leaf, scope):
            raise _doubtful_star(text)
        if glued and earlier_sign == "/":
            top, bottom = text[product.start : before.start], text[before.start : before.end]
            after = text[factor.start : factor.end]
            raise InputError(
                f"'{top}{bottom}{after}' is ambiguous: is {after} above or below the bar?",
                f"Write {top}({bottom} {after}) to divide by it, or {top}{bottom} {after} to multiply.",
            )
        is_call = glued and text[factor.start] == "(" and not holds_operator(factor)
        if is_call and isinstance(leaf, Name) and leaf.is_new:
            raise undeclared(text[leaf.start : leaf.end], scope)


def _has_conjugate(leaf: Numeral | Name | None, scope: Scope) -> bool:
    """Whether a star after this could be meant as one."""
    if leaf is None:
        return True
    value = leaf_value(leaf, scope)
    return not isinstance(value, Scalar) or (bool(value.symbols) and not is_real(value))


def _check_mark(node: Adjoint, text: str) -> None:
    if node.mark == "*":
        raise _doubtful_star(text)
    if node.mark == "'" and not holds_operator(node.operand):
        raise InputError(
            f"A prime in '{shortened(text)}' follows a number, so it may mean a derivative.",
            "Write conj(z) for the conjugate, or declare the derivative as a function.",
        )


def _doubtful_star(text: str) -> InputError:
    return InputError(
        f"A star in '{shortened(text)}' could mean a conjugate or a product.",
        "Write conj(z) or a† for the one, and x*y or x y for the other.",
    )
