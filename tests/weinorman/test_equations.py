"""The equations against their definition, in any basis and order."""

import pytest
from algebra_zoo import SEEDS, ZOO, sheared, shuffled
from truth import (
    Point,
    ad_of_matrices,
    ad_of_table,
    assert_blocks,
    assert_equations,
    close,
    matrix_file,
    small,
)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ZOO)
def test_random_bases_and_orders(cli, name, seed):
    matrices = sheared(ZOO[name], seed, shears=seed % 3)
    path, order = cli.file(matrix_file(matrices)), shuffled(len(matrices), seed)
    expanded, compact = (cli.json("solve", path, "--order", order, *flag) for flag in ([], ["--compact"]))
    for result in (expanded, compact):
        assert_equations(result, ad_of_matrices(matrices))
    assert_blocks(expanded)
    assert expanded["definitions"] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_oscillators_in_random_orders(cli, seed):
    result = cli.json("solve", "osc", "--order", shuffled(11, seed))
    assert_equations(result, ad_of_table(cli.json("show", "osc", "table")))
    assert_blocks(result)


@pytest.mark.parametrize(
    ("text", "flags"), [("su(3)\nbasis: gell-mann", []), ("su(4)\nbasis: pauli", ["--compact"])]
)
def test_bases_that_do_not_decouple(cli, text, flags):
    path = cli.file(f"family: {text}")
    shown = cli.json("show", path, "generators")
    assert_equations(cli.json("solve", path, *flags), ad_of_matrices(Point(shown)(shown["matrices"])))


SYMBOLIC = "parameters: [a, b]\ngenerators: [T, P, Q]\ncommutators: {{'[T, P]': {}, '[T, Q]': {}}}"


@pytest.mark.parametrize(
    ("first", "second", "assumed"),
    [
        ("a P + Q", "b Q", ["a - b"]),
        ("a Q", "-b P", None),
        ("a P + b Q", "-b P + a Q", []),
        ("P/a", "sqrt(b) Q", None),
    ],
)
@pytest.mark.parametrize("order", ["1,2,3", "2,1,3"])
def test_eigenvalues_in_the_parameters(cli, first, second, assumed, order):
    path = cli.file(SYMBOLIC.format(first, second))
    result = cli.json("solve", path, "--order", order)
    for values in ({"a": 0.7, "b": 1.9}, {"a": -0.4 + 0.3j, "b": -1.1}):
        assert_equations(result, ad_of_table(cli.json("show", path, "table"), **values), **values)
    assert assumed is None or order != "1,2,3" or result["assumptions"] == assumed


def test_a_cubic_eigenvalue_is_refused_by_name(cli):
    path = cli.file("generators: [T, A, B, C]\ncommutators: {'T, A': B, 'T, B': C, 'T, C': A + B}")
    cli.refuses("solve", path, status=3, saying=["exponential of T", "last factor"])
    assert_equations(
        cli.json("solve", path, "--order", "A,B,C,T"), ad_of_table(cli.json("show", path, "table"))
    )


def test_set_fixes_an_eta_and_equation_linear_drops_the_i(cli):
    assert cli.json("solve", "su2", "--set", "eta3=0")["equations"] == ["Lambda1*eta2 + eta1", "eta2", "0"]
    assert "\n  Λ̇₁ = γ(t)" in cli("solve", "fokker-planck")


@pytest.mark.parametrize("name", ["su(5)", "gell-mann"])
def test_equations_too_long_to_group_have_the_same_values(cli, monkeypatch, name):
    names = {"Lambda": small(24, 1), "eta": small(24, 2)}
    grouped = cli.json("solve", name)
    monkeypatch.setattr("symdyn_cli.render.formulas.equations.GROUPED_TERMS", 1)
    flat = cli.json("solve", name)
    assert flat["equations"] != grouped["equations"]
    close(*(Point(result, **names)(result["equations"]) for result in (flat, grouped)))
