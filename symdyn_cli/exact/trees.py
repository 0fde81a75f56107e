"""Expression trees: a value as it is written. Every printer and the numerical check read these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from flint import fmpq


class Role(IntEnum):
    """What a symbol stands for. Factors of a product are written in this order."""

    CONSTANT = 1
    PARAMETER = 2
    TIME = 3
    FUNCTION = 4
    COORDINATE = 5
    COEFFICIENT = 6
    DEFINITION = 7
    OPERATOR = 8


class Symbol:
    """A name. The role keeps the user's names apart from ours.

    Each exists once, so that the many sets of symbols can hash and compare them by identity.
    """

    __slots__ = ("name", "role")
    name: str
    role: Role

    def __new__(cls, name: str, role: Role) -> Symbol:
        known = _symbols.get((name, role))
        if known is None:
            known = super().__new__(cls)
            known.name, known.role = name, role
            known = _symbols.setdefault((name, role), known)
        return known

    def __reduce__(self) -> tuple[type[Symbol], tuple[str, Role]]:
        return Symbol, (self.name, self.role)

    def __repr__(self) -> str:
        return f"Symbol({self.name!r}, {self.role.name})"


_symbols: dict[tuple[str, Role], Symbol] = {}


@dataclass(frozen=True, slots=True)
class Sum:
    """Two or more terms."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """A rational number times its factors; with none, the number itself."""

    coefficient: fmpq
    factors: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class Power:
    """base^exponent; a negative exponent puts the base below the bar."""

    base: Expr
    exponent: int


@dataclass(frozen=True, slots=True)
class Call:
    """A function of the table, or a notation such as `dagger` or `commutator`."""

    function: str
    arguments: tuple[Expr, ...]


Expr = Symbol | Sum | Product | Power | Call

IMAGINARY_UNIT = Symbol("I", Role.CONSTANT)
PI = Symbol("pi", Role.CONSTANT)
TIME = Symbol("t", Role.TIME)


def split_number(name: str) -> tuple[str, int]:
    """The stem and the number of a name such as eta12."""
    stem = name.rstrip("0123456789")
    return stem, int(name[len(stem) :])


def number(value: int | fmpq) -> Product:
    """A rational number."""
    return Product(fmpq(value))


def call(function: str, *arguments: Expr) -> Call:
    """function(arguments)."""
    return Call(function, arguments)


def power(base: Expr, exponent: int) -> Expr:
    """base^exponent, with no node for the exponent 1."""
    return base if exponent == 1 else Power(base, exponent)


def product(factors: Iterable[Expr], coefficient: int | fmpq = 1) -> Expr:
    """coefficient · Π factors, with inner products spread out."""
    flat: list[Expr] = []
    for factor in factors:
        if isinstance(factor, Product):
            coefficient = coefficient * factor.coefficient
            flat += factor.factors
        else:
            flat.append(factor)
    if coefficient == 1 and len(flat) == 1:
        return flat[0]
    return Product(_rational(coefficient), tuple(flat) if coefficient else ())


def _rational(value: int | fmpq) -> fmpq:
    return value if isinstance(value, fmpq) else fmpq(value)


def total(terms: Iterable[Expr]) -> Expr:
    """Σ terms, with inner sums spread out and zeros left out."""
    flat: list[Expr] = []
    for term in terms:
        if isinstance(term, Sum):
            flat += term.terms
        elif not isinstance(term, Product) or term.factors or term.coefficient:
            flat.append(term)
    if len(flat) > 1:
        return Sum(tuple(flat))
    return flat[0] if flat else number(0)


def terms_of(expr: Expr) -> tuple[Expr, ...]:
    """The terms of a sum; none for zero, and anything else as one term."""
    return expr.terms if isinstance(expr, Sum) else () if is_number(expr, 0) else (expr,)


def is_number(expr: Expr, value: int) -> bool:
    """Whether the tree is just this number."""
    return isinstance(expr, Product) and not expr.factors and expr.coefficient == value


def is_negative(expr: Expr) -> bool:
    """Whether the expression is written with a minus sign in front of all of it."""
    return isinstance(expr, Product) and expr.coefficient < 0


def negated(expr: Expr) -> Expr:
    """−expr, term by term."""
    return total(product([term], -1) for term in terms_of(expr))


def children(expr: Expr) -> tuple[Expr, ...]:
    """The nodes directly below this one."""
    if isinstance(expr, Symbol):
        return ()
    if isinstance(expr, Sum):
        return expr.terms
    if isinstance(expr, Product):
        return expr.factors
    return (expr.base,) if isinstance(expr, Power) else expr.arguments


def rebuilt(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The same node with `change` applied to each child."""
    parts = tuple(map(change, children(expr)))
    if isinstance(expr, Symbol):
        return expr
    if isinstance(expr, Sum):
        return Sum(parts)
    if isinstance(expr, Product):
        return Product(expr.coefficient, parts)
    return Power(parts[0], expr.exponent) if isinstance(expr, Power) else Call(expr.function, parts)


def nodes(expr: Expr) -> Iterator[Expr]:
    """Every node, children first."""
    for child in children(expr):
        yield from nodes(child)
    yield expr


def size(expr: Expr) -> int:
    """The number of nodes."""
    return sum(1 for _ in nodes(expr))
