"""A result laid out once, for every format: blocks for people, and data for scripts."""

from typing import Any, NamedTuple

from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.reading.problem import Problem
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.sheet import Footing, Rows


class Heading(NamedTuple):
    parts: tuple[str | Expr, ...]


class Prose(NamedTuple):
    parts: tuple[str | Expr, ...]


class Hint(NamedTuple):
    """Advice on using symdyn, which has no place in a paper."""

    text: str


class Formula(NamedTuple):
    left: Expr
    right: Expr
    label: str = ""  # only a formula with a label is numbered
    relation: str = "="


class Formulas(NamedTuple):
    rows: tuple[Formula, ...]


class MatrixFormula(NamedTuple):
    name: Expr
    rows: Rows
    label: str


Block = Heading | Prose | Hint | Formulas | MatrixFormula


class Page(NamedTuple):
    problem: Problem
    topic: str  # tells the labels of one command from those of another
    blocks: list[Block]
    data: dict[str, Any]  # the JSON keys of the command, with trees for expressions
    footing: Footing = Footing()
    equations: Equations | None = None  # what code is generated from
    own_names: frozenset[str] = frozenset()  # such as s, which a user's symbol must then avoid


def heading(*parts: str | Expr) -> Heading:
    return Heading(parts)


def prose(*parts: str | Expr) -> Prose:
    return Prose(parts)


def named(name: str) -> Symbol:
    """One of the method's own objects, such as H, U or xi."""
    return Symbol(name, Role.CONSTANT)
