"""Evolution that is not unitary."""

import pytest
from cases import qubit
from scipy.linalg import expm
from truth import LADDER, X, Z, assert_product_is_teo, close, complexes


@pytest.mark.parametrize("hamiltonian", ["K+ + K- - 0.5i K0", "i K0", "K0 + K+"])
def test_a_table_with_a_hamiltonian_that_is_not_hermitian(cli, hamiltonian):
    settings = f'hamiltonian = "{hamiltonian}"\nevolve = {{time=[0, 1], state={{K0 = 1}}, observe=["K0"]}}\n'
    cli.refuses(
        "evolve", cli.file(settings + cli("examples", "su11"), "a.toml"), status=3, saying="Hermitian"
    )


def test_evolution_that_is_not_unitary(cli):
    path = qubit(cli, "J+ + J- - 0.3i Jz", [0, 2])
    cli.refuses("evolve", path, status=3, saying="not Hermitian")
    result = cli.json("evolve", path, "--only", "teo", "--only", "coefficients")
    close(complexes(result["teo"][-1]), expm(-2j * (X - 0.15j * Z)), 1e-8)
    assert_product_is_teo(result, LADDER)
    damped = "generators: [n, a, c, 1]\ncommutators: {'a, c': 1, 'n, c': c, 'n, a': -a}\n"
    damped += "hamiltonian: (1 - 0.1i) n\n"
    cli.refuses(
        "evolve",
        cli.file(damped + "evolve: {time: [0, 1], state: {n: 1}, observe: [n]}"),
        status=3,
        saying="Hermitian",
    )


@pytest.mark.parametrize("hamiltonian", ["J+ + 1.000001 J-", "J+ + J- + i step(t - 1) Jz"])
def test_a_slight_or_late_loss_of_hermiticity_is_noticed(cli, hamiltonian):
    cli.refuses("evolve", qubit(cli, hamiltonian, [0, 2]), status=3, saying="not Hermitian")


@pytest.mark.parametrize(
    ("change", "mean"),
    [("hamiltonian: (1 + i) A", "C"), ("hamiltonian: i A", "A"), ("hamiltonian: A\nequation: linear", "C")],
    ids=["complex-frequency", "complex-energy", "linear"],
)
def test_each_sign_that_a_table_gives_of_evolution_that_is_not_unitary(cli, change, mean):
    table = "generators: [A, B, C]\ncommutators: {'A, B': i C, 'B, C': i A, 'C, A': i B}\n"
    table += f"evolve: {{time: [0, 1], points: 2, state: {{{mean}: 1/2}}, observe: [B]}}\n"
    assert cli.json("evolve", cli.file(table + "hamiltonian: A"), "--only", "observables")["observables"]
    cli.refuses("evolve", cli.file(table + change), status=3, saying="does not look Hermitian")
