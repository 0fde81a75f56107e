"""The Python API."""

import numpy as np
import pytest
import sympy
from truth import close

import symdyn_cli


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
