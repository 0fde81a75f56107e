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


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    role: Role


@dataclass(frozen=True, slots=True)
class Sum:
    terms: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """A rational number times its factors; with none, the number itself."""

    coefficient: fmpq
    factors: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class Power:
    base: Expr
    exponent: int


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple[Expr, ...]


Expr = Symbol | Sum | Product | Power | Call

IMAGINARY_UNIT = Symbol("I", Role.CONSTANT)
PI = Symbol("pi", Role.CONSTANT)
TIME = Symbol("t", Role.TIME)


def number(value: int | fmpq) -> Product:
    return Product(fmpq(value))


def call(function: str, *arguments: Expr) -> Call:
    return Call(function, arguments)


def power(base: Expr, exponent: int) -> Expr:
    return base if exponent == 1 else Power(base, exponent)


def product(factors: Iterable[Expr], coefficient: int | fmpq = 1) -> Expr:
    flat: list[Expr] = []
    for factor in factors:
        if isinstance(factor, Product):
            coefficient = coefficient * factor.coefficient
            flat += factor.factors
        else:
            flat.append(factor)
    if coefficient == 1 and len(flat) == 1:
        return flat[0]
    return Product(fmpq(coefficient), tuple(flat) if coefficient else ())


def total(terms: Iterable[Expr]) -> Expr:
    flat = [part for term in terms for part in terms_of(term)]
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else number(0)


def terms_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.terms if isinstance(expr, Sum) else () if is_number(expr, 0) else (expr,)


def is_number(expr: Expr, value: int) -> bool:
    return isinstance(expr, Product) and not expr.factors and expr.coefficient == value


def is_negative(expr: Expr) -> bool:
    """Whether the expression is written with a minus sign in front of all of it."""
    return isinstance(expr, Product) and expr.coefficient < 0


def negated(expr: Expr) -> Expr:
    return total(product([term], -1) for term in terms_of(expr))


def children(expr: Expr) -> tuple[Expr, ...]:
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
    return sum(1 for _ in nodes(expr))
