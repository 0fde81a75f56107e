"""The Python API."""

import pickle
import warnings

import numpy as np
import pytest
import sympy
from truth import close

import symdyn_cli
from symdyn_cli.api.models import load, loads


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


def test_solve_does_not_repeat_the_warnings_of_evolve():
    table = "generators: [K+, K0, K-]\ncommutators: {'K0, K+': K+, 'K0, K-': -K-, 'K-, K+': 2 K0}\n"
    model = symdyn_cli.loads(
        table + "hamiltonian: K+ + K-\nevolve: {time: [0, 1], points: 2, state: {K0: 1/4}, observe: [K0]}"
    )
    for _ in range(2):
        with pytest.warns(UserWarning) as heard:
            model.evolve("observables")
        assert sum("taken to be Hermitian" in str(warning.message) for warning in heard) == 1
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        model.solve()
    assert heard == []


@pytest.mark.parametrize("name", ["su11", "gell-mann", "parametric", "bcs", "ising"])
def test_a_loaded_model_pickles_before_and_after_it_is_solved(name):
    model = symdyn_cli.load(name)
    before, expected, after = pickle.dumps(model), repr(model.solve(compact=True)), pickle.dumps(model)
    assert [repr(pickle.loads(data).solve(compact=True)) for data in (before, after)] == [expected] * 2


def test_an_unpickled_model_evolves():
    run = pickle.loads(pickle.dumps(symdyn_cli.load("rabi"))).evolve("observables")
    close(run.observables["P_e"], np.sin(run.t / 2) ** 2, 1e-8)


def test_a_notebook_keeps_each_relation():
    assert r"\kappa - 2 \epsilon &> 0" in load("opo").moments("a† a", steady=True)._repr_latex_()
    assert r"&\approx" in load("su2").transform("Jz", by="x J+", degree=0)._repr_latex_()


def test_a_model_with_no_finite_algebra_still_displays():
    assert (
        r"\hat{H} &=" in loads("operators: {bosons: [a]}\nhamiltonian: a†^2 a^2 + t (a + a†)")._repr_latex_()
    )


def test_an_open_system_has_the_generators_of_its_equations():
    model = load("lossy-cavity")
    assert (model.generators, model.order) == (model.solve().generators, model.solve().order)


def test_integration_is_asked_for_alike_everywhere():
    model = load("driven-oscillator")
    assert model.reorder([3, 2, 1, 4], integrate=True, start=1).solution[1].subs("t", 1) == 0
    with pytest.warns(UserWarning, match="no effect"):
        model.solve(start=1)


def test_a_notebook_keeps_matrices_and_conditions():
    shown = load("su2").gate("X")._repr_latex_()
    assert all(part in shown for part in (r"\begin{bmatrix}", "limit", "∞"))
    assert "positive" in load("opo").moments("a† a", steady=True)._repr_latex_()
