"""What stands round every result: H and U before it, its definitions and assumptions after."""

from collections.abc import Sequence

from symdyn_cli.exact import trees
from symdyn_cli.exact.function_table import wave
from symdyn_cli.exact.linear import Vector
from symdyn_cli.exact.trees import Expr, Role, Symbol
from symdyn_cli.lie.algebra import numbered
from symdyn_cli.model import Model
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import generator_symbol
from symdyn_cli.render.formulas.layout import layout, standing_alone
from symdyn_cli.render.formulas.operators import (
    has_unnamed_operators,
    shown_generators,
    written_element,
    written_vector,
)
from symdyn_cli.render.formulas.typed import as_typed
from symdyn_cli.render.pages.page import Formula, Formulas, Page, Passage, heading, named, prose
from symdyn_cli.weinorman.premises import Premises
from symdyn_cli.weinorman.system import coordinate_symbol


def whole_page(page: Page) -> list[Passage]:
    return [*opening(page.model), *page.passages(), *premise_passages(page.premises), *page.closing()]


def written_sum(model: Model, vector: Vector, stem: str, is_free: bool) -> Expr:
    size = len(model.algebra)
    if is_free and size > 4 and _are_numbered(model):
        return trees.call(
            "sum",
            trees.product([Symbol(f"{stem}_l", Role.COEFFICIENT), generator_symbol("g_l")]),
            trees.number(size),
        )
    return written_vector(vector, shown_generators(model))


def _are_numbered(model: Model) -> bool:
    return model.algebra.names == numbered(len(model.algebra)) and not has_unnamed_operators(model)


def written_product(model: Model) -> Expr:
    order = model.order
    if len(order) > 4 and order == tuple(sorted(order)) and _are_numbered(model):
        factor = trees.call(
            "exp", trees.product([Symbol("Lambda_n", Role.COORDINATE), generator_symbol("g_n")])
        )
        return trees.call("product", factor, trees.number(len(order)))
    generators = shown_generators(model)
    return trees.product(
        trees.call("exp", trees.product([coordinate_symbol(n), generators[k]])) for n, k in enumerate(order)
    )


def hamiltonian_formula(model: Model) -> Formula:
    """As it was typed."""
    if model.typed_hamiltonian is not None:
        return Formula(named("H"), as_typed(model.typed_hamiltonian, model), "H")
    return Formula(named("H"), written_sum(model, model.eta, "eta", not model.fixes("eta")), "H")


def opening(model: Model) -> list[Passage]:
    product = [Formula(named("U"), written_product(model), "U")] if model.has_finite_algebra else []
    passages: list[Passage] = [Formulas((hamiltonian_formula(model), *product))]
    if isinstance(model.space, Operators) and not has_unnamed_operators(model):
        pairs = zip(model.algebra.names, model.algebra.elements)
        rows_of_names = [
            Formula(generator_symbol(name), written_element(model.space, element, model.typed_operators))
            for name, element in pairs
            if name != "1"
        ]
        passages += [Formulas(tuple(rows_of_names))] if rows_of_names else []
    if model.hbar != 1:
        left = trees.product([trees.IMAGINARY_UNIT, layout(model.hbar), named("dU")])
        passages.append(Formulas((Formula(left, trees.product([named("H"), named("U")])),)))
    return passages


def premise_passages(premises: Premises) -> list[Passage]:
    passages: list[Passage] = []
    if premises.definitions:
        rows = (Formula(name, as_quotients(layout(value)), name.name) for name, value in premises.definitions)
        passages += [heading("where"), Formulas(tuple(rows))]
    if premises.assumptions:
        passages.append(
            prose("Taken as non-zero: ", *separated(list(map(standing_alone, premises.assumptions))), ".")
        )
    return passages


def separated(items: Sequence[Expr]) -> list[str | Expr]:
    return [part for item in items for part in (", ", item)][1:]


def as_quotients(expr: Expr) -> Expr:
    """sinh x / x and sin x / x, which results keep as single functions, as people write them."""
    base, k = (expr.base, expr.exponent) if isinstance(expr, trees.Power) else (expr, 1)
    if isinstance(base, trees.Call) and base.function in ("sinc", "sinhc"):
        (x,) = base.arguments
        return trees.product(
            [trees.power(x, -k), trees.power(trees.call(wave(True, base.function == "sinhc"), x), k)]
        )
    if isinstance(expr, trees.Product):
        return trees.product(map(as_quotients, expr.factors), expr.coefficient)
    return trees.rebuilt(expr, as_quotients)
