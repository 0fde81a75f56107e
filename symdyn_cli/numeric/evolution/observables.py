"""Expectation values in time, with no Fock cut-off.

d⟨O⟩/dt = i⟨[H, O]⟩ is a closed linear system on the span of O's nested commutators with the terms of H.
Small matrices are quicker through the state vector.
"""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from symdyn_cli import limits
from symdyn_cli.errors import LimitError
from symdyn_cli.lie.closure import by_coefficient
from symdyn_cli.lie.orbits import orbit_of
from symdyn_cli.numeric.arrays import EPSILON, Array, Constants, dense_vector
from symdyn_cli.numeric.drives.drive import not_finite
from symdyn_cli.numeric.drives.functions import TimeFunction
from symdyn_cli.numeric.evolution.estimates import Estimate, estimated, rounding_share, tightened
from symdyn_cli.numeric.evolution.experiment import Experiment, Run
from symdyn_cli.numeric.evolution.hermiticity import Unitarity
from symdyn_cli.numeric.evolution.propagator import matrix_entries, matrix_terms
from symdyn_cli.numeric.evolution.states import expectations, state_vector
from symdyn_cli.numeric.flows.linear_flow import FlowTerms, LinearFlow
from symdyn_cli.numeric.flows.segments import Reader
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element
from symdyn_cli.progress import Progress

VECTOR_QUBITS = 8


class Observables:
    """Each observable is Σ g(t) B. The equations for the ⟨B⟩ are set up once, for every run of a sweep."""

    def __init__(self, experiment: Experiment, hamiltonian: Sequence[Element]) -> None:
        self.experiment, space = experiment, experiment.space
        parts = {name: by_coefficient(element, True) for name, element in experiment.observables.items()}
        self.factors = [
            (k, TimeFunction(factor, experiment.pulses))
            for k, own in enumerate(parts.values())
            for factor, _ in own
        ]
        self.are_real = [
            space.has_adjoints and space.adjoint(o) == o for o in experiment.observables.values()
        ]
        self.unitarity = Unitarity(experiment, hamiltonian)
        operators = {name: [operator for _, operator in own] for name, own in parts.items()}
        self.method = _readout(experiment, hamiltonian, operators)

    def __call__(self, run: Run, progress: Progress) -> Estimate:
        """One column for each observable."""
        self.unitarity.check(run)
        flow, keep = self.method.flow(run)
        weights = [factor(run.times, run.drive.inputs) for _, factor in self.factors]
        for (_, factor), values in zip(self.factors, weights):
            for time in run.times[~np.isfinite(values)][:1]:
                raise not_finite(factor.value, time)

        def solved(tolerance: float) -> Estimate:
            kept, rough_kept = flow.sampled(run.clock, keep, tolerance, progress)
            fine, rough, terms = np.zeros((3, len(run.times), len(self.are_real)), complex)
            for part, ((k, _), weight) in enumerate(zip(self.factors, weights)):
                fine[:, k] += weight * kept[:, 0, part]
                rough[:, k] += weight * rough_kept[:, 0, part]
                terms[:, k] += np.abs(weight) * kept[:, 1, part]
            if not np.isfinite(fine).all():
                raise OverflowError
            # Terms that cancel leave their rounding behind, and an error in the phase shows on the whole.
            rounding = 8 * EPSILON * terms.real + rounding_share(
                run.drive, flow.phase
            ) * np.maximum.accumulate(np.abs(fine))
            values, errors = estimated(fine, rough, rounding)
            return Estimate(np.where(self.are_real, values.real, values), errors)

        return tightened(solved, run.tolerance, flow)


class Readout(Protocol):
    """A linear system from which the ⟨B⟩ can be read."""

    def flow(self, run: Run) -> tuple[LinearFlow, Reader]:
        """The reader gives, for each time, a row of the ⟨B⟩ and a row of the summed sizes of their terms."""


def _readout(
    experiment: Experiment, hamiltonian: Sequence[Element], operators: Mapping[str, list[Element]]
) -> Readout:
    size = experiment.space.matrix_size
    if size is None or (isinstance(experiment.space, Operators) and size > 1 << VECTOR_QUBITS):
        try:
            return _ThroughOrbit(experiment, hamiltonian, operators)
        except LimitError:
            if size is None or size > limits.STATE_SIZE:
                raise
    return _ThroughVector(experiment, hamiltonian, operators)


class _ThroughVector:
    def __init__(
        self, experiment: Experiment, hamiltonian: Sequence[Element], operators: Mapping[str, list[Element]]
    ) -> None:
        self.experiment, self.terms = experiment, matrix_terms(experiment, hamiltonian)
        listed = (
            matrix_entries(experiment.space, operator) for own in operators.values() for operator in own
        )
        self.readouts = [
            (np.array(list(entries), int).reshape(-1, 2).T, Constants(list(entries.values())))
            for entries in listed
        ]

    def flow(self, run: Run) -> tuple[LinearFlow, Reader]:
        start = state_vector(self.experiment.space, self.experiment.state, run.number)
        readouts = [(rows, columns, values(run.number)) for (rows, columns), values in self.readouts]

        def keep(values: Array) -> Array:
            states, kept = values[:, :, 0], np.empty((len(values), 2, len(readouts)), complex)
            for k, (rows, columns, weights) in enumerate(readouts):
                pairs = states[:, rows].conj() * states[:, columns]
                kept[:, 0, k], kept[:, 1, k] = pairs.dot(weights), np.abs(pairs).dot(np.abs(weights))
            return kept

        return LinearFlow(self.terms, run.number, run.drive, start[:, None]), keep


class _ThroughOrbit:
    def __init__(
        self, experiment: Experiment, hamiltonian: Sequence[Element], operators: Mapping[str, list[Element]]
    ) -> None:
        self.experiment, self.orbit = experiment, orbit_of(experiment.space, operators, hamiltonian)
        matrices = [
            [
                (row, column, experiment.bound(value))
                for row, image in images
                for column, value in image.items()
            ]
            for images in self.orbit.images
        ]
        self.terms = FlowTerms(matrices, len(self.orbit.basis), -experiment.unit)
        self.readouts = [self.orbit.expressed(operator) for own in operators.values() for operator in own]

    def flow(self, run: Run) -> tuple[LinearFlow, Reader]:
        mean, size = expectations(self.experiment.space, self.experiment.state, run.number), self.terms.size
        start = np.array(
            [sum(run.number(v) * mean(key) for key, v in g.items()) for g in self.orbit.basis], complex
        )
        used = sorted({row for readout in self.readouts for row in readout})
        readout = np.reshape(
            [dense_vector(vector, size, run.number)[used] for vector in self.readouts],
            (len(self.readouts), len(used)),
        ).T

        def keep(values: Array) -> Array:
            means = values[:, used, 0]
            return np.stack([means.dot(readout), np.abs(means).dot(np.abs(readout))], axis=1)

        return LinearFlow(self.terms, run.number, run.drive, start[:, None]), keep
