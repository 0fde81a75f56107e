"""What `evolve` is given. In its scalars only time is left as a symbol."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Symbol
from symdyn_cli.operators.space import Element, OperatorSpace

Number = Callable[[Scalar], complex]


class ModeState(NamedTuple):
    """The state of one boson or canonical pair."""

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
    """One run: H with numbers in it, the times, the state and the observables."""

    space: OperatorSpace
    hamiltonian: Element
    linear: bool
    times: tuple[float, float, int]
    state: State | None
    observables: dict[str, Element]
    bound: Callable[[Scalar], Scalar]  # puts the values into a constant, such as a structure constant
    real_values: dict[Symbol, Scalar]  # values of real parameters, which must stay real at all times
    tolerance: float
    max_step: float | None
    notes: tuple[str, ...] = ()

    def number(self, constant: Scalar) -> complex:
        """A constant's value in this run."""
        return value_of(self.bound(constant))

    @property
    def unit(self) -> complex:
        """dU/dt = unit · H U."""
        return 1 if self.linear else -1j
