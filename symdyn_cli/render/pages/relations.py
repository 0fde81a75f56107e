"""The pages whose result is a set of Λ_n: `factorize` and `gate`."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from symdyn_cli.exact import trees
from symdyn_cli.exact.atoms import symbol_of
from symdyn_cli.exact.function_table import INVERSES
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.linear import Vector
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Expr, Role, Symbol
from symdyn_cli.group.factorize import ClosedForm
from symdyn_cli.group.gates import LIMIT, Gate
from symdyn_cli.render.formulas.layout import layout
from symdyn_cli.render.formulas.operators import written_matrix
from symdyn_cli.render.pages.context import separated, written_sum
from symdyn_cli.render.pages.method import equation_fields, equation_passages
from symdyn_cli.render.pages.page import (
    Formula,
    Formulas,
    MatrixFormula,
    Page,
    Passage,
    heading,
    named,
    prose,
)
from symdyn_cli.weinorman.definitions import free_name
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.system import coordinate_symbol


@dataclass(frozen=True, kw_only=True, eq=False)
class FactorizePage(Page):
    exponent: Vector
    is_free: bool  # whether the exponent is just Σ λ_l g_l
    equations: Equations
    closed: ClosedForm | None
    numbers: Sequence[complex] | None  # empty on a pole

    def passages(self) -> list[Passage]:
        theta = Symbol(
            free_name([*self.names.user, *self.model.algebra.names], "theta", "tau", "u"), Role.TIME
        )
        flow = trees.call("exp", trees.product([theta, named("X")]))
        slopes = [trees.call("prime", coordinate_symbol(n)) for n in range(len(self.equations.rates))]
        start = ". Each Λ starts at zero, and a prime is the derivative by "
        return [
            prose("Let ", named("U"), " = ", flow, start, theta, "."),
            Formulas(
                (Formula(named("X"), written_sum(self.model, self.exponent, "lambda", self.is_free), "X"),)
            ),
            *equation_passages(self.equations, slopes),
            heading("At ", theta, " = 1"),
            *self._solution(),
        ]

    def _solution(self) -> list[Passage]:
        if self.closed is not None:
            return [_coefficients(map(layout, self.closed.values), "solution")]
        if self.numbers is None:
            return [prose("No closed form was found.")]
        if not self.numbers:
            return [prose("Some Λ is infinite there: this exponent has no factorization in this order.")]
        decimals = _coefficients(map(_decimal, self.numbers), "solution", "≈")
        return [prose("No closed form was found. These are numerical values."), decimals]

    def closing(self) -> list[Passage]:
        if self.closed is None or not any(map(_has_inverse_function, self.closed.values)):
            return []
        limit = " Where a quotient is 0/0, take its limit." * (self.closed.values != self.closed.regular)
        return [prose("Each function is on the branch that it has for a small exponent." + limit)]

    def fields(self) -> dict[str, Any]:
        solution = None if self.closed is None else list(map(layout, self.closed.regular))
        numerical = {"numerical": [[z.real, z.imag] for z in self.numbers]} if self.numbers else {}
        return {**equation_fields(self.equations), "solution": solution, **numerical}

    def own_names(self) -> Collection[str]:
        return ["lambda"]


def _has_inverse_function(value: Scalar) -> bool:
    inverses = INVERSES.values()
    return any(a.function in inverses or any(map(_has_inverse_function, a.arguments)) for a in value.atoms)


def _decimal(value: complex) -> Expr:
    def part(x: float, *unit: Expr) -> Expr:
        digits = trees.call("text", named(f"{abs(x):.9f}".rstrip("0").rstrip(".")))
        return trees.product([digits, *unit], 0 if abs(x) < 5e-10 else 1 if x > 0 else -1)

    return trees.total([part(value.real), part(value.imag, trees.IMAGINARY_UNIT)])


def _coefficients(values: Iterable[Expr], label: str, relation: str = "=") -> Formulas:
    rows = (
        Formula(coordinate_symbol(n), value, f"{label}{n + 1}", relation) for n, value in enumerate(values)
    )
    return Formulas(tuple(rows))


@dataclass(frozen=True, kw_only=True, eq=False)
class GatePage(Page):
    name: str
    gate: Gate

    def passages(self) -> list[Passage]:
        multiple = trees.product([self._phase(), named("G")])
        if self.gate.limit:
            sentence = prose(
                "This order reaches it only in a limit: ", named("U"), " tends to ", multiple,
                " as ", symbol_of(LIMIT), " → ∞, and ",
                *separated([coordinate_symbol(n) for n in self.gate.divergent]), " diverge.",
            )  # fmt: skip
        else:
            sentence = prose("These coefficients give ", named("U"), " = ", multiple, ".")
        return [
            heading(f"The gate {self.name}".strip()),
            MatrixFormula(
                named("G"), written_matrix(self.gate.target, self.model.space.matrix_size or 0), "G"
            ),
            sentence,
            _coefficients(map(layout, self.gate.coefficients), "Lambda"),
        ]

    def fields(self) -> dict[str, Any]:
        return {
            "coefficients": list(map(layout, self.gate.coefficients)),
            "phase": self._phase(),
            "limit": self.gate.limit,
            "divergent": [n + 1 for n in self.gate.divergent],
        }

    def own_names(self) -> Collection[str]:
        return ["s"] if self.gate.limit else []

    def _phase(self) -> Expr:
        phase = exp(self.gate.log_phase)
        return layout(phase) if len(phase) == 1 else trees.call("exp", layout(self.gate.log_phase))
