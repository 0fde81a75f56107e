"""Whether an evolution is unitary, which expectation values need."""

import numpy as np

from symdyn_cli.errors import LimitError, Remedy
from symdyn_cli.lie.table import Table
from symdyn_cli.numeric.arrays import dense_matrix, dense_vector, remembering
from symdyn_cli.numeric.evolution.drive import Drive
from symdyn_cli.numeric.evolution.experiment import Experiment

_ONLY = ("U and the coefficients need no such thing.", Remedy.OTHER_PARTS)


def check_unitary(experiment: Experiment, drive: Drive) -> None:
    """Refuse an evolution with U†U ≠ 1."""
    limit = "Observables are limited to unitary evolution"
    if isinstance(experiment.space, Table):
        if experiment.linear or not _looks_hermitian(experiment, drive, experiment.space):
            raise LimitError(
                f"{limit}. A structure table has no adjoints, and this Hamiltonian does not look Hermitian.",
                ("Give the generators as matrices or operators.", *_ONLY),
            )
    elif not _is_unitary(experiment, drive):
        kind = "anti-Hermitian, as `equation: linear` needs" if experiment.linear else "Hermitian"
        raise LimitError(
            f"{limit}, and this Hamiltonian is not {kind}.", ("Check for a missing `+ h.c.`.", *_ONLY)
        )


def _is_unitary(experiment: Experiment, drive: Drive) -> bool:
    """Whether dU/dt U⁻¹ is anti-Hermitian at every sampled time."""
    terms: dict[object, list[tuple[int, complex]]] = {}
    number, weights = remembering(experiment.number), experiment.unit * drive.samples
    for k, element in enumerate([*drive.operators, *map(experiment.space.adjoint, drive.operators)]):
        for key, value in element.items():
            terms.setdefault(key, []).append((k, number(value)))
    both = np.concatenate([weights, weights.conj()])
    for pattern in {tuple(parts) for parts in terms.values()}:
        values = np.array([value * both[k] for k, value in pattern])
        if np.abs(values.sum(axis=0)).max() > 1e-11 * np.abs(values).max():
            return False
    return True


def _looks_hermitian(experiment: Experiment, drive: Drive, table: Table) -> bool:
    """What a table can tell. ⟨H⟩ and tr (−i ad H)^k are real for any Hermitian H. And by the usual convention
    a generator with a real diagonal ad is Hermitian, so that H pairs each of its weights with the opposite.
    """
    size, number = len(table.names), remembering(experiment.number)
    assert table.ad is not None
    ads = np.array([dense_matrix(matrix, size, number) for matrix in table.ad])
    diagonals = {
        k: ad.diagonal().real
        for k, ad in enumerate(ads)
        if ad.any() and (ad == np.diag(ad.diagonal().real)).all()
    }
    weights = np.reshape(list(diagonals.values()), (-1, size)).T.round(9)
    state = experiment.state if isinstance(experiment.state, dict) else {}
    means = np.array([state.get(k, 0) for k in range(size)], complex)
    vectors = np.reshape([dense_vector(operator, size, number) for operator in drive.operators], (-1, size))
    strongest = np.abs(drive.samples).argmax(axis=1)
    for eta in drive.samples[:, [*strongest, *range(0, drive.samples.shape[1], 200)]].T @ vectors:
        scale = np.abs(eta).max()
        present = {tuple(weight) for weight in weights[np.abs(eta) > 1e-12 * scale]}
        matrix = -1j * np.tensordot(eta, ads, 1)
        traces = [
            np.trace(np.linalg.matrix_power(matrix / (np.abs(matrix).max() or 1), k)) for k in (1, 2, 3)
        ]
        if (
            present != {tuple(-x for x in weight) for weight in present}
            or np.abs(eta[list(diagonals)].imag).max(initial=0) > 1e-12 * scale
            or abs((eta @ means).imag) > 1e-9 * np.abs(eta * means).max()
            or np.abs(np.imag(traces)).max() > 1e-9 * size**3
        ):
            return False
    return True
