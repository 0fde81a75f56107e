"""The expressions that a command takes, in which a new word is a new symbol."""

from collections.abc import Iterable
from typing import NamedTuple

from symdyn_cli.errors import InputError, located, nearest
from symdyn_cli.exact.linear import Matrix, Vector, from_entries, identity
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Role
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.model import Model
from symdyn_cli.operators.gates import named_gates
from symdyn_cli.operators.space import Element
from symdyn_cli.reading.expressions.arithmetic import Arithmetic
from symdyn_cli.reading.expressions.passes import read_expression
from symdyn_cli.reading.expressions.scope import model_scope
from symdyn_cli.reading.expressions.syntax import Syntax
from symdyn_cli.reading.expressions.tokens import undeclared
from symdyn_cli.reading.sections.algebras import read_matrix


class TypedOperator(NamedTuple):
    """An operator, and how it was typed."""

    element: Element
    tree: Syntax
    text: str
    place: str

    def vector(self, algebra: Algebra) -> Vector:
        with located(self.place):
            return algebra.vector(self.element, f"'{self.text}'")


def read_operand(model: Model, text: str, place: str) -> TypedOperator:
    scope = model_scope(model, model.algebra).opened()
    with located(place):
        tree, value = read_expression(text, scope)
        # With no operator at all, a new word is a mistyped one.
        if isinstance(value, Scalar) and (new := sorted(parameter_names([value]) - scope.values.keys())):
            raise undeclared(new[0], scope)
        return TypedOperator(Arithmetic(model.space).element(value), tree, text, place)


def read_gate(model: Model, text: str) -> tuple[str, Matrix]:
    """A gate's name, which is empty for a matrix that is written out, and its matrix."""
    name, gates, size = text.strip().upper(), named_gates(), model.space.matrix_size or 0
    if name.startswith("["):
        from symdyn_cli.reading.documents.yaml_nodes import read_yaml

        values, given = read_matrix(read_yaml(text, "GATE"), model_scope(model, model.generators).opened())
        name, target = "", from_entries(values)
    elif name in gates:
        target = identity(range(size)) if name == "I" else gates[name]
        given = len(target)
    else:
        hint = nearest(name, gates) + ' Or give a matrix: "[[0, 1], [1, 0]]".'
        raise InputError(f"There is no gate '{text}'.", hint)
    if given != size:
        cause = f"The gate is {given}×{given}, but the generators are {size}×{size}."
        raise InputError(cause, f'Try it on "su({given})".')
    return name, target


def parameter_names(values: Iterable[Scalar]) -> frozenset[str]:
    return frozenset(own.name for value in values for own in value.symbols if own.role == Role.PARAMETER)


def symbols_in(operands: Iterable[TypedOperator]) -> frozenset[str]:
    """The names of the operands' symbols, which none of our own may be like."""
    return parameter_names(value for operand in operands for value in operand.element.values())
