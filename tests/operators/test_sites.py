"""Spins and levels, against their matrices."""

import numpy as np
import pytest
from truth import close

from symdyn_cli import loads
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.reading.expressions.passes import read_expression
from symdyn_cli.reading.expressions.scope import model_scope


def spin_matrices(j):
    m = np.arange(j, -j - 1, -1)
    up = np.diag(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), 1)
    return {"S+": up, "S-": up.T, "Sx": (up + up.T) / 2, "Sy": (up - up.T) / 2j, "Sz": np.diag(m)}


@pytest.mark.parametrize("j", [0.5, 1, 1.5, 4])
@pytest.mark.parametrize("seed", range(5))
def test_products_adjoints_and_spellings_agree_with_matrices(j, seed):
    model = loads(f"operators: {{spins: {{S: {j}}}, levels: {{A: [g, e, r]}}}}\nhamiltonian: Sz")._file.model
    space, scope, size = model.space, model_scope(model, None), int(2 * j + 1)
    named = {name: np.kron(matrix, np.eye(3)) for name, matrix in spin_matrices(j).items()}
    for row, column in np.ndindex(3, 3):
        unit = np.outer(np.eye(3)[row], np.eye(3)[column])
        named[f"|{'ger'[row]}><{'ger'[column]}|"] = np.kron(np.eye(size), unit)
    random = np.random.default_rng(seed)
    words = [[*random.choice(list(named)[:5], 5), *random.choice(list(named)[5:], k)] for k in (0, 1, 2)]
    element = read_expression("{} + i ({})† + {}".format(*map(" ".join, words)), scope).value
    first, second, third = (np.linalg.multi_dot([named[name] for name in word]) for word in words)
    found = np.zeros((3 * size, 3 * size), complex)
    for at, value in space.entries(element).items():
        found[at] = value_of(value)
    close(found, first + 1j * second.conj().T + third)
    assert read_expression(space.spelled(element), scope.with_values({})).value == (element or 0)
    assert space.from_matrix(space.entries(element)) == element


def test_twisting_a_large_spin():
    """Kitagawa and Ueda: ⟨Sx⟩ = j cos(t)^(2j − 1) under Sz², here with the axes turned."""
    text = "operators: {spins: {S: 200}}\nhamiltonian: Sx^2\n"
    run = loads(text + "evolve: {time: [0, 0.1], state: {S: -200}, observe: [Sz]}").evolve("observables")
    close(run.observables["Sz"], -200 * np.cos(run.t) ** 399, 1e-7)


def test_an_atom_and_a_spin_beside_a_mode():
    text = "operators: {spins: {S: 1}, levels: {A: [g, e]}, bosons: [a]}\nhamiltonian: Sy + a† a + |e><e|\n"
    text += 'evolve: {time: [0, 3], state: {S: 1, A: [0.6, 0.8], a: coherent(2)}, observe: ["Sx a |g><e|"]}'
    run = loads(text).evolve("observables")
    close(run.observables["Sx a |g><e|"], 0.96 * np.sin(run.t) * np.exp(-2j * run.t), 1e-8)
