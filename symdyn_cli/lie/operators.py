"""Polynomials in bosons, canonical pairs, fermions and Pauli operators, kept in normal order."""

from collections.abc import Iterator, Sequence
from itertools import product as choices
from math import comb, factorial, prod
from typing import Any, NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.atoms import I, split_imaginary
from symdyn_cli.exact.effort import spend
from symdyn_cli.exact.expr import Expr
from symdyn_cli.exact.functions import conjugate
from symdyn_cli.exact.layout import linear_layout
from symdyn_cli.exact.linear import Matrix, combination, from_entries, inner, subtracted
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.lie.ambient import Ambient, Element, generator_symbol

Ladders = tuple[tuple[int, int, int], ...]


class Word(NamedTuple):
    """One normal-ordered monomial.

    `ladders` holds (mode, p, q) for a†^p a^q, or x^p D^q. The other fields are bit sets: fermions are
    created in ascending and annihilated in descending order, and a qubit in both x and z carries Y.
    """

    ladders: Ladders = ()
    created: int = 0
    annihilated: int = 0
    x: int = 0
    z: int = 0


class Mode(NamedTuple):
    """Two operators with [right, left] = constant. A boson has no `left` name: it is right†."""

    right: str
    left: str | None = None
    constant: Scalar = ONE


POWERS_OF_I = (ONE, I, -ONE, -I)
_PAULI_COMMUTATORS = {1: 2 * I, 3: -2 * I}


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _pauli_phase(x1: int, z1: int, x2: int, z2: int) -> int:
    """The k in P₁ P₂ = i^k P₃."""
    ys = (x1 & z1).bit_count() + (x2 & z2).bit_count() - ((x1 ^ x2) & (z1 ^ z2)).bit_count()
    return (ys + 2 * (z1 & x2).bit_count()) % 4


def _fermion_product(first: Word, second: Word) -> list[tuple[int, int, int]]:
    """Terms (sign, created, annihilated), found by moving in the second word's operators one by one."""
    terms = [(1, first.created, first.annihilated)]
    for k in bits(second.created):
        bit, previous, terms = 1 << k, terms, []
        for sign, created, annihilated in previous:
            if annihilated & bit:
                terms.append((sign * (-1) ** (annihilated % bit).bit_count(), created, annihilated ^ bit))
            if not created & bit:
                passed = annihilated.bit_count() + (created >> k).bit_count()
                terms.append((sign * (-1) ** passed, created | bit, annihilated))
    for k in sorted(bits(second.annihilated), reverse=True):
        bit = 1 << k
        terms = [(s * (-1) ** (a % bit).bit_count(), c, a | bit) for s, c, a in terms if not a & bit]
    return terms


def _commute(first: Word, second: Word) -> bool:
    """A quick sufficient test."""
    if (first.created or first.annihilated) and (second.created or second.annihilated):
        return False
    if ((first.x & second.z) ^ (first.z & second.x)).bit_count() & 1:
        return False
    pairs = choices(first.ladders, second.ladders)
    return not any(m1 == m2 and (q1 * p2 or p1 * q2) for (m1, p1, q1), (m2, p2, q2) in pairs)


class Operators(Ambient):
    def __init__(self, modes: Sequence[Mode] = (), fermions: Sequence[str] = (), qubits: int = 0) -> None:
        self.modes, self.fermions, self.qubits = modes, fermions, qubits

    def named(self) -> list[tuple[str, Element]]:
        """The operators that an expression may name."""
        words = []
        for k, mode in enumerate(self.modes):
            words += [(mode.left, Word(((k, 1, 0),)))] if mode.left else []
            words.append((mode.right, Word(((k, 0, 1),))))
        words += [(name, Word(annihilated=1 << k)) for k, name in enumerate(self.fermions)]
        for k in range(self.qubits):
            bit = 1 << k
            words += [(f"X{k}", Word(x=bit)), (f"Y{k}", Word(x=bit, z=bit)), (f"Z{k}", Word(z=bit))]
        return [(name, {word: ONE}) for name, word in words]

    def one(self) -> Element:
        return {Word(): ONE}

    def product(self, first: Element, second: Element) -> Element:
        return combination(
            (a * b, self._word_product(left, right))
            for left, a in first.items()
            for right, b in second.items()
        )

    def commutator(self, first: Element, second: Element) -> Element:
        terms: list[tuple[Scalar, Element]] = []
        spend(8 * len(first) * len(second))
        for left, a in first.items():
            ladders, created, annihilated, x1, z1 = left
            for right, b in second.items():
                if (ladders or created or annihilated) or right[0] or right[1] or right[2]:
                    if not _commute(left, right):
                        both = self._word_product(left, right), self._word_product(right, left)
                        terms.append((a * b, subtracted(*both)))
                elif ((x1 & right[4]) ^ (z1 & right[3])).bit_count() & 1:
                    phase = _PAULI_COMMUTATORS[_pauli_phase(x1, z1, right[3], right[4])]
                    terms.append((a * b, {Word((), 0, 0, x1 ^ right[3], z1 ^ right[4]): phase}))
        return combination(terms) if terms else {}

    def _word_product(self, first: Word, second: Word) -> Element:
        phase = POWERS_OF_I[_pauli_phase(first.x, first.z, second.x, second.z)]
        return {
            Word(ladders, created, annihilated, first.x ^ second.x, first.z ^ second.z): weight
            * (phase if sign > 0 else -phase)
            for ladders, weight in self._ladder_product(first.ladders, second.ladders)
            for sign, created, annihilated in _fermion_product(first, second)
        }

    def _ladder_product(self, first: Ladders, second: Ladders) -> Iterator[tuple[Ladders, Scalar]]:
        left, right = ({mode: (p, q) for mode, p, q in word} for word in (first, second))
        per_mode = []
        for mode in sorted(left | right):
            (p1, q1), (p2, q2) = left.get(mode, (0, 0)), right.get(mode, (0, 0))
            # Wick's theorem: k of the q1 right operators contract with k of the p2 left ones.
            per_mode.append([
                (mode, p1 + p2 - k, q1 + q2 - k, k, factorial(k) * comb(q1, k) * comb(p2, k))
                for k in range(min(q1, p2) + 1)
            ])  # fmt: skip
        spend(400 * prod(map(len, per_mode)))
        for choice in choices(*per_mode):
            weight = ONE
            for mode, _, _, contractions, count in choice:
                if contractions:
                    weight *= self.modes[mode].constant ** contractions * count
            yield tuple((mode, p, q) for mode, p, q, _, _ in choice if p or q), weight

    def adjoint(self, element: Element) -> Element:
        terms = []
        for word, value in element.items():
            # Reversed, a†^p a^q is again in normal order, but x^p D^q is not.
            lefts = tuple((m, 0, q) if self.modes[m].left else (m, q, p) for m, p, q in word.ladders)
            rights = tuple((m, p, 0) for m, p, _ in word.ladders if self.modes[m].left)
            weight = conjugate(value)
            for mode, _, q in word.ladders:
                weight *= self._sign_under_adjoint(self.modes[mode]) ** q
            flipped = Word(lefts, word.annihilated, word.created, word.x, word.z)
            terms.append((weight, self._word_product(flipped, Word(rights))))
        return combination(terms)

    @staticmethod
    def _sign_under_adjoint(mode: Mode) -> int:
        """With x Hermitian, p† = p if [x, p] is imaginary and D† = −D if [x, D] is real."""
        real, imaginary = split_imaginary(mode.constant)
        if real and imaginary:
            raise InputError(
                f"The adjoint of {mode.right} is unknown: its commutator is neither real nor imaginary.",
                "Write the adjoint out.",
            )
        return -1 if mode.left and real else 1

    def masks(self, element: Element) -> tuple[int, int]:
        left = right = 0
        for word in element:
            fermionic = int(bool(word.created or word.annihilated))
            left |= (
                word.x << len(self.modes) | sum(1 << m for m, p, _ in word.ladders if p)
            ) << 1 | fermionic
            right |= (
                word.z << len(self.modes) | sum(1 << m for m, _, q in word.ladders if q)
            ) << 1 | fermionic
        return left, right

    def is_diagonal(self, element: Element) -> bool:
        return all(map(_is_diagonal, element))

    def rank(self, key: Word) -> Any:
        raised = sum(p for _, p, _ in key.ladders) + key.created.bit_count()
        lowered = sum(q for _, _, q in key.ladders) + key.annihilated.bit_count()
        ladders = [(mode, -p, -q) for mode, p, q in key.ladders]
        fermions = [list(bits(key.created)), list(bits(key.annihilated))]
        paulis = [(k, key.z >> k & 1, not key.x >> k & 1) for k in bits(key.x | key.z)]
        degree = raised + lowered + len(paulis)
        return not degree, lowered - raised, _is_diagonal(key), degree, not ladders, ladders, fermions, paulis

    def degree(self, element: Element) -> int:
        return max((sum(p + q for _, p, q in word.ladders) for word in element), default=0)

    def written(self, element: Element) -> Expr:
        return linear_layout(
            (element[word], self._written_word(word)) for word in sorted(element, key=self.rank)
        )

    def _written_word(self, word: Word) -> Expr:
        def dagger(name: str) -> Expr:
            return trees.call("dagger", generator_symbol(name))

        factors = []
        for index, p, q in word.ladders:
            mode = self.modes[index]
            left = generator_symbol(mode.left) if mode.left else dagger(mode.right)
            factors += [trees.power(left, p)] * (p > 0) + [trees.power(generator_symbol(mode.right), q)] * (
                q > 0
            )
        factors += [dagger(self.fermions[k]) for k in bits(word.created)]
        factors += [generator_symbol(self.fermions[k]) for k in sorted(bits(word.annihilated), reverse=True)]
        for k in bits(word.x | word.z):
            factors.append(generator_symbol("IXZY"[(word.x >> k & 1) + 2 * (word.z >> k & 1)] + str(k)))
        return trees.product(factors)

    @property
    def matrix_size(self) -> int | None:
        return None if self.modes or self.fermions else 1 << self.qubits

    def matrix(self, element: Element) -> Matrix:
        if self.matrix_size is None:
            return super().matrix(element)
        if self.qubits > limits.MATRIX_QUBITS:
            raise LimitError(
                f"Matrices for {self.qubits} qubits are past the limit of {limits.MATRIX_QUBITS}.",
                "Equations, transforms and observables need no matrices.",
            )
        return from_entries(
            combination((value, self._pauli_entries(word)) for word, value in element.items())
        )

    def _pauli_entries(self, word: Word) -> dict[tuple[int, int], Scalar]:
        x, z = self.as_index(word.x), self.as_index(word.z)
        return {
            (column ^ x, column): POWERS_OF_I[((x & z).bit_count() + 2 * (z & column).bit_count()) % 4]
            for column in range(1 << self.qubits)
        }

    def from_matrix(self, values: dict[tuple[int, int], Scalar]) -> Element:
        """A matrix on the qubits as a sum of Pauli words."""
        element = {}
        for x in sorted({self.as_index(row ^ column) for row, column in values}):
            for z in range(1 << self.qubits):
                word = Word(x=x, z=z)
                mirrored = {
                    (column, row): value for (row, column), value in self._pauli_entries(word).items()
                }
                if trace := inner(mirrored, values):
                    element[word] = trace / (1 << self.qubits)
        return element

    def as_index(self, qubits: int) -> int:
        """A set of qubits as bits of a matrix index, where qubit 0 is the leftmost factor."""
        return sum(1 << (self.qubits - 1 - k) for k in bits(qubits))


def _is_diagonal(word: Word) -> bool:
    return not word.x and word.created == word.annihilated and all(p == q for _, p, q in word.ladders)
