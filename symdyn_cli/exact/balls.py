"""Scalars as complex balls (FLINT's acb): any precision, with a rigorous bound on the error."""

import cmath
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from math import prod
from random import Random
from types import MappingProxyType
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, ctx, fmpq_mpoly

from symdyn_cli.exact import trees
from symdyn_cli.exact.function_table import MULTIVALUED
from symdyn_cli.exact.linear import Matrix
from symdyn_cli.exact.ring import Atom, Ring
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Role, Symbol

# The value to use for a function with branches, given its principal one.
BranchChoice = Callable[[Atom, acb], acb]


def precision(bits: int) -> AbstractContextManager[Any]:
    """Ball arithmetic inside works to this many bits."""
    manager: AbstractContextManager[Any] = ctx.workprec(bits)
    return manager


class Sample(NamedTuple):
    """A point: every symbol gets a value of about this size, in any quadrant that it may take.

    Seed 0 makes them all positive, and seed 1 all negative.
    """

    seed: int
    size: float = 1.0
    moderate: Collection[Symbol] = ()  # these stay near 1 in size
    fixed: Mapping[Symbol, acb] = MappingProxyType({})

    def value(self, own: Symbol, real: bool) -> acb:
        """The symbol's value, which depends only on its name and on this sample."""
        if own in self.fixed:
            return self.fixed[own]
        dice = Random(f"{own.name}/{own.role}/{self.seed}")
        modulus = 2 ** dice.uniform(-1, 1) * (1 if own in self.moderate else self.size)
        if self.seed < 2:
            return acb(-modulus if self.seed else modulus)
        turned = cmath.rect(modulus, dice.uniform(0, 2 * cmath.pi))
        return acb(math.copysign(modulus, turned.real)) if real else acb(turned.real, turned.imag)


class Balls:
    """Call it on a scalar for its value at the sample. A pole gives a ball that is not finite."""

    def __init__(
        self,
        sample: Sample,
        definitions: Iterable[tuple[Symbol, Scalar]] = (),
        choose: BranchChoice | None = None,
    ) -> None:
        self.sample, self._definitions, self._choose = sample, dict(definitions), choose
        self._atoms: dict[Atom, acb] = {}

    def __call__(self, value: Scalar) -> acb:
        top = self.polynomial(value.ring, value.num)
        return top if value.den is None else top / self.polynomial(value.ring, value.den)

    def polynomial(self, ring: Ring, poly: fmpq_mpoly) -> acb:
        """The value of one of FLINT's polynomials."""
        total = acb(0)
        for coefficient, powers in ring.terms(poly, self._power) if poly else ():
            total += prod(powers, start=acb(coefficient))
        return total

    def matrix(self, matrix: Matrix, indices: Sequence[int]) -> acb_mat:
        """The block of a sparse matrix on these rows and columns."""
        result, place = acb_mat(len(indices), len(indices)), {index: k for k, index in enumerate(indices)}
        for column in matrix.keys() & place.keys():
            for row, value in matrix[column].items():
                result[place[row], place[column]] = self(value)
        return result

    def _power(self, atom: Atom, exponent: int) -> acb:
        return self.atom(atom) if exponent == 1 else self.atom(atom) ** exponent

    def atom(self, atom: Atom) -> acb:
        """The value of one atom."""
        if atom not in self._atoms:
            self._atoms[atom] = (
                self._function(atom) if atom.symbol is None else self._symbol(atom.symbol, atom.real)
            )
        return self._atoms[atom]

    def _symbol(self, own: Symbol, real: bool) -> acb:
        if own.role == Role.CONSTANT:
            return acb.pi() if own == trees.PI else acb(0, 1)
        return self(self._definitions[own]) if own in self._definitions else self.sample.value(own, real)

    def _function(self, atom: Atom) -> acb:
        name, arguments = atom.function, [self(x) for x in atom.arguments]
        if name in MULTIVALUED:
            arguments = list(map(onto_axes, arguments))
        value: acb = (BALL_FUNCTIONS.get(name) or getattr(acb, name))(*arguments)
        return self._choose(atom, value) if self._choose and name in MULTIVALUED else value


def onto_axes(z: acb) -> acb:
    """A part that is zero but for rounding becomes exactly zero, so that z lies on a cut, not across it."""
    noise = abs(z.mid()) * arb(2) ** (-ctx.prec // 2)
    real, imaginary = (
        arb(0) if part.contains(0) and part.rad() < noise else part for part in (z.real, z.imag)
    )
    return acb(real, imaginary)


BALL_FUNCTIONS: dict[str, Callable[..., acb]] = {
    "group": lambda z: z,
    # Nothing ties these to their arguments at one time, so any generic value serves.
    "Integral": lambda f, start, end: (end - start) * (f + end / 3).cos(),
    "besselj": lambda z, n: z.bessel_j(n),
    "Derivative": lambda f: (3 * f + 1).sin(),
    "Abs": lambda z: acb(abs(z)),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "conjugate": lambda z: acb(z.real, -z.imag),
    "arg": lambda z: acb(z.arg()),
    "atan2": lambda y, x: acb(onto_axes(acb(x.real, y.real)).arg()),
    "sinhc": lambda z: (z * acb(0, 1)).sinc(),
    "Heaviside": lambda z: acb((1 + z.real.sgn()) / 2),
}
