"""`order: auto`."""

import pytest
from algebra_zoo import SEEDS, shuffled


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", ["su(4)", "gl(3)", "so(7)", "so(8)", "sp(6)", "osc", "osc-general"])
def test_automatic_order_undoes_a_shuffle(cli, family, seed):
    shown = cli.json("show", family, "table")
    names = [f"g{k}" for k in shuffled(len(shown["generators"]), seed).split(",")]
    entries = ", ".join(f"[g{i}, g{j}, g{k}, '{value}']" for i, j, k, value in shown["table"])
    path = cli.file(f"generators: [{', '.join(names)}]\nstructure_constants: [{entries}]\norder: auto")
    assert "nonlinear" not in {block["kind"] for block in cli.json("solve", path, "--compact")["blocks"]}
    assert "never vanishes" in cli("show", path, "det")


def test_automatic_order_says_when_there_is_none(cli):
    assert "symdyn basis" in cli.run("solve", "pauli", "--order", "auto").err
