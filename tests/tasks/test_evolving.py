"""Whole runs of `evolve`."""

import numpy as np
from truth import close, complexes


def test_a_sweep(cli):
    arguments = ["evolve", "rabi", "--sweep", "Delta=0:1:3", "--only", "observables"]
    runs = cli.json(*arguments, "--plot", "sweep.png")["runs"]
    for run, detuning in zip(runs, [0, 0.5, 1], strict=True):
        frequency = np.hypot(1, detuning)
        assert run["value"] == detuning
        close(
            complexes(run["observables"]["P_e"]),
            (np.sin(frequency * np.array(run["t"]) / 2) / frequency) ** 2,
            1e-8,
        )
    assert cli.json(*arguments, "-j", 2)["runs"] == runs
    cli.refuses("evolve", "rabi", "--sweep", "Detla=0:1:3", saying="Delta")
