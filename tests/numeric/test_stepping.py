"""The integrator."""

import weakref

import numpy as np

from symdyn_cli import loads
from symdyn_cli.numeric.stepping import steps


def test_overflow_is_an_error_and_leaves_no_table(cli):
    path = cli.file(cli("examples", "su2") + "equation: linear\nhamiltonian: 400 Jz\nevolve: {time: [0, 10]}")
    cli.refuses("evolve", path, "--only", "teo", status=3, saying="failed at t = 3.4")


def test_many_output_times_agree_with_the_closed_form():
    text = "operators: {qubits: 1}\nhamiltonian: cos(t) X0\n"
    run = loads(text + "evolve: {time: [0, 9], points: 6001, state: '0', observe: [Z0]}").evolve(
        "observables"
    )
    assert np.abs(run.observables["Z0"] - np.cos(2 * np.sin(run.t))).max() < 1e-8


def test_a_finished_integrator_is_freed_without_the_collector():
    *_, solver = steps(lambda _, y: -y, np.ones(2), 0, 1, 1e-6, 1)
    reference = weakref.ref(solver)
    del solver, _
    assert reference() is None
