"""`gate`: the product of exponentials must reach the matrix."""

import numpy as np
import pytest
from scipy.linalg import expm
from truth import Point, X, Y, Z, close, product, word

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
