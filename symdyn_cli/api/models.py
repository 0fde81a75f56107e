"""The Python API: load a file, then solve it or evolve it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from symdyn_cli import limits
from symdyn_cli.api.results import Evolution, Solution
from symdyn_cli.api.values import GivenValues, sorted_values
from symdyn_cli.errors import located
from symdyn_cli.reading.algebra_file import Options, read_file
from symdyn_cli.reading.documents.nodes import Node
from symdyn_cli.reading.documents.sources import Source, checked, find_source
from symdyn_cli.render.latex.document import notebook_latex
from symdyn_cli.tasks import solving
from symdyn_cli.tasks.advice import refusals
from symdyn_cli.tasks.showing import show

GivenOrder = str | Sequence[int | str] | None


def load(
    file: str | os.PathLike[str],
    order: GivenOrder = None,
    values: GivenValues = None,
    max_dimension: int = limits.DIMENSION,
) -> LoadedModel:
    """Read a path, a family such as "su(3)", or an example. `values` does what --set does."""
    return LoadedModel(find_source(os.fspath(file)), order, values, max_dimension)


def loads(
    text: str,
    order: GivenOrder = None,
    values: GivenValues = None,
    max_dimension: int = limits.DIMENSION,
) -> LoadedModel:
    """`load` for the YAML or TOML of an algebra file."""
    return LoadedModel(checked(Source("the text", "algebra", text.encode())), order, values, max_dimension)


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)


class LoadedModel:
    """An algebra with an order of its factors, and perhaps a Hamiltonian."""

    def __init__(self, source: Source, order: GivenOrder, values: GivenValues, max_dimension: int) -> None:
        listed = order if order is None or isinstance(order, str) else ",".join(map(str, order))
        with refusals(), located(source.label):
            formulas, self._pulses = sorted_values(values)
            settings = tuple(f"{name}={text}" for name, text in formulas.items())
            self._file = read_file(source, Options(listed, settings, max_dimension, frozenset(self._pulses)))

    @property
    def generators(self) -> list[str]:
        with self._refusals():
            return list(self._file.model.algebra.names)

    @property
    def order(self) -> list[int]:
        """The generator at each position, counted from 1."""
        with self._refusals():
            return [k + 1 for k in self._file.model.order]

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        with refusals(), located(self._file.source.label):
            yield

    def solve(self, compact: bool = False) -> Solution:
        """i dΛ_n/dt, or dΛ_n/dt for `equation: linear`."""
        with self._refusals():
            page = solving.solve(self._file.model, compact)
        _warn(page.notes)
        return Solution(page)

    def evolve(self, only: str | Sequence[str] = (), values: GivenValues = None) -> Evolution:
        """Run the file's `evolve` section, with `values` over its own."""
        from symdyn_cli.tasks import evolving

        parts = (only,) if isinstance(only, str) else tuple(only)
        with refusals():
            formulas, pulses = sorted_values(values)
            nodes = {name: Node(f"{name}={text}", text) for name, text in formulas.items()}
            runs = evolving.single(self._file, parts, {**self._pulses, **pulses, **nodes})
        _warn(runs.notes)
        return Evolution(runs)

    def __repr__(self) -> str:
        return f"<Model {self._file.model.name}>"

    def _repr_latex_(self) -> str:
        return notebook_latex(show(self._file.model, []))
