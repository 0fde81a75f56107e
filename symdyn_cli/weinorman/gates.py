"""The Λ_n with U = phase · G, for a gate or any other invertible matrix G."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from flint import fmpq

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.atoms import PI, I, symbol, symbol_of
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.evaluate import generic_point, value_of
from symdyn_cli.exact.exponential import Exponential
from symdyn_cli.exact.expr import Expr, Role
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.graphs import has_cycle
from symdyn_cli.exact.layout import layout
from symdyn_cli.exact.linear import Matrix, Span, composed, entries, identity, transposed
from symdyn_cli.exact.radicals import rational_sqrt
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.weinorman.matching import Equation, Inconsistent, Product, solutions
from symdyn_cli.weinorman.rank_one import rank_one_equations
from symdyn_cli.weinorman.sheet import Footing, Rows, Sheet
from symdyn_cli.weinorman.system import System

LIMIT = symbol("s", Role.TIME, real=True)
BRANCHES = 64


def _permutation(*images: int) -> Matrix:
    return {column: {row: ONE} for column, row in enumerate(images)}


def named_gates() -> dict[str, Matrix]:
    root = rational_sqrt(fmpq(1, 2))
    return {
        "I": _permutation(0, 1),
        "X": _permutation(1, 0),
        "Y": {0: {1: I}, 1: {0: -I}},
        "Z": {0: {0: ONE}, 1: {1: -ONE}},
        "H": {0: {0: root, 1: root}, 1: {0: root, 1: -root}},
        "S": {0: {0: ONE}, 1: {1: I}},
        "T": {0: {0: ONE}, 1: {1: exp(I * PI / 4)}},
        "CNOT": _permutation(0, 1, 3, 2),
        "CZ": _permutation(0, 1, 2) | {3: {3: -ONE}},
        "SWAP": _permutation(0, 2, 1, 3),
        "ISWAP": {0: {0: ONE}, 1: {2: I}, 2: {1: I}, 3: {3: ONE}},
        "TOFFOLI": _permutation(0, 1, 2, 3, 4, 5, 7, 6),
    }


@dataclass(frozen=True)
class Gate:
    """U = phase · reached, where `reached` is the gate itself or tends to it as s → ∞."""

    coefficients: tuple[Expr, ...]
    phase: Expr
    target: Rows
    reached: Rows
    limit: bool
    divergent: tuple[int, ...]
    footing: Footing


def no_factorization() -> LimitError:
    return LimitError(
        "No factorization of this gate was found in this basis and order: either it lies outside the group, "
        "or the order is past the limit of those that can be solved one coefficient at a time.",
        "A Cartan-Weyl order, as a family has and `symdyn basis --save` writes, reaches all of its group.",
    )


def gate_candidates(system: System, gate: Matrix) -> Iterator[Gate]:
    """Candidates, which must be checked before they are shown."""
    algebra = system.ordered()
    matrices, size = algebra.matrices(), algebra.ambient.matrix_size or 0
    _check_membership(algebra, matrices, gate, size)
    unit = identity(range(size))
    # The phase is one more factor, exp(Λ · 1), unless the algebra already holds the identity.
    extra = [] if entries(unit) in Span(map(entries, matrices)) else [unit]
    for used in _subsets(algebra, matrices, gate):
        try:
            with effort(limits.WORK // 6, "The gate"):
                whole = len(used) == len(algebra)
                solver = _Solver(algebra if whole else None, [*(matrices[n] for n in used), *extra], size)
                if whole and not entries(gate).keys() <= solver.product.entries.keys():
                    raise _outside("it has an entry where every U has zero.")
                reached, found = solver.reach(gate)
        except LimitError:
            continue
        for values in found:
            sheet, given = Sheet(system), dict(zip(used, values))
            coefficients = [given.get(n, ZERO) for n in range(len(algebra))]
            yield Gate(
                tuple(map(sheet.write, coefficients)),
                _phase(-values[-1] if extra else ZERO),
                sheet.write_matrix(transposed(gate), size),
                sheet.write_matrix(transposed(reached), size),
                reached is not gate,
                tuple(n for n, value in enumerate(coefficients) if _diverges(value)),
                sheet.footing(),
            )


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


class _Solver:
    def __init__(self, algebra: Algebra | None, matrices: list[Matrix], size: int) -> None:
        self.algebra, self.matrices, self.size = algebra, matrices, size
        self.product = Product(matrices, size)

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
                raise no_factorization()
            progress, gate = best
        return gate, found

    def _nudges(self) -> Iterator[Matrix]:
        for matrix in self.matrices:
            exponential = Exponential(matrix)
            if not any(mode.rate for mode in exponential.modes):
                yield identity(range(self.size)) | exponential.at(1 / LIMIT)

    def _attempt(self, gate: Matrix) -> tuple[int, list[list[Scalar]]]:
        equations = self._adjoint_equations(gate) + self.product.equations(gate)
        found: list[list[Scalar]] = []
        try:
            found += islice(solutions(equations, len(self.matrices)), BRANCHES)
        except Inconsistent as failure:
            return failure.progress, found
        return len(self.matrices), found

    def _adjoint_equations(self, gate: Matrix) -> list[Equation]:
        """Only where the generators rotate: a Cartan-Weyl basis does better with the entries alone."""
        if self.algebra is None or len(self.algebra) > 6 or not any(map(has_cycle, self.algebra.ad)):
            return []
        own = self.matrices[: len(self.algebra)]
        span = Span(entries(composed(matrix, gate)) for matrix in own)
        adjoint = {n: span.expressed(entries(composed(gate, matrix))) for n, matrix in enumerate(own)}
        return rank_one_equations(self.algebra, adjoint)


def _phase(exponent: Scalar) -> Expr:
    value = exp(exponent)
    return layout(value) if len(value) == 1 else trees.call("exp", layout(exponent))


def _diverges(value: Scalar) -> bool:
    point = generic_point([value])
    small, large = (abs(value_of(value, point | {symbol_of(LIMIT): s})) for s in (1e4, 1e8))
    return large > small + 0.5
