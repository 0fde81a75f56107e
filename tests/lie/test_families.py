"""The classical families."""

import numpy as np
import pytest
from truth import Point, ad_of_matrices, assert_equations, close


@pytest.mark.parametrize(
    ("family", "factors"),
    [
        ("sl(3)", ["A2"]), ("gl(3)", ["A2"]), ("u(2)", ["A1"]), ("so(2)", []), ("so(3)", ["A1"]),
        ("so(4)", ["A1", "A1"]), ("so(7)", ["B3"]), ("so(8)", ["D4"]), ("so(3,1)", ["A1", "A1"]),
        ("so(2,3)", ["C2"]), ("so(1,5)", ["A3"]), ("sp(2)", ["A1"]), ("sp(6)", ["C3"]),
    ],
)  # fmt: skip
def test_families(cli, family, factors):
    shown, result = cli.json("show", family, "generators"), cli.json("solve", family)
    assert_equations(result, ad_of_matrices(Point(shown)(shown["matrices"])))
    assert "nonlinear" not in {block["kind"] for block in result["blocks"]}
    assert cli.json("check", family)["factors"] == factors


@pytest.mark.parametrize("basis", ["cartan-weyl", "rotations"])
def test_orthogonal_generators_keep_the_metric(cli, basis):
    shown, metric = (
        cli.json("show", cli.file(f"family: so(3,2)\nbasis: {basis}"), "generators"),
        np.diag([1, 1, 1, -1, -1]),
    )
    for generator in Point(shown)(shown["matrices"]):
        close(generator.T @ metric + metric @ generator, 0)


@pytest.mark.parametrize(
    ("family", "dimension", "center", "radical", "factors"),
    [
        ("su(2,1)", 8, 0, 0, ["A2"]),
        ("se(3)", 6, 0, 3, ["A1"]),
        ("heisenberg(2)", 5, 1, 5, []),
        ("poincare(4)", 10, 0, 4, ["A1", "A1"]),
        ("su(2)+u(1)", 4, 1, 1, ["A1"]),
    ],
)
def test_families_with_a_signature_or_a_radical(cli, family, dimension, center, radical, factors):
    result = cli.json("check", family)
    found = [result[key] for key in ("dimension", "center", "radical", "factors", "passed")]
    assert found == [dimension, center, radical, factors, True]
