"""Floquet's multipliers: the eigenvalues of the map over one period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symdyn_cli import limits
from symdyn_cli.errors import LimitError
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.lie.orbits import Orbit
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.experiment import Experiment, Run
from symdyn_cli.numeric.evolution.hermiticity import Unitarity
from symdyn_cli.numeric.evolution.propagator import density_terms, matrix_terms
from symdyn_cli.numeric.evolution.readouts import orbit_terms
from symdyn_cli.numeric.flows.linear_flow import FlowTerms, LinearFlow
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element
from symdyn_cli.operators.words import Word
from symdyn_cli.progress import no_progress


class FloquetNumbers(NamedTuple):
    """`growth` is the largest ln |multiplier|/T, and the quasienergies are the ε of exp(−iεT)."""

    multipliers: Array
    errors: Array
    growth: float
    quasienergies: Array | None
    period: float
    error: float  # relative to the largest multiplier


class Monodromy:
    """The map is U, that of ρ, or for modes that of ⟨a⟩ and ⟨a†⟩."""

    def __init__(self, experiment: Experiment, hamiltonian: Sequence[Element]) -> None:
        space, lindblad = experiment.space, experiment.lindblad
        self.unitarity = None
        if isinstance(space, Operators) and space.matrix_size is None:
            self.terms = _of_modes(experiment, space, hamiltonian)
            return
        space.matrix({})  # refuses a space without matrices
        if lindblad and (space.matrix_size or 0) ** 2 > 1 << limits.MATRIX_QUBITS:
            raise LimitError(
                f"The map of ρ is past the limit of {1 << limits.MATRIX_QUBITS} rows.", "Use fewer levels."
            )
        self.terms = (
            density_terms(lindblad, hamiltonian) if lindblad else matrix_terms(experiment, hamiltonian)
        )
        self.unitarity = None if lindblad or experiment.linear else Unitarity(experiment, hamiltonian)

    def __call__(self, run: Run) -> FloquetNumbers:
        """For a run that lasts one period."""
        found = self.numbers(run, *_maps(self.terms, run))
        if np.abs(found.multipliers).max() > 1e-2:
            return found
        # A map that is far below 1 drowns in the rounding of its start, so its mean decay is taken out.
        size, stack = self.terms.size, self.terms.stack(self.terms.values(run.number))
        means = stack.trace(axis1=1, axis2=2)[:, None, None] / size
        (fine, rough), _ = _maps(FlowTerms.of_arrays(means * [[0, 1], [0, 0]]), run)
        maps, phase = _maps(FlowTerms.of_arrays(stack - means * np.eye(size)), run)
        maps[1] *= np.exp(rough[0, 1] - fine[0, 1])
        return self.numbers(
            run, maps * np.exp(1j * fine[0, 1].imag), phase + abs(fine[0, 1]), fine[0, 1].real
        )

    def numbers(self, run: Run, maps: Array, phase: float, gain: float = 0) -> FloquetNumbers:
        """From a fine and a rough map, which have turned through about `phase`, and lack a factor e^gain."""
        period = float(run.times[-1] - run.times[0])
        values, others = np.linalg.eigvals(maps)
        sizes = np.abs(values)
        errors = 2 * np.abs(values[:, None] - others).min(axis=1) + run.drive.rounding(phase) * max(
            1, sizes.max()
        )
        angles = (
            np.where(np.abs(np.angle(values)) > np.pi - np.minimum(errors, 1e-6), np.pi, -np.angle(values))
            + 0.0
        )
        order, largest = np.lexsort((-sizes, angles)), sizes.argmax()
        is_unitary = self.unitarity is not None and self.unitarity.holds(run)
        growth = (
            0.0
            if not gain and abs(sizes[largest] - 1) <= errors[largest]
            else float((np.log(sizes[largest]) + gain) / period)
        )
        energies = angles[order] / period if is_unitary else None
        error, scale = max(1e-15, float(errors.max() / sizes.max())), np.exp(gain)
        return FloquetNumbers(values[order] * scale, errors[order] * scale, growth, energies, period, error)


def _maps(terms: FlowTerms, run: Run) -> tuple[Array, float]:
    """A fine and a rough map, and about the angle through which they turn."""
    flow = LinearFlow(terms, run.number, run.drive, np.eye(terms.size))
    maps = flow.sampled(run.clock[-1:], lambda values: values, run.tolerance, no_progress)
    return np.concatenate(maps), flow.phase


def _of_modes(experiment: Experiment, space: Operators, hamiltonian: Sequence[Element]) -> FlowTerms:
    """A force shifts the modes, and leaves their multipliers as they are."""
    words = [Word(((k, p, 1 - p),)) for k in range(len(space.modes)) for p in (0, 1)]
    words += [
        word for k in range(len(space.fermions)) for word in (Word(annihilated=1 << k), Word(created=1 << k))
    ]
    place, acting = {word: k for k, word in enumerate(words)}, experiment.lindblad or space
    for word in words if experiment.lindblad else ():
        assert experiment.lindblad is not None
        experiment.lindblad.check_parity({word: ONE}, space.spelled({word: ONE}), "Remove `period`.")
    images = [[acting.commutator(term, {word: ONE}) for word in words] for term in hamiltonian]
    if space.qubits or space.sites or any(image.keys() - {Word(), *place} for own in images for image in own):
        raise LimitError(
            "Floquet numbers are limited to matrices, and to modes alone under a quadratic H.",
            "Remove `period`.",
        )
    rows = [
        [(k, {place[w]: v for w, v in image.items() if w in place}) for k, image in enumerate(own)]
        for own in images
    ]
    return orbit_terms(experiment, Orbit([{word: ONE} for word in words], rows, dict))
