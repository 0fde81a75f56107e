"""Integrate the equations in θ exactly, where each block is linear with constant coefficients.

That covers solvable algebras in a basis adapted to their commutators, in any order.
"""

from collections.abc import Sequence
from math import factorial

from symdyn_cli.exact.atoms import atom_of, symbol_of
from symdyn_cli.exact.exponential import Exponential, moved
from symdyn_cli.exact.functions import exp, substituted
from symdyn_cli.exact.harmonics import as_exponentials, as_real_waves, waves
from symdyn_cli.exact.linear import Matrix, Vector, transposed
from symdyn_cli.exact.scalar import ZERO, Scalar, add_up, dot
from symdyn_cli.group.entrywise import factor_in_exponentials
from symdyn_cli.group.exp_sums import ExpTerm, exp_terms, form_key
from symdyn_cli.group.paths import THETA
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.weinorman.blocks import blocks_of
from symdyn_cli.weinorman.stages import solve_stages, stages_of
from symdyn_cli.weinorman.system import coordinate, positions_in


def integrated(algebra: Algebra, exponents: Sequence[Vector]) -> list[Scalar] | None:
    """The Λ_n(θ) with Π exp(Λ_n g_n) = Π exp(θ X), for an algebra numbered by position."""
    values: list[Scalar] | None = [ZERO] * len(algebra)
    for exponent in reversed(exponents):
        values = None if values is None else _moved_on(algebra, exponent, values)
    return None if values is None else list(map(as_real_waves, values))


def _moved_on(algebra: Algebra, exponent: Vector, start: Sequence[Scalar]) -> list[Scalar] | None:
    """The Λ of exp(θ X) U, from those of U."""
    clock = len(algebra)  # θ is one more coordinate, after the last
    theta = coordinate(clock)
    rates = solve_stages(algebra, exponent, None).rates
    paths: Vector = {}
    for block in blocks_of(rates, stages_of(algebra), {}):
        if block.kind not in ("quadrature", "linear"):
            return None
        known = {symbol_of(coordinate(n)): path for n, path in paths.items()}
        rows: Matrix = {}
        forcing: Vector = {}
        for n in block.positions:
            rest = substituted(as_exponentials(rates.get(n, ZERO)), known)
            rows[n] = {}
            for m in block.positions:
                rest, slope = [*rest.powers_of(atom_of(coordinate(m))), ZERO, ZERO][:2]
                if positions_in(slope.symbols):
                    return None
                rows[n] |= {m: slope} if slope else {}
            forcing[n] = rest
        # Variation of constants: Λ(θ) = exp(θ A) (Λ(0) + ∫ exp(−θ A) forcing).
        exponential = Exponential(transposed(rows))
        integrals = {n: start[n] for n in block.positions}
        for n, value in moved(factor_in_exponentials(exponential, -theta), forcing).items():
            if (terms := exp_terms(value)) is None:
                return None
            integrals[n] += add_up(_integral(term, clock) for term in _collected(terms))
        solved = moved(factor_in_exponentials(exponential, theta), integrals)
        paths |= {n: solved.get(n, ZERO) for n in block.positions}
    return [_in_theta(paths[n], clock) for n in range(len(algebra))]


def _collected(terms: list[ExpTerm]) -> list[ExpTerm]:
    """One term for each power and rate, however the exponentials were spelled."""
    groups: dict[object, list[ExpTerm]] = {}
    for term in terms:
        groups.setdefault((term.powers, form_key(term.form)), []).append(term)
    return [group[0]._replace(coefficient=add_up(t.coefficient for t in group)) for group in groups.values()]


def _integral(term: ExpTerm, clock: int) -> Scalar:
    """∫ c θ^k exp(μ θ) from 0."""
    theta = coordinate(clock)
    k = dict(term.powers).get(clock, 0)
    rate = term.form.get(clock, ZERO)
    if not rate:
        return term.coefficient * theta ** (k + 1) / (k + 1)
    series = add_up((-rate * theta) ** j / factorial(j) for j in range(k + 1))
    return term.coefficient * factorial(k) * (1 - exp(rate * theta) * series) / (-rate) ** (k + 1)


def _in_theta(path: Scalar, clock: int) -> Scalar:
    terms = _collected(exp_terms(path) or [])
    growths = waves([term.form.get(clock, ZERO) for term in terms], THETA)
    powers = (THETA ** dict(term.powers).get(clock, 0) for term in terms)
    return dot((term.coefficient * power, growth) for term, power, growth in zip(terms, powers, growths))
