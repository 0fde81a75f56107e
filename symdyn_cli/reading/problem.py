"""An algebra file, with the options that change it, as a validated problem."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, located, nearest
from symdyn_cli.exact.atoms import symbol
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.expr import Role
from symdyn_cli.exact.linear import Vector
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.ambient import Ambient, Element
from symdyn_cli.lie.closure import closure
from symdyn_cli.reading.algebras import free_names, read_algebra, read_family, with_generators
from symdyn_cli.reading.arithmetic import Arithmetic
from symdyn_cli.reading.grammar import element_at, parse
from symdyn_cli.reading.nodes import Node
from symdyn_cli.reading.operator_kinds import read_operators
from symdyn_cli.reading.orders import NO_ORDER, read_order
from symdyn_cli.reading.parameters import Values, bare, declare, resolve, settings_of, with_values
from symdyn_cli.reading.scope import Scope
from symdyn_cli.reading.sources import Source
from symdyn_cli.reading.tokens import undeclared
from symdyn_cli.weinorman.system import System, free_vector

KEYS = (
    "name", "description", "parameters", "real", "operators", "family", "basis", "generators", "commutators",
    "structure_constants", "hamiltonian", "equation", "order", "latex", "evolve",
)  # fmt: skip
EVOLVE_KEYS = ("time", "points", "values", "state", "observe", "max_step", "tolerance")
_EQUATIONS = {"schrodinger": False, "schrödinger": False, "schroedinger": False, "linear": True}


class Options(NamedTuple):
    order: str | None = None
    settings: tuple[str, ...] = ()
    max_dimension: int = limits.DIMENSION
    symbolic: frozenset[str] = frozenset()  # parameters to leave free even if the file fixes them


class Problem:
    """Reads everything but a closure, which waits until `algebra` is asked for: observables need none."""

    def __init__(self, source: Source, options: Options | None = None) -> None:
        self.source, self.options = source, options or Options()
        self.text, guess = source.text()
        self.notes = [note for note in (source.note, guess) if note]
        self.root = source.parse(self.text)
        self.fields = fields = self.root.fields("keys such as `generators` and `commutators`", KEYS)
        self.evolve = (
            fields["evolve"].fields("settings such as `time`", EVOLVE_KEYS) if "evolve" in fields else {}
        )
        self._check_keys()
        self.name = self._free_text("name") or self._family_name() or source.stem
        self.description = self._free_text("description")
        self.linear = self._is_linear()
        self.parameters = declare(fields.get("parameters"), fields.get("real"))
        self.settings = settings_of(self.options.settings)
        self.values = self._values()
        scope = self.parameters.scope(self.values)
        if "operators" in fields:
            scope = read_operators(fields["operators"], scope)
        self._algebra: Algebra | None = None
        if not self.is_closure:
            with effort(2 * limits.WORK, "Checking the algebra", "Fix parameters with --set."):
                self._algebra = read_algebra(fields, scope, self.options.max_dimension)
            scope = with_generators(scope, self._algebra, fields.get("generators") or fields["family"])
        self.scope: Scope = scope
        self.names = set(scope.values)
        self.hamiltonian: Element | None = None
        if "hamiltonian" in fields:
            self.hamiltonian = element_at(fields["hamiltonian"], scope)
        self.latex = self._latex()

    @property
    def is_closure(self) -> bool:
        return "generators" not in self.fields and "family" not in self.fields

    @property
    def ambient(self) -> Ambient:
        assert self.scope.ambient is not None
        return self.scope.ambient

    @property
    def algebra(self) -> Algebra:
        return self.algebra_within(self.options.max_dimension)

    def algebra_within(self, limit: int) -> Algebra:
        if self._algebra is None:
            node = self.fields["hamiltonian"]
            if not self.hamiltonian:
                raise node.error("The Hamiltonian is zero, so it generates no algebra.", "Give it a term.")
            with node.here():
                algebra, note = closure(
                    self.ambient, self.hamiltonian, min(limit, self.options.max_dimension)
                )
            self.notes += [note] if note else []
            self._algebra = algebra.renamed(free_names(len(algebra), self.scope))
        return self._algebra

    @property
    def system(self) -> System:
        return self._system._replace(taken=frozenset([*self.names, *self.algebra.names]))

    @cached_property
    def _system(self) -> System:
        algebra = self.algebra
        node = self.fields.get("order") if self.options.order is None else Node("--order", self.options.order)
        order = tuple(range(len(algebra))) if node is None else read_order(node, algebra)
        self.notes += [NO_ORDER] if order is None else []
        if self.hamiltonian is not None:
            with self.fields["hamiltonian"].here():
                eta: Vector | None = algebra.vector(self.hamiltonian, "The Hamiltonian")
        else:
            eta = self.free_vector("eta") if any(own.name.startswith("eta") for own in self.values) else None
        self._check_coefficients(len(algebra))
        return System(algebra, order or tuple(range(len(algebra))), eta, self.linear)

    def free_vector(self, stem: str) -> Vector:
        """η or λ, with what --set fixes."""
        free = free_vector(stem, len(self.algebra))
        return {k: value for k, own in free.items() if (value := with_values(own, self.values, "--set"))}

    def option(self, text: str, place: str) -> Element:
        """An expression from the command line, in which a new word is a new symbol."""
        scope = with_generators(self.scope, self.algebra, self.root).opened()
        with located(place):
            value = parse(text, scope)
            new = self.welcome([value] if isinstance(value, Scalar) else value.values())
            if new and isinstance(value, Scalar):  # with no operator at all, it is a mistyped one
                raise undeclared(new[0], scope)
            return Arithmetic(self.ambient).element(value)

    def welcome(self, values: Iterable[Scalar]) -> list[str]:
        """Note the new symbols in these values, so that none of our own names is like them."""
        names = {own.name for value in values for own in value.symbols if own.role == Role.PARAMETER}
        self.names |= names
        return sorted(names - self.scope.values.keys())

    def option_vector(self, text: str, place: str) -> Vector:
        element = self.option(text, place)
        with located(place):
            return self.algebra.vector(element, f"'{text}'")

    def coefficient_symbols(self, nodes: dict[str, Node]) -> dict[str, Scalar]:
        """The η_l and λ_l that these values name or use."""
        words = [*nodes, *(word for node in nodes.values() for word in re.findall(r"\w+", node.formula()))]
        stems = "lambda" if "hamiltonian" in self.fields else "eta|lambda"
        own = (word for word in words if re.fullmatch(f"({stems})[1-9][0-9]{{0,5}}", word))
        return {word: symbol(word, Role.COEFFICIENT) for word in own if word not in self.parameters.symbols}

    def _values(self) -> Values:
        fixed = {
            name: node for name, node in self.parameters.fixed.items() if name not in self.options.symbolic
        }
        coefficients = self.coefficient_symbols(self.settings)
        scope = self.parameters.scope({}).with_values(dict(coefficients))
        return resolve(fixed | self.settings, self.parameters.symbols | coefficients, scope)

    def _check_coefficients(self, size: int) -> None:
        for name in self.coefficient_symbols(self.settings):
            if int(name.lstrip("abdelmt")) > size:
                raise InputError(f"There is no {name}: the algebra has {size} generators.", "", "--set")

    def _check_keys(self) -> None:
        if "basis" in self.fields and "family" not in self.fields:
            raise self.fields["basis"].error("`basis` belongs to a `family`.", "Add one, or remove this key.")
        if self.is_closure and not {"operators", "hamiltonian"} <= self.fields.keys():
            raise InputError(
                "The file gives no algebra.",
                "It needs `generators`, a `family`, or `operators` with a `hamiltonian`.\n"
                "`symdyn examples` has files to start from.",
                self.source.label,
            )
        if self.is_closure and (
            table := self.fields.get("commutators") or self.fields.get("structure_constants")
        ):
            raise table.error("A structure table needs `generators`.", "Operators need no table.")

    def _free_text(self, key: str) -> str:
        node = self.fields.get(key)
        return " ".join((node.source or node.string("text")).split()) if node else ""

    def _family_name(self) -> str:
        return str(read_family(self.fields["family"])) if "family" in self.fields else ""

    def _is_linear(self) -> bool:
        node = self.fields.get("equation")
        kind = node.word("schrodinger or linear").casefold() if node else "schrodinger"
        if node and kind not in _EQUATIONS:
            raise node.error(f"There is no equation '{kind}'.", nearest(kind, ["schrodinger", "linear"]))
        return _EQUATIONS[kind]

    def _latex(self) -> dict[str, str]:
        spellings = {}
        for key, value in (
            self.fields["latex"].mapping("names and their LaTeX") if "latex" in self.fields else ()
        ):
            name, spelling = bare(key.word("a name")), value.formula().strip().strip("$")
            own = re.fullmatch(r"(Lambda|eta|lambda|[gG])[0-9]*|1|H|U", name)
            if name not in self.scope.values and not own:
                raise key.error(f"'{name}' is not declared.", nearest(name, self.scope.values))
            braces = re.sub(r"\\.", "", spelling)
            if braces.count("{") != braces.count("}") or not spelling.isprintable():
                hint = "Close each brace. Double quotes swallow backslashes, so use single ones: '\\beta'."
                raise value.error(f"The LaTeX for {name} is broken.", hint)
            spellings[name] = spelling
        return spellings
