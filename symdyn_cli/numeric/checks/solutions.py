"""The Λ_n(t), solved block by block. None leaves here before its derivative has matched its equation."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import acb_mat

from symdyn_cli.driven.clock import CLOCK, has_integral, integral, on_clock, time_derivative
from symdyn_cli.driven.linear_blocks import BlockSolver
from symdyn_cli.driven.riccati import SecondOrder, second_order
from symdyn_cli.driven.steady_frames import constant_factors
from symdyn_cli.errors import NotFound
from symdyn_cli.exact.atoms import I, symbol, symbol_of
from symdyn_cli.exact.balls import Balls, Sample
from symdyn_cli.exact.functions import substituted
from symdyn_cli.exact.linear import Vector, combination, scaled, subtracted
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar
from symdyn_cli.exact.shortest import shortest
from symdyn_cli.exact.trees import Role, Symbol
from symdyn_cli.group.factorize import factorized
from symdyn_cli.group.paths import THETA, ClosedForm, PathForm
from symdyn_cli.numeric.checks.closed_forms import Checked, Flaw, Identity
from symdyn_cli.numeric.checks.matrices import Verdict, compared
from symdyn_cli.weinorman.blocks import Block
from symdyn_cli.weinorman.equations import Equations, derive
from symdyn_cli.weinorman.system import System, coordinate_symbol, positions_in

_SPAN = symbol("span", Role.OPERATOR, real=True)


class TimeSolution(NamedTuple):
    """The Λ_n that vanish at `start`, with None where there is no form. One may call on others by name."""

    start: Scalar
    form: ClosedForm  # with zero for each that is `unsolved`
    unsolved: frozenset[int]
    flaw: Flaw | None
    reductions: tuple[SecondOrder, ...]
    factors: tuple[tuple[Vector, Scalar], ...] = ()  # if U is also Π exp(amount · X), with constant X

    def put_into(self, value: Scalar) -> Scalar:
        """The value with the solution in the place of each Λ that has one."""
        known = {coordinate_symbol(n): x for n, x in enumerate(self.form.values) if n not in self.unsolved}
        while not value.symbols.isdisjoint(known):
            value = substituted(value, known)
        return shortest(value)


def solved_in_time(system: System, equations: Equations, start: Scalar) -> TimeSolution:
    """For equations without definitions. Raises NotFound if a solution fails its test."""
    unit = ONE if system.linear else -I
    size = len(equations.rates)
    rates = [unit * on_clock({0: rate}).get(0, ZERO) for rate in equations.rates]
    solver = _by_blocks(rates, equations.blocks, start, {})
    found = Checked(ClosedForm((), (), {}), None)
    taken: set[int] = set()
    if len(solver.solved) < size and system.is_plain:
        for candidate, positions in _by_factors(
            system, equations, start, set(range(size)) - set(solver.solved)
        ):
            found, taken = candidate, positions
            solver = _by_blocks(rates, equations.blocks, start, {n: found.form.values[n] for n in taken})
            break
    shown = [found.form.values[n] if n in taken else _tidied(solver.solved.get(n, ZERO)) for n in range(size)]
    regular = [found.form.regular[n] if n in taken else value for n, value in enumerate(shown)]
    values = tuple(shown)
    form = ClosedForm(
        values, values if found.form.regular is found.form.values else tuple(regular), found.form.definitions
    )
    unsolved = frozenset(range(size)) - solver.solved.keys()
    solution = TimeSolution(start, form, unsolved, found.flaw, tuple(_reductions(solver, equations.blocks)))
    if not obeys(solution, rates):
        raise NotFound
    return solution._replace(factors=tuple(_factors(system, start))) if len(taken) == size else solution


def _factors(system: System, start: Scalar) -> list[tuple[Vector, Scalar]]:
    """Each central generator has a factor of its own, after the others."""
    velocity = scaled(on_clock(system.eta), ONE if system.linear else -I)
    central = {k: value for k, value in velocity.items() if not system.algebra.ad[k]}
    exponents, amount = constant_factors(
        system.algebra, subtracted(velocity, central), start, system.from_right
    )
    return [*((x, amount) for x in exponents), *(({k: ONE}, integral(f, start)) for k, f in central.items())]


def _tidied(value: Scalar) -> Scalar:
    return value if has_integral(value) else shortest(value)


def _by_blocks(rates: Sequence[Scalar], blocks: Sequence[Block], start: Scalar, known: Vector) -> BlockSolver:
    """Quadratures go as early as they can, since a later integrand may be the rate of one."""
    solver, pending = BlockSolver(rates, start, known), [b for b in blocks if b.positions[0] not in known]
    while pending:
        waiting = {n for block in pending for n in block.positions}
        ready = (
            b
            for b in pending
            if b.kind == "quadrature" and waiting.isdisjoint(positions_in(rates[b.positions[0]].symbols))
        )
        pending.remove(block := next(ready, pending[0]))
        solver.solve(block)
    return solver


def _by_factors(
    system: System, equations: Equations, start: Scalar, wanted: set[int]
) -> Iterator[tuple[Checked, set[int]]]:
    """From `factorize`: for all of H, or else without the terms that the unsolved blocks do not feel."""
    with suppress(NotFound, ZeroDivisionError):
        yield _as_product(system, start, is_whole=True), set(range(len(system.order)))
    lean, rates = system, equations.rates
    for k in system.eta:
        trial = lean._replace(eta={key: value for key, value in lean.eta.items() if key != k})
        trial_rates = derive(trial).rates
        if all(trial_rates[n] == equations.rates[n] for n in _with_inputs(wanted, equations.rates)):
            lean, rates = trial, trial_rates
    same = {n for n, rate in enumerate(rates) if rate == equations.rates[n]}
    if lean is not system:
        with suppress(NotFound, ZeroDivisionError):
            yield (
                _as_product(lean, start, is_whole=False),
                {n for n in same if _with_inputs({n}, rates) <= same},
            )


def _with_inputs(positions: set[int], rates: Sequence[Scalar]) -> set[int]:
    while more := {m for n in positions for m in positions_in(rates[n].symbols)} - positions:
        positions = positions | more
    return positions


def _as_product(system: System, start: Scalar, is_whole: bool) -> Checked:
    factors = _factors(system, start)
    exponents = [x for x, _ in factors if any(system.algebra.ad[k] for k in x)]
    path, longer = factorized(system, exponents), {symbol_of(THETA): THETA * _SPAN}
    path = PathForm(
        tuple(substituted(value, longer) for value in path.values),
        {name: substituted(value, longer) for name, value in path.definitions.items()},
    )
    given = [system.by_position(scaled(exponent, _SPAN)) for exponent in exponents]
    form, flaw = Identity(system.ordered(), given, path, as_factors=True).checked()
    timed = {symbol_of(_SPAN): factors[0][1]}
    definitions = {name: substituted(value, timed) for name, value in form.definitions.items()}
    if has_integral(factors[0][1]) or not is_whole:
        timed |= _moving(definitions)
    phases = system.by_position(combination((area, x) for x, area in factors[len(exponents) :]))
    values, regular = (
        tuple(substituted(value, timed) + phases.get(n, ZERO) for n, value in enumerate(own))
        for own in form[:2]
    )
    return Checked(ClosedForm(values, values if form.values is form.regular else regular, definitions), flaw)


def _moving(definitions: Mapping[Symbol, Scalar]) -> dict[Symbol, Scalar]:
    """The definitions that depend on time, spelled out, since no name may stand for one inside an
    integral.
    """
    found: dict[Symbol, Scalar] = {}
    for name, value in definitions.items():
        if symbol_of(CLOCK) in (value := substituted(value, found)).symbols:
            found[name] = value
    return found


def _reductions(solver: BlockSolver, blocks: Sequence[Block]) -> Iterator[SecondOrder]:
    slopes = {coordinate_symbol(n): solver.explicit(rate) for n, rate in enumerate(solver.rates)}
    for (n, *others), kind in blocks:
        if kind == "riccati" and not others and n not in solver.solved:
            with suppress(NotFound):
                yield second_order(n, slopes[coordinate_symbol(n)], slopes)


def obeys(solution: TimeSolution, rates: Sequence[Scalar]) -> bool:
    """Whether each Λ starts at zero and has the right derivative, at values of both signs and
    several sizes.
    """
    form, solved = solution.form, [n for n in range(len(rates)) if n not in solution.unsolved]
    known = {**form.definitions, **{coordinate_symbol(n): form.regular[n] for n in solved}}
    slopes = {coordinate_symbol(n): rate for n, rate in enumerate(rates)}
    for name, value in _moving(form.definitions).items():
        slopes[name] = time_derivative(value)
    found = [time_derivative(form.regular[n], slopes) for n in solved]

    def sides(sample: Sample, elapsed: float) -> tuple[acb_mat, acb_mat]:
        start = Balls(sample)(solution.start)
        now, then = (
            Balls(sample._replace(fixed={symbol_of(CLOCK): start + shift}), known.items())
            for shift in (elapsed, 0)
        )
        starts = [then(form.regular[n]) for n in solved]
        return (
            acb_mat([[1, *map(now, found), *(z if z.is_finite() else 0 for z in starts)]]),
            acb_mat([[1, *(now(rates[n]) for n in solved), *[0] * len(solved)]]),
        )

    samples = [(0, 1, 0.03), (1, 1, -0.05), (2, 0.1, 0.7), (3, 1, 2.9), (4, 4, -1.3)][
        : 3 if solution.flaw else 5
    ]
    verdicts = {compared(partial(sides, Sample(seed, size), time)) for seed, size, time in samples}
    return verdicts - {Verdict.UNKNOWN} == {Verdict.EQUAL}
