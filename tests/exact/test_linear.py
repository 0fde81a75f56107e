"""Spans, relations and echelon forms, against NumPy."""

import numpy as np
import pytest
from exact_values import as_array, as_vector
from truth import close

from symdyn_cli.exact.atoms import symbol
from symdyn_cli.exact.linear import Span, echelon, relations
from symdyn_cli.exact.scalar import ONE

SIZE = 7
rank = np.linalg.matrix_rank


@pytest.fixture(params=range(6))
def rows(request):
    """Eight sparse rows of Gaussian integers, of rank four at most."""
    draw = np.random.default_rng(request.param).choice
    return draw([0, 0, 1, -1, 2], (8, 4)) @ draw([0, 0, 0, 1, -2, 3, 1j], (4, SIZE))


def raises_the_rank(rows):
    return list(np.diff([0, *(rank(rows[: k + 1]) for k in range(len(rows)))]) > 0)


def test_a_span_keeps_the_vectors_that_raise_its_rank(rows):
    span, kept = Span(), raises_the_rank(rows)
    assert [span.add(as_vector(row)) for row in rows] == kept
    close([as_array(vector, SIZE) for vector in span.vectors], rows[kept])


def test_coordinates_rebuild_a_vector_while_the_span_grows(rows):
    span = Span()
    for k, row in enumerate(rows):
        span.add(as_vector(row))
        inside = np.arange(1, k + 2) @ rows[: k + 1]
        basis = np.reshape([as_array(vector, SIZE) for vector in span.vectors], (-1, SIZE))
        close(as_array(span.coordinates(as_vector(inside)), len(span)) @ basis, inside)


def test_a_vector_differs_from_its_remainder_by_one_of_the_span(rows):
    span = Span(map(as_vector, rows))
    for probe in np.eye(SIZE):
        vector, inside = as_vector(probe), rank([*rows, probe]) == rank(rows)
        assert (vector in span) == (span.coordinates(vector) is not None) == inside
        assert rank([*rows, probe - as_array(span.remainder(vector), SIZE)]) == rank(rows)


def test_a_span_divides_by_a_symbol_only_if_it_must_and_says_so():
    a = symbol("a")
    assert Span([{0: a, 1: 2 * ONE}]).divisors == []
    assert Span([{0: ONE, 1: ONE}, {0: ONE, 1: a}]).divisors == [a - 1]


def test_relations_are_a_basis_of_the_null_space(rows):
    found = relations(map(as_vector, rows))
    close(np.array([as_array(weights, len(rows)) for weights in found]) @ rows, 0)
    assert [max(weights) for weights in found] == [
        k for k, new in enumerate(raises_the_rank(rows)) if not new
    ]
    assert all(weights[max(weights)] == 1 for weights in found)


@pytest.mark.parametrize("keys", [[0, 1, 2, 3, 4, 5, 6], [4, 6, 0, 5, 2, 1, 3]])
def test_the_echelon_basis_is_the_identity_on_the_first_independent_keys(rows, keys):
    pivots = np.array(keys)[raises_the_rank(rows.T[keys])]
    basis = [as_array(vector, SIZE) for vector in echelon(map(as_vector, rows), keys)]
    close(basis, np.linalg.pinv(rows[:, pivots]) @ rows)
