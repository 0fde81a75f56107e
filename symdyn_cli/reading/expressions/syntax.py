"""The syntax tree: an expression as it was typed, with nothing worked out.

`start` and `end` are a node's place in the text.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from symdyn_cli.exact.trees import Role, Symbol


class Numeral(NamedTuple):
    start: int
    end: int
    value: fmpq
    is_imaginary: bool = False  # as in 2j


class Name(NamedTuple):
    start: int
    end: int
    symbol: Symbol
    is_new: bool = False  # not declared, as a command's expression allows


class Addition(NamedTuple):
    start: int
    end: int
    terms: tuple[tuple[str, Syntax], ...]  # each with the sign before it


class ConjugateTerms(NamedTuple):
    """`h.c.`: the adjoint of the earlier terms of its sum."""

    start: int
    end: int


class Multiplication(NamedTuple):
    start: int
    end: int
    factors: tuple[tuple[str, Syntax], ...]  # each with the *, / or nothing before it


class Negation(NamedTuple):
    start: int
    end: int
    operand: Syntax


class Exponentiation(NamedTuple):
    start: int
    end: int
    base: Syntax
    exponent: Syntax


class Adjoint(NamedTuple):
    start: int
    end: int
    operand: Syntax
    mark: str  # †, ' or *


class Application(NamedTuple):
    start: int
    end: int
    function: str  # of the table, or "dagger"
    typed: str
    operand: Syntax


class Parentheses(NamedTuple):
    """Brackets of any shape round one expression."""

    start: int
    end: int
    operand: Syntax


class Commutator(NamedTuple):
    start: int
    end: int
    first: Syntax
    second: Syntax
    is_anti: bool


Syntax = (
    Numeral | Name | Addition | ConjugateTerms | Multiplication | Negation | Exponentiation | Adjoint
    | Application | Parentheses | Commutator
)  # fmt: skip


def branches(node: Syntax) -> Sequence[Syntax]:
    match node:
        case Addition(terms=parts) | Multiplication(factors=parts):
            return [part for _, part in parts]
        case Negation() | Adjoint() | Application() | Parentheses():
            return [node.operand]
        case Exponentiation():
            return [node.base, node.exponent]
        case Commutator():
            return [node.first, node.second]
    return ()


def walk(node: Syntax) -> Iterator[Syntax]:
    """Every node, from left to right, each after its branches."""
    for branch in branches(node):
        yield from walk(branch)
    yield node


def holds_operator(node: Syntax) -> bool:
    return any(isinstance(part, Name) and part.symbol.role == Role.OPERATOR for part in walk(node))


def last_leaf(node: Syntax) -> Numeral | Name | None:
    """The number or name with which the node's text ends, if it ends in one."""
    while (below := branches(node)) and below[-1].end == node.end:
        node = below[-1]
    return node if isinstance(node, Numeral | Name) else None
