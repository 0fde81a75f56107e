"""The coefficient field: quotients of FLINT polynomials, reduced by the relations of their roots.

The numerator is a normal form, so `not x` is an exact test for zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import gcd, lcm

from flint import fmpq, fmpq_mpoly

from symdyn_cli import limits
from symdyn_cli.errors import LimitError
from symdyn_cli.exact.effort import spend
from symdyn_cli.exact.expr import Symbol
from symdyn_cli.exact.space import NO_ATOMS, Atom, Monomial, Space, T, Term, common_space, joined, space_of

OPERATION = 100  # steps charged for the Python around one FLINT call
GCD = 40  # steps per term of a gcd or a factorization


class Scalar:
    """num/den in `space`, where den is monic, or None for 1."""

    __slots__ = ("den", "num", "space")

    def __init__(self, space: Space, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        self.space, self.num, self.den = space, num, den

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __len__(self) -> int:
        """The number of terms in the numerator."""
        return len(self.num)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | fmpq):
            return self.den is None and self.num == other
        if not isinstance(other, Scalar):
            return NotImplemented
        if self.space is other.space and self.den is None and other.den is None:
            return self.num == other.num
        return not self - other

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"Scalar({self.key})"

    def __neg__(self) -> Scalar:
        return Scalar(self.space, -self.num, self.den)

    def __add__(self, other: Operand) -> Scalar:
        other = scalar(other)
        if not other:
            return self
        if not self:
            return other
        space = joined(self.space, other.space)
        (a, b), (c, d) = self.lifted(space), other.lifted(space)
        spend(OPERATION + (len(a) + len(c)) * space.weight)
        if b is None and d is None:
            return _polynomial(space, a + c)
        one = space.context.constant(1)
        b, d = b or one, d or one
        if b == d:
            return _cancelled(space, a + c, b)
        shared = b.gcd(d)
        b_only, d_only = b / shared, d / shared
        return _normal(space, _times(space, a, d_only) + _times(space, c, b_only), _times(space, b, d_only))

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Scalar:
        return self + -scalar(other)

    def __rsub__(self, other: Operand) -> Scalar:
        return -self + other

    def __mul__(self, other: Operand) -> Scalar:
        other = scalar(other)
        if other is ONE or self is ONE:
            return self if other is ONE else other
        if other.space is NO_ATOMS or self.space is NO_ATOMS:
            value, constant = (self, other) if other.space is NO_ATOMS else (other, self)
            if not constant:
                return ZERO
            spend(OPERATION // 2 + len(value.num))
            return Scalar(value.space, value.num * constant.num.leading_coefficient(), value.den)
        space = joined(self.space, other.space)
        (a, b), (c, d) = self.lifted(space), other.lifted(space)
        den = b if d is None else d if b is None else _times(space, b, d)
        return _normal(space, _times(space, a, c), den)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Scalar:
        other = scalar(other)
        if not other:
            raise ZeroDivisionError
        if other.space is NO_ATOMS:
            return self * (1 / other.num.leading_coefficient())
        if len(other) == 1 and other.space.roots and (square := (other * other).rational):
            return self * other * (1 / square)
        top = other.space.context.constant(1) if other.den is None else other.den
        quotient = self * _cancelled(other.space, top, other.num)
        return quotient.reduced() if quotient.den is not None and len(quotient.den) <= 40 else quotient

    def __rtruediv__(self, other: Operand) -> Scalar:
        return scalar(other) / self

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent < 2:
            return self if exponent else ONE
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @property
    def rational(self) -> fmpq | None:
        """The value, if it is a rational number."""
        return self.num.leading_coefficient() if self.den is None and _is_constant(self.num) else None

    @property
    def numerator(self) -> Scalar:
        return _polynomial(self.space, self.num)

    @property
    def denominator(self) -> Scalar:
        return ONE if self.den is None else Scalar(self.space, self.den)

    @property
    def common_monomial(self) -> Scalar:
        """The product of atoms that divides every term of the numerator."""
        return _polynomial(self.space, self.num.term_content())

    @property
    def atoms(self) -> list[Atom]:
        used = self.space.used(self.num)
        return used if self.den is None else list(dict.fromkeys(used + self.space.used(self.den)))

    @property
    def symbols(self) -> frozenset[Symbol]:
        """The free symbols, those inside functions included."""
        return frozenset().union(*(atom.symbols for atom in self.atoms))

    @property
    def key(self) -> str:
        """Text that identifies this quotient, whatever space it lies in."""
        if self.den is not None:
            return f"({self.numerator.key})/({self.denominator.key})"
        return "+".join(f"{c}" + "".join(f"*{a.place}^{k}" for a, k in m) for c, m in self.terms())

    def lifted(self, space: Space) -> tuple[fmpq_mpoly, fmpq_mpoly | None]:
        if space is self.space:
            return self.num, self.den
        return space.lift(self.num, self.space), self.den and space.lift(self.den, self.space)

    def inside(self, space: Space) -> Scalar:
        """The same value in a larger space: arithmetic is fastest among scalars that share one."""
        return self if self.space is NO_ATOMS else Scalar(space, *self.lifted(space))

    def terms(self) -> list[Term]:
        """The terms of the numerator."""
        return self.terms_as(lambda atom, k: (atom, k))

    def terms_as(self, factor: Callable[[Atom, int], T]) -> list[tuple[fmpq, tuple[T, ...]]]:
        """The same, with factor(atom, exponent) for each power."""
        spend(OPERATION * (1 + len(self.num)))
        return self.space.terms(self.num, factor)

    def laurent_terms(self) -> list[Term]:
        """The terms, with negative powers for a denominator that is a single term."""
        if self.den is None:
            return self.terms()
        ((_, below),) = self.denominator.terms()
        terms = []
        for coefficient, above in self.terms():
            powers = dict(above)
            for atom, k in below:
                powers[atom] = powers.get(atom, 0) - k
            terms.append((coefficient, tuple([item for item in powers.items() if item[1]])))
        return terms

    def powers_of(self, atom: Atom) -> list[Scalar]:
        """Coefficients of atom⁰, atom¹, …, for an atom that is not in the denominator."""
        if atom.key not in self.space.index:
            return [self] if self else []
        variable, rest, coefficients = self.space.variable(atom), self.num, []
        while not rest.is_zero():
            rest, coefficient = divmod(rest, variable)
            coefficients.append(_cancelled(self.space, coefficient, self.den))
        return coefficients

    def factors(self) -> tuple[fmpq, list[tuple[Scalar, int]]]:
        """Irreducible factors over the rationals; those of the denominator have negative powers."""
        content, found = fmpq(1), []
        for poly, sign in ((self.num, 1), (self.den, -1)):
            if poly is not None:
                spend(GCD * (OPERATION + len(poly) * self.space.weight))
                constant, factors = poly.factor()
                content *= constant**sign
                found += [(Scalar(self.space, factor), sign * int(k)) for factor, k in factors]
        return content, sorted(found, key=lambda item: (len(item[0]), item[0].key))

    def norm(self) -> tuple[Scalar, Scalar]:
        """The product n of this scalar's conjugates, which is free of roots, and m with n = m·self."""
        norm, multiplier = self, ONE
        for root in self.space.roots:
            parts = norm.numerator.powers_of(root)
            if len(parts) == 2:
                conjugate = parts[0] - parts[1] * of_atom(root)
                norm, multiplier = norm * conjugate, multiplier * conjugate
        return norm, multiplier

    def reduced(self) -> Scalar:
        """Cancel the factors that a gcd cannot see, because a relation hides them in the numerator."""
        if self.den is None or not any(atom.depth for atom in self.denominator.atoms):
            return self
        top, bottom = self.numerator, ONE
        content, factors = self.denominator.factors()
        for factor, multiplicity in factors:
            roots = sum(atom.depth > 0 for atom in factor.atoms)
            if roots and (roots <= 3 or not factor.symbols):
                norm, multiplier = factor.norm()
                while multiplicity and norm and (quotient := top * multiplier / norm).den is None:
                    top, multiplicity = quotient, multiplicity - 1
            bottom *= factor**multiplicity
        bottom *= content
        return top * _cancelled(bottom.space, bottom.denominator.lifted(bottom.space)[0], bottom.num)


Operand = Scalar | int | fmpq


def scalar(value: Operand) -> Scalar:
    if isinstance(value, Scalar):
        return value
    return ONE if value == 1 else Scalar(NO_ATOMS, NO_ATOMS.context.constant(value))


def of_atom(atom: Atom) -> Scalar:
    space = space_of([atom, *(atom.square.space.atoms if atom.square is not None else ())])
    return Scalar(space, space.variable(atom))


def of_term(coefficient: fmpq | int, monomial: Monomial) -> Scalar:
    result = scalar(coefficient)
    for atom, exponent in monomial:
        result *= of_atom(atom) ** exponent
    return result


def common_divisor(numbers: list[fmpq]) -> fmpq:
    """The largest rational of which all are whole multiples."""
    return fmpq(gcd(*(int(c.p) for c in numbers)), lcm(*(int(c.q) for c in numbers)))


def dot(pairs: Iterable[tuple[Scalar, Scalar]]) -> Scalar:
    """Σ a·b, with one change of space and one reduction for all the polynomial products."""
    pairs = list(pairs)
    if len(pairs) == 1:
        return pairs[0][0] * pairs[0][1]
    space = common_space(part.space for pair in pairs for part in pair)
    products, fractions = [], ZERO
    for a, b in pairs:
        if a.den is None and b.den is None:
            products.append(_times(space, space.lift(a.num, a.space), space.lift(b.num, b.space)))
        else:
            fractions += a * b
    return _normal(space, space.total(products), None) + fractions


def add_up(values: Iterable[Scalar]) -> Scalar:
    return dot((value, ONE) for value in values)


def _times(space: Space, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    products = len(a) * len(b)
    spend(OPERATION + products * space.weight)
    if products > 1000 and products * (len(space.atoms) + 16) > 4 * limits.TERM_BYTES:
        raise LimitError(
            f"A product of {len(a):,} by {len(b):,} terms is past the limit on the size of an expression.",
            "Try --compact, or fix parameters with --set.",
        )
    return a * b


def _is_constant(poly: fmpq_mpoly) -> bool:
    # python-flint's own is_constant is slow when there are many terms or variables.
    return len(poly) <= 1 and poly.total_degree() <= 0


def _polynomial(space: Space, num: fmpq_mpoly) -> Scalar:
    if space is not NO_ATOMS and _is_constant(num):
        return scalar(num.leading_coefficient())
    return Scalar(space, num)


def _normal(space: Space, num: fmpq_mpoly, den: fmpq_mpoly | None) -> Scalar:
    for index, (relation, scale) in enumerate(space.relations() if space.roots else ()):
        spend((OPERATION // 2 + 2 * len(num)) * space.weight)
        if scale is not None:
            degree = max(num.degrees()[index], den.degrees()[index] if den else 0)
            factor = scale ** (max(degree, 0) // 2)
            num, den = num * factor, factor if den is None else den * factor
        num %= relation
        if den is not None:
            den %= relation
    return _cancelled(space, num, den)


def _cancelled(space: Space, num: fmpq_mpoly, den: fmpq_mpoly | None) -> Scalar:
    if den is None:
        return _polynomial(space, num)
    if den.is_zero():
        raise ZeroDivisionError
    spend(OPERATION + (len(num) + len(den)) * space.weight * (GCD if len(den) > 1 else 1))
    shared = num.gcd(den)
    if not shared.is_one():
        num, den = num / shared, den / shared
    leading = den.leading_coefficient()
    if leading != 1:
        num, den = num / leading, den / leading
    return _polynomial(space, num) if den.is_one() else Scalar(space, num, den)


ZERO, ONE = (Scalar(NO_ATOMS, NO_ATOMS.context.constant(value)) for value in (0, 1))
