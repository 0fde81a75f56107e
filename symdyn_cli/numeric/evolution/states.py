"""Expectation values of monomials in the initial state."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial, reduce
from math import prod
from typing import Any

import numpy as np

from symdyn_cli.errors import InputError
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar
from symdyn_cli.numeric.arrays import Array, Number
from symdyn_cli.numeric.evolution.experiment import Amplitudes, ModeState, ProductState, Quantity, State
from symdyn_cli.operators.polynomials import Mode, Operators
from symdyn_cli.operators.sites import Site
from symdyn_cli.operators.space import OperatorSpace
from symdyn_cli.operators.words import Word, bits

Moments = Callable[[int, int], complex]  # ⟨a†^p a^q⟩ from p and q

QUBIT_STATES = {"0": [1, 0], "1": [0, 1], "+": [0.5**0.5, 0.5**0.5], "-": [0.5**0.5, -(0.5**0.5)]}


def normalised(amplitudes: Sequence[Quantity], number: Number) -> Array:
    """The amplitudes as a unit vector."""
    vector = np.array([number(amplitude.value) for amplitude in amplitudes], complex)
    if not vector.any():
        raise InputError("The state is zero.", "Give it an amplitude.", amplitudes[0].place)
    vector /= np.abs(vector).max()
    return np.asarray(vector / np.linalg.norm(vector))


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
        self.operators, self.qubits, self.number = operators, state.qubits, number
        self.modes = {index: mode_moments(own, number) for index, own in state.modes.items()}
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
            mode, moments = self.operators.modes[index], self.modes.get(index, _in_vacuum)
            value *= (
                moments(p, q) if mode.left is None else _canonical_moment(moments, p, q, mode, self.number)
            )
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


def _in_vacuum(p: int, q: int) -> complex:
    return not p and not q


def occupation(state: ModeState, number: Number) -> float:
    """The n of fock(n) or thermal(n)."""
    (argument,) = state.arguments
    count = argument.real(number)
    if count < 0 or (state.kind == "fock" and abs(count - round(count)) > 1e-12 * max(1, count)):
        hint = "fock takes a whole number, and thermal a mean, from 0 up."
        raise InputError(f"{state.kind}({count:g}) is no state.", hint, argument.place)
    return round(count) if state.kind == "fock" else count


def _filling(state: ModeState, number: Number) -> float:
    if state.kind not in ("fock", "thermal") or occupation(state, number) > 1:
        raise InputError(
            "A fermion takes fock(0), fock(1), or thermal(n) with n up to 1.", "", state.arguments[0].place
        )
    return occupation(state, number)


def mode_moments(state: ModeState, number: Number) -> Moments:
    """⟨a†^p a^q⟩ in the state of one mode."""
    if state.kind == "fock":
        count = int(occupation(state, number))
        return lambda p, q: float(math.perm(count, p)) if p == q else 0
    if state.kind == "thermal":
        return _gaussian(0, occupation(state, number), 0)
    if state.kind == "amplitudes":
        return partial(_in_fock_space, normalised(state.arguments, number))
    first, *others = (number(argument.value) for argument in state.arguments)
    if state.kind == "coherent":
        return lambda p, q: first.conjugate() ** p * first**q
    size, turn = abs(first), cmath.exp(1j * cmath.phase(first))
    return _gaussian(others[0] if others else 0, math.sinh(size) ** 2, -turn * math.sinh(2 * size) / 2)


def _gaussian(mean: complex, excess: float, pairing: complex) -> Moments:
    """Wick's theorem, from ⟨a⟩, ⟨δa† δa⟩ and ⟨δa δa⟩."""

    @cache
    def moment(p: int, q: int) -> complex:
        if min(p, q) < 0:
            return 0
        if not q:
            return moment(0, p).conjugate() if p else 1
        return (
            mean * moment(p, q - 1) + p * excess * moment(p - 1, q - 1) + (q - 1) * pairing * moment(p, q - 2)
        )

    return moment


def _in_fock_space(amplitudes: Array, p: int, q: int) -> complex:
    def lowered(times: int) -> Array:
        vector = amplitudes
        for _ in range(times):
            vector = np.append(vector[1:] * np.sqrt(np.arange(1, len(vector))), 0)
        return vector

    return complex(np.vdot(lowered(p), lowered(q)))


def _canonical_moment(moments: Moments, p: int, q: int, mode: Mode, number: Number) -> complex:
    """⟨left^p right^q⟩ in a state of the oscillator of unit mass and frequency, where x = √(|c|/2)
    (a + a†).
    """
    constant = number(mode.constant) * (1 if mode.position_is_right else -1)  # [x, D]
    if not constant:
        raise InputError(f"[{mode.left}, {mode.right}] is zero, so the pair has no oscillator states.")
    scale = (abs(constant) / 2) ** 0.5
    position, momentum = (scale, scale), (constant / (2 * scale), -constant / (2 * scale))  # of a† and of a
    left, right = (momentum, position) if mode.position_is_right else (position, momentum)
    ordered: dict[tuple[int, int], complex] = {(0, 0): 1}
    for raising, lowering in [left] * p + [right] * q:
        terms = [((m + 1, n), w * raising) for (m, n), w in ordered.items()]
        terms += [((m, n - 1), w * raising * n) for (m, n), w in ordered.items() if n]
        terms += [((m, n + 1), w * lowering) for (m, n), w in ordered.items()]
        ordered = {}
        for powers, weight in terms:
            ordered[powers] = ordered.get(powers, 0) + weight
    return sum(weight * moments(m, n) for (m, n), weight in ordered.items())
