"""Scalars made of one atom: symbols, i, π, and functions left as they are."""

from flint import fmpq

from symdyn_cli.exact import expr
from symdyn_cli.exact.expr import Role, Symbol
from symdyn_cli.exact.grouping import positive_first
from symdyn_cli.exact.layout import layout
from symdyn_cli.exact.scalar import ZERO, Scalar, of_atom, scalar
from symdyn_cli.exact.space import Atom, natural

# Where a function stands among the factors of a product; symbols take the digit of their role.
_PLACES = {"sqrt": "1S", "exp": "9z", "sin": "9a", "sinh": "9a", "cos": "9a", "cosh": "9a"}


def symbol(name: str, role: Role = Role.PARAMETER, real: bool = False) -> Scalar:
    own = Symbol(name, role)
    place = f"{role.value}{natural(name)}{'r' * real}"
    return of_atom(Atom(place, own, frozenset([own]), real=real))


def applied(function: str, *arguments: Scalar, square: Scalar | None = None, real: bool = False) -> Scalar:
    """function(arguments) as a new variable, with no simplification."""
    symbols = frozenset().union(*(argument.symbols for argument in arguments))
    trees = [positive_first(layout(argument)) for argument in arguments]
    keys = ",".join(argument.key for argument in arguments)
    if function == "conjugate" and isinstance(trees[0], Symbol):
        place = atom_of(arguments[0]).place + "*"
    else:
        sine_first = "" if function.startswith("sin") else "~"
        place = f"{_PLACES.get(function, '8')}({keys}){sine_first}{function}"
    tree = trees[0] if function == "group" else expr.call(function, *trees)
    return of_atom(
        Atom(place, tree, symbols, real=real, function=function, arguments=arguments, square=square)
    )


def atom_of(value: Scalar) -> Atom:
    """The atom of a scalar that is nothing else."""
    (atom,) = value.atoms
    return atom


def symbol_of(value: Scalar) -> Symbol:
    (own,) = value.symbols
    return own


def is_negative(value: Scalar) -> bool:
    """True for exactly one of x and −x, which lets odd and even functions pick a sign."""
    return value.num.leading_coefficient() < 0


def split_imaginary(value: Scalar) -> tuple[Scalar, Scalar]:
    """a and b with value = a + i b as written, whatever values its symbols may take."""
    unit = atom_of(I)
    if unit in value.denominator.atoms:
        return value, ZERO
    real, imaginary = [*value.powers_of(unit), ZERO, ZERO][:2]
    return real, imaginary


I = of_atom(Atom("1I", expr.IMAGINARY_UNIT, frozenset(), square=scalar(-1)))  # noqa: E741
PI = of_atom(Atom("1pi", expr.PI, frozenset(), real=True))
TIME = symbol("t", Role.TIME, real=True)
HALF = scalar(fmpq(1, 2))
