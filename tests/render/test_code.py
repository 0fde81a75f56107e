"""Generated code."""

import ast
import cmath
import runpy
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from truth import Point, close, complexes, small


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
    assert (
        "function rhs(t, Lambda; Omega, Delta, _...)" in julia
        and "float(Omega(t))*exp(Lambda[2])/2," in julia
    )
    assert (
        "rhs[t_, Lambda_List, pOmega_, pDelta_]" in mathematica
        and "pOmega[t]*Exp[Lambda[[2]]]/2" in mathematica
    )
    assert cli("solve", cli.file(HOSTILE), "--format", "mathematica").splitlines()[0].count("*)") == 1


AWKWARD = """
real: [unused, k, f(t)]
family: su(2)
hamiltonian: step(t) exp(-t/0.001) g1 + (acos(k) + asin(k) + atanh(k)) g2 + step(t) sqrt(k) f(t) g3
"""
POINTS = [(-3.0, 2.0), (0.0, 2.0), (0.001, -2.0), (0.002, 0.5)]


def awkward_rates(cli):
    cli("solve", cli.file(AWKWARD), "-o", "equations.py")
    rhs = runpy.run_path("equations.py")["rhs"]
    with np.errstate(over="ignore"):
        return [rhs(t, [0.1, 0.2, 0.3], k=k, f=np.cos) for t, k in POINTS]


def test_a_step_hides_an_overflow_before_it(cli):
    turn = cmath.acos(2) + cmath.asin(2) + cmath.atanh(2)
    close(awkward_rates(cli)[0], [-0.2j * turn, -1j * turn, 0])


def test_the_header_keeps_a_fraction(cli):
    path = cli.file('operators: {canonical: {"[x, p]": i}}\ngenerators: [x p - i/2]')
    assert "i/2" in cli("solve", path, "--format", "python").split('"""')[1]


MATHICS = Path(sys.prefix) / "mathics" / "bin" / "python"
EVALUATE = """
import sys
from mathics.core.load_builtin import import_and_load_builtins
from mathics.session import MathicsSession
import_and_load_builtins()
print(MathicsSession(character_encoding="UTF-8").evaluate(sys.stdin.read()).to_python())
"""


@pytest.mark.skipif(not MATHICS.exists(), reason="`make test` installs Mathics3")
def test_mathematica_gives_the_values_of_python(cli):
    expected, code = awkward_rates(cli), cli("solve", "case.yaml", "--format", "mathematica")
    calls = ", ".join(f"rhs[{Fraction(str(t))}, {{1, 2, 3}}/10, 7, {Fraction(k)}, Cos]" for t, k in POINTS)
    text = f"({code}; {{Re[#], Im[#]}} & /@ N[Flatten[{{{calls}}}]])"
    done = subprocess.run([MATHICS, "-c", EVALUATE], input=text, capture_output=True, text=True, check=True)
    close(complexes(ast.literal_eval(done.stdout.splitlines()[-1])), np.ravel(expected))


def test_a_conserved_operator_that_was_found_is_a_parameter(cli):
    file = cli.file("operators: {bosons: [a], qubits: 1}\nreal: [g]\nhamiltonian: g (a σ+ + a† σ-) + Z0")
    code = {}
    exec(cli("solve", file, "--format", "python"), code)
    result = cli.json("solve", file)
    values = 0.1 * np.arange(1, len(result["equations"]) + 1)
    at = Point(result, g=0.7, N=2, **{f"Lambda{n}": x for n, x in enumerate(values, 1)})
    close(1j * np.array(code["rhs"](0, values, g=0.7, N=2)), at(result["equations"]))
