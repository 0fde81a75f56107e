"""The moments of one mode in its initial state."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from symdyn_cli.errors import InputError
from symdyn_cli.numeric.arrays import Array, Number
from symdyn_cli.numeric.evolution.experiment import ModeState, Quantity
from symdyn_cli.operators.polynomials import Mode

Moments = Callable[[int, int], complex]  # ⟨left^p right^q⟩, such as ⟨a†^p a^q⟩, from p and q


class _Linear(NamedTuple):
    """The operator raising · a† + lowering · a + shift."""

    raising: complex
    lowering: complex
    shift: complex = 0

    def displaced(self, alpha: complex) -> "_Linear":
        """With a + α for a."""
        return self._replace(shift=self.raising * alpha.conjugate() + self.lowering * alpha)

    def squeezed(self, z: complex) -> "_Linear":
        """With a cosh r − a† e^(iθ) sinh r for a, where z = r e^(iθ)."""
        size, turn = abs(z), z / abs(z) if z else 1

        def mixed(own: complex, other: complex) -> complex:
            # In this form a squeezed quadrature, e^−r, is no difference of large terms.
            return own * math.exp(-size) + (own - other) * math.sinh(size)

        return self._replace(
            raising=mixed(self.raising, self.lowering * turn),
            lowering=mixed(self.lowering, self.raising * turn.conjugate()),
        )


def normalised(amplitudes: Sequence[Quantity], number: Number) -> Array:
    """The amplitudes as a unit vector."""
    vector = np.array([number(amplitude.value) for amplitude in amplitudes], complex)
    if not vector.any():
        raise InputError("The state is zero.", "Give it an amplitude.", amplitudes[0].place)
    vector /= np.abs(vector).max()
    return np.asarray(vector / np.linalg.norm(vector))


def occupation(state: ModeState, number: Number) -> float:
    """The n of fock(n) or thermal(n)."""
    (argument,) = state.arguments
    count = argument.real(number)
    if count < 0 or (state.kind == "fock" and abs(count - round(count)) > 1e-12 * max(1, count)):
        hint = "fock takes a whole number, and thermal a mean, from 0 up."
        raise InputError(f"{state.kind}({count:g}) is no state.", hint, argument.place)
    return round(count) if state.kind == "fock" else count


def mode_moments(state: ModeState | None, mode: Mode, number: Number) -> Moments:
    """None is the vacuum."""
    left, right = _in_ladders(mode, number)
    if state is None or state.kind == "thermal":
        return _gaussian(left, right, occupation(state, number) if state else 0)
    if state.kind in ("coherent", "squeezed"):
        values = [number(argument.value) for argument in state.arguments]
        z, alpha, *_ = [0j, *values] if state.kind == "coherent" else [*values, 0j]
        return _gaussian(left.displaced(alpha).squeezed(z), right.displaced(alpha).squeezed(z), 0)
    if state.kind == "fock":
        ladders: Moments = partial(_in_fock_state, int(occupation(state, number)))
    else:
        ladders = partial(_in_fock_space, normalised(state.arguments, number))
    return ladders if mode.left is None else partial(_normal_ordered, ladders, left, right)


def _in_ladders(mode: Mode, number: Number) -> tuple[_Linear, _Linear]:
    """Its left and right operators. A canonical pair has unit mass and frequency: x = √(|c|/2) (a + a†)."""
    if mode.left is None:
        return _Linear(1, 0), _Linear(0, 1)
    constant = number(mode.constant) * (1 if mode.position_is_right else -1)  # [x, D]
    if not constant:
        raise InputError(f"[{mode.left}, {mode.right}] is zero, so the pair has no oscillator states.")
    scale = (abs(constant) / 2) ** 0.5
    position, momentum = _Linear(scale, scale), _Linear(constant / (2 * scale), -constant / (2 * scale))
    return (momentum, position) if mode.position_is_right else (position, momentum)


def _gaussian(left: _Linear, right: _Linear, quanta: float) -> Moments:
    """Wick's theorem, in the thermal state with this mean number of quanta."""

    def paired(first: _Linear, second: _Linear) -> complex:
        in_vacuum = first.lowering * second.raising
        return in_vacuum + quanta * (in_vacuum + first.raising * second.lowering)

    @cache
    def moment(p: int, q: int) -> complex:
        if min(p, q) < 0:
            return 0
        if not q:
            return left.shift * moment(p - 1, 0) + (p - 1) * paired(left, left) * moment(p - 2, 0) if p else 1
        return (
            right.shift * moment(p, q - 1)
            + p * paired(left, right) * moment(p - 1, q - 1)
            + (q - 1) * paired(right, right) * moment(p, q - 2)
        )

    return moment


def _in_fock_state(count: int, p: int, q: int) -> complex:
    return float(math.perm(count, p)) if p == q else 0


def _in_fock_space(amplitudes: Array, p: int, q: int) -> complex:
    def lowered(times: int) -> Array:
        vector = amplitudes
        for _ in range(times):
            vector = np.append(vector[1:] * np.sqrt(np.arange(1, len(vector))), 0)
        return vector

    return complex(np.vdot(lowered(p), lowered(q)))


def _normal_ordered(ladders: Moments, left: _Linear, right: _Linear, p: int, q: int) -> complex:
    """⟨left^p right^q⟩ from the ⟨a†^m a^n⟩."""
    ordered: dict[tuple[int, int], complex] = {(0, 0): 1}
    for raising, lowering, _ in [left] * p + [right] * q:
        terms = [((m + 1, n), w * raising) for (m, n), w in ordered.items()]
        terms += [((m, n - 1), w * raising * n) for (m, n), w in ordered.items() if n]
        terms += [((m, n + 1), w * lowering) for (m, n), w in ordered.items()]
        ordered = {}
        for powers, weight in terms:
            ordered[powers] = ordered.get(powers, 0) + weight
    return sum(weight * ladders(m, n) for (m, n), weight in ordered.items())
