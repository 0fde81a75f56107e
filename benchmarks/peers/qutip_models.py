"""The driven systems in QuTiP: sparse operators, and a drive as a string, which it compiles."""

from typing import Any, NamedTuple

import qutip


class Model(NamedTuple):
    hamiltonian: list[Any]
    state: qutip.Qobj
    observable: qutip.Qobj


def modes(cutoff: int) -> Model:
    lower, one = qutip.destroy(cutoff), qutip.qeye(cutoff)
    a, b = qutip.tensor(lower, one), qutip.tensor(one, lower)
    still, coupling = a.dag() * a + 1.3 * b.dag() * b, (a + a.dag()) * (b + b.dag())
    return Model(
        [still, [coupling, "0.1 * cos(2.3 * t)"]], qutip.basis([cutoff, cutoff], [0, 0]), a.dag() * a
    )


def chain(qubits: int = 16) -> Model:
    def placed(operator: qutip.Qobj, *sites: int) -> qutip.Qobj:
        return qutip.tensor([operator if k in sites else qutip.qeye(2, dtype="csr") for k in range(qubits)])

    bonds = sum(placed(qutip.sigmax(), k, k + 1) for k in range(qubits - 1))
    fields = [placed(qutip.sigmaz(), k) for k in range(qubits)]
    state = qutip.basis([2] * qubits, [0] * qubits)
    return Model([bonds, [sum(fields), "1 + 0.5 * cos(2 * t)"]], state, fields[0])


def qubit() -> Model:
    return Model([qutip.sigmaz() / 2, [qutip.sigmax(), "0.3 * cos(t)"]], qutip.basis(2, 0), qutip.sigmaz())
