"""Linear systems with polynomial entries, against NumPy at a point."""

import numpy as np
import pytest
from exact_values import as_array, as_vector
from truth import close

from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.evaluate import value_of, with_definitions
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.linear import from_entries
from symdyn_cli.exact.radicals import sqrt
from symdyn_cli.exact.scalar import ONE, ZERO
from symdyn_cli.exact.systems import is_unit, solve_system, unnamed

x, y = symbol("x"), symbol("y")
POINT = {symbol_of(x): 0.3 + 0.2j, symbol_of(y): -0.7 + 0.1j}
SIZE, TARGET = 5, [1, 0, -2, 3, 1j]


def random_columns(seed):
    """A sparse matrix that is the identity at x = y = 0."""
    draw, terms = np.random.default_rng(seed).choice, [ZERO, ZERO, ZERO, x, -y, x * y, 2 * x + y]
    values = {(i, j): terms[draw(len(terms))] + int(i == j) for i, j in np.ndindex(SIZE, SIZE)}
    return from_entries({at: value for at, value in values.items() if value})


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("named", "any_pivot"), [(False, False), (True, False), (True, True)])
def test_the_solution_and_the_determinant(seed, named, any_pivot):
    columns, definitions = random_columns(seed), []

    def name(value):
        if len(value) < 2:
            return value
        own = symbol(f"n{len(definitions)}")
        definitions.append((symbol_of(own), value))
        return own

    found = solve_system(columns, as_vector(TARGET), name if named else unnamed, any_pivot)
    point = with_definitions(POINT, definitions)
    matrix = np.transpose([as_array(columns[j], SIZE, POINT) for j in range(SIZE)])
    close(as_array(found.solution, SIZE, point), np.linalg.solve(matrix, TARGET))
    close(np.prod([value_of(factor, point) for factor in found.determinant]), np.linalg.det(matrix))


def test_a_diagonal_entry_that_is_no_factor_of_the_determinant_is_no_denominator():
    columns = {0: {0: 1 + x, 1: x}, 1: {0: -x, 1: 1 - x}}
    found = solve_system(columns, {0: ONE}, unnamed)
    assert found.solution == {0: 1 - x, 1: -x} and found.determinant == [ONE]


def test_a_unit_is_what_never_vanishes():
    assert all(map(is_unit, [ONE, -3 * exp(x), exp(x - y), 1 + sqrt(2 * ONE)]))
    assert not any(map(is_unit, [ZERO, x, x * exp(y), 1 + exp(x), exp(x) - exp(y)]))
