"""The equations against their definition, in any basis and order."""

import json

import numpy as np
import pytest
from algebra_zoo import SEEDS, ZOO, sheared, shuffled
from scipy.linalg import expm
from truth import (
    Point,
    ad_of_matrices,
    ad_of_table,
    assert_blocks,
    assert_equations,
    close,
    matrix_file,
    product,
    sl,
    small,
    xi_transposed,
)  # fmt: skip

from symdyn_cli.exact.functions import apply
from symdyn_cli.weinorman.determinant import determinant_of
from symdyn_cli.weinorman.stages import StagedSolution
from symdyn_cli.weinorman.system import coordinate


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


@pytest.mark.parametrize("source", ["osc", "su(5)", "so(7)", "sp(6)"])
def test_compact_has_the_same_blocks(cli, source):
    assert cli.json("solve", source, "--compact")["blocks"] == cli.json("solve", source)["blocks"]


def test_compact_grows_as_a_cube(cli):
    sizes = [len(cli("solve", f"su({n})", "--compact")) for n in (6, 12)]
    assert sizes[1] < 12 * sizes[0]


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
    ("text", "flags"), [("su(3)\nbasis: gell-mann", []), ("su(4)\nbasis: pauli", ["--compact"])]
)
def test_bases_that_do_not_decouple(cli, text, flags):
    path = cli.file(f"family: {text}")
    shown = cli.json("show", path, "generators")
    assert_equations(cli.json("solve", path, *flags), ad_of_matrices(Point(shown)(shown["matrices"])))


def test_named_pivots_when_minors_are_too_costly(cli):
    order = shuffled(63, 1)
    outcome = cli.run("solve", "su(8)", "--order", order, "--compact", "--format", "json")
    assert_equations(json.loads(outcome.out), ad_of_matrices(sl(8)))
    assert json.loads(outcome.out)["determinant"].count("chi") > 10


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


def test_a_hidden_exponential_is_not_reported_as_having_zeros():
    x = coordinate(0)
    hidden = determinant_of(StagedSolution(factors=[apply("cosh", x) - apply("sinh", x)]))
    assert hidden == (-x, (), False)


def test_set_fixes_an_eta_and_equation_linear_drops_the_i(cli):
    assert cli.json("solve", "su2", "--set", "eta3=0")["equations"] == ["Lambda1*eta2 + eta1", "eta2", "0"]
    assert "\n  Λ̇₁ = γ(t)" in cli("solve", "fokker-planck")


def test_every_object_in_another_order(cli):
    order, coordinates, rates = [3, 1, 8, 4, 2, 6, 5, 7], small(8, 1), small(8, 2)
    parts = ["adjoint", "bch", "xi", "det", "coupled", "teo"]
    result = cli.json("show", "su3", *parts, "--order", ",".join(map(str, order)))
    at, ad, p = Point(result, Lambda=coordinates, dLambda=rates), ad_of_matrices(sl(3)), np.array(order) - 1
    upsilon, xi = ad[np.ix_(p, p, p)].transpose(0, 2, 1), xi_transposed(ad, coordinates, order)
    close(at(result["adjoint"]), upsilon)
    close(at(result["bch"]), [expm(z * matrix) for z, matrix in zip(coordinates, upsilon)])
    close(at(result["xi"]), xi[p].T)
    close(at(result["determinant"]), np.linalg.det(xi[p]))
    close(at(result["coupled"]), 1j * xi @ rates)
    close(at(result["teo"]), product(sl(3), coordinates, order))


def test_factors_are_printed_in_their_order(cli):
    assert "U = exp(Λ₁ c† d†) exp(Λ₂(c† c + d† d − 1)) exp(Λ₃ d c)" in cli("solve", "bcs")
