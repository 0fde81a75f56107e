"""Expression trees as floating-point functions. Nothing here runs text as code."""

import cmath
import math
import zlib
from collections.abc import Callable, Iterable, Mapping
from types import ModuleType
from typing import Any

from flint import acb

from symdyn_cli.exact import trees
from symdyn_cli.exact.function_table import FUNCTIONS, RECIPROCALS
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.term_by_term import term_by_term
from symdyn_cli.exact.trees import Expr, Power, Product, Sum, Symbol

Compiled = Callable[[Any], Any]
Point = Mapping[Symbol, complex]


def _real(z: complex) -> float:
    if abs(z.imag) > 1e-12 * abs(z):
        raise ValueError("a real argument is needed")
    return z.real


def _sech(z: complex) -> complex:
    decay = cmath.exp(-z if z.real > 0 else z)
    return 2 * decay / (1 + decay * decay)


def _principal(function: Compiled) -> Compiled:
    # Adding zero turns −0.0 into 0.0, which keeps a negative number above the branch cut.
    return lambda z: function(z + 0j)


def reciprocals(library: ModuleType) -> dict[str, Compiled]:
    """sec, cot and their like, which neither cmath nor NumPy has, from the library's cos, tan and so on."""

    def reciprocal(function: Compiled) -> Compiled:
        return lambda z: 1 / function(z)

    return {name: reciprocal(getattr(library, other)) for name, other in RECIPROCALS.items()}


SCALAR_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: _principal(getattr(cmath, name)) if function.has_cut else getattr(cmath, name)
        for name, function in FUNCTIONS.items()
        if hasattr(cmath, name)
    },
    **reciprocals(cmath),
    "sech": _sech,
    "sinc": lambda z: cmath.sin(z) / z if z else 1.0,
    "sinhc": lambda z: cmath.sinh(z) / z if z else 1.0,
    "conjugate": lambda z: z.conjugate(),
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "Abs": abs,
    "atan2": lambda y, x: math.atan2(y.real + 0.0, x.real),
    "besselj": lambda z, n: complex(acb(z.real, z.imag).bessel_j(n.real)),
    "erf": lambda z: math.erf(_real(z)),
    "Heaviside": lambda z: float(_real(z) > 0) if z else 0.5,
    "pow": lambda base, exponent: (base + 0j) ** exponent,
    "gated": lambda gate, rest, x: gate and gate * rest(x),
}
_CONSTANTS: dict[Symbol, complex] = {trees.IMAGINARY_UNIT: 1j, trees.PI: math.pi}


def _is_step(expr: Expr) -> bool:
    return isinstance(expr, trees.Call) and expr.function == "Heaviside"


def compiled(
    expr: Expr,
    leaf: Callable[[Symbol], Compiled],
    functions: Mapping[str, Callable[..., Any]] = SCALAR_FUNCTIONS,
) -> Compiled:
    """The function of x that evaluates `expr`, where a symbol has the value leaf(symbol)(x)."""
    if isinstance(expr, Symbol):
        constant = _CONSTANTS.get(expr)
        return leaf(expr) if constant is None else lambda _: constant
    if (
        isinstance(expr, Product)
        and (steps := list(filter(_is_step, expr.factors)))
        and len(expr.factors) > 1
    ):
        # Where a step is zero the rest does not count, even if it overflows.
        at = expr.factors.index(steps[0])
        others = Product(expr.coefficient, expr.factors[:at] + expr.factors[at + 1 :])
        gate, rest = compiled(steps[0], leaf, functions), compiled(others, leaf, functions)
        return lambda x: functions["gated"](gate(x), rest, x)
    parts = [compiled(child, leaf, functions) for child in trees.children(expr)]
    if isinstance(expr, Sum):
        return lambda x: sum([part(x) for part in parts])
    if isinstance(expr, Product):
        scale = int(expr.coefficient.p) / int(expr.coefficient.q)
        if len(parts) == 1:
            only = parts[0]
            return lambda x: scale * only(x)
        return lambda x: math.prod([part(x) for part in parts], start=scale)
    first = parts[0]
    if isinstance(expr, Power):
        exponent = expr.exponent
        return lambda x: first(x) ** exponent
    function = functions[expr.function]
    if len(parts) == 1:
        return lambda x: function(first(x))
    return lambda x: function(*[part(x) for part in parts])


def evaluate(expr: Expr, point: Point) -> complex:
    """The tree's value, with each symbol at its value in `point`."""
    return complex(compiled(expr, lambda symbol: lambda at: at[symbol])(point))


def value_of(value: Scalar, point: Point | None = None) -> complex:
    """The scalar's value, with each symbol at its value in `point`."""
    if (rational := value.rational) is not None:
        return complex(int(rational.p) / int(rational.q))
    return evaluate(term_by_term(value), point or {})


def with_definitions(point: Point, definitions: Iterable[tuple[Symbol, Scalar]]) -> dict[Symbol, complex]:
    """The point, with the value of each definition added in turn."""
    extended = dict(point)
    for name, value in definitions:
        extended[name] = value_of(value, extended)
    return extended


def generic(symbol: Symbol, seed: int = 0) -> float:
    """A number between 0.5 and 1.5 that depends only on the name and the seed."""
    return 0.5 + zlib.crc32(f"{symbol.name}/{symbol.role}/{seed}".encode()) ** 2 % 100_003 / 100_003


def generic_point(values: Iterable[Scalar], seed: int = 0) -> dict[Symbol, complex]:
    """A generic number for each symbol of these values."""
    return {symbol: generic(symbol, seed) for value in values for symbol in value.symbols}
