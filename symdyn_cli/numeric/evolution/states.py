"""Expectation values of monomials in the initial state."""

from functools import reduce
from math import factorial, perm, prod

import numpy as np

from symdyn_cli.errors import InputError
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.experiment import ModeState, Number, ProductState
from symdyn_cli.operators.polynomials import Mode, Operators
from symdyn_cli.operators.words import Word, bits

_VACUUM = ModeState("fock", 0)
_QUBITS = {"0": [1, 0], "1": [0, 1], "+": [0.5**0.5, 0.5**0.5], "-": [0.5**0.5, -(0.5**0.5)]}


def qubit_vector(letters: str) -> Array:
    """The product of |0⟩, |1⟩, |+⟩ and |−⟩ that the letters name."""
    return reduce(np.kron, (np.array(_QUBITS[letter], complex) for letter in letters))


def in_product_state(word: Word, state: ProductState, operators: Operators, number: Number) -> complex:
    """⟨word⟩, as a product over modes and qubits."""
    if word.created != word.annihilated or word.x & word.z:
        return 0
    value: complex = prod(state.fermions.get(k, 0) for k in bits(word.created))
    for mask, signs in ((word.z, {"0": 1, "1": -1}), (word.x, {"+": 1, "-": -1})):
        value *= prod(signs.get(state.qubits[k], 0) for k in bits(mask))
    for index, p, q in word.ladders:
        mode, own = operators.modes[index], state.modes.get(index, _VACUUM)
        value *= _moment(own, p, q) if mode.left is None else _canonical_moment(own, p, q, mode, number)
    return value


def in_vector(word: Word, amplitudes: Array, operators: Operators) -> complex:
    """⟨ψ|word|ψ⟩, for a word of Pauli operators."""
    x, z, index = operators.as_index(word.x), operators.as_index(word.z), np.arange(len(amplitudes))
    signs = 1 - 2 * (np.bitwise_count(index & z).astype(int) % 2)
    return complex(1j ** (x & z).bit_count() * np.vdot(amplitudes[index ^ x], signs * amplitudes))


def _moment(state: ModeState, p: int, q: int) -> complex:
    """⟨a†^p a^q⟩."""
    if state.kind == "coherent":
        return state.value.conjugate() ** p * state.value**q
    if p != q:
        return 0
    return perm(int(state.value.real), p) if state.kind == "fock" else factorial(p) * state.value**p


def _canonical_moment(state: ModeState, p: int, q: int, mode: Mode, number: Number) -> complex:
    """⟨x^p D^q⟩ in a state of the oscillator of unit mass and frequency, where x = √(|c|/2) (a + a†)."""
    constant = -number(mode.constant)
    if not constant:
        raise InputError(f"[{mode.left}, {mode.right}] is zero, so the pair has no oscillator states.")
    scale = (abs(constant) / 2) ** 0.5
    momentum = constant / (2 * scale)  # D = momentum · (a† − a)
    ordered: dict[tuple[int, int], complex] = {(0, 0): 1}
    for raising, lowering in [(scale, scale)] * p + [(momentum, -momentum)] * q:
        terms = [((m + 1, n), w * raising) for (m, n), w in ordered.items()]
        terms += [((m, n - 1), w * raising * n) for (m, n), w in ordered.items() if n]
        terms += [((m, n + 1), w * lowering) for (m, n), w in ordered.items()]
        ordered = {}
        for powers, weight in terms:
            ordered[powers] = ordered.get(powers, 0) + weight
    return sum(weight * _moment(state, m, n) for (m, n), weight in ordered.items())
