"""The working sheet of a derivation: it names intermediate values and notes what was divided by."""

from collections.abc import Collection, Iterable, Sequence
from itertools import count
from typing import NamedTuple

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.atoms import I, split_imaginary, symbol, symbol_of
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.layout import GROUPED_TERMS, layout
from symdyn_cli.exact.linear import Matrix
from symdyn_cli.exact.radicals import has_symbolic_root, sqrt
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar, add_up, of_term
from symdyn_cli.exact.systems import is_unit
from symdyn_cli.weinorman.system import System

Rows = tuple[tuple[Expr, ...], ...]


class Footing(NamedTuple):
    """What the expressions of a result rest on."""

    definitions: tuple[tuple[Symbol, Expr], ...] = ()
    assumptions: tuple[Expr, ...] = ()  # taken as non-zero


def free_name(taken: Iterable[str], *stems: str) -> str:
    """The first stem that the user has not taken, with or without a number."""
    used = {name.rstrip("0123456789").rstrip("_").casefold() for name in taken}
    used |= {_GREEK[name] for name in used if name in _GREEK}
    choices = (stem + "x" * k for k in count() for stem in stems)
    return next(stem for stem in choices if stem.casefold() not in used)


class Sheet:
    def __init__(self, system: System, stems: Sequence[str] = ("chi", "rho", "kappa")) -> None:
        self.definitions: dict[Symbol, Scalar] = {}
        self.longest = GROUPED_TERMS  # sums with more terms are written flat
        self._taken = system.taken
        self._names: dict[str, Scalar] = {}
        self._assumed: dict[str, Scalar] = {}
        self._stem = self.free_name(*stems)
        self._zero = layout(ZERO)
        for divisor in system.algebra.span.divisors:
            self.assume(divisor)

    def free_name(self, *stems: str) -> str:
        return free_name(self._taken, *stems)

    def define(self, name: str, value: Scalar) -> Scalar:
        named = symbol(name, Role.DEFINITION)
        self.definitions[symbol_of(named)] = value
        return named

    def root(self, name: str, value: Scalar) -> Scalar:
        """A name for a square root of symbols, and i times a name for an imaginary one. The sign is free."""
        if not has_symbolic_root(value):
            return value
        unit = ONE if split_imaginary(value)[0] else I
        return unit * self.define(name, sqrt((value / unit) ** 2))

    def name(self, value: Scalar, always: bool = False) -> Scalar:
        """A symbol for the value, unless it is a single term anyway."""
        if not always and len(value) <= 1 and len(value.denominator) == 1 and len(value.atoms) <= 4:
            # Built anew, it sheds the variables of the sum that it came from.
            return (
                add_up(of_term(*term) for term in value.laurent_terms())
                if len(value.space.atoms) > 6
                else value
            )
        key = value.key
        if key not in self._names:
            self._names[key] = self.define(f"{self._stem}{len(self._names) + 1}", value)
        return self._names[key]

    def forget_after(self, kept: int) -> None:
        self.definitions = dict(list(self.definitions.items())[:kept])
        self._names = {key: name for key, name in self._names.items() if symbol_of(name) in self.definitions}

    def assume(self, value: Scalar) -> None:
        """Note the factors of `value` that hold only parameters."""
        for factor, _ in value.factors()[1]:
            roles = {own.role for own in factor.symbols}
            if roles and roles <= _PARAMETRIC and not is_unit(factor) and not _has_waves(factor):
                self._assumed[factor.key] = factor

    def write(self, value: Scalar, focus: Collection[Symbol] = ()) -> Expr:
        if not value:
            return self._zero
        if value.den is not None and not is_unit(value.denominator):
            self.assume(value.denominator)
        return layout(value, focus, self.longest)

    def write_matrix(self, matrix: Matrix, size: int) -> Rows:
        """Column j of the sparse matrix becomes row j, as in the paper's Υ, b and ξ."""
        rows = (matrix.get(j, {}) for j in range(size))
        return tuple(
            tuple(self.write(row[k]) if k in row else self._zero for k in range(size)) for row in rows
        )

    def footing(self, results: Iterable[Expr] = ()) -> Footing:
        """With those definitions that the results need."""
        needed = (
            {node for expr in results for node in trees.nodes(expr) if isinstance(node, Symbol)}
            if self.definitions
            else set()
        )
        written = []
        for name, value in reversed(self.definitions.items()):
            if name in needed:
                needed |= value.symbols
                written.append((name, self.write(value)))
        assumptions = tuple(layout(self._assumed[key]) for key in sorted(self._assumed))
        return Footing(tuple(reversed(written)), assumptions)


def _has_waves(value: Scalar) -> bool:
    """Zeros such as those of cos r are poles of a result, not degenerate parameters."""
    waves = {"sin", "cos", "sinh", "cosh", "sinc", "sinhc", *["exp"] * (len(value) > 2)}
    return any(atom.function in waves for atom in value.atoms)


_PARAMETRIC = {Role.PARAMETER, Role.FUNCTION, Role.COEFFICIENT}
_GREEK = {"χ": "chi", "ρ": "rho", "κ": "kappa", "ν": "nu", "μ": "mu", "θ": "theta", "τ": "tau", "φ": "phi"}
