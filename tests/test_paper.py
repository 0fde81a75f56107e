"""The printed results of arXiv:2503.22061, with its misprints corrected as docs/paper.md lists them."""

import re

import numpy as np
import pytest
from truth import Point, X, Y, Z, close, small

# L stands for Lambda, and e for eta.
RANK_ONE = ["epsilon*upsilon*e3*L1**2 + upsilon*e2*L1 + e1", "2*epsilon*e3*L1 + e2", "e3*exp(upsilon*L2)"]
PAULI = [
    "tan(L2)*(e2*sin(L1) + e3*cos(L1)) + e1",
    "e2*cos(L1) - e3*sin(L1)",
    "sec(L2)*(e2*sin(L1) + e3*cos(L1))",
]
OSCILLATORS = [
    "4*L1**2*e8 + 2*L1*L3*e10 + 2*L1*e6 + L3**2*e9 + L3*e4 + e1",
    "4*L2**2*e9 + 2*L2*L3*e10 + 2*L2*e7 + L3**2*e8 + L3*e5 + e2",
    "L3**2*e10 + 4*L3*(L1*e8 + L2*e9) + L3*(e6 + e7) + 2*L2*(2*L1*e10 + e4) + 2*L1*e5 + e3",
    "-L4**2*(2*L3*e8 + 2*L2*e10 + e5) - 4*L4*(L2*e9 - L1*e8) + L4*(e6 - e7) + 2*L3*e9 + 2*L1*e10 + e4",
    "2*L4*L5*(2*L3*e8 + 2*L2*e10 + e5) + 4*L5*(L2*e9 - L1*e8) + L5*(e7 - e6) + 2*L3*e8 + 2*L2*e10 + e5",
    "-L4*(2*L3*e8 + 2*L2*e10 + e5) + 4*L1*e8 + L3*e10 + e6",
    "L4*(2*L3*e8 + 2*L2*e10 + e5) + 4*L2*e9 + L3*e10 + e7",
    "(L5**2*(L4**2*e8 + L4*e10 + e9) + L5*(2*L4*e8 + e10) + e8)*exp(2*L6)",
    "(L4**2*e8 + L4*e10 + e9)*exp(2*L7)",
    "(2*L5*(L4**2*e8 + L4*e10 + e9) + 2*L4*e8 + e10)*exp(L6 + L7)",
    "2*L1*e8 + 2*L2*e9 + L3*e10 + e11",
]
SU3 = [
    "-L1**2*e6 - L1*L2*e7 + L1*(2*e4 - e5) - L2*e8 + e1",
    "-L2**2*e7 - L1*L2*e6 + L2*(e4 + e5) - L1*e3 + e2",
    "-L3**2*(e8 + L1*e7) + L3*(L1*e6 - L2*e7) + L3*(2*e5 - e4) + L2*e6 + e3",
    "-L1*e6 - L2*e7 + e4",
    "-L1*L3*e7 - L2*e7 - L3*e8 + e5",
    "(e6 - L3*e7)*exp(2*L4 - L5)",
    "L6*(L1*e7 + e8)*exp(-L4 + 2*L5) + e7*exp(L4 + L5)",
    "(L1*e7 + e8)*exp(-L4 + 2*L5)",
]
A, B = "(L1*e11 + e13)", "(L1*e12 + e14)"
C = f"(L2*e12 + e15 + L4*{B})"
SU4 = [
    "-L1**2*e10 - L1*(L2*e11 + L3*e12) + L1*(2*e7 - e8) - L2*e13 - L3*e14 + e1",
    "-L2**2*e11 - L2*(L1*e10 + L3*e12) + L2*(e7 + e8 - e9) - L3*e15 - L1*e4 + e2",
    "-L3**2*e12 - L3*(L1*e10 + L2*e11) + L3*(e7 + e9) - L1*e5 - L2*e6 + e3",
    f"-L4**2*{A} - L4*L5*{B} + L4*(L1*e10 - L2*e11 - e7 + 2*e8 - e9) - L5*(L2*e12 + e15) + L2*e10 + e4",
    f"-L5**2*{B} - L4*L5*{A} + L5*(L1*e10 - L3*e12 - e7 + e8 + e9) - L4*(L3*e11 + e6) + L3*e10 + e5",
    f"-L6**2*{C} - L5*L6*{B} + L6*(L2*e11 + L4*{A} - L3*e12 - e8 + 2*e9) + L3*e11 + L5*{A} + e6",
    "-L1*e10 - L2*e11 - L3*e12 + e7",
    f"-L2*e11 - L3*e12 - L4*{A} - L5*{B} + e8",
    f"-L3*e12 - L5*{B} - L6*{C} + e9",
    "(e10 - L4*e11 - L5*e12)*exp(2*L7 - L8)",
    f"L10*({A} - L6*{B})*exp(-L7 + 2*L8 - L9) + (e11 - L6*e12)*exp(L7 + L8 - L9)",
    f"L10*{B}*exp(-L7 + L8 + L9) + L11*{C}*exp(-L8 + 2*L9) + e12*exp(L7 + L9)",
    f"({A} - L6*{B})*exp(-L7 + 2*L8 - L9)",
    f"L13*{C}*exp(-L8 + 2*L9) + {B}*exp(-L7 + L8 + L9)",
    f"{C}*exp(-L8 + 2*L9)",
]


def spelled(text):
    return re.sub(r"\be(?=\d)", "eta", re.sub(r"\bL(?=\d)", "Lambda", text))


@pytest.mark.parametrize("compact", [[], ["--compact"]])
@pytest.mark.parametrize(
    ("source", "equations", "determinant"),
    [
        ("rank-one", RANK_ONE, "exp(-upsilon*L2)"),
        ("pauli", PAULI, "cos(L2)"),
        ("osc", OSCILLATORS, "exp(-3*(L6 + L7))"),
        ("su3", SU3, "exp(-2*(L4 + L5))"),
        ("transposed.yaml", SU4, "exp(-2*(L7 + L8 + L9))"),
    ],
    ids=["rank-one", "pauli", "osc", "su3", "su4"],
)
def test_equations(cli, source, equations, determinant, compact):
    cli.file("family: su(4)\nbasis: cartan-weyl-transposed\n", "transposed.yaml")
    result = cli.json("solve", source, *compact)
    at = Point(result, Lambda=small(15, 1), eta=small(15, 2), epsilon=0.7, upsilon=1.3)
    close(at(result["equations"]), at(map(spelled, equations)))
    assert result["determinant"] == spelled(determinant)


def test_su3_reads_as_in_the_paper(cli):
    text = cli("solve", "su3")
    assert "iΛ̇₁ = −Λ₁²η₆ − Λ₁Λ₂η₇ + Λ₁(2η₄ − η₅) − Λ₂η₈ + η₁\n" in text
    assert "iΛ̇₇ = Λ₆(Λ₁η₇ + η₈) exp(2Λ₅ − Λ₄) + η₇ exp(Λ₄ + Λ₅)\n" in text


def test_the_oscillators_blocks(cli):
    blocks = [(block["kind"], block["variables"]) for block in cli.json("solve", "osc")["blocks"]]
    assert blocks[:3] == [("riccati", [1, 2, 3]), ("riccati", [4]), ("linear", [5])]
    assert {kind for kind, _ in blocks[3:]} == {"quadrature"}


def test_the_qubit_operator(cli):
    result, (a, b, c) = cli.json("show", "su2", "teo"), small(3, 1)
    expected = (
        (np.exp(b) + 1 + a * c) * np.eye(2) + (a + c) * X + 1j * (a - c) * Y + (np.exp(b) - 1 + a * c) * Z
    )
    close(Point(result, Lambda=[a, b, c])(result["teo"]), np.exp(-b / 2) / 2 * expected)


def test_the_unitarity_constraints(cli):
    """The paper's third, |Λ₃| = |Λ₁|, follows from the second of these."""
    text = cli("show", "su2", "unitarity")
    assert text.endswith("exp(Re(Λ₂)) = 1 + |Λ₁|²\n  Λ₃          = −Λ₁* exp(i Im(Λ₂))\n")


def test_the_bch_like_relations(cli):
    text = cli("factorize", "rank-one")
    assert "Λ₁ = 2λ₁ sinh(ν)/(2ν cosh(ν) − υλ₂ sinh(ν))" in text
    assert "Λ₂ = −2 ln(cosh(ν) − υλ₂ sinh(ν)/(2ν))/υ" in text
    assert "ν = √(υ(υλ₂² − 4ελ₁λ₃))/2" in text


def test_hadamard_and_cnot(cli):
    hadamard, cnot = cli.json("gate", "su2", "H"), cli.json("gate", "su4", "CNOT")
    close(Point(hadamard)(hadamard["coefficients"]), [-1, np.log(2) - 1j * np.pi, -1])
    assert cnot["limit"] and cnot["divergent"] == [6, 9, 15]
    values, phase = Point(cnot, s=50.0)(cnot["coefficients"]), -np.pi / 4
    close([values[5], values[14], values[6]], [np.exp(values[8] + 1j * phase)] * 2 + [1j * phase])
