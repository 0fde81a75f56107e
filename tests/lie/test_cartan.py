"""New bases, in which the equations decouple."""

import numpy as np
import pytest
from algebra_zoo import SEEDS, ZOO, sheared
from truth import Point, ad_of_matrices, ad_of_table, assert_equations, matrix_file


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ZOO)
def test_a_new_basis_decouples(cli, name, seed):
    matrices = sheared(ZOO[name], seed, shears=2 + seed % 4)
    found = cli.json("basis", cli.file(matrix_file(matrices)), "--save", "new.yaml")
    result = cli.json("solve", "new.yaml")
    assert_equations(result, ad_of_matrices(np.tensordot(Point(found)(found["change"]), matrices, 1)))
    assert "nonlinear" not in {block["kind"] for block in result["blocks"]}
    assert "never vanishes" in cli("show", "new.yaml", "det")


def test_a_new_basis_with_symbolic_constants(cli):
    path = cli.file(
        "parameters: [k]\ngenerators: [A, B, C]\ncommutators: {'A, B': k C, 'B, C': A, 'C, A': B}"
    )
    found = cli.json("basis", path, "--save", "new.yaml")
    change, ad = Point(found, k=1.7)(found["change"]), ad_of_table(cli.json("show", path, "table"), k=1.7)
    assert_equations(cli.json("solve", "new.yaml"), ad_of_matrices(np.tensordot(change, ad, 1)), k=1.7)
