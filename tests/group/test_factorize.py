"""`factorize`, against matrix exponentials."""

import numpy as np
import pytest
from algebra_zoo import SEEDS, SIMPLE, SOLVABLE, sheared, shuffled
from scipy.linalg import expm
from truth import LADDER, Point, X, Y, Z, close, complexes, matrix_file, product, sl, small, total


def assert_factorizes(result, matrices, exponent, **values):
    assert result["solution"] is not None
    coordinates = Point(result, **values)(result["solution"])
    close(product(matrices, coordinates, result["order"]), expm(total(exponent, matrices)))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", [name for name in SIMPLE | SOLVABLE if name != "nested-roots"])
def test_rank_one_and_solvable_algebras_in_any_order(cli, name, seed):
    matrices = sheared(SIMPLE[name], seed, seed % 4) if name in SIMPLE else SOLVABLE[name]
    exponent = small(len(matrices), seed, 0.1)
    result = cli.json("factorize", cli.file(matrix_file(matrices)), "--order", shuffled(len(matrices), seed))
    assert_factorizes(result, matrices, exponent, lambda_=exponent)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["affine", "heisenberg"])
def test_solvable_algebras_in_skew_bases(cli, name, seed):
    matrices = sheared(SOLVABLE[name], seed, 2)
    exponent = small(len(matrices), seed, 0.1)
    assert_factorizes(
        cli.json("factorize", cli.file(matrix_file(matrices))), matrices, exponent, lambda_=exponent
    )


def test_the_closed_form_is_finite_where_nu_vanishes(cli):
    assert_factorizes(cli.json("factorize", "su2"), LADDER, [0.5, 1, -0.5], lambda_=[0.5, 1, -0.5])
    assert cli.json("factorize", "su2", "--exponent", "x (J+ + 2 Jz - J-)")["solution"][0] == "x/(1 - x)"
    heisenberg = cli.json("factorize", "rank-one", "--set", "upsilon=0")
    assert heisenberg["solution"] == ["lambda1", "epsilon*lambda1*lambda3 + lambda2", "lambda3"]


@pytest.mark.parametrize("t", [0.5, 2, 3, 4])
def test_the_detuned_qubit_keeps_its_sign_at_long_times(cli, t):
    result = cli.json("factorize", "su2", "--exponent", "-i t (d Jz + w (J+ + J-))")
    assert_factorizes(result, LADDER, [-1j * t] * 3, t=t, d=1, w=1)


@pytest.mark.parametrize(
    ("source", "text", "exponent"),
    [
        ("su2", "J+ - J- + 4 i Jz", [1, 4j, -1]),
        ("su2", "2 J+ + 4 Jz - 2 J-", [2, 4, -2]),
        ("pauli", "g1 + g2 + 2 g3", [1, 1, 2]),
        ("su2", "100 r (J+ - J-)", [0.3, 0, -0.3]),
    ],
)
def test_large_exponents(cli, source, text, exponent):
    matrices = LADDER if source == "su2" else [0.5j * X, 0.5j * Y, 0.5j * Z]
    assert_factorizes(cli.json("factorize", source, "--exponent", text), matrices, exponent, r=0.003)


def test_strong_squeezing_and_a_pole(cli):
    assert cli.json("factorize", "su11", "--exponent", "10 (K+ - K-)")["solution"][0] == "tanh(10)"
    assert "no factorization" in cli("factorize", "su2", "--exponent", "-i pi (J+ + J-)/2")


def test_our_own_symbols_give_way_to_those_in_options(cli):
    assert "At τ = 1" in cli("factorize", "su2", "--exponent", "theta (J+ - J-)")
    assert "as σ → ∞" in cli("gate", "su2", "[[0, s], [1, 0]]")


def test_subalgebras_of_a_larger_algebra(cli):
    result = cli.json("factorize", "su3", "--exponent", "x (g1 + g3) + y (g6 + g8)")
    assert_factorizes(result, sl(3), [0.3, 0, 0.3, 0, 0, 0.2j, 0, 0.2j], x=0.3, y=0.2j)
    splitter = cli.json("factorize", "osc", "--exponent", "theta (g4 - g5)")["solution"]
    assert splitter[3:7] == ["tan(theta)", "-sin(2*theta)/2", "-log(cos(theta))", "log(cos(theta))"]


def test_a_sum_of_rank_one_algebras_that_share_generators(cli):
    shown, exponent = cli.json("show", "so(3,1)", "generators"), small(6, 1, 2)
    assert_factorizes(
        cli.json("factorize", "so(3,1)"), Point(shown)(shown["matrices"]), exponent, lambda_=exponent
    )


def test_squeezing_beside_a_displacement(cli):
    result = cli.json("factorize", "osc-general", "--exponent", "r/2 (a†^2 - a^2) + z b† - conj(z) b")
    values = dict(zip(result["operators"], Point(result, r=0.4, z=0.3j)(result["solution"])))
    close(
        [values["a†^2"], values["b†"], values["1"]],
        [np.tanh(0.4) / 2, 0.3j, -np.log(np.cosh(0.4)) / 2 - 0.045],
    )


def test_numbers_where_there_is_no_closed_form(cli):
    exponent = [1, 0.5, 2, 1j, 0, 1, 1.5, -1]
    result = cli.json("factorize", "su3", "--exponent", "g1 + g2/2 + 2 g3 + i g4 + g6 + 1.5 g7 - g8")
    assert result["solution"] is None
    close(product(sl(3), complexes(result["numerical"])), expm(total(exponent, sl(3))), 1e-8)
    assert cli.json("factorize", "su3")["solution"] is None


def test_two_diagonalizable_neighbours_in_one_triangle(cli):
    matrices = sheared(LADDER, 2, 2)
    result = cli.json("factorize", cli.file(matrix_file(matrices)), "--order", "3,1,2")
    assert not result["branch"]
    assert_factorizes(result, matrices, [3j, -2, 1 + 2j], lambda_=[3j, -2, 1 + 2j])


SQUEEZERS = "operators: {bosons: [a]}\ngenerators: {Kp: a†^2/2, K0: a† a/2 + 1/4, Km: a^2/2}\n"


@pytest.mark.parametrize("scale", [1, 10**6, 10**30])
def test_the_winding_does_not_depend_on_units(cli, scale):
    from symdyn_cli import load
    from symdyn_cli.exact.scalar import scalar
    from symdyn_cli.numeric.charts.refinement import numerical_factorization

    exact = 4j * np.pi - 2 * np.log(np.cos(7))
    result = cli.json("factorize", cli.file(SQUEEZERS), "--exponent", f"7 ({scale} Kp + Km/{scale})")
    close(Point(result)(result["solution"])[1], exact)
    exponent = {0: scalar(7 * scale), 2: scalar(7) / scale}
    numerical = complex(numerical_factorization(load("case.yaml")._file.model.algebra, [exponent])[1])
    close([numerical.real, abs(numerical.imag) % (4 * np.pi)], [exact.real, 0])


@pytest.mark.parametrize("angle", [300, -20_000, 10**7])
def test_the_winding_after_very_many_turns(cli, angle):
    """Λ₂ = 2iν − 2 ln(1 + a small wave), with no branch to choose."""
    result = cli.json("factorize", cli.file(SQUEEZERS), "--exponent", f"2 i ({angle}) K0 + Kp - Km")
    assert abs(Point(result)(result["solution"])[1] - 2j * angle * np.sqrt(1 - angle**-2.0)) < 1e-4


def test_unitaries_with_no_logarithm_get_the_series(cli):
    """−exp(Kp − Km) has a logarithm in 2×2 matrices, whose exponential is unbounded in Fock space."""
    assert cli.json("combine", cli.file(SQUEEZERS), "4 pi i K0", "Kp - Km")["degree"] == 4
    assert cli.json("combine", cli.file(SQUEEZERS), "i K0", "Kp - Km")["degree"] is None


def test_factors_that_are_not_unitary_get_a_note(cli):
    text = 'operators: {canonical: {"[x, p]": i}}\ngenerators: {A: x^2, D: x p + p x, B: p^2}\n'
    notes = [cli.run("factorize", cli.file(text), "--exponent", f"-i {t} (A + B)/2").err for t in (1, 2)]
    assert ["unbounded" in note for note in notes] == [False, True]
