"""The `operators` key: bosons, fermions, qubits and canonical pairs."""

from symdyn_cli import limits
from symdyn_cli.errors import LimitError
from symdyn_cli.exact.atoms import is_negative, split_imaginary
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.operators.polynomials import Mode, Operators
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.expressions.passes import scalar_at
from symdyn_cli.reading.expressions.scope import Scope, check_name
from symdyn_cli.reading.sections.tables import check_constant, pair_at

OPERATOR_KINDS = ("bosons", "fermions", "qubits", "canonical")


def read_operators(node: Node, scope: Scope) -> Scope:
    """The scope with the operators in it."""
    fields = node.fields("kinds of operators, as in {bosons: [a]}", OPERATOR_KINDS)

    def names(kind: str) -> list[str]:
        return (
            [item.word("a name") for item in fields[kind].sequence("a list of names")]
            if kind in fields
            else []
        )

    modes = [Mode(name) for name in names("bosons")]
    for key, value in (
        fields["canonical"].mapping('pairs, as in {"[x, p]": i}') if "canonical" in fields else ()
    ):
        (left, right), constant = pair_at(key), scalar_at(value, scope)
        check_constant([constant], value)
        modes.append(Mode(right, left, -constant, _is_reversed(left, constant)))
    qubits = fields["qubits"].integer("the number of qubits") if "qubits" in fields else 0
    count = len(modes) + len(names("fermions")) + qubits
    if count > limits.MODES:
        raise LimitError(
            f"{count:,} modes and qubits are past the limit of {limits.MODES:,}.", "Use fewer.", node.place
        )
    if not count:
        raise node.error("No operators are declared.", "For example: operators: {bosons: [a]}")
    operators = Operators(modes, names("fermions"), qubits)
    values = {}
    for name, element in operators.named():
        if name in values or name in scope.values:
            raise node.error(f"The name {name} is declared twice.", "Rename one.")
        with node.here():
            values[check_name(name, "an operator")] = element
    return scope.with_values(dict(values), operators)


def _is_reversed(first: str, constant: Scalar) -> bool:
    """Whether the second of a pair is the position, as in [p, x] = −i and [D, x] = 1."""
    real, imaginary = split_imaginary(constant)
    has_reversed_sign = is_negative(imaginary) if imaginary else bool(real) and not is_negative(real)
    return has_reversed_sign and first[0].lower() not in "xyzq"
