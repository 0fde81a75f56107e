"""What `evolve` is given. Only time, signals and the parameters of a sweep are left as symbols."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from symdyn_cli.errors import InputError, Remedy, listed
from symdyn_cli.exact import trees
from symdyn_cli.exact.functions import with_values
from symdyn_cli.exact.printer import plain_text
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.term_by_term import spelled
from symdyn_cli.exact.trees import Symbol
from symdyn_cli.numeric.arrays import Array, Number
from symdyn_cli.numeric.drives.drive import Drive
from symdyn_cli.numeric.drives.signals import Pulse
from symdyn_cli.operators.lindblad import Lindblad
from symdyn_cli.operators.space import Element, OperatorSpace


class Quantity(NamedTuple):
    """A number of the file, which a sweep may change, and its place for messages."""

    value: Scalar
    place: str = ""

    def real(self, number: Number) -> float:
        """Its value in one run, which must be real."""
        value = number(self.value)
        if abs(value.imag) > 1e-14 * abs(value):
            raise InputError(f"Expected a real number, but found '{spelled(self.value)}'.", "", self.place)
        return value.real

    def positive(self, key: str, number: Number) -> float:
        """The same, for the value of a key that must be positive."""
        if (value := self.real(number)) <= 0:
            raise InputError(f"`{key}` must be positive.", "", self.place)
        return value


class ModeState(NamedTuple):
    """The state of one mode: fock(n), coherent(α), thermal(n), squeezed(z, α), or Fock amplitudes."""

    kind: str
    arguments: tuple[Quantity, ...]


class ProductState(NamedTuple):
    """Modes that are not listed are in the vacuum."""

    modes: dict[int, ModeState]
    fermions: dict[int, ModeState]
    qubits: str
    sites: dict[int, "int | Amplitudes"]  # the number of a basis state, and 0 if a spin or atom is not listed


class Amplitudes(NamedTuple):
    """A state vector, which need not be normalised."""

    values: tuple[Quantity, ...]


# The last is for a table: the expectation value of each generator.
State = Amplitudes | ProductState | dict[int, Scalar]


@dataclass(frozen=True, eq=False)
class Experiment:
    """H with numbers in it, the times, the state and the observables."""

    space: OperatorSpace
    hamiltonian: Element  # divided by ħ
    linear: bool
    span: tuple[Quantity, Quantity]
    points: int
    state: State | None
    observables: dict[str, Element]
    values: Mapping[Symbol, Scalar]  # for the parameters that are left in the algebra
    pulses: Mapping[Symbol, Pulse]
    real_values: Mapping[str, Scalar]  # values of real parameters, which must stay real at all times
    tolerance: Quantity
    max_step: Quantity | None
    period: Quantity | None = None
    lindblad: Lindblad | None = None  # with dissipation; `hamiltonian` is then the whole equation
    rates: tuple[Scalar, ...] = ()
    from_right: bool = False
    swept: frozenset[Symbol] = frozenset()
    place: str = ""
    notes: tuple[str, ...] = ()

    def bound(self, constant: Scalar) -> Scalar:
        """A constant of the algebra, such as a structure constant, with the values put in."""
        if not any(atom.symbols for atom in constant.ring.atoms):
            return constant
        value = with_values(constant, self.values, self.place)
        check_known(value, {*self.swept, *self.pulses}, self.place)
        if value.symbols - self.swept:
            raise InputError("Only the Hamiltonian and observables may depend on time.", "", self.place)
        return value

    def with_hamiltonian_at(self, point: Mapping[Symbol, Scalar]) -> "Experiment":
        """With these values of the swept parameters put into H exactly."""
        values = {key: with_values(value, point, self.place) for key, value in self.hamiltonian.items()}
        return replace(self, hamiltonian={key: value for key, value in values.items() if value})

    @property
    def unit(self) -> complex:
        """dU/dt = unit · H U."""
        return 1 if self.linear else -1j


def check_known(value: Scalar, known: Collection[Symbol], place: str) -> None:
    """Refuse a value with any symbol but these and t."""
    if missing := sorted(plain_text(own) for own in value.symbols - {trees.TIME, *known}):
        hint = f"Add under `evolve`:  values: {{{missing[0]}: …}}."
        raise InputError(f"There is no value for {listed(missing)}.", (hint, Remedy.FIX_PARAMETERS), place)


class Run(NamedTuple):
    """The experiment at one point of a sweep: what every part of it needs."""

    number: Number
    drive: Drive
    times: Array
    tolerance: float
    most_steps: int

    @property
    def clock(self) -> Array:
        """The output times on the drive's clock."""
        return self.drive.clock_at(self.times)
