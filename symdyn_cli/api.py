"""The Python API: load a file, then solve it or evolve it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symdyn_cli import limits
from symdyn_cli.errors import located, refusals
from symdyn_cli.reading.parameters import bare
from symdyn_cli.reading.problem import Options, Problem
from symdyn_cli.reading.sources import Source, checked, find_source
from symdyn_cli.render.latex import notebook_latex
from symdyn_cli.render.names import page_names
from symdyn_cli.render.page import Page
from symdyn_cli.render.style import LatexStyle, width_in_points
from symdyn_cli.tasks import solving

if TYPE_CHECKING:
    from symdyn_cli.render.evolution_formats import Runs

Value = str | int | float | complex
Order = str | Sequence[int | str] | None


def load(
    file: str | os.PathLike[str],
    order: Order = None,
    values: Mapping[str, Value] | None = None,
    max_dimension: int = limits.DIMENSION,
) -> Model:
    """Read a path, a family such as "su(3)", or an example. `values` does what --set does."""
    return Model(find_source(os.fspath(file)), _options(order, values, max_dimension))


def loads(
    text: str,
    order: Order = None,
    values: Mapping[str, Value] | None = None,
    max_dimension: int = limits.DIMENSION,
) -> Model:
    """`load` for the YAML or TOML of an algebra file."""
    return Model(
        checked(Source("the text", "algebra", text.encode())), _options(order, values, max_dimension)
    )


def _options(order: Order, values: Mapping[str, Value] | None, max_dimension: int) -> Options:
    listed = order if order is None or isinstance(order, str) else ",".join(map(str, order))
    return Options(listed, tuple(f"{name}={value}" for name, value in (values or {}).items()), max_dimension)


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)


class Model:
    """An algebra with an order of its factors, and perhaps a Hamiltonian."""

    def __init__(self, source: Source, options: Options) -> None:
        with refusals(), located(source.label):
            self._problem = Problem(source, options)

    @property
    def generators(self) -> list[str]:
        return list(self._problem.algebra.names)

    @property
    def order(self) -> list[int]:
        """The generator at each position, counted from 1."""
        return [k + 1 for k in self._problem.system.order]

    def solve(self, compact: bool = False) -> Solution:
        """i dΛ_n/dt, or dΛ_n/dt for `equation: linear`."""
        with refusals(), located(self._problem.source.label):
            solution = Solution(solving.solve(self._problem, compact))
        _warn(self._problem.notes)
        return solution

    def evolve(self, only: str | Sequence[str] = (), values: Mapping[str, Value] | None = None) -> Evolution:
        """Run the file's `evolve` section, with `values` over its own."""
        from symdyn_cli.tasks import evolving

        parts = (only,) if isinstance(only, str) else tuple(only)
        given = tuple((bare(name), str(value)) for name, value in (values or {}).items())
        with refusals():
            runs = evolving.single(self._problem, parts, given)
        _warn(runs.runs[0].notes)
        return Evolution(runs)

    def __repr__(self) -> str:
        return f"<Model {self._problem.name}>"

    def _repr_latex_(self) -> str:
        return notebook_latex(solving.show(self._problem, []))


class Solution:
    """The decoupled equations, as SymPy expressions in the symbols Lambda1, eta1, …."""

    def __init__(self, page: Page) -> None:
        self._page, self._names = page, page_names(page)

    def _converted(self, exprs: Iterable[Any]) -> list[Any]:
        from symdyn_cli.render.sympy_objects import as_sympy

        return [as_sympy(expr, self._names) for expr in exprs]

    @cached_property
    def equations(self) -> list[Any]:
        return self._converted(self._page.data["equations"])

    @cached_property
    def determinant(self) -> Any:
        return self._converted([self._page.data["determinant"]])[0]

    @cached_property
    def definitions(self) -> dict[Any, Any]:
        """The intermediate values of a compact solution, each using only earlier ones."""
        return dict(map(self._converted, self._page.footing.definitions))

    @cached_property
    def assumptions(self) -> list[Any]:
        """Expressions in the parameters that are taken as non-zero."""
        return self._converted(self._page.footing.assumptions)

    @property
    def blocks(self) -> list[dict[str, Any]]:
        return list(self._page.data["blocks"])

    def latex(self, width: str | float = "page") -> str:
        """The fragment that --format latex writes."""
        return solving.rendered(self._page, "latex", LatexStyle(width_in_points(str(width))))

    def __repr__(self) -> str:
        return solving.rendered(self._page, "text", LatexStyle())

    def _repr_latex_(self) -> str:
        return notebook_latex(self._page)


class Evolution:
    """NumPy arrays with one row for each time. A part that was not computed is None."""

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        result = runs.runs[0].evolution
        self.t, self.coefficients, self.teo = result.t, result.coefficients, result.teo
        self.observables, self.poles = result.observables, list(result.poles)
        self.errors = result.errors

    def __repr__(self) -> str:
        from symdyn_cli.render.evolution_formats import summary

        return "\n".join(line.text for line in summary(self._runs)[:-1])

    def _repr_latex_(self) -> str:
        from symdyn_cli.render.evolution_formats import final_values_latex

        return final_values_latex(self._runs.runs[0].evolution)
