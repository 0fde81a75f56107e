"""What is accepted as a Lie algebra."""

from itertools import combinations

import numpy as np
import pytest
from exact_values import as_vector
from truth import X, Y, Z, matrix_file

from symdyn_cli.errors import InputError
from symdyn_cli.lie.algebra import from_table, numbered


def random_constants(size, seed):
    """γ[i, j, l], antisymmetric in i and j, with so few entries that the identity often holds."""
    generator, pairs = np.random.default_rng(seed), list(combinations(range(size), 2))
    constants = np.zeros((size,) * 3)
    for _ in range(generator.integers(2, 6)):
        constants[(*generator.choice(pairs), generator.integers(size))] = generator.choice([-1, 1])
    return constants - constants.transpose(1, 0, 2)


def jacobi_holds(constants):
    nested = np.einsum("bck,akl->abcl", constants, constants)
    return not (nested + nested.transpose(1, 2, 0, 3) + nested.transpose(2, 0, 1, 3)).any()


def is_accepted(constants):
    size = len(constants)
    try:
        from_table(numbered(size), {at: as_vector(constants[at]) for at in combinations(range(size), 2)})
    except InputError as error:
        assert "Jacobi" in error.cause
        return False
    return True


@pytest.mark.parametrize("size", [3, 4, 6])
def test_a_table_is_accepted_exactly_if_the_jacobi_identity_holds(size):
    tables = [random_constants(size, seed) for seed in range(200)]
    expected = list(map(jacobi_holds, tables))
    assert 20 < sum(expected) < 180 and list(map(is_accepted, tables)) == expected


def test_dependent_generators_are_refused_with_their_relation(cli):
    path = cli.file(matrix_file([X, Y, Z, X - 2 * Z]))
    cli.refuses("solve", path, saying=["not linearly independent", "g4 = g1 - 2 g3"])
