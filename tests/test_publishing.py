"""LaTeX that compiles and fits, generated code, and the Python API."""

import runpy
import shutil
import subprocess

import numpy as np
import pytest
import sympy
from truth import Point, close, small

import symdyn_cli
from symdyn_cli.reading.documents.sources import examples

needs_latex = pytest.mark.skipif(
    shutil.which("pdflatex") is None, reason="pdflatex is not installed (Debian: texlive-latex-base)"
)
AWKWARD = r"""name: '100% of $x_1$ & \undefined { Schrödinger ~ 量子 #²'
description: An-unbreakable-word-that-is-much-longer-than-any-column-of-any-journal-would-ever-allow
parameters: [ω_c, g_1_2, "k'", long_parameter_name(t), i, e, Lambda1, K0]
generators: [K+, K_0, K-]
commutators: {"[K_0, K+]": K+, "[K_0, K-]": -K-, "[K-, K+]": 2 K_0}
hamiltonian: >
  sqrt(ω_c^2 + g_1_2^2 + k'^2 + i^2 + e^2 + Lambda1^2 + K0^2 + long_parameter_name(t)^2 + 7^99)^3 K_0
  + exp(-(t - e)^2/(i + K0)) abs(k')^(1/3) conj(long_parameter_name(t))^2 (K+ + K-)/(1 + k' + ω_c)
latex: {K_0: '\hat{K}_z', g_1_2: '\tilde g'}
"""
COMMANDS = [
    *(["solve", name] for name in examples()),
    ["solve", "su(7)"],
    ["solve", "su(5)", "--compact"],
    ["solve", "awkward.yaml"],
    ["reorder", "osc", "--order", "5,1,2,7,11,3,4,9,6,8,10"],
    ["show", "su(4)", "generators", "table", "adjoint", "bch", "xi", "det", "coupled", "teo"],
    ["show", "su3", "unitarity"],
    ["show", "ising", "generators", "table"],
    ["commutator", "su11", "[K0, [K+, K-]]"],
    ["transform", "osc", "g6", "--heisenberg"],
    ["transform", "casimir", "a† a", "--by", "r (a† b† - a b)", "--by", "x a† b"],
    ["factorize", "rank-one"],
    ["factorize", "pauli"],
    ["factorize", "su3", "--exponent", "g1 + 2 g3 + g4 + g6 + i g7"],
    ["combine", "su2", "x J+ + y Jz", "u J- + v J+"],
    ["combine", "su3", "x g1 + y g8 + g4", "u g3 + v g6", "--degree", "5"],
    ["gate", "su4", "CNOT"],
    ["basis", "gell-mann"],
    ["check", "lorentz"],
]


def compiled(folder, document):
    (folder / "paper.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Overfull" not in done.stdout, done.stdout[done.stdout.index("Overfull") :][:600]
    return (folder / "paper.aux").read_text()


@needs_latex
@pytest.mark.parametrize(("width", "points"), [("column", 246), ("page", 510)])
def test_all_fragments_fit_in_one_paper(cli, tmp_path, width, points):
    cli.file(AWKWARD, "awkward.yaml")
    fragments = "".join(cli(*command, "--format", "latex", "--width", width) for command in COMMANDS)
    preamble = rf"\documentclass{{article}}\usepackage{{amsmath}}\setlength{{\textwidth}}{{{points}pt}}"
    aux = compiled(tmp_path, rf"{preamble}\begin{{document}}{fragments}\end{{document}}")
    labels = [line.split("}")[0] for line in aux.splitlines() if line.startswith(r"\newlabel")]
    assert fragments.isascii() and len(labels) == len(set(labels)) > 500


@needs_latex
def test_standalone(cli, tmp_path):
    assert "eq:mine:Lambda3" in compiled(tmp_path, cli("solve", "su3", "--standalone", "--label", "mine"))


def test_names_in_latex(cli):
    tex = cli("solve", cli.file(AWKWARD), "--format", "latex")
    for spelling in [
        r"\omega_{c}",
        r"\hat{K}_{{+}}",
        r"{\hat{K}_z}",
        r"{\tilde g}",
        r"\mathrm{i}\,\dot{\Lambda}_{1}",
        r"100\%",
    ]:
        assert spelling in tex


def test_given_latex_gets_the_brackets_it_needs(cli):
    text = "family: su(2)\nparameters: [w, v]\nhamiltonian: w g2 + v^2 g1\nlatex: {w: 'a_+ + b', v: 'c^2'}"
    assert r"2 {(a_+ + b)} \Lambda_{1} + ({c^2})^{2}" in cli("solve", cli.file(text), "--format", "latex")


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


def test_the_python_api():
    solution = symdyn_cli.load("rank-one", order=[1, 2, 3], values={"epsilon": -1, "upsilon": "1"}).solve()
    x, y, eta1, eta2, eta3 = sympy.symbols("Lambda1 Lambda2 eta1 eta2 eta3")
    assert solution.equations[0] == -(x**2) * eta3 + x * eta2 + eta1
    assert solution.determinant == sympy.exp(-y)
    assert solution.blocks[0] == {"variables": [1], "kind": "riccati"}
    assert solution._repr_latex_().startswith("$$\\begin{aligned}") and "Riccati" in repr(solution)
    assert len(symdyn_cli.load("su3").solve(compact=True).definitions) == 3

    model = symdyn_cli.load("rabi")
    run = model.evolve(only="observables", values={"Omega(t)": 2})
    close(run.observables["P_e"], np.sin(run.t) ** 2, 1e-8)
    assert (
        run.teo is None
        and r"\langle P_{e} \rangle" in run._repr_latex_()
        and r"\hat{H}" in model._repr_latex_()
    )
    with pytest.raises(symdyn_cli.InputError, match="already fixed"):
        symdyn_cli.load("rabi", values={"Delta": 1}).evolve(values={"Delta": 0})
    with pytest.raises(symdyn_cli.InputError, match="line 1"):
        symdyn_cli.loads("familly: su(2)")
