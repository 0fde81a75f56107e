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
