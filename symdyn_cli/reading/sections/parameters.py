"""Parameters: symbols and functions of time, real or complex, some with fixed values."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from symdyn_cli.errors import InputError, listed, nearest
from symdyn_cli.exact.atoms import atom_of, symbol, symbol_of
from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.functions import grouped, is_real, varies, with_values
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Role, Symbol
from symdyn_cli.reading.documents.decoding import plain_math
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.expressions.passes import scalar_at
from symdyn_cli.reading.expressions.scope import Scope, check_name

FixedValues = dict[Symbol, Scalar]


class Parameters(NamedTuple):
    symbols: dict[str, Scalar]  # every declared name, as a symbol
    fixed: dict[str, Node]  # values given beside the declaration


def bare(name: str) -> str:
    """omega(t) without its (t)."""
    return re.sub(r"\s*\(\s*t\s*\)$", "", plain_math(name))


def declare(parameters: Node | None, real: Node | None) -> Parameters:
    entries: list[tuple[Node, Node | None]] = []
    if parameters is not None:
        # A list may mix names and values: [omega, g: 0.1].
        for item in [parameters] if parameters.pairs else parameters.sequence("a list of parameters"):
            entries += item.mapping("parameters and their values") if item.pairs else [(item, None)]
    reals = real.sequence("a list of real parameters") if real else ()
    real_names = {bare(node.word("a name")) for node in reals}
    symbols: dict[str, Scalar] = {}
    for index, node in enumerate([*(key for key, _ in entries), *reals]):
        written = node.word("a name")
        name, timed = bare(written), bare(written) != written
        known = symbol_of(symbols[name]).role if name in symbols else None
        if known and (index < len(entries) or (timed and known != Role.FUNCTION)):
            raise node.error(f"The parameter {name} is declared twice.", "Keep one.")
        with node.here():
            role = Role.FUNCTION if timed else Role.PARAMETER
            symbols.setdefault(name, symbol(check_name(name, "a parameter"), role, name in real_names))
    fixed = {bare(key.word("a name")): value for key, value in entries if value and not value.is_empty}
    return Parameters(symbols, fixed)


def settings_of(settings: Sequence[str]) -> dict[str, Node]:
    """The NAME=VALUE items of --set."""
    found = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals or not value.strip():
            raise InputError("Expected NAME=VALUE.", "For example: --set g=1/2", f"--set {setting}")
        found[bare(name)] = Node(f"--set {setting}", value)
    return found


def coefficient_symbols(
    nodes: Mapping[str, Node], declared: Collection[str], has_eta: bool
) -> dict[str, Scalar]:
    """The η_l and λ_l that these values name or use."""
    formulas = (node.formula() for node in nodes.values() if not node.pairs)
    words = [*nodes, *(word for formula in formulas for word in re.findall(r"\w+", formula))]
    pattern = f"({'eta|' * has_eta}lambda)[1-9][0-9]{{0,5}}"
    own = (word for word in words if re.fullmatch(pattern, word) and word not in declared)
    return {word: symbol(word, Role.COEFFICIENT) for word in own}


def check_declared(given: Mapping[str, Node], symbols: Collection[str]) -> None:
    for name, node in given.items():
        if name not in symbols:
            raise node.error(
                f"There is no parameter '{name}'.", nearest(name, symbols) or "Declare it first."
            )


def resolve(given: Mapping[str, Node], symbols: Mapping[str, Scalar], scope: Scope) -> FixedValues:
    """Values for the named symbols. One may use another, in any order, but not itself."""
    check_declared(given, symbols)
    pending = {symbol_of(symbols[name]): scalar_at(node, scope) for name, node in given.items()}
    values: FixedValues = {}
    while pending:
        ready = [own for own, value in pending.items() if value.symbols.isdisjoint(pending)]
        if not ready:
            names = [own.name for own in pending]
            raise given[names[0]].error(
                f"The values of {listed(names)} depend on themselves.", "Break the circle."
            )
        for own in ready:
            value = with_values(pending.pop(own), values, given[own.name].place)
            if atom_of(symbols[own.name]).real and _is_complex(value):
                raise given[own.name].error(
                    f"{own.name} is real, but its value is complex.", "Take it out of `real`."
                )
            values[own] = grouped(value) if varies(value) else value
    return values


def _is_complex(value: Scalar) -> bool:
    if not value.symbols:
        number = value_of(value)
        return abs(number.imag) > 1e-14 * abs(number)
    return not is_real(value) and _has_complex_part(value)


def _has_complex_part(value: Scalar) -> bool:
    """sqrt(t) cannot be proved real, so only i or a complex symbol counts against a value."""
    return any(
        not atom.real and (not atom.function or any(map(_has_complex_part, atom.arguments)))
        for atom in value.atoms
    )
