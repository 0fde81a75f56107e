"""What the API returns: SymPy objects and NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symdyn_cli.exact.trees import Expr
from symdyn_cli.render.formats import rendered
from symdyn_cli.render.formulas.equations import written_definitions, written_determinant, written_rates
from symdyn_cli.render.formulas.layout import layout
from symdyn_cli.render.latex.document import notebook_latex
from symdyn_cli.render.latex.style import LatexStyle, width_in_points
from symdyn_cli.render.pages.method import SolvePage, block_fields

if TYPE_CHECKING:
    from symdyn_cli.render.data.evolution_formats import Outcomes


class Solution:
    """The decoupled equations, as SymPy expressions in the symbols Lambda1, eta1, …."""

    def __init__(self, page: SolvePage) -> None:
        self._page, self._equations = page, page.equations

    def _converted(self, exprs: Iterable[Expr]) -> list[Any]:
        from symdyn_cli.render.data.sympy_objects import as_sympy

        return [as_sympy(expr, self._page.names) for expr in exprs]

    @cached_property
    def equations(self) -> list[Any]:
        return self._converted(written_rates(self._equations))

    @cached_property
    def determinant(self) -> Any:
        return self._converted([written_determinant(self._equations.determinant)])[0]

    @cached_property
    def definitions(self) -> dict[Any, Any]:
        """The intermediate values of a compact solution, each using only earlier ones."""
        return dict(map(self._converted, written_definitions(self._equations.premises)))

    @cached_property
    def assumptions(self) -> list[Any]:
        """Expressions in the parameters that are taken as non-zero."""
        return self._converted(map(layout, self._equations.premises.assumptions))

    @property
    def blocks(self) -> list[dict[str, Any]]:
        return block_fields(self._equations.blocks)

    def latex(self, width: str | float = "page") -> str:
        """The fragment that --format latex writes."""
        return rendered(self._page, "latex", LatexStyle(width_in_points(str(width))))

    def __repr__(self) -> str:
        return rendered(self._page, "text", LatexStyle())

    def _repr_latex_(self) -> str:
        return notebook_latex(self._page)


class Evolution:
    """NumPy arrays with one row for each time. A part that was not computed is None."""

    def __init__(self, runs: Outcomes) -> None:
        self._runs = runs
        result = runs.runs[0].trajectory
        self.t, self.coefficients, self.teo = result.t, result.coefficients, result.teo
        self.observables, self.poles = result.observables, list(result.poles)
        self.errors, self.relative_errors = result.errors, result.relative_errors

    def __repr__(self) -> str:
        from symdyn_cli.render.text.evolution import summary

        return "\n".join(line.text for line in summary(self._runs)[:-1])

    def _repr_latex_(self) -> str:
        from symdyn_cli.render.text.evolution import final_values_latex

        return final_values_latex(self._runs.runs[0].trajectory)
