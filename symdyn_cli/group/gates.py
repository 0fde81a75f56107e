"""The Λ_n with U = phase · G, for a gate or any other invertible matrix G."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, NotFound, Remedy
from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.effort import attempt
from symdyn_cli.exact.evaluate import generic_point, value_of
from symdyn_cli.exact.exponential import Exponential
from symdyn_cli.exact.graphs import has_cycle
from symdyn_cli.exact.linear import Matrix, Span, composed, entries, identity
from symdyn_cli.exact.scalar import ZERO, Scalar
from symdyn_cli.exact.trees import Role
from symdyn_cli.group.entrywise import EntryEquation, Inconsistent, ProductEntries, solutions
from symdyn_cli.group.rank_one import rank_one_equations
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.weinorman.premises import Premises, premises_of
from symdyn_cli.weinorman.system import System

LIMIT = symbol("s", Role.TIME, real=True)


class Gate(NamedTuple):
    """U = exp(log_phase) · reached, where `reached` is the target itself or tends to it as s → ∞."""

    coefficients: tuple[Scalar, ...]
    log_phase: Scalar
    target: Matrix
    reached: Matrix
    divergent: tuple[int, ...]
    premises: Premises

    @property
    def limit(self) -> bool:
        """Whether U only tends to the target."""
        return self.reached is not self.target


def no_factorization() -> LimitError:
    """The refusal for a gate that no method reached."""
    return LimitError(
        "No factorization of this gate was found in this basis and order: either it lies outside the group, "
        "or the order is past the limit of those that can be solved one coefficient at a time.",
        ("A Cartan-Weyl order, as a family has, reaches all of its group.", Remedy.NEW_BASIS),
    )


def gate_candidates(system: System, gate: Matrix) -> Iterator[Gate]:
    """Candidates for Π exp(Λ_n g_n) = phase · gate, which must be checked before they are shown."""
    algebra = system.ordered()
    matrices, size = algebra.matrices(), algebra.space.matrix_size or 0
    _check_membership(algebra, matrices, gate, size)
    unit = identity(range(size))
    # The phase is one more factor, exp(Λ · 1), unless the algebra already holds the identity.
    extra = [] if entries(unit) in Span(map(entries, matrices)) else [unit]
    for used in _subsets(algebra, matrices, gate):
        try:
            with attempt(limits.CLOSED_FORM_WORK):
                whole = len(used) == len(algebra)
                solver = _GateSolver(algebra if whole else None, [*(matrices[n] for n in used), *extra], size)
                if whole and not entries(gate).keys() <= solver.product.entries.keys():
                    raise _outside("it has an entry where every U has zero.")
                reached, found = solver.reach(gate)
        except NotFound:
            continue
        for values in found:
            given = dict(zip(used, values))
            coefficients = tuple(given.get(n, ZERO) for n in range(len(algebra)))
            divergent = tuple(n for n, value in enumerate(coefficients) if _diverges(value))
            premises = premises_of(system.algebra, [*coefficients, *entries(reached).values()])
            yield Gate(coefficients, -values[-1] if extra else ZERO, gate, reached, divergent, premises)


def _subsets(algebra: Algebra, matrices: list[Matrix], gate: Matrix) -> Iterator[Sequence[int]]:
    """The factors to try. Among rotations, those that commute with the gate are few and often enough."""
    commuting = [
        n for n, m in enumerate(matrices) if entries(composed(m, gate)) == entries(composed(gate, m))
    ]
    if len(commuting) < len(algebra) and any(map(has_cycle, algebra.ad)):
        yield [n for n in commuting if algebra.ad[n].keys().isdisjoint(commuting)]
    yield range(len(algebra))


def _outside(reason: str) -> InputError:
    hint = "Add generators, or use the family su(N), which reaches every gate."
    return InputError(f"The gate lies outside the group: {reason}", hint)


def _check_membership(algebra: Algebra, matrices: list[Matrix], gate: Matrix, size: int) -> None:
    if len(Span(gate.values())) < size:
        raise InputError(
            "The matrix is not invertible, so no product of exponentials equals it.", "Check its entries."
        )
    span = Span(entries(composed(matrix, gate)) for matrix in matrices)
    for name, matrix in zip(algebra.names, matrices):
        if entries(composed(gate, matrix)) not in span:
            raise _outside(f"G {name} G⁻¹ is not in the algebra.")


class _GateSolver:
    def __init__(self, algebra: Algebra | None, matrices: list[Matrix], size: int) -> None:
        self.algebra, self.matrices, self.size = algebra, matrices, size
        self.product = ProductEntries(matrices, size)

    def reach(self, gate: Matrix) -> tuple[Matrix, list[list[Scalar]]]:
        """Where a pivot vanishes, nudge the gate by exp(g/s) for the g that gets furthest, and go on."""
        progress, found = self._attempt(gate)
        while not found:
            best = progress, gate
            for nudge in self._nudges():
                nudged = composed(gate, nudge)
                further, found = self._attempt(nudged)
                if found or further > best[0]:
                    best = further, nudged
                if found:
                    break
            if best[1] is gate:
                raise NotFound
            progress, gate = best
        return gate, found

    def _nudges(self) -> Iterator[Matrix]:
        for matrix in self.matrices:
            exponential = Exponential(matrix)
            if not any(term.rate for term in exponential.terms):
                yield identity(range(self.size)) | exponential.at(1 / LIMIT)

    def _attempt(self, gate: Matrix) -> tuple[int, list[list[Scalar]]]:
        equations = self._adjoint_equations(gate) + self.product.equations(gate)
        found: list[list[Scalar]] = []
        try:
            found += islice(solutions(equations, len(self.matrices)), limits.GATE_BRANCHES)
        except Inconsistent as failure:
            return failure.progress, found
        return len(self.matrices), found

    def _adjoint_equations(self, gate: Matrix) -> list[EntryEquation]:
        """Only where the generators rotate: a Cartan-Weyl basis does better with the entries alone."""
        if self.algebra is None or len(self.algebra) > 6 or not any(map(has_cycle, self.algebra.ad)):
            return []
        own = self.matrices[: len(self.algebra)]
        span = Span(entries(composed(matrix, gate)) for matrix in own)
        adjoint = {n: span.expressed(entries(composed(gate, matrix))) for n, matrix in enumerate(own)}
        return rank_one_equations(self.algebra, adjoint)


def _diverges(value: Scalar) -> bool:
    point = generic_point([value])
    small, large = (abs(value_of(value, point | {symbol_of(LIMIT): s})) for s in (1e4, 1e8))
    return large > small + 0.5
