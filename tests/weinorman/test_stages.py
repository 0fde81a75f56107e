"""Compact equations, whose stages name their intermediate values."""

import json

import pytest
from algebra_zoo import shuffled
from truth import ad_of_matrices, assert_equations, sl


@pytest.mark.parametrize("source", ["osc", "su(5)", "so(7)", "sp(6)"])
def test_compact_has_the_same_blocks(cli, source):
    assert cli.json("solve", source, "--compact")["blocks"] == cli.json("solve", source)["blocks"]


def test_compact_grows_as_a_cube(cli):
    sizes = [len(cli("solve", f"su({n})", "--compact")) for n in (6, 12)]
    assert sizes[1] < 12 * sizes[0]


def test_named_pivots_when_minors_are_too_costly(cli):
    order = shuffled(63, 1)
    outcome = cli.run("solve", "su(8)", "--order", order, "--compact", "--format", "json")
    assert_equations(json.loads(outcome.out), ad_of_matrices(sl(8)))
    assert json.loads(outcome.out)["determinant"].count("chi") > 10
