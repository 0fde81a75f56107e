"""An algebra file, with the options that change it, as a model."""

import re
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, Remedy, nearest
from symdyn_cli.exact.effort import effort
from symdyn_cli.model import Model, Order, Origin
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.documents.sources import Source
from symdyn_cli.reading.expressions.passes import element_at
from symdyn_cli.reading.expressions.scope import parameter_scope
from symdyn_cli.reading.sections.algebras import read_algebra, read_family, with_generators
from symdyn_cli.reading.sections.operator_kinds import read_operators
from symdyn_cli.reading.sections.parameters import (
    FixedValues,
    Parameters,
    bare,
    coefficient_symbols,
    declare,
    resolve,
    settings_of,
)
from symdyn_cli.reading.sections.planck import missing_hbar, read_hbar
from symdyn_cli.reading.sections.presentation import free_text, read_latex

KEYS = (
    "name", "description", "parameters", "real", "operators", "family", "basis", "generators", "commutators",
    "structure_constants", "hamiltonian", "hbar", "equation", "order", "latex", "evolve",
)  # fmt: skip
EVOLVE_KEYS = ("time", "points", "values", "state", "observe", "max_step", "tolerance")
_IS_LINEAR = {"schrodinger": False, "schrödinger": False, "schroedinger": False, "linear": True}


class Options(NamedTuple):
    order: str | None = None
    settings: tuple[str, ...] = ()
    max_dimension: int = limits.DIMENSION
    symbolic: frozenset[str] = frozenset()  # parameters to leave free even if the file fixes them


class AlgebraFile(NamedTuple):
    """A model, and the file behind it. Only `evolve` and saving need more than the model."""

    model: Model
    source: Source
    options: Options
    fields: dict[str, Node]
    evolve: dict[str, Node]
    given: dict[str, Node]  # the values beside the declarations of parameters
    settings: dict[str, Node]  # those of --set


def read_file(source: Source, options: Options | None = None) -> AlgebraFile:
    """Everything is checked but the `evolve` section's values, the order and a closure."""
    options = options or Options()
    text, guess = source.text()
    fields = source.parse(text).fields("keys such as `generators` and `commutators`", KEYS)
    evolve = fields["evolve"].fields("settings such as `time`", EVOLVE_KEYS) if "evolve" in fields else {}
    _check_keys(fields, source.label)
    linear = _is_linear(fields.get("equation"))
    parameters, settings = (
        declare(fields.get("parameters"), fields.get("real")),
        settings_of(options.settings),
    )
    fixed = _fixed_values(parameters, settings, options, has_eta="hamiltonian" not in fields)
    scope = parameter_scope(parameters.symbols, fixed)
    if "operators" in fields:
        scope = read_operators(fields["operators"], scope)
    listing, generators = fields.get("generators") or fields.get("family"), None
    if listing is not None:
        with effort(limits.ALGEBRA_WORK, "Checking the algebra", Remedy.FIX_PARAMETERS):
            generators = read_algebra(fields, scope, options.max_dimension)
        scope = with_generators(scope, generators, listing)
    assert scope.space is not None
    hamiltonian = fields.get("hamiltonian")
    family = str(read_family(fields["family"])) if "family" in fields else ""
    model = Model(
        space=scope.space,
        hamiltonian=element_at(hamiltonian, scope) if hamiltonian else None,
        generators=generators,
        names_generators=bool(listing and listing.pairs),
        requested_order=_order(
            fields.get("order") if options.order is None else Node("--order", options.order)
        ),
        linear=linear,
        hbar=read_hbar(fields, scope, linear),
        parameters=parameters.symbols,
        fixed=fixed,
        max_dimension=options.max_dimension,
        name=free_text(fields.get("name")) or family or source.stem,
        description=free_text(fields.get("description")),
        latex=read_latex(fields.get("latex"), scope.values),
        origin=Origin(source.label, source.stem, hamiltonian.place if hamiltonian else "", "--set"),
        notes=tuple(note for note in (source.note, guess) if note),
        equation_notes=() if linear else missing_hbar(fields, scope),
    )
    return AlgebraFile(model, source, options, fields, evolve, parameters.fixed, settings)


def given_values(file: AlgebraFile) -> dict[str, Node]:
    """Those under `evolve`."""
    node = file.evolve.get("values")
    return (
        {bare(key.word("a name")): value for key, value in node.mapping("names and values")} if node else {}
    )


def named_observables(node: Node) -> list[tuple[str, Node]]:
    """In a list, each is named by its own text."""
    if node.pairs:
        return [(key.word("a name"), value) for key, value in node.mapping("observables")]
    return [(item.formula(), item) for item in node.sequence("observables")]


def _check_keys(fields: dict[str, Node], label: str) -> None:
    if "basis" in fields and "family" not in fields:
        raise fields["basis"].error("`basis` belongs to a `family`.", "Add one, or remove this key.")
    if "generators" in fields or "family" in fields:
        return
    if not {"operators", "hamiltonian"} <= fields.keys():
        raise InputError(
            "The file gives no algebra.",
            "It needs `generators`, a `family`, or `operators` with a `hamiltonian`.\n"
            "`symdyn examples` has files to start from.",
            label,
        )
    if table := fields.get("commutators") or fields.get("structure_constants"):
        raise table.error("A structure table needs `generators`.", "Operators need no table.")


def _is_linear(node: Node | None) -> bool:
    kind = node.word("schrodinger or linear").casefold() if node else "schrodinger"
    if node and kind not in _IS_LINEAR:
        raise node.error(f"There is no equation '{kind}'.", nearest(kind, ["schrodinger", "linear"]))
    return _IS_LINEAR[kind]


def _fixed_values(
    parameters: Parameters, settings: dict[str, Node], options: Options, has_eta: bool
) -> FixedValues:
    given = {name: node for name, node in parameters.fixed.items() if name not in options.symbolic}
    symbols = parameters.symbols | coefficient_symbols(settings, parameters.symbols, has_eta)
    return resolve(given | settings, symbols, parameter_scope(symbols, {}))


def _order(node: Node | None) -> Order | None:
    if node is None:
        return None
    if node.text is not None:
        words = [word for word in re.split(r"[\s,]+", node.word("an order").strip("[]()")) if word]
    else:
        words = [item.word("a generator's name or number") for item in node.sequence("an order")]
    return Order(tuple(words), node.place)
