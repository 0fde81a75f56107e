"""The matrices on the way to the equations, for an algebra numbered by position.

Column j of each sparse matrix here is row j of the paper's Υ, b and ξ (arXiv:2503.22061).
"""

from collections.abc import Sequence

from symdyn_cli.errors import Remedy
from symdyn_cli.exact.linear import Matrix, entries, identity
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.lie.algebra import Algebra, check_entries
from symdyn_cli.weinorman.system import check_terms, coordinate, exponential_of, product_of, through


def transverse_matrices(algebra: Algebra) -> Sequence[Matrix]:
    """Υⁿ, whose row j holds [g_n, g_j]."""
    check_entries(len(algebra) ** 3, "The matrices Υ")
    return algebra.ad


def bch_matrices(algebra: Algebra) -> list[Matrix]:
    """bⁿ = exp(Λ_n Υⁿ), whose row j holds exp(Λ_n g_n) g_j exp(−Λ_n g_n)."""
    check_entries(len(algebra) ** 3, "The BCH matrices")
    unit = identity(range(len(algebra)))
    return [unit | factor for factor in _factors(algebra.ad, algebra.names)]


def coupling_matrix(algebra: Algebra) -> Matrix:
    """ξ, whose row n is row n of bⁿ⁻¹ ⋯ b² b¹."""
    check_entries(len(algebra) ** 2, "ξ")
    factors, rows = _factors(algebra.ad[:-1], algebra.names), {}
    for n in range(len(algebra)):
        rows[n] = through(reversed(factors[:n]), {n: ONE})
        check_terms(entries(rows).values(), Remedy.COMPACT)
    return rows


def evolution_operator(algebra: Algebra) -> Matrix:
    """U = Π exp(Λ_n g_n), in the algebra's own matrices."""
    return product_of(_factors(algebra.matrices(), algebra.names), algebra.space.matrix_size or 0)


def _factors(matrices: Sequence[Matrix], names: Sequence[str]) -> list[Matrix]:
    return [exponential_of(matrix, names[n]).at(coordinate(n)) for n, matrix in enumerate(matrices)]
