"""From text to a value, one pass after another. Text is parsed and never run."""

from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, shortened
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.operators.space import Element
from symdyn_cli.reading.documents.decoding import plain_math
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.expressions.ambiguity import check_ambiguity
from symdyn_cli.reading.expressions.arithmetic import Arithmetic
from symdyn_cli.reading.expressions.evaluation import evaluated
from symdyn_cli.reading.expressions.parser import parse
from symdyn_cli.reading.expressions.scope import Meaning, Scope
from symdyn_cli.reading.expressions.syntax import Syntax


class Expression(NamedTuple):
    tree: Syntax
    value: Meaning


def read_expression(text: str, scope: Scope) -> Expression:
    plain = plain_math(text)
    tree = parse(plain, scope)
    check_ambiguity(tree, plain, scope)
    try:
        with effort(limits.EXPRESSION_WORK, "Expanding the expression", "Lower its powers."):
            return Expression(tree, evaluated(tree, scope))
    except ZeroDivisionError:
        cause = f"'{shortened(text)}' divides by zero, or takes its logarithm."
        raise InputError(cause, "Check the values given to its parameters.") from None
    except (OverflowError, ValueError):
        cause = f"'{shortened(text)}' has no finite value."
        raise InputError(cause, "Check its functions' arguments.") from None


def scalar_at(node: Node, scope: Scope) -> Scalar:
    with node.here():
        value = read_expression(node.formula(), scope).value
    if not isinstance(value, Scalar):
        raise node.error(f"Expected a number, but '{shortened(node.formula())}' is an operator.")
    return value


def element_at(node: Node, scope: Scope) -> Element:
    with node.here():
        return Arithmetic(scope.space).element(read_expression(node.formula(), scope).value)
