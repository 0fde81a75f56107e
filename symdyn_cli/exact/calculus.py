"""Derivatives of scalars."""

from symdyn_cli.errors import NotFound
from symdyn_cli.exact import trees
from symdyn_cli.exact.function_table import FUNCTIONS
from symdyn_cli.exact.functions import apply, conjugate, is_real, log
from symdyn_cli.exact.ring import Atom
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar, dot, of_atom
from symdyn_cli.exact.trees import Symbol


def derivative(value: Scalar, variable: Symbol, piecewise: bool = False) -> Scalar:
    """∂ value/∂ variable, by the chain rule. Raises NotFound for a function that has none, such as |x|.

    With `piecewise`, steps and moduli have the derivatives that hold away from their zeros.
    """
    top, bottom = value.numerator, value.denominator
    slope = _of_polynomial(top, variable, piecewise)
    if variable not in bottom.symbols:
        return slope / bottom
    return (slope - value * _of_polynomial(bottom, variable, piecewise)) / bottom


def _of_polynomial(value: Scalar, variable: Symbol, piecewise: bool = False) -> Scalar:
    moving = [atom for atom in value.atoms if variable in atom.symbols]
    return dot((value.partial(atom), _of_atom(atom, variable, piecewise)) for atom in moving)


def _of_atom(atom: Atom, variable: Symbol, piecewise: bool = False) -> Scalar:
    if atom.symbol is not None:
        return ONE
    if atom.function == "pow":
        base, exponent = atom.arguments
        return of_atom(atom) * derivative(exponent * log(base), variable, piecewise)
    if atom.function == "conjugate" and variable == trees.TIME:  # which is real
        return conjugate(derivative(atom.arguments[0], variable, piecewise))
    if piecewise and atom.function == "Heaviside":
        return ZERO
    if piecewise and atom.function == "Abs" and is_real(inside := atom.arguments[0]):
        return (2 * apply("Heaviside", inside) - 1) * derivative(inside, variable, piecewise)
    slope = FUNCTIONS[atom.function].derivative
    if slope is None:
        raise NotFound(f"{atom.function} has no derivative.")
    (argument,) = atom.arguments
    return slope(argument, apply) * derivative(argument, variable, piecewise)
