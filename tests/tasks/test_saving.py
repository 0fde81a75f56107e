"""Files that `reorder` and `basis` save."""

import pytest
from truth import close

from symdyn_cli.reading.documents.sources import examples


@pytest.mark.parametrize("target", ["new.yaml", "new.toml"])
def test_a_new_basis_carries_the_physics_over(cli, target):
    extra = "real: [w]\nhamiltonian: w Jz + cos(t) Jx\n"
    extra += "evolve: {time: [0, 2], values: {w: 1}, state: {Jz: 1/2}, observe: [Jy]}"
    path = cli.file(cli("examples", "lorentz") + extra)
    cli("basis", path, "--save", target)
    close(*(cli.json("evolve", file)["observables"]["Jy"] for file in (path, target)), 1e-8)


def test_a_new_basis_when_i_is_a_parameter(cli):
    path = cli.file("operators: {qubits: 1}\nparameters: [i, I]\nhamiltonian: i X0 + I Z0")
    cli("basis", path, "--save", "new.yaml")
    assert cli.json("solve", "new.yaml")["equations"] == cli.json("solve", path)["equations"]


@pytest.mark.parametrize("name", [name for name in examples() if name != "gell-mann"])
def test_every_example_survives_both_formats(cli, name):
    expected = cli("solve", name)
    cli("reorder", name, "--order", "...", "--save", "a.toml")
    cli("reorder", "a.toml", "--order", "...", "--save", "b.yaml")
    assert cli("solve", "a.toml") == cli("solve", "b.yaml") == expected


def test_saving_an_order_keeps_the_comments_and_what_set_fixes(cli, tmp_path):
    cli("reorder", "su11", "--order", "3,2,1", "--save", "a.toml")
    cli("reorder", "su2", "--order", "J-,...", "--save", "b.yaml")
    assert "# The algebra of squeezing" in (tmp_path / "a.toml").read_text("utf-8")
    assert (tmp_path / "b.yaml").read_text("utf-8") == cli("examples", "su2") + "order: [J-, J+, Jz]\n"
    text = cli("reorder", "rank-one", "--order", "2,1,3", "--set", "epsilon=-1", "--save", "c.yaml")
    assert cli("solve", "c.yaml") == text
