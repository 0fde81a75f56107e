"""The outline of a nested commutator, to show the question beside its answer."""

from collections.abc import Callable

from symdyn_cli.errors import SymdynError
from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr, Role, Symbol


def shape_of(text: str, written: Callable[[str], Expr]) -> Expr:
    """Brackets that enclose the whole text are kept, and `written` gives what is inside them."""
    parts = _operands(text.strip())
    if parts is None:
        return Symbol("X", Role.CONSTANT) if "," in text else written(text)
    try:
        operands = [shape_of(part, written) if _operands(part.strip()) else written(part) for part in parts]
    except SymdynError:  # an operand may lie outside the algebra though the whole does not
        return Symbol("X", Role.CONSTANT)
    return trees.call("commutator" if text.strip()[0] == "[" else "anticommutator", *operands)


def _operands(text: str) -> tuple[str, str] | None:
    depth, comma = 0, None
    for at, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if depth == 0 and at < len(text) - 1:
            return None
        comma = at if character == "," and depth == 1 else comma
    return None if comma is None else (text[1:comma], text[comma + 1 : -1])
