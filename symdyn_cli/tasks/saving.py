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
from symdyn_cli.lie.ambient import Element, Table, generator_symbol
from symdyn_cli.lie.cartan import NewBasis
from symdyn_cli.lie.operators import Operators
from symdyn_cli.reading.experiments import given_values, named_observables
from symdyn_cli.reading.grammar import element_at, scalar_at
from symdyn_cli.reading.parameters import bare, resolve, with_values
from symdyn_cli.reading.problem import Problem
from symdyn_cli.reading.sources import SUFFIXES, Source
from symdyn_cli.render.algebra_files import toml_text, yaml_text
from symdyn_cli.tasks.files import write_atomically

Data = dict[str, Any]

_ALGEBRA_KEYS = (
    "family",
    "basis",
    "generators",
    "commutators",
    "structure_constants",
    "order",
    "hamiltonian",
)


def save_reordered(problem: Problem, path: Path) -> None:
    names = problem.algebra.names
    by_name = not problem.is_closure and "1" not in names
    order = {"order": [names[k] if by_name else str(k + 1) for k in problem.system.order]}
    text = _text(_current_data(problem) | order, path)
    write_atomically(path, (_edited(problem, order, path) or text).encode())


def save_rebased(problem: Problem, basis: NewBasis, path: Path) -> None:
    text = _text(_Rebased(problem, basis).data(), path)
    saved, algebra = _read(text, path, problem), basis.algebra
    eta = None if problem.hamiltonian is None else algebra.vector(problem.hamiltonian)
    if list(saved.algebra.ad) != list(algebra.ad) or saved.system.hamiltonian != eta:
        raise InputError(
            "The new file would not read back as the same algebra.", "Rename its parameters.", str(path)
        )
    write_atomically(path, text.encode())


def _text(data: Data, path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("An algebra file ends in .yaml, .yml or .toml.", "Rename it.", f"--save {path}")
    return toml_text(data) if path.suffix.lower() == ".toml" else yaml_text(data)


def _read(text: str, path: Path, original: Problem) -> Problem:
    options = original.options._replace(order=None, settings=())
    return Problem(Source(str(path), path.stem, text.encode(), path.suffix.lower()), options)


def _fields(problem: Problem) -> Data:
    return {key: node.data() for key, node in problem.fields.items()}


def _current_data(problem: Problem) -> Data:
    """The file as it was read, with what --set fixes written in."""
    data = {"name": ""} | _fields(problem) | {"name": problem.name}
    data |= {key: problem.fields[key].formula() for key in ("hamiltonian", "description") if key in data}
    given, symbols = problem.parameters.fixed | problem.settings, problem.parameters.symbols
    if problem.settings.keys() & symbols.keys():
        data["parameters"] = {
            plain_text(layout(own)): given[name].formula() if name in given else None
            for name, own in symbols.items()
        }
    if problem.hamiltonian is None and problem.system.hamiltonian is not None:
        problem.notes.append("Values that --set gives to the η are not saved.")
    return data


def _edited(problem: Problem, order: Data, path: Path) -> str | None:
    """The user's own text, comments and all, where only its `order` has to change."""
    is_toml = problem.source.is_toml(problem.text)
    if is_toml != (path.suffix.lower() == ".toml") or problem.settings:
        return None
    pattern = r"(?im)^order *= *(\[[^\]]*\]|\S.*).*\n?" if is_toml else r"(?im)^order *:.*\n?([ \t-].*\n?)*"
    rest = re.sub(pattern, "", problem.text)
    text = _text(order, path) + rest if is_toml else rest.rstrip("\n") + "\n" + _text(order, path)
    try:
        return text if _fields(_read(text, path, problem)) == _fields(problem) | order else None
    except SymdynError:
        return None


class _Rebased:
    """The data of a file in which whatever names a generator is rewritten in the new ones."""

    def __init__(self, problem: Problem, basis: NewBasis) -> None:
        self.problem, self.basis, self.algebra = problem, basis, basis.algebra

    def data(self) -> Data:
        problem, data = self.problem, _current_data(self.problem)
        spellings = data.get("latex", {})
        data = {key: value for key, value in data.items() if key not in (*_ALGEBRA_KEYS, "latex", "evolve")}
        data |= self._generators()
        if problem.hamiltonian is not None:
            data["hamiltonian"] = self._element(problem.hamiltonian)
        gone = () if self.basis.is_permutation else problem.algebra.names
        if kept := {key: tex for key, tex in spellings.items() if bare(key) not in gone}:
            data["latex"] = kept
        return data | ({"evolve": self._evolve()} if problem.evolve else {})

    def _scalar(self, value: Scalar) -> str:
        return plain_text(layout(value), self.problem.names)

    def _vector(self, vector: Vector) -> str:
        """The identity is written as a plain number."""
        names: Sequence[str] = self.algebra.names
        terms = (
            (vector[k], trees.number(1) if names[k] == "1" else generator_symbol(names[k]))
            for k in sorted(vector)
        )
        return plain_text(linear_layout(terms), self.problem.names)

    def _explicit(self, element: Element) -> Any:
        ambient = self.algebra.ambient
        if isinstance(ambient, Operators):
            return plain_text(ambient.written(element), self.problem.names)
        size = range(ambient.matrix_size or 0)
        return [[self._scalar(element.get((i, j), ZERO)) for j in size] for i in size]

    def _element(self, element: Element) -> Any:
        vector = (
            None if isinstance(self.algebra.ambient, Operators) else self.algebra.span.coordinates(element)
        )
        return self._explicit(element) if vector is None else self._vector(vector)

    def _generators(self) -> Data:
        algebra, names = self.algebra, self.algebra.names
        if isinstance(algebra.ambient, Table):
            table = {f"[{names[i]}, {names[j]}]": self._vector(image) for i, j, image in algebra.table()}
            return {"generators": list(names), "commutators": table}
        return {"generators": dict(zip(names, map(self._explicit, algebra.elements)))}

    def _evolve(self) -> Data:
        problem, fields = self.problem, self.problem.evolve
        data: Data = {key: node.data() for key, node in fields.items()}
        if "observe" in fields:
            data["observe"] = {
                name: node.data() if node.is_matrix else self._element(element_at(node, problem.scope))
                for name, node in named_observables(fields["observe"])
            }
        if isinstance(problem.ambient, Table) and "state" in fields:
            given = {
                key.word("a name"): scalar_at(node, problem.scope)
                for key, node in fields["state"].mapping("values")
            }
            old = {k: given.get(name, ZERO + (name == "1")) for k, name in enumerate(problem.algebra.names)}
            data["state"] = dict(
                zip(self.algebra.names, (self._scalar(inner(v, old)) for v in self.basis.change))
            )
        nodes = given_values(problem)
        if etas := problem.coefficient_symbols(nodes):
            values = resolve(
                {name: nodes[name] for name in nodes if name in etas},
                etas,
                problem.scope.with_values(dict(etas)),
            )
            old_eta = {k: with_values(value, values, "values") for k, value in problem.system.eta.items()}
            eta = self.algebra.vector(problem.algebra.element(old_eta))
            data["values"] = {key: value for key, value in data["values"].items() if bare(key) not in etas}
            data["values"] |= {
                f"eta{k + 1}": self._scalar(eta.get(k, ZERO)) for k in range(len(self.algebra))
            }
        return data
