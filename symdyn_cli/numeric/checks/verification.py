"""Exact results, as they will be printed, tested against their definitions in floating point."""

import cmath
from collections.abc import Iterable, Sequence
from functools import reduce
from math import prod

import numpy as np
from scipy.linalg import expm

from symdyn_cli.exact.evaluate import Point, generic, value_of, with_definitions
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.linear import Matrix, Vector
from symdyn_cli.exact.scalar import ZERO, Scalar
from symdyn_cli.exact.trees import Role, Symbol
from symdyn_cli.group.gates import Gate
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.representation import faithful_matrices
from symdyn_cli.lie.structure import is_solvable
from symdyn_cli.numeric.arrays import (
    Array,
    at_point,
    dense_matrix,
    dense_vector,
    random_complex,
    remembering,
    touched_block,
)
from symdyn_cli.numeric.charts.chart import Chart
from symdyn_cli.numeric.charts.paths import coordinates_of
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.premises import Premises
from symdyn_cli.weinorman.system import System, coordinate_symbol

TOLERANCE = 1e-8
_MATRIX_SIZE = 64


def sample_point(
    system: System, values: Iterable[Scalar], seed: int, scale: float = 1
) -> dict[Symbol, complex]:
    """Parameters of the algebra are near 1. Other symbols are near `scale`, and complex unless real."""
    algebra = system.algebra
    own = {symbol for element in algebra.elements for value in element.values() for symbol in value.symbols}
    own |= {symbol for value in algebra.constants if value.rational is None for symbol in value.symbols}
    point: dict[Symbol, complex] = {symbol: generic(symbol, seed) for symbol in own}
    pending = [(value, False) for value in values]
    for value, inside_function in pending:
        for atom in value.atoms:
            pending += [(x, inside_function or atom.function != "conjugate") for x in atom.arguments]
            if (symbol := atom.symbol) and symbol not in own and atom.symbols:
                size, turn = scale * generic(symbol, seed), generic(symbol, seed + 1)
                if atom.real or inside_function:  # the argument of step or erf must be real
                    point[symbol] = size
                point.setdefault(symbol, size * cmath.exp(2j * cmath.pi * turn))
    return point


def equation_residual(system: System, equations: Equations, seeds: int = 3) -> float:
    """The largest relative miss in Σ x_n Ad(e_1 … e_n−1) g_n = η and in det ξ, at random points."""
    algebra, eta = system.ordered(), system.by_position(system.eta)
    size, worst = len(algebra), 0.0
    for seed in range(seeds if size <= 100 else 1):
        point = sample_point(system, eta.values(), seed)
        number = remembering(at_point(point))
        blocks = [touched_block(ad, number) for ad in algebra.ad]
        scales = np.array([max(1, np.abs(block).max(initial=0)) for _, block in blocks])
        coordinates = random_complex(seed, size) / scales * min(0.3, 2 / size**0.5)
        point |= {coordinate_symbol(n): complex(z) for n, z in enumerate(coordinates)}
        point = with_definitions(point, equations.premises.definitions)
        xi = np.eye(size, dtype=complex)
        for n, (indices, block) in reversed(list(enumerate(blocks))):
            if len(indices):
                xi[indices, n + 1 :] = expm(coordinates[n] * block) @ xi[indices, n + 1 :]
        rates = np.array([value_of(rate, point) for rate in equations.rates])
        given = dense_vector(eta, size, number)
        miss = np.abs(xi @ rates - given).max() / (np.abs(given).max() or 1)
        exponent, factors, _ = equations.determinant
        determinant = cmath.exp(value_of(exponent, point)) * prod(value_of(f, point) ** k for f, k in factors)
        worst = max(worst, float(miss), abs(determinant / np.linalg.det(xi) - 1))
    return float(worst)


def same_element(system: System, point: Point, first: list[Array], second: list[Array]) -> bool:
    """Whether two products of exponentials agree. Each exponent is a vector by position."""
    algebra, number = system.ordered(), remembering(at_point(point))
    if faithful := _faithful(algebra):
        matrices, size = np.array([dense_matrix(m, faithful[1], number) for m in faithful[0]]), faithful[1]
        return _agree(
            *(_product([np.tensordot(x, matrices, 1) for x in side], size) for side in (first, second))
        )
    # Without matrices, first · second⁻¹ must bring the coordinates back to zero, central ones included.
    loop = [x for x in [*first, *(-x for x in reversed(second))] if x.any()]
    ends = coordinates_of(Chart(algebra, number), loop)
    return ends is not None and bool(
        np.abs(ends).max() < 10 * TOLERANCE * max([1, *(np.abs(x).max() for x in loop)])
    )


def _faithful(algebra: Algebra) -> tuple[list[Matrix], int] | None:
    """The adjoint representation of a simple algebra cannot tell U from −U, so it will not do."""
    size = algebra.space.matrix_size
    if size is not None and size <= _MATRIX_SIZE:
        return algebra.matrices(), size
    return faithful_matrices(algebra) if is_solvable(algebra) else None


def _product(exponents: Sequence[Array], size: int) -> Array:
    with np.errstate(all="ignore"):
        return reduce(np.matmul, map(expm, exponents), np.eye(size, dtype=complex))


def _agree(first: Array, second: Array) -> bool:
    return bool(np.abs(first - second).max() <= TOLERANCE * np.abs(second).max() < np.inf)


def _values(scalars: Iterable[Scalar], point: Point, premises: Premises) -> Array | None:
    try:
        extended = with_definitions(point, premises.definitions)
        values = np.array([value_of(value, extended) for value in scalars], complex)
    except (ArithmeticError, ValueError):
        return None
    return values if np.isfinite(values).all() else None


def _points(system: System, vectors: Sequence[Vector]) -> list[dict[Symbol, complex]]:
    values = [value for vector in vectors for value in vector.values()]
    # Closed forms hold on the branch of the identity, and how near that is depends on the constants.
    number = at_point(sample_point(system, [], 0))
    largest = max([1, *(abs(number(value)) for value in system.algebra.constants)])
    varying = [value for value in values if value.symbols]
    scale = 0.25 / largest / max(1, len(values)) ** 0.5
    for _ in range(12):  # an exponent such as 100 r needs a smaller r
        sizes = [
            max([0, *(abs(value_of(v, sample_point(system, values, 0, s))) for v in varying)])
            for s in (scale, scale / 8)
        ]
        if sizes[0] * largest < 0.5 or sizes[1] > 0.5 * sizes[0]:
            break
        scale /= 8
    return [sample_point(system, values, seed, scale) for seed in (0, 2)]


def factorization_holds(
    system: System, exponent: Vector, solution: Sequence[Scalar], premises: Premises
) -> bool:
    """Whether Π exp(Λ_n g_n) = exp(X) at small values of the symbols."""
    for point in _points(system, [exponent]):
        values = _values(solution, point, premises)
        given = dense_vector(system.by_position(exponent), len(solution), at_point(point))
        if values is None:
            return False
        # Large factors may cancel too much to multiply out, and then the integrated Λ settle it.
        if not same_element(system, point, list(np.diag(values)), [given]):
            integrated = coordinates_of(Chart(system.ordered(), at_point(point)), [given])
            if integrated is None or not _agree(values, integrated):
                return False
    return True


def combination_holds(system: System, a: Vector, b: Vector, z: Vector, premises: Premises) -> bool:
    """Whether e^A e^B = e^Z at small values of the symbols."""
    for point in _points(system, [a, b]):
        values = _values((z.get(k, ZERO) for k in system.order), point, premises)
        given = [dense_vector(system.by_position(x), len(system.order), at_point(point)) for x in (a, b)]
        if values is None or not same_element(system, point, given, [values]):
            return False
    return True


def gate_holds(system: System, gate: Gate) -> bool:
    """Whether U = phase · G at a generic point."""
    algebra = system.ordered()
    size = range(algebra.space.matrix_size or 0)
    reached = [[gate.reached.get(j, {}).get(i, ZERO) for j in size] for i in size]
    flat = [*reached, gate.coefficients, [exp(gate.log_phase)]]
    symbols = {own for row in flat for value in row for own in value.symbols}
    point = {
        own: 3 * generic(own) if own.role == Role.TIME else generic(own) / 2 for own in symbols
    } | sample_point(system, [], 0)
    rows = [values for row in flat if (values := _values(row, point, gate.premises)) is not None]
    if len(rows) < len(flat):
        return False
    *target, coefficients, phase = rows
    matrices = [dense_matrix(matrix, len(target), at_point(point)) for matrix in algebra.matrices()]
    return _agree(
        _product([z * m for z, m in zip(coefficients, matrices)], len(target)), phase[0] * np.array(target)
    )


def numerical_factorization(system: System, exponent: Vector) -> Array | None:
    """Λ_n for an exponent that is all numbers; None on a pole."""
    algebra = system.ordered()
    given = dense_vector(system.by_position(exponent), len(algebra), at_point({}))
    return coordinates_of(Chart(algebra, at_point({})), [given])
