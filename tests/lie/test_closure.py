"""The algebra that a Hamiltonian generates."""

import numpy as np
import pytest
from truth import assert_blocks


def driven(cli, operators, terms):
    names = [f"u{k}(t)" for k in range(len(terms))]
    hamiltonian = " + ".join(f"{name} ({term})" for name, term in zip(names, terms))
    return cli.file(f"operators: {operators}\nreal: [{', '.join(names)}]\nhamiltonian: {hamiltonian}")


def chain(size):
    return [f"X{k} X{k + 1}" for k in range(size - 1)] + [f"Z{k}" for k in range(size)]


@pytest.mark.parametrize(
    ("operators", "terms", "factors", "dimension"),
    [
        ("{bosons: [a]}", ["a† a", "a^2 + h.c."], ["A1"], 4),
        ("{bosons: [a, b]}", ["a† b + h.c.", "a† a - b† b"], ["A1"], 3),
        ("{bosons: [a, b]}", ["a† a", "b† b", "a† a (b + b†)", "b + b†"], [], 8),
        ("{canonical: {'[x, p]': i}}", ["p^2", "x^2", "x"], ["A1"], 6),
        ("{canonical: {'[x, p]': i}}", ["p^2 + x^2", "x"], [], 4),
        ("{fermions: [c, d]}", ["c† d + h.c.", "c† c", "c + c†"], ["C2"], 11),
        ("{qubits: 2}", ["X0", "Y0", "X1", "Y1", "Z0 Z1"], ["A3"], 15),
        ("{qubits: 4}", chain(4), ["D4"], 28),
        ("{qubits: 3}", ["Z0 Z1 + Z1 Z2 + Z2 Z0", "X0 + X1 + X2"], ["A1", "A1"], 8),
        (
            "{qubits: 4}",
            [f"X{k} X{k + 1} + Y{k} Y{k + 1} + Z{k} Z{k + 1}" for k in range(3)],
            ["A2", "A1"],
            12,
        ),
        ("{qubits: 1, bosons: [a]}", ["a† a", "Z0 (a + a†)", "Z0"], [], 5),
    ],
)
def test_a_closure_decouples(cli, operators, terms, factors, dimension):
    path = driven(cli, operators, terms)
    result, checked = cli.json("solve", path), cli.json("check", path)
    assert (checked["dimension"], checked["factors"]) == (dimension, factors)
    assert "nonlinear" not in {block["kind"] for block in result["blocks"]}
    assert "never vanishes" in cli("show", path, "det")
    assert_blocks(result, t=0.3, **{f"u{k}": lambda t, k=k: np.cos(k + t) for k in range(len(terms))})


@pytest.mark.parametrize(
    ("hamiltonian", "dimension"),
    [
        ("f X0 + f Z0", 1),
        ("f X0 + 2 f Z0 + Y0/f", 3),
        ("(1 + f) X0 + (2 + 2 f) Z0", 1),
        ("X0/(1 + f) + (1 - f/(1 + f)) Z0", 1),
        ("f X0 + pi f Z0", 1),
    ],
)
def test_only_independent_coefficients_split_the_hamiltonian(cli, hamiltonian, dimension):
    path = cli.file(f"operators: {{qubits: 1}}\nreal: [f]\nhamiltonian: {hamiltonian}")
    assert len(cli.json("solve", path)["generators"]) == dimension


def test_the_papers_table_from_operators(cli):
    generators = "[a†^2, b†^2, a† b†, a† b, a b†, a† a, b† b, a^2, b^2, a b, 1]"
    path = cli.file(f"operators: {{bosons: [a, b]}}\ngenerators: {generators}")
    assert cli.json("show", path, "table")["table"] == cli.json("show", "osc", "table")["table"]


def test_closures_that_are_refused(cli):
    cli.refuses(
        "solve",
        driven(cli, "{bosons: [a]}", ["a†^2 a^2", "a + a†"]),
        status=3,
        saying=["does not close", "a†^"],
    )
    cli.refuses("solve", "osc-general", "--max-dimension", "12", status=3, saying="--max-dimension")
    cli.refuses(
        "solve",
        cli.file("operators: {bosons: [a]}\ngenerators: {P: a†^2, M: a^2}"),
        saying="needs a† a + 1/2",
    )


def test_a_closure_without_an_exact_basis_says_so(cli):
    ring = [" + ".join(f"Z{k} Z{(k + 1) % 7}" for k in range(7)), " + ".join(f"X{k}" for k in range(7))]
    assert "kept as generated" in cli.run("show", driven(cli, "{qubits: 7}", ring), "generators").err


def test_couplings_may_be_named_like_generators(cli):
    path = cli.file("operators: {bosons: [a]}\nreal: [g1, g2]\nhamiltonian: g1 a† a + g2 (a + a†)")
    assert cli.json("solve", path)["generators"] == ["G1", "G2", "G3", "G4"]
