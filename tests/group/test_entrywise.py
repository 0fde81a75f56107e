"""Π exp(Λ_n g_n) = G solved entry by entry, against matrix exponentials."""

import numpy as np
import pytest
from algebra_zoo import ZOO
from exact_values import as_columns
from truth import LADDER, close, product, sl

from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.scalar import ZERO
from symdyn_cli.group.entrywise import Inconsistent, ProductEntries, solutions


def candidates(matrices, target, origin=None):
    entries = ProductEntries([as_columns(matrix) for matrix in matrices], len(matrices[0]))
    return list(solutions(entries.equations(target), len(matrices), origin))


@pytest.mark.parametrize(
    ("matrices", "target"),
    [
        (LADDER, [[2, 3], [1, 2]]),
        (LADDER[[0, 2, 1]], [[1j, 2], [-1, 1j]]),
        (ZOO["heisenberg"], [[1, 2, 3], [0, 1, 5], [0, 0, 1]]),
        (ZOO["gl2"], [[1, 2], [3, 4j]]),
        (sl(3), [[1, 2, 3], [0, 1, 4], [1, 3, 8]]),
    ],
    ids=["sl2", "sl2-reordered", "heisenberg", "gl2", "sl3"],
)
def test_some_candidate_multiplies_out_to_the_target(matrices, target):
    products = [product(matrices, map(value_of, found)) for found in candidates(matrices, as_columns(target))]
    assert any(np.allclose(matrix, target) for matrix in products)


def test_with_an_origin_the_one_candidate_vanishes_there():
    x = symbol("x")
    target = {0: {0: 1 + x, 1: x}, 1: {0: -x, 1: 1 - x}}
    (found,) = candidates(LADDER, target, {symbol_of(x): ZERO})
    close([value_of(value, {symbol_of(x): 0}) for value in found], 0)
    close(
        product(LADDER, [value_of(value, {symbol_of(x): 0.3}) for value in found]), [[1.3, -0.3], [0.3, 0.7]]
    )


def test_a_target_with_a_vanishing_pivot_is_inconsistent():
    with pytest.raises(Inconsistent):
        candidates(LADDER, as_columns([[0, 1], [-1, 0]]))
