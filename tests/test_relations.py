"""transform, factorize, combine, gate and the unitarity constraints, against matrix exponentials."""

import numpy as np
import pytest
from algebra_zoo import SEEDS, SIMPLE, SOLVABLE, sheared, shuffled
from scipy.linalg import expm, logm
from truth import LADDER, Point, X, Y, Z, ad_of_table, close, complexes, matrix_file, product, sl, small, word

from symdyn_cli.tasks import relations


def total(weights, matrices):
    return np.tensordot(weights, np.array(matrices, complex), 1)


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


def test_combine_at_special_angles(cli):
    assert cli.json("combine", "pauli", "pi g1", "pi g2")["result"] == {"g3": "-pi"}
    assert cli.json("combine", "su2", "2 pi i Jz", "J+")["degree"] == 4


def test_a_dilation_is_unitary_only_for_an_imaginary_coefficient(cli):
    path = cli.file("operators: {canonical: {'[x, p]': i}}\ngenerators: [x^2, x p + p x, p^2]")
    assert cli.json("show", path, "unitarity")["unitarity"] == ["re(Lambda1)", "re(Lambda2)", "re(Lambda3)"]
    cli.refuses("show", path, "unitarity", "--order", "2,1,3", saying=["--order auto"], status=3)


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


def test_a_closed_form_that_fails_its_check_is_not_shown(cli, monkeypatch):
    true_form = relations.closed_form

    def swapped(system, exponent):
        form = true_form(system, exponent)
        return type(form)(form.values[::-1], form.regular[::-1], form.premises)

    monkeypatch.setattr(relations, "closed_form", swapped)
    assert cli.json("factorize", "su2")["solution"] is None
    assert cli.json("factorize", "su11")["solution"] is None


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


def test_transforms(cli):
    ad, coordinates = ad_of_table(cli.json("show", "osc", "table")), small(11, 1)
    nested = cli.json(
        "transform", "osc", "g1 + k g6", "--by", "g5", "--by", "x g3 + y g10", "--order", "5,..."
    )
    expected = (
        expm(coordinates[0] * ad[4]) @ expm(0.3 * ad[2] + 0.5 * ad[9]) @ (np.eye(11)[0] + 2 * np.eye(11)[5])
    )
    close(Point(nested, Lambda=coordinates, x=0.3, y=0.5, k=2)(nested["result"]), expected)
    picture = cli.json("transform", "osc", "g6", "--heisenberg")
    close(
        Point(picture, Lambda=coordinates)(picture["result"]), np.linalg.inv(product(ad, coordinates))[:, 5]
    )
    assert cli.json("commutator", "su11", "-[K+, [K0, K-]]")["result"] == {"K0": "-2"}


def test_an_operator_outside_the_algebra(cli):
    result = cli.json("transform", "casimir", "a", "--by", "r (a† b† - a b)")
    assert result["result"] == {"b†": "-sinh(r)", "a": "cosh(r)"}
    cli.refuses("transform", "optomechanics", "a", "--heisenberg", status=3, saying="does not close")


GATES = {
    "I": np.eye(2), "X": X, "Y": Y, "Z": Z, "H": (X + Z) / 2**0.5, "S": np.diag([1, 1j]),
    "T": np.diag([1, 1j**0.5]), "CNOT": np.eye(4)[[0, 1, 3, 2]], "CZ": np.diag([1, 1, 1, -1]),
    "SWAP": np.eye(4)[[0, 2, 1, 3]], "ISWAP": expm(0.25j * np.pi * (word("XX") + word("YY"))),
    "TOFFOLI": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]], "[[1, 2], [3, 4i]]": np.array([[1, 2], [3, 4j]]),
    "[[0, 0, 1], [1, 0, 0], [0, 1, 0]]": np.eye(3)[[2, 0, 1]],
}  # fmt: skip


def assert_reaches(cli, source, gate, matrix, *options):
    result, shown = cli.json("gate", source, gate, *options), cli.json("show", source, "generators")
    at = Point(result, s=1e4)
    reached = product(Point(shown)(shown["matrices"]), at(result["coefficients"]), result["order"])
    close(reached, at(result["phase"]) * matrix, 1e-3 if result["limit"] else 1e-9)


@pytest.mark.parametrize("family", ["su", "gl"])
@pytest.mark.parametrize("gate", GATES)
def test_gates(cli, family, gate):
    assert_reaches(cli, f"{family}({len(GATES[gate])})", gate, GATES[gate])


@pytest.mark.parametrize("order", ["1,2,3", "3,2,1", "1,3,2", "2,1,3"])
@pytest.mark.parametrize("source", ["su2", "pauli"])
@pytest.mark.parametrize("gate", ["H", "T", "Y", "[[1, 2], [3, 4i]]"])
def test_one_qubit_gates_in_any_order(cli, source, gate, order):
    assert_reaches(cli, source, gate, GATES[gate], "--order", order)


@pytest.mark.parametrize("gate", ["CNOT", "CZ", "SWAP", "ISWAP"])
def test_two_qubit_gates_in_the_pauli_basis(cli, gate):
    assert_reaches(cli, cli.file("family: su(4)\nbasis: pauli"), gate, GATES[gate])


def test_gates_of_qubit_operators(cli):
    path = cli.file("operators: {qubits: 2}\ngenerators: [Z0, X1, Z0 X1]")
    result = cli.json("gate", path, "CNOT")
    at = Point(result)
    close(
        product([word("ZI"), word("IX"), word("ZX")], at(result["coefficients"])),
        at(result["phase"]) * GATES["CNOT"],
    )
    cli.refuses("gate", path, "SWAP", saying="outside the group")


def test_gates_that_are_refused(cli):
    cli.refuses("gate", "su2", "CNOT", saying="4×4")
    cli.refuses("gate", "su2", "[[1, 1], [1, 1]]", saying="not invertible")
    cli.refuses("gate", "sp(4)", "[[2,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]", saying="outside the group")
    cli.refuses("gate", "osc", "H", saying="matrices")
    cli.refuses("gate", "su2", "CNOTT", saying="CNOT")


@pytest.mark.parametrize(
    ("source", "hamiltonian"),
    [("su3", "g1 + g6 + 2 g4 + i g3 - i g8"), ("pauli", "i g1 + 2i g2 - i g3"), ("parametric", "")],
)
def test_unitarity_constraints_hold_exactly_for_a_unitary_operator(cli, source, hamiltonian):
    if hamiltonian:
        source = cli.file(cli("examples", source) + f"hamiltonian: {hamiltonian}\nevolve: {{time: [0, 0.4]}}")
    coordinates = complexes(cli.json("evolve", source, "--only", "coefficients")["coefficients"][-1])
    result = cli.json("show", source, "unitarity")

    def defect(values):
        return abs(Point(result, Lambda=values)(result["unitarity"])).max()

    assert defect(coordinates) < 1e-8
    assert all(defect(coordinates + (0.1 + 0.1j) * step) > 1e-4 for step in np.eye(len(coordinates)))
