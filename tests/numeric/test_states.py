"""States of a mode, against vectors in a large Fock space."""

import numpy as np
import pytest
from scipy.linalg import expm

from symdyn_cli import loads

A = np.diag(np.sqrt(np.arange(1, 120)), 1)


def squeezed(z, alpha):
    return (expm(alpha * A.T - np.conj(alpha) * A) @ expm((np.conj(z) * A @ A - z * A.T @ A.T) / 2))[:, 0]


@pytest.mark.filterwarnings("ignore:The state has the norm")
@pytest.mark.parametrize(
    ("state", "vector"),
    [
        ("squeezed(-0.4)", squeezed(-0.4, 0)),
        ("squeezed(0.3 - 0.2 i, -1 + i/2)", squeezed(0.3 - 0.2j, -1 + 0.5j)),
        ("[1, 0, -2 i, 2]", np.append([1, 0, -2j, 2], np.zeros(116)) / 3),
    ],
)
def test_moments_up_to_the_fourth(state, vector):
    powers = [(p, q) for p in range(4) for q in range(1, 5 - p)]
    observe = ", ".join(f"a†^{p} a^{q}" for p, q in powers)
    text = f"operators: {{bosons: [a]}}\nhamiltonian: a† a\nevolve: {{time: [0, 1], state: {{a: {state}}}, "
    run = loads(text + f"observe: [{observe}]}}").evolve("observables")
    for (p, q), values in zip(powers, run.observables.values()):
        start = np.vdot(np.linalg.matrix_power(A, p) @ vector, np.linalg.matrix_power(A, q) @ vector)
        assert np.abs(values - start * np.exp(1j * (p - q) * run.t)).max() < 1e-9
