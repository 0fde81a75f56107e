"""Generated code."""

import runpy

import pytest
import sympy
from truth import Point, close, small

import symdyn_cli


@pytest.mark.parametrize(
    "arguments", [["osc"], ["su(9)"], ["su(5)", "--compact"], ["gell-mann"], ["rank-one"]]
)
def test_generated_python(cli, arguments):
    cli("solve", *arguments, "-o", "equations.py")
    result = cli.json("solve", *arguments, "--compact")
    coordinates, eta = (small(len(result["order"]), seed) for seed in (1, 2))
    parameters = {"epsilon": 0.7, "upsilon": -1.3} if arguments == ["rank-one"] else {}
    expected = -1j * Point(result, Lambda=coordinates, eta=eta, **parameters)(result["equations"])
    close(runpy.run_path("equations.py")["rhs"](0.0, coordinates, eta, **parameters), expected)


HOSTILE = '''name: \'"""; import os #*)\'
equation: linear
parameters: [np, lambda, tmp1, Lambda, f(t)]
family: su(2)
hamiltonian: sqrt(np) g1 + lambda^(1/3) erf(t) step(t) sech(t) g2 + tmp1 Lambda conj(f(t)) g3
'''


def test_generated_python_with_a_hamiltonian(cli):
    cli("solve", cli.file(HOSTILE), "-o", "equations.py")
    values = {"np": -2.0, "lambda_": -3.0, "tmp1": 0.5, "Lambda": 2j, "f": lambda t: 1j * t}
    result, rhs = cli.json("solve", "case.yaml"), runpy.run_path("equations.py")["rhs"]
    names = {"t": 0.3, "Lambda1": 0.1, "Lambda2": 0.2, "Lambda3": 0.3} | values
    close(rhs(0.3, [0.1, 0.2, 0.3], **values), Point(result, **names)(result["equations"]))


def test_julia_and_mathematica_as_text(cli):
    julia, mathematica = (cli("solve", "rabi", "--format", name) for name in ("julia", "mathematica"))
    assert "function rhs(t, Lambda; Omega, Delta, _...)" in julia and "Omega(t)*exp(Lambda[2])/2," in julia
    assert (
        "rhs[t_, Lambda_List, pOmega_, pDelta_]" in mathematica
        and "pOmega[t]*Exp[Lambda[[2]]]/2" in mathematica
    )
    assert cli("solve", cli.file(HOSTILE), "--format", "mathematica").splitlines()[0].count("*)") == 1


def test_mathematica_expressions_parse_to_the_same_values(cli):
    from sympy.parsing.mathematica import parse_mathematica

    body = cli("solve", "su2", "--format", "mathematica").split("-I*{")[1].split("}")[0]
    for text, expected in zip(body.split(","), symdyn_cli.load("su2").solve().equations, strict=True):
        flat = text.strip().replace("[[", "").replace("]]", "")
        assert sympy.expand(parse_mathematica(flat) - expected) == 0
