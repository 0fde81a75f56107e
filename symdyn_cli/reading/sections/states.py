"""The `state` of an experiment."""

import math
import re
from collections.abc import Callable

from flint import fmpq

from symdyn_cli.errors import listed, nearest, shortened
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.lie.table import Table
from symdyn_cli.numeric.evolution.experiment import Amplitudes, ModeState, ProductState, Quantity, State
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.sites import Levels, Site
from symdyn_cli.operators.space import OperatorSpace
from symdyn_cli.reading.documents.nodes import DECIMAL_COMMA, Node

_ARGUMENT_COUNTS = {"fock": (1,), "coherent": (1,), "thermal": (1,), "squeezed": (1, 2)}
_MODE_STATES = (
    "Write fock(n), coherent(α), thermal(n), squeezed(z), squeezed(z, α), or a list of Fock amplitudes."
)


class StateReader:
    def __init__(self, quantity: Callable[[Node], Quantity]) -> None:
        self.quantity = quantity
        self.notes: list[str] = []

    def state(self, node: Node, space: OperatorSpace) -> State:
        if isinstance(space, Table):
            return self._expectations(node, space)
        if node.items:
            return self._vector(node, space.matrix_size)
        if isinstance(space, Operators):
            return self._product(node, space)
        raise node.error(
            f"The state must be a list of {space.matrix_size} amplitudes.", "For example: [1, 0]"
        )

    def _vector(self, node: Node, size: int | None) -> Amplitudes:
        if size is None:
            raise node.error(
                "Modes have no state vector.",
                'Write `vacuum`, or a mapping such as {a: fock(1), b: [1, 0, 1], qubits: "01"}.',
            )
        if (count := len(node.items or ())) != size:
            raise node.error(f"The state has {count} amplitudes, and needs {size}.", DECIMAL_COMMA)
        return Amplitudes(self._amplitudes(node))

    def _amplitudes(self, node: Node) -> tuple[Quantity, ...]:
        amplitudes = tuple(map(self.quantity, node.items or ()))
        if not any(amplitude.value for amplitude in amplitudes):
            raise node.error("The state is zero.", "Give it an amplitude.")
        if not any(amplitude.value.symbols for amplitude in amplitudes):
            norm = math.hypot(*(abs(value_of(amplitude.value)) for amplitude in amplitudes))
            if abs(norm - 1) > 1e-9:
                self.notes.append(f"The state has the norm {norm:.6g}, and is normalised.")
        return amplitudes

    def _expectations(self, node: Node, table: Table) -> dict[int, Scalar]:
        found = {table.names.index("1"): ONE} if "1" in table.names else {}
        for key, value in node.mapping("generators and their expectation values, as in {Jz: 1/2}"):
            if (name := key.word("a generator")) not in table.names:
                raise key.error(f"There is no generator '{name}'.", nearest(name, table.names))
            found[table.names.index(name)] = self.quantity(value).value
        if missing := [name for k, name in enumerate(table.names) if k not in found]:
            self.notes.append(f"The state gives no value for {listed(missing)}: zero is taken.")
        return found

    def _product(self, node: Node, operators: Operators) -> ProductState:
        state = ProductState({}, {}, "0" * operators.qubits, {})
        if node.text is not None and node.word("a state").casefold() == "vacuum":
            return state
        if node.text is not None and operators.qubits:
            return state._replace(qubits=_qubits(node, operators))
        if node.text is not None and len(operators.sites) == 1:
            return state._replace(sites={0: self._site(node, operators.sites[0])})
        sites = {site.name: k for k, site in enumerate(operators.sites)}
        modes = {
            name: k for k, mode in enumerate(operators.modes) for name in (mode.left, mode.right) if name
        }
        for key, value in node.mapping("`vacuum`, or modes and their states, as in {a: fock(1)}"):
            name = key.word("a mode")
            if name in modes and modes[name] in state.modes:
                raise key.error(f"{name} and its partner are one mode, with one state.", "Keep one.")
            if name in modes:
                state.modes[modes[name]] = self._mode(value)
            elif name in operators.fermions:
                state.fermions[operators.fermions.index(name)] = self._mode(value)
            elif name in sites:
                state.sites[sites[name]] = self._site(value, operators.sites[sites[name]])
            elif name.casefold() == "qubits":
                state = state._replace(qubits=_qubits(value, operators))
            else:
                choices = [*modes, *operators.fermions, *sites, *["qubits"] * bool(operators.qubits)]
                raise key.error(f"There is no mode '{name}'.", nearest(name, choices))
        return state

    def _site(self, node: Node, site: Site) -> int | Amplitudes:
        if node.items:
            return self._vector(node, site.size)
        if isinstance(site, Levels):
            if (label := node.word("a level").strip("|>⟩ ")) not in site.labels:
                raise node.error(
                    f"{site.name} has no level '{shortened(label)}'.", nearest(label, site.labels)
                )
            return site.labels.index(label)
        j, m = fmpq(site.size - 1, 2), self.quantity(node).value.rational
        if m is None or abs(m) > j or (j - m).q != 1:
            hint = f"It runs from {j} down to {-j} in steps of 1."
            raise node.error(f"'{shortened(node.formula())}' is no eigenvalue of {site.name}z.", hint)
        return int((j - m).p)

    def _mode(self, node: Node) -> ModeState:
        if node.items:
            return ModeState("amplitudes", self._amplitudes(node))
        text = node.word("the state of a mode")
        match = re.fullmatch(r"(\w+)\s*\((.*)\)", "fock(0)" if text.casefold() == "vacuum" else text)
        kind, arguments = (match[1].casefold(), match[2].split(",")) if match else ("", [])
        if len(arguments) not in _ARGUMENT_COUNTS.get(kind, ()):
            hint = DECIMAL_COMMA if kind in _ARGUMENT_COUNTS and re.search(r"\d,\d", text) else _MODE_STATES
            raise node.error(f"'{shortened(text)}' is not the state of a mode.", hint)
        return ModeState(kind, tuple(self.quantity(Node(node.place, argument)) for argument in arguments))


def _qubits(node: Node, operators: Operators) -> str:
    letters = node.word("a string of 0, 1, + and -").strip("|>⟩").replace(" ", "")
    if match := re.fullmatch(r"([01+-]+)\.\.\.", letters):
        letters = match[1].ljust(operators.qubits, match[1][-1])
    if not re.fullmatch(f"[01+-]{{{operators.qubits}}}", letters):
        hint = f'For example: "{"0" * min(operators.qubits, 40)}", or "10..." to repeat the last.'
        raise node.error(f"The state needs one of 0, 1, + and - for each of {operators.qubits} qubits.", hint)
    return letters
