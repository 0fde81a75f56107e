"""Derivatives of scalars."""

from collections.abc import Mapping

from symdyn_cli.errors import NotFound
from symdyn_cli.exact.atoms import applied
from symdyn_cli.exact.function_table import FUNCTIONS
from symdyn_cli.exact.functions import apply, conjugate, is_real, log
from symdyn_cli.exact.ring import Atom
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar, dot, of_atom
from symdyn_cli.exact.trees import Role, Symbol


def derivative(value: Scalar, variable: Symbol, piecewise: bool = False) -> Scalar:
    """∂ value/∂ variable, by the chain rule. Raises NotFound for a function that has none, such as |x|.

    With `piecewise`, steps and moduli have the derivatives that hold away from their zeros.
    """
    return total_derivative(value, {variable: ONE}, piecewise)


def total_derivative(value: Scalar, slopes: Mapping[Symbol, Scalar], piecewise: bool = False) -> Scalar:
    """d value/dx, where these symbols change with x at these rates. Raises NotFound."""

    def of_polynomial(polynomial: Scalar) -> Scalar:
        moving = [atom for atom in polynomial.atoms if not atom.symbols.isdisjoint(slopes)]
        return dot((polynomial.partial(atom), _of_atom(atom, slopes, piecewise)) for atom in moving)

    top, bottom = value.numerator, value.denominator
    if bottom.symbols.isdisjoint(slopes):
        return of_polynomial(top) / bottom
    return (of_polynomial(top) - value * of_polynomial(bottom)) / bottom


def _of_atom(atom: Atom, slopes: Mapping[Symbol, Scalar], piecewise: bool) -> Scalar:
    def slope(value: Scalar) -> Scalar:
        return total_derivative(value, slopes, piecewise)

    if atom.symbol is not None:
        return slopes[atom.symbol]
    first = atom.arguments[0]
    if atom.function == "pow":
        return of_atom(atom) * slope(atom.arguments[1] * log(first))
    if atom.function == "Integral":
        return first * slope(atom.arguments[2])
    if atom.function == "Derivative":
        return applied("Derivative", of_atom(atom))
    if atom.function == "conjugate" and any(own.role == Role.TIME for own in slopes):  # which is real
        return conjugate(slope(first))
    if atom.function == "besselj":
        below, above = (apply("besselj", first, atom.arguments[1] + step) for step in (-1, 1))
        return (below - above) / 2 * slope(first)
    if atom.function == "atan2":
        y, x = atom.arguments
        return (x * slope(y) - y * slope(x)) / (x * x + y * y)
    if piecewise and atom.function == "Heaviside":
        return ZERO
    if piecewise and atom.function == "Abs" and is_real(first):
        return (2 * apply("Heaviside", first) - 1) * slope(first)
    if (known := FUNCTIONS[atom.function].derivative) is None:
        raise NotFound(f"{next(iter(FUNCTIONS[atom.function].typed), atom.function)} has no derivative.")
    return known(first, apply) * slope(first)
