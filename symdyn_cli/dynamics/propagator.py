"""U(t) as a matrix, from its own linear equation, which has no poles."""

import numpy as np

from symdyn_cli.dynamics.arrays import Array, remembering
from symdyn_cli.dynamics.drive import Drive
from symdyn_cli.dynamics.experiment import Experiment
from symdyn_cli.dynamics.linear_flow import LinearFlow
from symdyn_cli.exact.linear import entries
from symdyn_cli.weinorman.system import Progress


def matrix_flow(experiment: Experiment, drive: Drive) -> LinearFlow:
    ambient, number = experiment.ambient, remembering(experiment.number)
    matrices = [
        [(*at, experiment.unit * number(value)) for at, value in entries(ambient.matrix(operator)).items()]
        for operator in drive.operators
    ]
    return LinearFlow(drive, matrices, ambient.matrix_size or 0)


def propagate(experiment: Experiment, drive: Drive, progress: Progress) -> tuple[Array, float]:
    """U at each time, and an estimate of its error."""
    flow = matrix_flow(experiment, drive)
    unit = np.eye(flow.size, dtype=complex)
    return flow.solve(unit, experiment.tolerance, lambda rows: rows.reshape(-1, *unit.shape), progress)
