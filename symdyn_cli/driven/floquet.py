"""The high-frequency expansion of dU/dt = G(t) U, for G = Σ G_m exp(i m W t), by recursion.

With U = e^−S(t) exp(G_eff t) e^S(0), the constant G_eff is e^S G e^−S + Σ (ad S)^j Ṡ/(j + 1)!. At each power
of 1/W the mean of that sum gives G_eff, and the next Ṡ cancels all that oscillates.
"""

from collections.abc import Iterable
from itertools import product
from math import factorial
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.driven.clock import CLOCK, TimeTerm, time_terms
from symdyn_cli.driven.series import check_degree
from symdyn_cli.errors import NotFound, Remedy
from symdyn_cli.exact.atoms import I
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.linear import added, combination, scaled
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.group.bch import Bracket
from symdyn_cli.operators.space import Element
from symdyn_cli.weinorman.system import check_terms

Harmonics = dict[int, Element]


class Expansion(NamedTuple):
    """The terms of G_eff and of S with 0, 1, 2, … nested commutators."""

    effective: list[Element]
    kicks: list[Element]


class Aperiodic(NotFound):
    """A term that is no harmonic of the frequency."""

    def __init__(self, key: object, term: TimeTerm) -> None:
        super().__init__()
        self.key, self.term = key, term


def harmonics_of(element: Element, frequency: Scalar) -> Harmonics:
    """The G_m. Raises Aperiodic."""
    found: Harmonics = {}
    for key, term in ((key, term) for key, value in element.items() for term in time_terms(value)):
        multiple = (term.rate / (I * frequency)).rational
        if term.envelope != 1 or multiple is None or multiple.q != 1:
            raise Aperiodic(key, term)
        found.setdefault(int(multiple.p), {})[key] = term.coefficient
    return found


def expansion(
    bracket: Bracket, drive: Harmonics, frequency: Scalar, degree: int, stroboscopic: bool
) -> Expansion:
    """S has zero mean, or vanishes at t = 0 if `stroboscopic`."""
    check_degree(degree, limits.FLOQUET_DEGREE)
    kicks: dict[int, Harmonics] = {}
    # The parts of (ad S)^j G and (ad S)^j Ṡ with n commutators, by (j, n), for W = 1.
    moved = {(0, 0): drive}
    slopes = dict[tuple[int, int], Harmonics]()
    effective = []
    with effort(limits.WORK, f"The expansion to degree {degree}", Remedy.LOWER_DEGREE):
        for n in range(degree + 1):
            terms = [(ONE, moved.get((0, n), {}))]
            for j, (table, offset) in product(range(1, n + 1), [(moved, 0), (slopes, 1)]):
                pairs = ((kicks[k], table.get((j - 1, n - k - 1), {})) for k in range(n))
                table[j, n] = _summed((ONE, _bracket(bracket, a, b)) for a, b in pairs)
                terms.append((ONE / factorial(j + offset), table[j, n]))
            total = _summed(terms)
            check_terms((value for part in total.values() for value in part.values()), Remedy.LOWER_DEGREE)
            effective.append(scaled(total.pop(0, {}), frequency**-n))
            slopes[0, n] = {m: scaled(part, -1) for m, part in total.items()}
            kicks[n] = {m: scaled(part, I / m) for m, part in total.items()}
            if stroboscopic:
                kicks[n][0] = scaled(added(*kicks[n].values()), -1)
    waves = (
        combination((exp(I * m * frequency * CLOCK) / frequency ** (n + 1), part) for m, part in kick.items())
        for n, kick in kicks.items()
    )
    return Expansion(effective, list(waves))


def _bracket(bracket: Bracket, first: Harmonics, second: Harmonics) -> Harmonics:
    return _summed((ONE, {m + n: bracket(a, b)}) for m, a in first.items() for n, b in second.items())


def _summed(terms: Iterable[tuple[Scalar, Harmonics]]) -> Harmonics:
    parts: dict[int, list[tuple[Scalar, Element]]] = {}
    for weight, harmonics in terms:
        for m, element in harmonics.items():
            parts.setdefault(m, []).append((weight, element))
    return {m: total for m, pairs in parts.items() if (total := combination(pairs))}
