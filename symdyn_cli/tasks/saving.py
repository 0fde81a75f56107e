"""New algebra files from a problem: in another order, or in another basis."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from symdyn_cli.errors import InputError, SymdynError
from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.layout import layout, linear_layout
from symdyn_cli.exact.linear import Vector, inner
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.exact.scalar import ZERO, Scalar
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.ambient import Element, Table, generator_symbol
from symdyn_cli.lie.cartan import NewBasis
from symdyn_cli.lie.operators import Operators
from symdyn_cli.reading.grammar import element_at, scalar_at
from symdyn_cli.reading.parameters import bare, resolve, with_values
from symdyn_cli.reading.problem import Options, Problem
from symdyn_cli.reading.sources import SUFFIXES, Source
from symdyn_cli.render.algebra_files import toml_text, yaml_text
from symdyn_cli.tasks.files import write_atomically

Data = dict[str, Any]


def save_reordered(problem: Problem, path: Path) -> None:
    write_atomically(path, _reordered_file(problem, path).encode())


def save_rebased(problem: Problem, basis: NewBasis, path: Path) -> None:
    write_atomically(path, _rebased_file(problem, basis, path).encode())


def _text(data: Data, path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("An algebra file ends in .yaml, .yml or .toml.", "Rename it.", f"--save {path}")
    return toml_text(data) if path.suffix.lower() == ".toml" else yaml_text(data)


def _scalar(value: Scalar) -> str:
    return plain_text(layout(value))


def _vector(vector: Vector, names: Sequence[str]) -> str:
    """The identity is written as a plain number."""
    things = [trees.number(1) if name == "1" else generator_symbol(name) for name in names]
    return plain_text(linear_layout((vector[k], things[k]) for k in sorted(vector)))


def _current_data(problem: Problem) -> Data:
    """The file as it was read, with what --set fixes written in."""
    data: Data = {"name": problem.name} | {key: node.data() for key, node in problem.fields.items()}
    data["name"] = problem.name
    for key in ("hamiltonian", "description"):
        if key in problem.fields:
            data[key] = problem.fields[key].formula()
    given = problem.parameters.fixed | problem.settings
    if problem.settings.keys() & problem.parameters.symbols.keys():
        data["parameters"] = {
            _scalar(own): given[name].formula() if name in given else None
            for name, own in problem.parameters.symbols.items()
        }
    if problem.hamiltonian is None and problem.system.hamiltonian is not None:
        problem.notes.append("Values that --set gives to the η are not saved.")
    return data


def _reordered_file(problem: Problem, path: Path) -> str:
    """The user's own text, comments and all, wherever only its `order` has to change."""
    names = problem.algebra.names
    by_name = not problem.is_closure and "1" not in names
    order = {"order": [names[k] if by_name else str(k + 1) for k in problem.system.order]}
    data = _current_data(problem) | order
    is_toml = problem.source.is_toml(problem.text)
    if is_toml == (path.suffix.lower() == ".toml") and not problem.settings:
        pattern = (
            r"(?im)^order *= *(\[[^\]]*\]|\S.*).*\n?" if is_toml else r"(?im)^order *:.*\n?([ \t-].*\n?)*"
        )
        rest = re.sub(pattern, "", problem.text)
        edited = _text(order, path) + rest if is_toml else rest.rstrip("\n") + "\n" + _text(order, path)
        expected = {key: node.data() for key, node in problem.fields.items()} | order
        try:
            if {key: node.data() for key, node in _read(edited, path).fields.items()} == expected:
                return edited
        except SymdynError:
            pass
    return _text(data, path)


def _read(text: str, path: Path) -> Problem:
    return Problem(
        Source(str(path), path.stem, text.encode(), path.suffix.lower()), Options(max_dimension=10**6)
    )


def _rebased_file(problem: Problem, basis: NewBasis, path: Path) -> str:
    algebra = basis.algebra
    dropped = ("family", "basis", "generators", "commutators", "structure_constants", "order", "hamiltonian")
    data = _current_data(problem)
    evolve, spellings = data.pop("evolve", None), data.pop("latex", {})
    data = {key: value for key, value in data.items() if key not in dropped} | _generators(algebra)
    if problem.hamiltonian is not None:
        data["hamiltonian"] = _element(algebra, problem.hamiltonian)
    if kept := {
        key: tex
        for key, tex in spellings.items()
        if basis.is_permutation or bare(key) not in problem.algebra.names
    }:
        data["latex"] = kept
    if evolve:
        data["evolve"] = _rebased_evolve(problem, basis)
    text = _text(data, path)
    _read(text, path)
    return text


def _generators(algebra: Algebra) -> Data:
    ambient, names = algebra.ambient, algebra.names
    if isinstance(ambient, Table):
        table = {f"[{names[i]}, {names[j]}]": _vector(v, names) for i, j, v in algebra.table()}
        return {"generators": list(names), "commutators": table}
    return {
        "generators": {name: _explicit(algebra, element) for name, element in zip(names, algebra.elements)}
    }


def _explicit(algebra: Algebra, element: Element) -> Any:
    if isinstance(algebra.ambient, Operators):
        return plain_text(algebra.ambient.written(element))
    size = range(algebra.ambient.matrix_size or 0)
    return [[_scalar(element.get((i, j), ZERO)) for j in size] for i in size]


def _element(algebra: Algebra, element: Element) -> Any:
    vector = None if isinstance(algebra.ambient, Operators) else algebra.span.coordinates(element)
    if vector is None:
        return _explicit(algebra, element)
    return _vector(vector, algebra.names)


def _rebased_evolve(problem: Problem, basis: NewBasis) -> Data:
    """Whatever names a generator is rewritten in the new ones."""
    algebra, fields = basis.algebra, problem.evolve
    data: Data = {key: node.data() for key, node in fields.items()}
    if "observe" in fields:
        named = [(key.formula(), node) for key, node in fields["observe"].pairs or ()]
        data["observe"] = {
            name: node.data()
            if node.items and node.items[0].items
            else _element(algebra, element_at(node, problem.scope))
            for name, node in named
            or [(item.formula(), item) for item in fields["observe"].sequence("observables")]
        }
    if isinstance(problem.ambient, Table) and "state" in fields:
        given = {
            key.word("a name"): scalar_at(node, problem.scope)
            for key, node in fields["state"].mapping("values")
        }
        old = {k: given.get(name, ZERO + (name == "1")) for k, name in enumerate(problem.algebra.names)}
        data["state"] = {
            name: _scalar(inner(vector, old)) for name, vector in zip(algebra.names, basis.change)
        }
    nodes = (
        {bare(key.formula()): node for key, node in (fields["values"].pairs or ())}
        if "values" in fields
        else {}
    )
    if etas := problem.coefficient_symbols(nodes):
        symbols = problem.parameters.symbols | etas
        given_etas = {name: node for name, node in nodes.items() if name in etas}
        values = resolve(given_etas, symbols, problem.scope.with_values(dict(etas)))
        old_eta = {k: with_values(value, values, "values") for k, value in problem.system.eta.items()}
        new_eta = algebra.vector(problem.algebra.element(old_eta))
        data["values"] = {key: value for key, value in data["values"].items() if bare(key) not in etas}
        data["values"] |= {f"eta{k + 1}": _scalar(new_eta.get(k, ZERO)) for k in range(len(algebra))}
    return data
