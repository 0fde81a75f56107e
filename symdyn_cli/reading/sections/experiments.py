"""The `evolve` section, as numbers and functions of time."""

import re

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, listed, nearest
from symdyn_cli.exact import trees
from symdyn_cli.exact.atoms import atom_of
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.printer import plain_text
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import split_number
from symdyn_cli.lie.table import Table
from symdyn_cli.numeric.evolution.experiment import Experiment, ModeState, ProductState, State
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element
from symdyn_cli.reading.algebra_file import AlgebraFile
from symdyn_cli.reading.documents.nodes import DECIMAL_COMMA, Node
from symdyn_cli.reading.expressions.passes import element_at, scalar_at
from symdyn_cli.reading.expressions.scope import model_scope, parameter_scope
from symdyn_cli.reading.sections.algebras import read_matrix
from symdyn_cli.reading.sections.parameters import (
    FixedValues,
    bare,
    coefficient_symbols,
    resolve,
    with_values,
)

DEFAULT_POINTS, DEFAULT_TOLERANCE = 201, 1e-10


def given_values(file: AlgebraFile) -> dict[str, Node]:
    node = file.evolve.get("values")
    return (
        {bare(key.word("a name")): value for key, value in node.mapping("names and values")} if node else {}
    )


def named_observables(node: Node) -> list[tuple[str, Node]]:
    """In a list, each is named by its own text."""
    if node.pairs:
        return [(key.word("a name"), value) for key, value in node.mapping("observables")]
    return [(item.formula(), item) for item in node.sequence("observables")]


def read_experiment(file: AlgebraFile, overrides: dict[str, Node]) -> Experiment:
    return _ExperimentReader(file, overrides).experiment()


class _ExperimentReader:
    def __init__(self, file: AlgebraFile, overrides: dict[str, Node]) -> None:
        if "time" not in file.evolve:
            hint = "Add, for example:\nevolve:\n  time: [0, 10]"
            raise InputError("The file has no `evolve` section with a `time`.", hint, file.source.label)
        self.model = model = file.model
        self.fields, self.node = file.evolve, file.fields["evolve"]
        self.scope = model_scope(model, model.generators)
        self.notes: list[str] = []
        given = {name: node for name, node in given_values(file).items() if name not in file.settings}
        given |= overrides
        coefficients = coefficient_symbols(given, model.parameters, has_eta=model.hamiltonian is None)
        self.symbols = {**model.parameters, **coefficients}
        scope = parameter_scope(model.parameters, model.fixed).with_values(dict(coefficients))
        self.values: FixedValues = resolve(given, self.symbols, scope)
        self.eta_given = {name: given[name] for name in coefficients if name in given}

    def experiment(self) -> Experiment:
        times = self.fields["time"].sequence("[start, end]")
        if len(times) != 2:
            raise self.fields["time"].error("`time` takes a start and an end, as in [0, 10].", DECIMAL_COMMA)
        start, end = map(self.real, times)
        if not start < end:
            raise self.fields["time"].error("The end of `time` must come after its start.", "Swap them.")
        points = (
            self.fields["points"].integer("a number of points") if "points" in self.fields else DEFAULT_POINTS
        )
        if points < 2:
            raise self.fields["points"].error("`points` must be at least 2, for the start and the end.")
        if points > limits.TIME_POINTS:
            cause = f"{points:,} time points are past the limit of {limits.TIME_POINTS:,}."
            raise LimitError(cause, "Fewer points do not lower the accuracy.", self.fields["points"].place)
        tolerance = self.positive("tolerance") or DEFAULT_TOLERANCE
        if not limits.FINEST_TOLERANCE <= tolerance <= limits.COARSEST_TOLERANCE:
            raise self.fields["tolerance"].error(
                f"`tolerance` must lie between {limits.FINEST_TOLERANCE} and {limits.COARSEST_TOLERANCE}."
            )
        observe = self.fields["observe"] if "observe" in self.fields else Node("")
        if not observe.is_empty and "state" not in self.fields:
            raise observe.error(
                "Observables need a `state`.", "Add one, such as `state: vacuum` or `state: [1, 0]`."
            )
        real = {own: value for own, value in self.values.items() if atom_of(self.symbols[own.name]).real}
        return Experiment(
            self.model.space,
            self.hamiltonian(),
            self.model.linear,
            (start, end, points),
            self.state(self.fields["state"]) if "state" in self.fields else None,
            self.observables(observe),
            lambda value: self.constant(value, self.node),
            real,
            tolerance,
            self.positive("max_step"),
            tuple(self.notes),
        )

    def bound(self, value: Scalar, node: Node) -> Scalar:
        """The value with every parameter put in, so that only time is left."""
        value = with_values(value, self.values, node.place)
        if missing := sorted(plain_text(own) for own in value.symbols - {trees.TIME}):
            hint = f"Add under `evolve`:  values: {{{missing[0]}: …}}, or use --set."
            raise self.node.error(f"There is no value for {listed(missing)}.", hint)
        return value

    def constant(self, value: Scalar, node: Node) -> Scalar:
        value = self.bound(value, node)
        if value.symbols:
            raise node.error("Only the Hamiltonian and observables may depend on time.")
        return value

    def complex_at(self, node: Node) -> complex:
        return value_of(self.constant(scalar_at(node, self.scope), node))

    def real(self, node: Node) -> float:
        value = self.complex_at(node)
        if abs(value.imag) > 1e-14 * abs(value):
            raise node.error(f"Expected a real number, but found '{node.formula()}'.")
        return value.real

    def positive(self, key: str) -> float | None:
        value = self.real(self.fields[key]) if key in self.fields else None
        if value is not None and value <= 0:
            raise self.fields[key].error(f"`{key}` must be positive.")
        return value

    def element(self, element: Element, node: Node) -> Element:
        return {key: bound for key, value in element.items() if (bound := self.bound(value, node))}

    def hamiltonian(self) -> Element:
        model = self.model
        if model.hamiltonian is not None:
            return self.element(model.hamiltonian, Node(model.origin.hamiltonian))
        for name, node in self.eta_given.items():
            stem, number = split_number(name)
            if stem != "eta" or number > len(model.algebra):
                raise node.error(f"There is no {name}: the algebra has {len(model.algebra)} generators.")
        return self.element(model.algebra.element(model.eta), self.node)

    def observables(self, node: Node) -> dict[str, Element]:
        found = {}
        for name, value in named_observables(node):
            element = self.matrix(value) if value.is_matrix else element_at(value, self.scope)
            found[name] = self.element(element, value)
        return found

    def matrix(self, node: Node) -> Element:
        space = self.model.space
        entries, size = read_matrix(node, self.scope)
        if size != space.matrix_size:
            raise node.error(
                f"A {size}×{size} matrix does not act on this system.", "Write it as an expression."
            )
        return space.from_matrix(entries) if isinstance(space, Operators) else entries

    def state(self, node: Node) -> State:
        space = self.model.space
        if isinstance(space, Table):
            return self.expectations(node, space)
        if node.items:
            return self.vector(node, space.matrix_size)
        if isinstance(space, Operators):
            return self.product_state(node, space)
        raise node.error(
            f"The state must be a list of {space.matrix_size} amplitudes.", "For example: [1, 0]"
        )

    def vector(self, node: Node, size: int | None) -> list[complex]:
        amplitudes = [self.complex_at(item) for item in node.items or ()]
        if size is None:
            raise node.error(
                "Modes have no state vector.",
                'Write `vacuum`, or a mapping such as {a: fock(1), qubits: "01"}.',
            )
        if len(amplitudes) != size:
            raise node.error(f"The state has {len(amplitudes)} amplitudes, and needs {size}.", DECIMAL_COMMA)
        norm = sum(abs(z) ** 2 for z in amplitudes) ** 0.5
        if not norm:
            raise node.error("The state is zero.", "Give it an amplitude.")
        if abs(norm - 1) > 1e-9:
            self.notes.append(f"The state has the norm {norm:.6g}, and is normalised.")
        return [z / norm for z in amplitudes]

    def expectations(self, node: Node, table: Table) -> dict[int, complex]:
        found = {table.names.index("1"): 1 + 0j} if "1" in table.names else {}
        for key, value in node.mapping("generators and their expectation values, as in {Jz: 1/2}"):
            if (name := key.word("a generator")) not in table.names:
                raise key.error(f"There is no generator '{name}'.", nearest(name, table.names))
            found[table.names.index(name)] = self.complex_at(value)
        if missing := [name for k, name in enumerate(table.names) if k not in found]:
            self.notes.append(f"The state gives no value for {listed(missing)}: zero is taken.")
        return found

    def product_state(self, node: Node, operators: Operators) -> ProductState:
        state = ProductState({}, {}, "0" * operators.qubits)
        if node.text is not None and node.word("a state").casefold() == "vacuum":
            return state
        if node.text is not None and operators.qubits:
            return state._replace(qubits=self.qubits(node, operators))
        modes = {
            name: k for k, mode in enumerate(operators.modes) for name in (mode.left, mode.right) if name
        }
        for key, value in node.mapping("`vacuum`, or modes and their states, as in {a: fock(1)}"):
            name = key.word("a mode")
            if name in modes:
                state.modes[modes[name]] = self.mode(value)
            elif name in operators.fermions:
                kind, filling = self.mode(value)
                if kind == "coherent" or filling.real > 1:
                    raise value.error("A fermion takes fock(0), fock(1), or thermal(n) with n up to 1.")
                state.fermions[operators.fermions.index(name)] = filling.real
            elif name.casefold() == "qubits":
                state = state._replace(qubits=self.qubits(value, operators))
            else:
                choices = [*modes, *operators.fermions, *["qubits"] * bool(operators.qubits)]
                raise key.error(f"There is no mode '{name}'.", nearest(name, choices))
        return state

    def qubits(self, node: Node, operators: Operators) -> str:
        letters = node.word("a string of 0, 1, + and -").strip("|>⟩").replace(" ", "")
        if not re.fullmatch(f"[01+-]{{{operators.qubits}}}", letters):
            hint = f'For example: "{"0" * min(operators.qubits, 40)}"'
            raise node.error(
                f"The state needs one of 0, 1, + and - for each of {operators.qubits} qubits.", hint
            )
        return letters

    def mode(self, node: Node) -> ModeState:
        text = node.word("the state of a mode")
        match = re.fullmatch(
            r"(?i)(fock|coherent|thermal)\s*\((.*)\)", "fock(0)" if text.casefold() == "vacuum" else text
        )
        if not match:
            raise node.error(
                f"'{text}' is not the state of a mode.", "Write fock(n), coherent(z) or thermal(n)."
            )
        kind, argument = match[1].casefold(), Node(node.place, match[2])
        value = self.complex_at(argument) if kind == "coherent" else complex(self.real(argument))
        if kind != "coherent" and (value.real < 0 or (kind == "fock" and not value.real.is_integer())):
            raise node.error(
                f"{text} is no state.", "fock takes a whole number, and thermal a mean, from 0 up."
            )
        return ModeState(kind, value)
