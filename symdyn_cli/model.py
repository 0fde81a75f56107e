"""The model: what a user has described, as plain data. Everything above this module starts from one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, located
from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.linear import Vector, scaled
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.exact.trees import Role, Symbol, split_number
from symdyn_cli.lie.algebra import Algebra, free_names
from symdyn_cli.lie.closure import Closure, closure
from symdyn_cli.lie.ordering import named_order
from symdyn_cli.operators.space import Element, OperatorSpace


class Order(NamedTuple):
    """An order as it was asked for: names or numbers, perhaps with a closing `...`, or `auto`."""

    words: tuple[str, ...]
    place: str = ""


class Origin(NamedTuple):
    """Where a model came from, for messages and for the labels of LaTeX."""

    label: str = ""
    stem: str = "algebra"
    hamiltonian: str = ""  # the place of H
    settings: str = ""  # the place at which values were fixed


@dataclass(frozen=True, eq=False)
class Model:
    """Operators, a Hamiltonian and an order of the factors. `dataclasses.replace` makes one from another.

    Without `generators` the algebra is the closure of H, which is found when `algebra` is first asked for.
    """

    space: OperatorSpace
    hamiltonian: Element | None = None  # None is Σ η_l g_l
    generators: Algebra | None = None
    names_generators: bool = False  # whether their names are the user's own, and not just g1, g2, …
    requested_order: Order | None = None
    linear: bool = False  # dU/dt = H U, in place of i dU/dt = H U
    hbar: Scalar = ONE  # in iħ dU/dt = H U
    parameters: Mapping[str, Scalar] = field(default_factory=dict)  # each declared name, as a symbol
    fixed: Mapping[Symbol, Scalar] = field(default_factory=dict)  # values of parameters, η_l and λ_l
    max_dimension: int = limits.DIMENSION
    name: str = "algebra"
    description: str = ""
    latex: Mapping[str, str] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)
    notes: tuple[str, ...] = ()  # what the user should hear with every result
    equation_notes: tuple[str, ...] = ()  # and with each that rests on the equation of motion

    @cached_property
    def names(self) -> frozenset[str]:
        """The names that the user has declared."""
        operators = [name for name, _ in self.space.named()]
        generators = self.generators.names if self.generators else ()
        return frozenset([*self.parameters, *operators, *generators]) - {"1"}

    @property
    def algebra(self) -> Algebra:
        """The generators with their commutators."""
        return self.generators or self._closure.algebra

    @cached_property
    def _closure(self) -> Closure:
        with located(self.origin.hamiltonian):
            if not self.hamiltonian:
                raise InputError("The Hamiltonian is zero, so it generates no algebra.", "Give it a term.")
            algebra, note = closure(self.space, self.hamiltonian, self.max_dimension)
        return Closure(algebra.renamed(free_names(len(algebra), self.names)), note)

    @property
    def order(self) -> tuple[int, ...]:
        """The generator at each position of U, counted from 0."""
        return self._found_order or tuple(range(len(self.algebra)))

    @cached_property
    def _found_order(self) -> tuple[int, ...] | None:
        if self.requested_order is None:
            return None
        algebra = self.algebra
        with located(self.requested_order.place):
            return named_order(self.requested_order.words, algebra)

    @property
    def has_no_automatic_order(self) -> bool:
        """Whether `auto` was asked for and found nothing, so that the declared order stands."""
        return self.requested_order is not None and self._found_order is None

    @property
    def closure_note(self) -> str:
        """Why the generators of a closure may not decouple; empty if they do."""
        return "" if self.generators else self._closure.note

    @cached_property
    def eta(self) -> Vector:
        """The η_l in H = Σ η_l g_l."""
        if self.hamiltonian is None:
            return self.free_vector("eta")
        algebra = self.algebra
        with located(self.origin.hamiltonian):
            return algebra.vector(self.hamiltonian, "The Hamiltonian")

    @cached_property
    def frequencies(self) -> Vector:
        """The η_l/ħ, which drive U."""
        return self.eta if self.hbar == 1 else scaled(self.eta, 1 / self.hbar)

    def free_vector(self, stem: str) -> Vector:
        """The symbols η_l or λ_l, or the values that are fixed for them."""
        free = (symbol(f"{stem}{k + 1}", Role.COEFFICIENT) for k in range(len(self.algebra)))
        return {k: value for k, own in enumerate(free) if (value := self.fixed.get(symbol_of(own), own))}

    def fixes(self, stem: str) -> bool:
        """Whether any of the η_l, or of the λ_l, has a value."""
        return any(own.role == Role.COEFFICIENT and split_number(own.name)[0] == stem for own in self.fixed)

    def check_coefficients(self) -> None:
        """Refuse an η_l or λ_l among the fixed values whose l is past the last generator."""
        mentioned = set(self.fixed).union(*(value.symbols for value in self.fixed.values()))
        for name in sorted(own.name for own in mentioned if own.role == Role.COEFFICIENT):
            if split_number(name)[1] > len(self.algebra):
                cause = f"There is no {name}: the algebra has {len(self.algebra)} generators."
                raise InputError(cause, "", self.origin.settings)
