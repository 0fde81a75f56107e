"""Observables whose orbit is finite only over conserved numbers of quanta, as in the Jaynes-Cummings model.

With P the projector on one value of each conserved N, d⟨P B⟩/dt = i⟨P [H, B]⟩ closes, with N as a number. The
sectors that the state occupies are integrated side by side, and added up.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

import numpy as np

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, NotFound
from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.evaluate import compiled, value_of
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar
from symdyn_cli.exact.term_by_term import term_by_term
from symdyn_cli.lie.closure import with_charges
from symdyn_cli.lie.orbits import orbit_in_letters
from symdyn_cli.numeric.arrays import EPSILON, Array, stack_of
from symdyn_cli.numeric.drives.drive import Drive
from symdyn_cli.numeric.evolution.experiment import Experiment, ProductState, Run
from symdyn_cli.numeric.evolution.fock_states import fock_window
from symdyn_cli.numeric.evolution.low_sectors import may_grow, reach_of
from symdyn_cli.numeric.evolution.states import QUBIT_STATES, expectations, site_vector
from symdyn_cli.numeric.flows.linear_flow import FlowTerms, LinearFlow
from symdyn_cli.numeric.flows.segments import Reader
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.sectors import Sectors, charges
from symdyn_cli.operators.sites import IDENTITY
from symdyn_cli.operators.space import Element
from symdyn_cli.operators.words import Word


class ThroughSectors:
    """Raises NotFound if nothing is conserved, or an orbit stays infinite."""

    def __init__(
        self, experiment: Experiment, hamiltonian: Sequence[Element], operators: Mapping[str, list[Element]]
    ) -> None:
        base = experiment.space
        if not isinstance(base, Operators) or not (found := charges(base, hamiltonian)):
            raise NotFound
        self.experiment, self.base = experiment, base
        self.space = with_charges(base, found, [own.name for own in [*experiment.values, *experiment.swept]])
        parts = [self.space.reduced(operator) for own in operators.values() for operator in own]
        ladders = ["σ+", *(f"{site.name}+" for site in base.sites)]
        self.orbit = orbit_in_letters(self.space, base, parts, hamiltonian, ladders)
        self.readouts = list(map(self.orbit.expressed, parts))
        self.degrees = [base.degree(operator) for own in operators.values() for operator in own]

    def flow(self, run: Run) -> tuple[LinearFlow, Reader]:
        """As for any `Readout`. The weight that is left out counts among the errors."""
        shifts = (abs(p - q) for own in self.orbit.basis for word in own for _, p, q in word.ladders)
        projections = _Projections(self.space, self.experiment, run, max(shifts, default=0))
        values, start = projections.of(self.orbit.basis)
        count, size = start.shape

        def in_sectors(value: Scalar) -> Array:
            names = {symbol_of(own.value): column for own, column in zip(self.space.conserved, values.T)}
            others = {own: run.number(symbol(own.name, own.role)) for own in value.symbols - names.keys()}
            return np.asarray(compiled(term_by_term(value), itemgetter)(names | others) + np.zeros(count))

        entries = [
            (k, row, column, v)
            for k, own in enumerate(self.orbit.images)
            for row, image in own
            for column, v in image.items()
        ]
        indices = [np.array([entry[k] for entry in entries], int) for k in range(3)]
        rates = 1j * np.reshape([in_sectors(entry[3]) for entry in entries], (len(entries), count)).T
        readout = np.zeros((count, size, len(self.readouts)), complex)
        for k, vector in enumerate(self.readouts):
            for row, value in vector.items():
                readout[:, row, k] = in_sectors(value)
        terms = _side_by_side(indices, rates, start, readout, run.drive)
        weights = readout.reshape(count * size, -1)
        lost = projections.weight_left * (4 + 2 * np.abs(values).max(initial=0)) ** (
            np.array(self.degrees) / 2
        )

        def keep(y: Array) -> Array:
            return np.stack(
                [y[:, :, 0].dot(weights), np.abs(y[:, :, 0]).dot(8 * EPSILON * np.abs(weights)) + lost],
                axis=1,
            )

        return LinearFlow(terms, run.number, run.drive, start.reshape(-1, 1)), keep


def _side_by_side(
    indices: Sequence[Array], rates: Array, start: Array, readout: Array, drive: Drive
) -> FlowTerms:
    """All sectors as one system. A low one gets a new basis, in `start` and `readout` too."""
    (count, size), terms = start.shape, len(drive.functions)
    samples = drive.samples.reshape(terms, -1) * (drive.end - drive.start)
    weights = samples[:, np.unique(np.abs(samples).argmax(axis=1))].T  # where each term is strongest
    places, values, batch = [], [], max(1, 1_000_000 // (terms * size**2))
    for first in range(0, count, batch):
        stacks = stack_of(indices, rates[first : first + batch], terms, size)
        for k in np.flatnonzero(may_grow(stacks, weights)):
            basis = reach_of(stacks[k], start[first + k])
            noise = 1e-14 * np.abs(stacks[k]).max(axis=(1, 2), keepdims=True)
            stacks[k] = basis.conj().T @ stacks[k] @ basis
            stacks[k] *= np.abs(stacks[k]) > noise
            start[first + k] = np.eye(1, size) * np.vdot(basis[:, 0], start[first + k])
            readout[first + k] = basis.T @ readout[first + k]
        sectors, owners, rows, columns = np.nonzero(stacks)
        places.append([owners, rows + size * (first + sectors), columns + size * (first + sectors)])
        values.append(stacks[sectors, owners, rows, columns])
    return FlowTerms.of_entries(
        *np.concatenate(places, axis=1), values=np.concatenate(values), count=terms, size=size * count
    )


class _Projections:
    """⟨P w⟩ in a product state: a convolution of each subsystem's share, sorted by what it adds to the N."""

    def __init__(self, space: Sectors, experiment: Experiment, run: Run, margin: int) -> None:
        assert isinstance(experiment.state, ProductState)
        self.space, self.state, self.number = space, experiment.state, run.number
        self.mean = expectations(space.base, experiment.state, run.number)
        charged = {word.ladders[0][0] for own in space.conserved for word in own.operator if word.ladders}
        self.windows = {
            k: fock_window(self.state.modes.get(k), run.number, 1e-8 * run.tolerance, margin) for k in charged
        }
        self.weight_left = sum(window.weight_left for window in self.windows.values())

    def of(self, elements: Sequence[Element]) -> tuple[Array, Array]:
        """The values of the N in each sector, and there the ⟨P B⟩ of each element."""
        parts = [
            (k, self.number(c), *self._of_word(word))
            for k, own in enumerate(elements)
            for word, c in own.items()
        ]
        values, place = np.unique(np.concatenate([part[2] for part in parts]), axis=0, return_inverse=True)
        means = np.zeros((len(values), len(elements)), complex)
        owners = np.concatenate([np.full(len(weights), k) for k, _, _, weights in parts])
        np.add.at(means, (place.ravel(), owners), np.concatenate([c * weights for _, c, _, weights in parts]))
        return values, means

    def _charge(self, word: Word) -> Array:
        return np.array([self.number(own.operator.get(word, ZERO)).real for own in self.space.conserved])

    def _of_word(self, word: Word) -> tuple[Array, Array]:
        values, weights = self._charge(Word())[None], np.ones(1, complex)
        for added_values, shares in self._subsystems(word):
            if len(weights) * len(shares) > 100 * limits.SECTORS or len(weights) > limits.SECTORS:
                raise LimitError(
                    f"The state is past the limit of {limits.SECTORS:,} sectors.", "Take a weaker state."
                )
            sums = (values[:, None] + added_values).reshape(-1, values.shape[1])
            values, place = np.unique(sums, axis=0, return_inverse=True)
            products, weights = np.outer(weights, shares).ravel(), np.zeros(len(values), complex)
            np.add.at(weights, place.ravel(), products)
        return values, weights

    def _subsystems(self, word: Word) -> Iterator[tuple[Array, Array]]:
        """For each: what its basis states add to the N, and ⟨P_state · its factor of the word⟩."""
        space = self.space
        powers = {k: (p, q) for k, p, q in word.ladders}
        sites = dict(word.sites)
        free = Word(tuple(item for item in word.ladders if item[0] not in self.windows))
        yield (
            np.zeros((1, len(space.conserved))),
            np.array([self.mean(free) * (word.created == word.annihilated)]),
        )
        for k, window in self.windows.items():
            quanta = window.first + np.arange(len(window.amplitudes))
            yield np.outer(quanta, self._charge(Word(((k, 1, 1),)))), window.projected(*powers.get(k, (0, 0)))
        for k in range(len(space.fermions)):
            filled = self.mean(number := Word((), 1 << k, 1 << k))
            yield (
                np.outer([0, 1], self._charge(number)),
                np.array([(1 - filled) * (not word.created >> k & 1), filled]),
            )
        for k, letter in enumerate(self.state.qubits):
            factor = Operators(qubits=1).entries({Word(x=word.x >> k & 1, z=word.z >> k & 1): ONE})
            yield (
                np.outer([1, -1], self._charge(Word(z=1 << k))),
                _shares(np.array(QUBIT_STATES[letter]), factor),
            )
        for k, site in enumerate(space.sites):
            keys = {
                key for own in space.conserved for w in own.operator for index, key in w.sites if index == k
            }
            added_values = sum(
                (
                    np.outer(
                        [float(site.diagonal(key, n)) for n in range(site.size)],
                        self._charge(Word(sites=((k, key),))),
                    )
                    for key in keys
                ),
                np.zeros((site.size, len(space.conserved))),
            )
            vector = site_vector(site, self.state.sites.get(k, 0), self.number)
            yield added_values, _shares(vector, site.entries(sites.get(k, IDENTITY)))


def _shares(vector: Array, entries: Mapping[tuple[int, int], Scalar]) -> Array:
    shares = np.zeros(len(vector), complex)
    for (row, column), value in entries.items():
        shares[row] += np.conj(vector[row]) * value_of(value) * vector[column]
    return shares
