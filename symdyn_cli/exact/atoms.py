"""Scalars made of one atom: symbols, i, π, and functions left as they are."""

from collections.abc import Iterator

from flint import fmpq

from symdyn_cli.exact import trees
from symdyn_cli.exact.function_table import FUNCTIONS, wave
from symdyn_cli.exact.ring import Atom, natural
from symdyn_cli.exact.scalar import ZERO, Scalar, of_atom, scalar
from symdyn_cli.exact.trees import Role, Symbol

# Where a function stands among the factors of a product; symbols take the digit of their role.
_PLACES = {"sqrt": "1S", "exp": "9z", "sin": "9a", "sinh": "9a", "cos": "9a", "cosh": "9a"}


def symbol(name: str, role: Role = Role.PARAMETER, real: bool = False) -> Scalar:
    """A free symbol, complex unless it is `real`."""
    place = f"{role.value}{natural(name)}{'r' * real}"
    return of_atom(Atom(place, symbol=Symbol(name, role), real=real))


def applied(function: str, *arguments: Scalar, square: Scalar | None = None, real: bool = False) -> Scalar:
    """function(arguments) as a new variable, with no simplification."""
    if function in ("conjugate", "Abs") and (inner := lone_atom(arguments[0])) and inner.symbol:
        place = inner.place + ("*" if function == "conjugate" else "|")
    else:
        keys = ",".join(argument.key for argument in arguments)
        sine_first = "" if function in ("sin", "sinh", "sinc", "sinhc") else "~"
        place = f"{_PLACES.get(function, '8')}({keys}){sine_first}{function}"
    families = frozenset(_families(function, arguments[0], square is not None))
    return of_atom(
        Atom(place, function=function, arguments=arguments, real=real, square=square, families=families)
    )


def _families(function: str, argument: Scalar, has_square: bool) -> Iterator[tuple[str, str]]:
    """A wave belongs to a family for each term of its exponent.

    A sine whose square the ring knows counts as its cosine. An atom that is two members is related alone.
    """
    known = FUNCTIONS[function]
    if known.ratio or function in ("Abs", "group", "sinc", "sinhc"):
        yield from (("abbreviation", "short"), ("abbreviation", "long"))
    elif known.is_wave or function == "exp":
        exponent = argument * I if known.is_wave and not known.is_hyperbolic else argument
        member = (wave(False, known.is_hyperbolic) if has_square else function) + argument.key
        is_fraction = len(exponent.denominator) > 1
        if is_fraction:
            yield "fraction", member
        for _, monomial in exponent.terms() if is_fraction else exponent.laurent_terms():
            family = " ".join(sorted(f"{atom.place}^{k}" for atom, k in monomial))
            yield family, member
            if dict(monomial) == {atom_of(I): 1, atom_of(PI): 1}:
                yield family, "a root of unity"


def lone_atom(value: Scalar) -> Atom | None:
    """The atom that the value equals, if there is one."""
    atoms = value.atoms if len(value) == 1 else []
    return atoms[0] if len(atoms) == 1 and value == of_atom(atoms[0]) else None


def atom_of(value: Scalar) -> Atom:
    """The atom of a scalar that is nothing else."""
    (atom,) = value.atoms
    return atom


def symbol_of(value: Scalar) -> Symbol:
    """The symbol of a scalar that is nothing else."""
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


I = of_atom(Atom("1I", symbol=trees.IMAGINARY_UNIT, square=scalar(-1)))  # noqa: E741
PI = of_atom(Atom("1pi", symbol=trees.PI, real=True))
TIME = symbol("t", Role.TIME, real=True)
HALF = scalar(fmpq(1, 2))
