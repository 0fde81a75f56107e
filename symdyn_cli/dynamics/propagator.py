"""U(t) as a matrix, from its own linear equation, which has no poles."""

from typing import NamedTuple

import numpy as np

from symdyn_cli.dynamics.arrays import Array, dense_matrix, remembering
from symdyn_cli.dynamics.drive import Drive
from symdyn_cli.dynamics.experiment import Experiment
from symdyn_cli.dynamics.linear_flow import LinearFlow
from symdyn_cli.exact.linear import entries
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.lie.ambient import Element, Table
from symdyn_cli.weinorman.system import Progress


class Propagator(NamedTuple):
    matrices: Array
    error: float
    test: str


def matrix_flow(experiment: Experiment, drive: Drive) -> LinearFlow:
    ambient, number = experiment.ambient, remembering(experiment.number)
    matrices = [
        [(*at, experiment.unit * number(value)) for at, value in entries(ambient.matrix(operator)).items()]
        for operator in drive.operators
    ]
    return LinearFlow(drive, matrices, ambient.matrix_size or 0)


def propagate(experiment: Experiment, drive: Drive, progress: Progress) -> Propagator:
    flow = matrix_flow(experiment, drive)
    unit = np.eye(flow.size, dtype=complex)

    def keep(rows: Array) -> Array:
        return rows.reshape(-1, *unit.shape)

    if not is_unitary(experiment, drive):
        return Propagator(
            *flow.solve_twice(unit, experiment.tolerance / 10, keep, progress), "a second tolerance"
        )
    matrices = flow.solve(unit, experiment.tolerance / 10, keep, progress)
    defect = matrices.conj().transpose(0, 2, 1) @ matrices - unit
    return Propagator(matrices, float(np.abs(defect).max()), "unitarity")


def is_unitary(experiment: Experiment, drive: Drive) -> bool:
    """Whether dU/dt U⁻¹ is anti-Hermitian at every sampled time; for a table, whether it could be."""
    ambient, weights = experiment.ambient, experiment.unit * drive.samples
    if isinstance(ambient, Table):
        return not experiment.linear and _has_paired_spectrum(experiment, drive, ambient)
    terms: dict[object, list[tuple[int, complex]]] = {}
    number = remembering(experiment.number)
    for k, element in enumerate([*drive.operators, *map(ambient.adjoint, drive.operators)]):
        for key, value in element.items():
            terms.setdefault(key, []).append((k, number(value)))
    both = np.concatenate([weights, weights.conj()])
    for pattern in {tuple(parts) for parts in terms.values()}:
        values = np.array([value * both[k] for k, value in pattern])
        if np.abs(values.sum(axis=0)).max() > 1e-11 * np.abs(values).max():
            return False
    return True


def _has_paired_spectrum(experiment: Experiment, drive: Drive, table: Table) -> bool:
    """For a Hermitian H the eigenvalues of −i ad H come in conjugate pairs, so tr (−i ad H)^k is real."""
    size = len(table.names)

    def ad(operator: Element) -> Array:
        images = {k: image for k in range(size) if (image := table.commutator(operator, {k: ONE}))}
        return dense_matrix(images, size, experiment.number)

    matrices = np.array([ad(operator) for operator in drive.operators]).reshape(-1, size, size)
    for weights in drive.samples[:, :: drive.samples.shape[1] // 20].T:
        matrix = -1j * np.tensordot(weights, matrices, 1)
        matrix /= np.abs(matrix).max() or 1
        if any(abs(np.trace(np.linalg.matrix_power(matrix, k)).imag) > 1e-9 * size**k for k in (1, 2, 3)):
            return False
    return True
