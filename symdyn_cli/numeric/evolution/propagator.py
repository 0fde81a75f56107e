"""U(t) as a matrix, from its own linear equation, which has no poles."""

import numpy as np

from symdyn_cli.exact.linear import entries
from symdyn_cli.numeric.arrays import Array, remembering
from symdyn_cli.numeric.evolution.drive import Drive
from symdyn_cli.numeric.evolution.experiment import Experiment
from symdyn_cli.numeric.evolution.linear_flow import LinearFlow
from symdyn_cli.progress import Progress


def matrix_flow(experiment: Experiment, drive: Drive) -> LinearFlow:
    """i dψ/dt = H ψ, in the space's matrices."""
    space, number = experiment.space, remembering(experiment.number)
    matrices = [
        [(*at, experiment.unit * number(value)) for at, value in entries(space.matrix(operator)).items()]
        for operator in drive.operators
    ]
    return LinearFlow(drive, matrices, space.matrix_size or 0)


def propagate(experiment: Experiment, drive: Drive, progress: Progress) -> tuple[Array, float]:
    """U at each time, and an estimate of its error."""
    flow = matrix_flow(experiment, drive)
    unit = np.eye(flow.size, dtype=complex)
    return flow.solve(unit, experiment.tolerance, lambda rows: rows.reshape(-1, *unit.shape), progress)
