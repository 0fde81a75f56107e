"""A result laid out once, for every format: blocks for people, and data for scripts."""

from dataclasses import dataclass, field
from typing import Any

from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.reading.problem import Problem
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.sheet import Footing, Rows


@dataclass(frozen=True)
class Heading:
    parts: tuple[str | Expr, ...]


@dataclass(frozen=True)
class Prose:
    parts: tuple[str | Expr, ...]


@dataclass(frozen=True)
class Hint:
    """Advice on using symdyn, which has no place in a paper."""

    text: str


@dataclass(frozen=True)
class Formula:
    left: Expr
    right: Expr
    label: str = ""  # only a formula with a label is numbered
    relation: str = "="


@dataclass(frozen=True)
class Formulas:
    rows: tuple[Formula, ...]


@dataclass(frozen=True)
class MatrixFormula:
    name: Expr
    rows: Rows
    label: str


Block = Heading | Prose | Hint | Formulas | MatrixFormula


@dataclass(frozen=True)
class Page:
    problem: Problem
    topic: str  # tells the labels of one command from those of another
    blocks: list[Block]
    data: dict[str, Any]  # the JSON keys of the command, with trees for expressions
    footing: Footing = field(default_factory=Footing)
    equations: Equations | None = None  # what code is generated from
    own_names: frozenset[str] = frozenset()  # such as s, which a user's symbol must then avoid


def heading(*parts: str | Expr) -> Heading:
    return Heading(parts)


def prose(*parts: str | Expr) -> Prose:
    return Prose(parts)


def named(name: str) -> Symbol:
    """One of the method's own objects, such as H, U or xi."""
    return Symbol(name, Role.CONSTANT)
