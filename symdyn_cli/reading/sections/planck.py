"""The ħ of iħ dU/dt = H U."""

from collections.abc import Iterator, Mapping

from symdyn_cli.exact.functions import is_real, varies
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.expressions.passes import scalar_at
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.reading.expressions.tidying import tidied
from symdyn_cli.reading.sections.hamiltonians import terms_of_list
from symdyn_cli.syntax import (
    Application,
    Exponentiation,
    Multiplication,
    Name,
    Negation,
    Syntax,
    walk,
)

_SPELLINGS = ("hbar", "ħ")


def read_hbar(fields: Mapping[str, Node], scope: Scope, linear: bool) -> Scalar:
    if (node := fields.get("hbar")) is None:
        return ONE
    if linear:
        raise node.error("A linear equation has no ħ.", "Remove this key, or `equation`.")
    value = scalar_at(node, scope)
    if value != 1 and _gives_a_frequency(fields, scope):
        raise node.error(
            "The Hamiltonian is given as H/ħ, and this would divide it again.", "Remove this key."
        )
    if not value or varies(value) or not (value.symbols or is_real(value)):
        raise node.error(
            "`hbar` must be a real constant other than zero.", "For example: hbar: 1.054571817e-34"
        )
    return value


def missing_hbar(fields: Mapping[str, Node], scope: Scope, tree: Syntax | None) -> tuple[str, ...]:
    """A note for a file that declares ħ, and leaves it out of the Schrödinger equation."""
    names = [
        name for name in _SPELLINGS if isinstance(value := scope.values.get(name), Scalar) and value != 1
    ]
    if "hbar" in fields or not names or _gives_a_frequency(fields, scope):
        return ()
    if tree is not None:
        below = (node for divisor in _divisors(tree) for node in walk(divisor))
        if any(isinstance(node, Name) and node.symbol.name in names for node in below):
            return ()
    return (
        f"{names[0]} is declared, but the equation is i dU/dt = H U. "
        f"If H is an energy, add `hbar: {names[0]}`; if it is a frequency, `hbar: 1`.",
    )


def _gives_a_frequency(fields: Mapping[str, Node], scope: Scope) -> bool:
    """Whether it starts with H/ħ =."""
    text = terms_of_list(fields["hamiltonian"])[0].formula() if "hamiltonian" in fields else ""
    return "=" in text and any(name in tidied(text, scope).left for name in _SPELLINGS)


def _divisors(tree: Syntax) -> Iterator[Syntax]:
    for node in walk(tree):
        if isinstance(node, Multiplication):
            yield from (factor for sign, factor in node.factors if sign == "/" and not _is_root(factor, tree))
        elif isinstance(node, Exponentiation) and any(isinstance(n, Negation) for n in walk(node.exponent)):
            yield node.base


def _is_root(factor: Syntax, tree: Syntax) -> bool:
    """The ħ in √(m ω/ħ) is part of a length."""
    roots = (node for node in walk(tree) if isinstance(node, Application) and node.function == "sqrt")
    return any(root.start <= factor.start and factor.end <= root.end for root in roots)
