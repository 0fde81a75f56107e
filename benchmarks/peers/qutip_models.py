"""The driven systems in QuTiP: sparse operators, and a drive as a string, which it compiles."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import qutip

from benchmarks.drives import HELD_PULSE


class Model(NamedTuple):
    hamiltonian: list[Any]
    state: qutip.Qobj
    observable: qutip.Qobj
    jumps: tuple[qutip.Qobj, ...] = ()


def modes(cutoff: int) -> Model:
    lower, one = qutip.destroy(cutoff), qutip.qeye(cutoff)
    a, b = qutip.tensor(lower, one), qutip.tensor(one, lower)
    still, coupling = a.dag() * a + 1.3 * b.dag() * b, (a + a.dag()) * (b + b.dag())
    return Model(
        [still, [coupling, "0.1 * cos(2.3 * t)"]], qutip.basis([cutoff, cutoff], [0, 0]), a.dag() * a
    )


def lossy_modes(cutoff: int) -> Model:
    lower, one = 0.05**0.5 * qutip.destroy(cutoff), qutip.qeye(cutoff)
    return modes(cutoff)._replace(jumps=(qutip.tensor(lower, one), qutip.tensor(one, lower)))


def _placed(qubits: int, operator: qutip.Qobj, *sites: int) -> qutip.Qobj:
    return qutip.tensor([operator if k in sites else qutip.qeye(2, dtype="csr") for k in range(qubits)])


def dephased(qubits: int = 10) -> Model:
    placed = partial(_placed, qubits)
    bonds = sum(
        placed(axis, k, k + 1) for k in range(qubits - 1) for axis in (qutip.sigmax(), qutip.sigmay())
    )
    fields = [placed(qutip.sigmaz(), k) for k in range(qubits)]
    state = qutip.basis([2] * qubits, [1] + [0] * (qubits - 1))
    return Model([bonds / 2], state, fields[0], tuple(0.05**0.5 * field for field in fields))


def held() -> Model:
    pulse = qutip.coefficient(np.array(HELD_PULSE[1]), tlist=np.array(HELD_PULSE[0]), order=0)
    return qubit()._replace(hamiltonian=[qutip.sigmaz() / 2, [qutip.sigmax(), pulse]])


def chain(qubits: int = 16) -> Model:
    placed = partial(_placed, qubits)
    bonds = sum(placed(qutip.sigmax(), k, k + 1) for k in range(qubits - 1))
    fields = [placed(qutip.sigmaz(), k) for k in range(qubits)]
    state = qutip.basis([2] * qubits, [0] * qubits)
    return Model([bonds, [sum(fields), "1 + 0.5 * cos(2 * t)"]], state, fields[0])


def qubit() -> Model:
    return Model([qutip.sigmaz() / 2, [qutip.sigmax(), "0.3 * cos(t)"]], qutip.basis(2, 0), qutip.sigmaz())
