"""The integrator."""

import gc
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
    def field(_, y):
        return -y

    reference = weakref.ref(field)
    gc.disable()
    try:
        *_, last = steps(field, np.ones(2), 0, 1, 1e-6, 1)
        del field
        assert reference() is None
    finally:
        gc.enable()
    assert abs(last.y[0] - np.exp(-1)) < 1e-6


def test_scipy_reads_the_floor_again_at_each_step():
    """`set_floor` writes to an attribute that SciPy does not document."""

    def count(floor):
        taken = 0
        for step in steps(lambda t, y: np.cos(t) + 0 * y, np.zeros(1), 0, 100, 1e-12, 1):
            step.set_floor(floor)
            taken += 1
        return taken

    assert count(1e8) < count(1) / 3
