"""The constraints under which U is unitary."""

import numpy as np
import pytest
from truth import Point, complexes


def test_a_dilation_is_unitary_only_for_an_imaginary_coefficient(cli):
    path = cli.file("operators: {canonical: {'[x, p]': i}}\ngenerators: [x^2, x p + p x, p^2]")
    assert cli.json("show", path, "unitarity")["unitarity"] == ["re(Lambda1)", "re(Lambda2)", "re(Lambda3)"]
    cli.refuses("show", path, "unitarity", "--order", "2,1,3", saying=["--order auto"], status=3)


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


def test_what_the_conditions_were_cleared_of_is_assumed(cli):
    file = cli.file("operators: {qubits: 1}\nreal: [z]\ngenerators: {A: σ+ + z σ-}")
    assert {"z", "sqrt(z)"} & set(cli.json("show", file, "unitarity")["assumptions"])
