"""The model: what a user has described, as plain data. Everything above this module starts from one."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, SymdynError, located
from symdyn_cli.exact.atoms import I, symbol, symbol_of
from symdyn_cli.exact.functions import is_real
from symdyn_cli.exact.linear import Vector, scaled
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.exact.term_by_term import spelled
from symdyn_cli.exact.trees import Role, Symbol, split_number
from symdyn_cli.lie.algebra import Algebra, free_names
from symdyn_cli.lie.closure import Closure, closure_with_charges
from symdyn_cli.lie.master_equations import (
    master_equation,
    superoperator,
    superoperator_closure,
    with_real_roots,
)
from symdyn_cli.lie.ordering import named_order
from symdyn_cli.operators.lindblad import Jump, Lindblad
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.sectors import Conserved, Sectors
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.operators.superoperators import Superoperators
from symdyn_cli.syntax import Syntax


class Order(NamedTuple):
    """An order as it was asked for: names or numbers, perhaps with a closing `...`, or `auto`."""

    words: tuple[str, ...]
    place: str = ""


class Pattern(NamedTuple):
    """A declaration such as h[k](t), which stands for h0(t), h1(t), … as they are used."""

    stem: str
    role: Role
    real: bool

    def member(self, indices: Sequence[int]) -> str:
        """The name with these numbers."""
        return self.stem + "_" * self.stem[-1].isdigit() + "_".join(map(str, indices))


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
    from_right: bool = False  # dU/dt = U H
    jumps: tuple[Jump, ...] = ()
    typed_jumps: tuple[tuple[Syntax, Syntax | None], ...] = ()  # each item of `dissipation`, with its rate
    open_system: "Model | None" = None  # the one whose Liouvillian this is
    conserved: tuple[Conserved, ...] = ()  # those that were declared
    hbar: Scalar = ONE  # in iħ dU/dt = H U
    parameters: Mapping[str, Scalar] = field(default_factory=dict)  # each declared name, as a symbol
    fixed: Mapping[Symbol, Scalar] = field(default_factory=dict)  # values of parameters, η_l and λ_l
    patterns: tuple[Pattern, ...] = ()
    real: tuple[str, ...] = ()  # the items under `real`, as they were typed
    typed_hamiltonian: Syntax | None = None
    typed_operators: frozenset[str] = frozenset()  # results are shown in these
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
        inherited = self.open_system.names if self.open_system else ()
        return frozenset([*self.parameters, *operators, *generators, *inherited]) - {"1"}

    def with_typed(self, operators: Iterable[str]) -> "Model":
        """The same model, with all that it has worked out, for a user who has typed these too."""
        model = copy(self)
        object.__setattr__(model, "typed_operators", self.typed_operators.union(operators))
        return model

    @property
    def algebra(self) -> Algebra:
        """The generators with their commutators."""
        return self.generators or self._closed.algebra

    @property
    def has_finite_algebra(self) -> bool:
        """Whether there are generators, or a closure within the limits."""
        return self.generators is not None or isinstance(self._closure, Closure)

    @property
    def algebra_if_any(self) -> Algebra:
        """With no generators where there is no finite algebra."""
        return self.algebra if self.has_finite_algebra else Algebra((), [], self.space, [])

    @property
    def _closed(self) -> Closure:
        if isinstance(self._closure, SymdynError):
            raise self._closure.portable()
        return self._closure

    @cached_property
    def _closure(self) -> Closure | SymdynError:
        try:
            with located(self.origin.hamiltonian):
                algebra, note = self._generated()
        except SymdynError as error:
            return error
        algebra = algebra.restricted(range(len(algebra))[::-1]) if self.from_right else algebra
        return Closure(algebra.renamed(free_names(len(algebra), self.names)), note)

    def _generated(self) -> Closure:
        space = self.space
        if not self.hamiltonian:
            raise InputError("The Hamiltonian is zero, so it generates no algebra.", "Give it a term.")
        if self.open_system is not None and isinstance(space, Superoperators):
            lindblad, equation, _ = self.open_system.master_equation
            return superoperator_closure(space, lindblad, equation, self.max_dimension)
        space = (
            Sectors.of(space, self.conserved) if self.conserved and isinstance(space, Operators) else space
        )
        return closure_with_charges(space, self.hamiltonian, self.max_dimension, self.names)

    @property
    def whole_hamiltonian(self) -> Element:
        """H, or Σ η_l g_l where the file gives none."""
        return self.algebra.element(self.eta) if self.hamiltonian is None else self.hamiltonian

    def check_polynomial(self, user: str) -> None:
        """Refuse an H with a conserved operator in a coefficient, where `user` would take it for a number."""
        names = frozenset().union(*(own.value.symbols for own in self.conserved))
        if names and any(names & value.symbols for value in self.whole_hamiltonian.values()):
            cause = "H holds a conserved operator as a number."
            raise InputError(cause, f"{user} needs a polynomial in it.", self.origin.hamiltonian)

    @cached_property
    def master_equation(self) -> tuple[Lindblad, Element, tuple[str, ...]]:
        """The Lindblad equation in symbols, and a note on each sign that it assumes."""
        for jump in (jump for jump in self.jumps if not is_real(jump.rate)):
            hint = (
                "Declare its parameters under `real`, and put abs() round a root or logarithm of either sign."
            )
            raise InputError(f"The rate {spelled(jump.rate)} is complex.", hint, jump.place)
        space, equation = master_equation(
            self.space, scaled(self.whole_hamiltonian, 1 / self.hbar), self.jumps
        )
        equation, radicands = with_real_roots(equation, [jump.rate for jump in self.jumps])
        return space, equation, tuple(f"{spelled(x)} is taken not to be negative." for x in radicands)

    @cached_property
    def evolving(self) -> "Model":
        """The model whose equation the Λ_n solve: this one, or with dissipation dρ/dt = 𝓛 ρ."""
        if not self.jumps:
            return self
        lindblad, equation, notes = self.master_equation
        return replace(
            self,
            space=Superoperators(lindblad.base),
            hamiltonian=scaled(superoperator(lindblad, equation), -I),
            generators=None,
            linear=True,
            hbar=ONE,
            jumps=(),
            open_system=self,
            notes=(*self.notes, *notes),
        )

    @property
    def order(self) -> tuple[int, ...]:
        """The generator at each position of U, counted from 0."""
        return self._found_order or tuple(range(len(self.algebra_if_any)))

    @cached_property
    def _found_order(self) -> tuple[int, ...] | None:
        if self.requested_order is None or self.jumps:  # it is then that of the superoperators
            return None
        algebra = self.algebra
        with located(self.requested_order.place):
            order = named_order(words := self.requested_order.words, algebra)
        is_automatic = [word.casefold() for word in words] == ["auto"] and len(algebra) > 1
        return order[::-1] if order and is_automatic and self.from_right else order

    @property
    def all_conserved(self) -> Sequence[Conserved]:
        """Those that were declared, or those that the closure has needed."""
        space = self.algebra_if_any.space
        return space.conserved if isinstance(space, Sectors) else self.conserved

    @property
    def has_no_automatic_order(self) -> bool:
        """Whether `auto` was asked for and found nothing, so that the declared order stands."""
        return self.requested_order is not None and not self.jumps and self._found_order is None

    @property
    def closure_note(self) -> str:
        """Why the generators of a closure may not decouple; empty if they do."""
        return self._closure.note if not self.generators and isinstance(self._closure, Closure) else ""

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
