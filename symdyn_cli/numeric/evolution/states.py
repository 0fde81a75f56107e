"""Expectation values of monomials in the initial state."""

from collections.abc import Callable, Mapping
from functools import cache, partial, reduce
from math import prod
from typing import Any

import numpy as np

from symdyn_cli.errors import InputError
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar
from symdyn_cli.numeric.arrays import Array, Number
from symdyn_cli.numeric.evolution.experiment import Amplitudes, ModeState, ProductState, State
from symdyn_cli.numeric.evolution.mode_states import mode_moments, normalised, occupation
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.sites import Site
from symdyn_cli.operators.space import OperatorSpace
from symdyn_cli.operators.words import Word, bits

QUBIT_STATES = {"0": [1, 0], "1": [0, 1], "+": [0.5**0.5, 0.5**0.5], "-": [0.5**0.5, -(0.5**0.5)]}


def state_vector(space: OperatorSpace, state: State | None, number: Number) -> Array:
    """The state of a space that has matrices."""
    if isinstance(state, Amplitudes):
        return normalised(state.values, number)
    assert isinstance(state, ProductState)
    assert isinstance(space, Operators)
    factors = [np.array(QUBIT_STATES[letter], complex) for letter in state.qubits]
    factors += [site_vector(site, state.sites.get(k, 0), number) for k, site in enumerate(space.sites)]
    return reduce(np.kron, factors)


def site_vector(site: Site, state: int | Amplitudes, number: Number) -> Array:
    """The state of one spin or atom."""
    return (
        np.eye(1, site.size, state, complex)[0]
        if isinstance(state, int)
        else normalised(state.values, number)
    )


def expectations(space: OperatorSpace, state: State | None, number: Number) -> Callable[[Any], complex]:
    """⟨monomial⟩ as a function of the monomial's key."""
    if isinstance(state, dict):
        return lambda key: number(state.get(key, ZERO))
    assert isinstance(space, Operators)
    if isinstance(state, ProductState):
        return _ProductMoments(space, state, number)
    return partial(_in_vector, state_vector(space, state, number), space)


class _ProductMoments:
    def __init__(self, operators: Operators, state: ProductState, number: Number) -> None:
        self.operators, self.qubits = operators, state.qubits
        self.modes = cache(lambda index: mode_moments(state.modes.get(index), operators.modes[index], number))
        for index in state.modes:
            self.modes(index)  # refuses a bad state, even if no observable meets it
        self.sites = {
            k: own if isinstance(own, int) else normalised(own.values, number)
            for k, own in state.sites.items()
        }
        self.fillings = {index: _filling(own, number) for index, own in state.fermions.items()}

    def __call__(self, word: Word) -> complex:
        if word.created != word.annihilated or word.x & word.z:
            return 0
        value: complex = prod(self.fillings.get(k, 0) for k in bits(word.created))
        for mask, signs in ((word.z, {"0": 1, "1": -1}), (word.x, {"+": 1, "-": -1})):
            value *= prod(signs.get(self.qubits[k], 0) for k in bits(mask))
        for index, key in word.sites:
            site, own = self.operators.sites[index], self.sites.get(index, 0)
            value *= float(site.diagonal(key, own)) if isinstance(own, int) else _mean(own, site.entries(key))
        for index, p, q in word.ladders:
            value *= self.modes(index)(p, q)
        return value


def _mean(amplitudes: Array, entries: Mapping[tuple[int, int], Scalar]) -> complex:
    terms = (amplitudes[i].conjugate() * value_of(value) * amplitudes[j] for (i, j), value in entries.items())
    return complex(sum(terms))


def _in_vector(amplitudes: Array, operators: Operators, word: Word) -> complex:
    if operators.sites:
        return _mean(amplitudes, operators.entries({word: ONE}))
    x = operators.as_index(word.x)
    z = operators.as_index(word.z)
    index = np.arange(len(amplitudes))
    signs = 1 - 2 * (np.bitwise_count(index & z).astype(int) % 2)
    return complex(1j ** (x & z).bit_count() * np.vdot(amplitudes[index ^ x], signs * amplitudes))


def _filling(state: ModeState, number: Number) -> float:
    if state.kind not in ("fock", "thermal") or occupation(state, number) > 1:
        raise InputError(
            "A fermion takes fock(0), fock(1), or thermal(n) with n up to 1.", "", state.arguments[0].place
        )
    return occupation(state, number)
