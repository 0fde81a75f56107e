"""`combine`, against matrix logarithms."""

import numpy as np
import pytest
from algebra_zoo import SOLVABLE
from scipy.linalg import expm, logm
from truth import LADDER, Point, X, Y, Z, close, matrix_file, sl, total


def test_combine_at_special_angles(cli):
    assert cli.json("combine", "pauli", "pi g1", "pi g2")["result"] == {"g3": "-pi"}
    assert cli.json("combine", "su2", "2 pi i Jz", "J+")["degree"] == 4


@pytest.mark.parametrize(
    ("matrices", "first", "second"),
    [
        (LADDER, [1, 0, 0], [0, 0, 1]),
        (LADDER, [1, 2, 3], [0, 1, -1]),
        (LADDER, [0, 1, 0], [1, 0, 0]),
        (LADDER, [1, 1, 0], [0, 1, 0]),
        (LADDER, [0, 1, 0], [0, 2, 0]),
        ([X, Y, Z, np.eye(2)], [1j, 0, 0, 1], [0, 0, 1j, 2]),
        (SOLVABLE["nilpotent4"], [1, 0, 0, 1, 0, 0], [0, 1, 0, 2, 0, 1]),
        (SOLVABLE["oscillator"], [1, 0, 1, 0], [1, 0, -1, 0]),
    ],
)
def test_combine_in_closed_form(cli, matrices, first, second):
    def written(symbol, weights):
        return " + ".join(f"{symbol} ({z}) g{k}" for k, z in enumerate(weights, 1))

    result = cli.json("combine", cli.file(matrix_file(matrices)), written("x", first), written("y", second))
    assert result["degree"] is None
    expected = logm(expm(0.2 * total(first, matrices)) @ expm((0.1 + 0.2j) * total(second, matrices)))
    close(total(Point(result, x=0.2, y=0.1 + 0.2j)(result["result"]), matrices), expected)


def test_the_footnotes_counterexample(cli):
    result = cli.json(
        "combine", cli.file("parameters: [u]\ngenerators: [X, Y]\ncommutators: {'X, Y': u Y}"), "X", "Y"
    )
    close(Point(result, u=0.7)(result["result"]), [1, 0.7 / (1 - np.exp(-0.7))])


@pytest.mark.parametrize("degree", [1, 2, 5, 8])
def test_the_series_is_right_to_its_degree(cli, degree):
    result, g = cli.json("combine", "su3", "x (g1 + g4 + g8)", "x (g3 + g6 + g7)", "--degree", degree), sl(3)

    def miss(x):
        exact = logm(expm(x * (g[0] + g[3] + g[7])) @ expm(x * (g[2] + g[5] + g[6])))
        return abs(total(Point(result, x=x)(result["result"]), g) - exact).max()

    assert result["degree"] == degree
    assert np.log2(miss(0.2) / miss(0.1)) == pytest.approx(degree + 1, abs=0.4)
