"""The pages whose result is one operator: `commutator`, `transform` and `combine`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from symdyn_cli.exact import trees
from symdyn_cli.exact.printer import plain_text
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Expr
from symdyn_cli.group.transforms import Combination
from symdyn_cli.numeric.checks.closed_forms import Flaw
from symdyn_cli.operators.space import generator_symbol
from symdyn_cli.reading.expressions.syntax import Syntax
from symdyn_cli.render.formulas.layout import layout, linear_layout
from symdyn_cli.render.formulas.operators import shown_generators
from symdyn_cli.render.formulas.typed import as_typed
from symdyn_cli.render.pages.branches import branch_warning
from symdyn_cli.render.pages.context import as_quotients
from symdyn_cli.render.pages.page import Formula, Formulas, Page, Passage, named, prose


@dataclass(frozen=True, kw_only=True, eq=False)
class CombinationPage(Page):
    result: Combination

    def fields(self) -> dict[str, Any]:
        terms = self._terms(list(map(generator_symbol, self.model.algebra.names)))
        return {"result": {plain_text(operator): layout(weight) for weight, operator in terms}}

    def formula(self, left: Expr, relation: str = "=") -> Formulas:
        right = as_quotients(linear_layout(self._terms(shown_generators(self.model))))
        return Formulas((Formula(left, right, "result", relation),))

    def _terms(self, generators: Sequence[Expr]) -> list[tuple[Scalar, Expr]]:
        element, vector, _ = self.result
        if vector is None:
            return self.model.space.monomials(element) or []
        return [(vector[k], generators[k]) for k in sorted(vector)]


@dataclass(frozen=True, kw_only=True, eq=False)
class CommutatorPage(CombinationPage):
    given: Syntax

    def passages(self) -> list[Passage]:
        return [self.formula(as_typed(self.given, self.model))]


@dataclass(frozen=True, kw_only=True, eq=False)
class TransformPage(CombinationPage):
    given: Syntax
    exponents: Sequence[tuple[Scalar, Syntax]]  # each a multiple of what was typed; none for U⁻¹ … U

    def passages(self) -> list[Passage]:
        exponents = [trees.product([layout(x), as_typed(tree, self.model)]) for x, tree in self.exponents]
        before: list[Expr] = [trees.call("inverse", named("U"))]
        after: list[Expr] = [named("U")]
        if exponents:
            before = [trees.call("exp", exponent) for exponent in exponents]
            after = [trees.call("exp", trees.negated(exponent)) for exponent in reversed(exponents)]
        return [self.formula(trees.call("sequence", *before, as_typed(self.given, self.model), *after))]


@dataclass(frozen=True, kw_only=True, eq=False)
class CombinePage(CombinationPage):
    exponents: Sequence[Syntax]
    degree: int | None
    flaw: Flaw | None

    def passages(self) -> list[Passage]:
        factors = (trees.call("exp", as_typed(tree, self.model)) for tree in self.exponents)
        product = Formula(trees.call("exp", named("Z")), trees.call("sequence", *factors), "product")
        if self.degree is None:
            lead = "In closed form:"
        else:
            lead = (
                f"The Baker-Campbell-Hausdorff series, cut after degree {self.degree}, for small exponents:"
            )
        return [
            Formulas((product,)),
            prose(lead),
            self.formula(named("Z"), "=" if self.degree is None else "≈"),
        ]

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"degree": self.degree, "branch": self.flaw is not None}

    def closing(self) -> list[Passage]:
        return branch_warning(self.flaw, trees.call("exp", named("Z")))
