"""What `evolve` is given. In its scalars only time is left as a symbol."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.expr import Symbol
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.lie.ambient import Ambient, Element

Number = Callable[[Scalar], complex]


class ModeState(NamedTuple):
    kind: str  # fock, coherent or thermal
    value: complex


class ProductState(NamedTuple):
    """Modes that are not listed are in the vacuum."""

    modes: dict[int, ModeState]
    fermions: dict[int, float]  # mean occupations
    qubits: str


# Amplitudes, a product state, or the expectation values of a table's generators.
State = list[complex] | ProductState | dict[int, complex]


@dataclass(frozen=True)
class Experiment:
    ambient: Ambient
    hamiltonian: Element
    linear: bool
    times: tuple[float, float, int]
    state: State | None
    observables: dict[str, Element]
    bound: Callable[[Scalar], Scalar]  # puts the values into a constant, such as a structure constant
    real_values: dict[Symbol, Scalar]  # values of real parameters, which must stay real at all times
    tolerance: float
    max_step: float | None

    def number(self, constant: Scalar) -> complex:
        return value_of(self.bound(constant))

    @property
    def unit(self) -> complex:
        """dU/dt = unit · H U."""
        return 1 if self.linear else -1j
