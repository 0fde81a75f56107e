"""Derivatives of scalars."""

from symdyn_cli.errors import NotFound
from symdyn_cli.exact.function_table import FUNCTIONS
from symdyn_cli.exact.functions import apply, log
from symdyn_cli.exact.ring import Atom
from symdyn_cli.exact.scalar import ONE, Scalar, dot, of_atom
from symdyn_cli.exact.trees import Symbol


def derivative(value: Scalar, variable: Symbol) -> Scalar:
    """∂ value/∂ variable, by the chain rule. Raises NotFound for a function that has none, such as |x|."""
    top, bottom = value.numerator, value.denominator
    slope = _of_polynomial(top, variable)
    if variable not in bottom.symbols:
        return slope / bottom
    return (slope - value * _of_polynomial(bottom, variable)) / bottom


def _of_polynomial(value: Scalar, variable: Symbol) -> Scalar:
    moving = [atom for atom in value.atoms if variable in atom.symbols]
    return dot((value.partial(atom), _of_atom(atom, variable)) for atom in moving)


def _of_atom(atom: Atom, variable: Symbol) -> Scalar:
    if atom.symbol is not None:
        return ONE
    if atom.function == "pow":
        base, exponent = atom.arguments
        return of_atom(atom) * derivative(exponent * log(base), variable)
    slope = FUNCTIONS[atom.function].derivative
    if slope is None:
        raise NotFound(f"{atom.function} has no derivative.")
    (argument,) = atom.arguments
    return slope(argument, apply) * derivative(argument, variable)
