"""What is known of each scalar function. Every other module asks here, and never reads a function's name."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from symdyn_cli.exact.scalar import Scalar

# f′(x), written with the second argument: apply(name, x) is any function of this table.
Slope = Callable[["Scalar", Callable[..., "Scalar"]], "Scalar"]


class Function(NamedTuple):
    """One row of the table."""

    name: str  # in JSON and SymPy
    typed: tuple[str, ...]  # in files; the first is the one that is saved
    shown: str  # in text and LaTeX
    numpy: str
    mathematica: str
    parity: int = 0  # f(−x) = parity · f(x), or 0 for neither
    derivative: Slope | None = None  # None where there is no complex derivative
    inverts: str = ""  # the function that this one undoes; it then has a branch cut
    twin: str = ""  # g with f(i x) = g(x) for an even f, and i g(x) for an odd one; −i g(x) for cot and csc
    ratio: tuple[str, str] | None = None  # the functions above and below the bar, with "" for 1
    is_hyperbolic: bool = False
    is_real: bool = False  # whatever its argument

    @property
    def has_cut(self) -> bool:
        """Whether its principal value jumps somewhere, so that f(z*) = f(z)* may fail."""
        return bool(self.inverts) or self.name in ("sqrt", "pow")

    @property
    def is_wave(self) -> bool:
        """Whether it is a sine or a cosine, circular or hyperbolic."""
        return self.name in WAVES

    @property
    def turns_by_i(self) -> bool:
        """Whether the branches of this inverse lie multiples of iπ apart, and not of π."""
        return self.is_hyperbolic or self.inverts == "exp"

    def has_branch(self, sign: int, turns: int) -> bool:
        """Whether sign · f(x) + turns · π (or iπ) is another value of f(x)."""
        if not self.inverts:
            return not turns and (sign == 1 or self.name == "sqrt")
        forward = FUNCTIONS[self.inverts]
        if forward.ratio and self.name != "atan2":
            return sign == 1
        if forward.is_wave and forward.parity < 0:
            return sign == (-1 if turns % 2 else 1)
        return turns % 2 == 0 and (sign == 1 or forward.is_wave)


WAVES = ("sin", "cos", "sinh", "cosh")


def _trigonometric(
    name: str, parity: int, derivative: Slope, ratio: tuple[str, str] | None = None
) -> Function:
    hyperbolic = name.endswith("h")
    twin = name.removesuffix("h") if hyperbolic else name + "h"
    numpy = "" if name.startswith(("sec", "csc", "cot")) else name
    return Function(
        name, (name,), name, numpy, name.capitalize(), parity, derivative, "", twin, ratio, hyperbolic
    )


def _inverse(of: str, parity: int, derivative: Slope, twin: str = "") -> Function:
    name, hyperbolic = "a" + of, of.endswith("h")
    shown = ("ar" if hyperbolic else "arc") + of
    mathematica = "Arc" + of.capitalize()
    return Function(
        name, (name,), shown, "arc" + of, mathematica, parity, derivative, of, twin, None, hyperbolic
    )


def _gaussian(x: Scalar, apply: Callable[..., Scalar]) -> Scalar:
    from symdyn_cli.exact.atoms import PI

    return 2 * apply("exp", -x * x) / apply("sqrt", PI)


_ALL = (
    Function("exp", ("exp",), "exp", "exp", "Exp", 0, lambda x, f: f("exp", x)),
    Function("log", ("log", "ln"), "ln", "log", "Log", 0, lambda x, f: 1 / x, inverts="exp"),
    Function("sqrt", ("sqrt",), "sqrt", "sqrt", "Sqrt", 0, lambda x, f: f("sqrt", x) / (2 * x)),
    _trigonometric("sin", -1, lambda x, f: f("cos", x)),
    _trigonometric("cos", 1, lambda x, f: -f("sin", x)),
    _trigonometric("tan", -1, lambda x, f: f("sec", x) ** 2, ("sin", "cos")),
    _trigonometric("cot", -1, lambda x, f: -(f("csc", x) ** 2), ("cos", "sin")),
    _trigonometric("sec", 1, lambda x, f: f("sec", x) * f("tan", x), ("", "cos")),
    _trigonometric("csc", -1, lambda x, f: -f("csc", x) * f("cot", x), ("", "sin")),
    _trigonometric("sinh", -1, lambda x, f: f("cosh", x)),
    _trigonometric("cosh", 1, lambda x, f: f("sinh", x)),
    _trigonometric("tanh", -1, lambda x, f: f("sech", x) ** 2, ("sinh", "cosh")),
    _trigonometric("coth", -1, lambda x, f: -(f("csch", x) ** 2), ("cosh", "sinh")),
    _trigonometric("sech", 1, lambda x, f: -f("sech", x) * f("tanh", x), ("", "cosh")),
    _trigonometric("csch", -1, lambda x, f: -f("csch", x) * f("coth", x), ("", "sinh")),
    _inverse("sin", -1, lambda x, f: 1 / f("sqrt", 1 - x * x), "asinh"),
    _inverse("cos", 0, lambda x, f: -1 / f("sqrt", 1 - x * x)),
    _inverse("tan", -1, lambda x, f: 1 / (1 + x * x), "atanh"),
    _inverse("sinh", -1, lambda x, f: 1 / f("sqrt", 1 + x * x), "asin"),
    _inverse("cosh", 0, lambda x, f: 1 / (f("sqrt", x - 1) * f("sqrt", x + 1))),
    _inverse("tanh", -1, lambda x, f: 1 / (1 - x * x), "atan"),
    Function("erf", ("erf",), "erf", "", "Erf", -1, _gaussian),
    Function("besselj", ("besselj",), "J", "", "BesselJ"),  # J_n(x), held as (x, n) and written as (n, x)
    Function("Abs", ("abs",), "Abs", "abs", "Abs", 1, is_real=True),
    Function("Heaviside", ("step",), "step", "", "UnitStep", is_real=True),
    Function("conjugate", ("conj",), "conjugate", "conjugate", "Conjugate", -1),
    # Those below arise only in results.
    Function("re", (), "Re", "real", "Re", -1, is_real=True),
    Function("im", (), "Im", "imag", "Im", -1, is_real=True),
    Function("arg", (), "arg", "angle", "Arg", is_real=True),
    Function("atan2", (), "atan2", "", "", inverts="tan", is_real=True),  # of y and x, both real
    Function("sinc", (), "sinc", "", "Sinc", 1, lambda x, f: (f("cos", x) - f("sinc", x)) / x, twin="sinhc"),
    Function("sinhc", (), "sinhc", "", "", 1, lambda x, f: (f("cosh", x) - f("sinhc", x)) / x, twin="sinc"),
    Function("Integral", (), "∫", "", ""),  # of an integrand in t, from the second argument to the third, t
    Function("Derivative", (), "d/dt", "", ""),  # of a free function of time
    Function("pow", (), "pow", "", "Power"),
    Function("group", (), "", "", "", -1, lambda x, f: x**0),  # a sum that is kept in its brackets
)

FUNCTIONS = {function.name: function for function in _ALL}
TYPED = {spelling: function.name for function in _ALL for spelling in function.typed}
INVERSES = {function.inverts: function.name for function in reversed(_ALL) if function.inverts}
TRIGONOMETRIC = {function.name for function in _ALL if function.is_wave or function.ratio}
_BY_RATIO = {function.ratio or (function.name, ""): function.name for function in _ALL}
# Those that numerical libraries lack, each with the function that it is one over.
RECIPROCALS = {own.name: _BY_RATIO[own.ratio[::-1]] for own in _ALL if own.ratio and not own.numpy}
MULTIVALUED = {function.name for function in _ALL if function.has_cut}


def wave(odd: bool, hyperbolic: bool) -> str:
    """The name of sin, cos, sinh or cosh."""
    return WAVES[2 * hyperbolic + (not odd)]
