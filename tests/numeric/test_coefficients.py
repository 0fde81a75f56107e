"""The coefficients and U in time, against direct integration."""

import numpy as np
import pytest
from algebra_zoo import SEEDS, ZOO, shuffled
from scipy.integrate import solve_ivp
from truth import Point, assert_product_is_teo, close, complexes, matrix_file, propagated, small


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["pauli", "euclid3", "jordan", "sl3"])
def test_random_hamiltonians_in_random_orders(cli, name, seed):
    matrices, size = np.array(ZOO[name], complex), len(ZOO[name])
    weights = small(size, seed, 1).real.round(2) * (1j if name == "euclid3" else 1)
    values = ", ".join(f"eta{k}: ({z.real} + {z.imag} i) cos({k} t/4)" for k, z in enumerate(weights + 0j, 1))
    path = cli.file(matrix_file(matrices) + f"evolve: {{time: [-1, 2], points: 5, values: {{{values}}}}}")
    result = cli.json("evolve", path, "--order", shuffled(size, seed))

    def hamiltonian(t):
        return np.tensordot(weights * np.cos(np.arange(1, size + 1) * t / 4), matrices, 1)

    close(complexes(result["teo"]), propagated(hamiltonian, np.eye(len(matrices[0])), result["t"]), 1e-8)
    assert_product_is_teo(result, matrices)


def test_coefficients_solve_the_printed_equations(cli):

    equations, result = (
        cli.json("solve", "parametric"),
        cli.json("evolve", "parametric", "--only", "coefficients"),
    )
    drives = {"omega": 1, "kappa": lambda t: 0.03 * np.exp(-2j * t), "f": lambda t: 0.1 * np.cos(t)}

    def rate(t, y):
        return -1j * Point(equations, Lambda=y, t=t, **drives)(equations["equations"])

    direct = solve_ivp(rate, (0, 2), np.zeros(6, complex), rtol=1e-10, atol=1e-12, method="DOP853")
    close(complexes(result["coefficients"][20]), direct.y[:, -1], 1e-8)
