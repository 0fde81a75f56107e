"""What every result starts and ends with: H and U, then its definitions and assumptions."""

from collections.abc import Callable, Sequence

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.layout import linear_layout
from symdyn_cli.exact.linear import Vector, scaled
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.lie.algebra import numbered
from symdyn_cli.lie.ambient import Table, generator_symbol, monic_scale
from symdyn_cli.lie.closure import by_coefficient
from symdyn_cli.lie.operators import Operators
from symdyn_cli.reading.problem import Problem
from symdyn_cli.render.page import Block, Formula, Formulas, heading, named, prose
from symdyn_cli.weinorman.sheet import Footing
from symdyn_cli.weinorman.system import coordinate_symbol


def shown_generators(problem: Problem) -> list[Expr]:
    """An operator that has no name of the user's is shown as itself."""
    algebra = problem.algebra
    symbols: list[Expr] = list(map(generator_symbol, algebra.names))
    if not _has_unnamed_operators(problem):
        return symbols
    written = (algebra.ambient.written(element) or own for element, own in zip(algebra.elements, symbols))
    return [generator_symbol("1") if trees.is_number(expr, 1) else expr for expr in written]


def _has_unnamed_operators(problem: Problem) -> bool:
    given = problem.fields.get("generators")
    return isinstance(problem.ambient, Operators) and not (given and given.pairs)


def with_shown_generators(problem: Problem) -> Callable[[Expr], Expr]:
    shown = dict(zip(map(generator_symbol, problem.algebra.names), shown_generators(problem)))

    def change(expr: Expr) -> Expr:
        if isinstance(expr, trees.Product):
            return trees.product(map(change, expr.factors), expr.coefficient)
        return shown.get(expr, expr) if isinstance(expr, Symbol) else trees.rebuilt(expr, change)

    return change


def written_sum(problem: Problem, vector: Vector, stem: str, is_free: bool) -> Expr:
    size = len(problem.algebra)
    if is_free and size > 4 and _are_numbered(problem):
        return trees.call(
            "sum",
            trees.product([Symbol(f"{stem}_l", Role.COEFFICIENT), generator_symbol("g_l")]),
            trees.number(size),
        )
    generators = shown_generators(problem)
    return linear_layout((vector[k], generators[k]) for k in sorted(vector))


def _are_numbered(problem: Problem) -> bool:
    return problem.algebra.names == numbered(len(problem.algebra)) and not _has_unnamed_operators(problem)


def written_product(problem: Problem) -> Expr:
    order = problem.system.order
    if len(order) > 4 and order == tuple(sorted(order)) and _are_numbered(problem):
        factor = trees.call(
            "exp", trees.product([Symbol("Lambda_n", Role.COORDINATE), generator_symbol("g_n")])
        )
        return trees.call("product", factor, trees.number(len(order)))
    generators = shown_generators(problem)
    return trees.product(
        trees.call("exp", trees.product([coordinate_symbol(n), generators[k]])) for n, k in enumerate(order)
    )


def hamiltonian_formula(problem: Problem) -> Formula:
    """Terms that share a coefficient are shown together, as they were typed, where that is shorter."""
    ambient, hamiltonian = problem.ambient, problem.hamiltonian
    if hamiltonian is None:
        return Formula(
            named("H"),
            written_sum(problem, problem.system.eta, "eta", problem.system.hamiltonian is None),
            "H",
        )

    if not isinstance(ambient, Operators):  # matrices are shown by the names of the generators
        ambient, hamiltonian = Table(problem.algebra.names, None), problem.system.eta
    scales = [(f, part, monic_scale(ambient, part)) for f, part in by_coefficient(hamiltonian)]
    grouped = linear_layout((f / scale, ambient.written(scaled(part, scale))) for f, part, scale in scales)
    forms = [ambient.written(hamiltonian), grouped]
    return Formula(named("H"), min(forms, key=lambda form: len(trees.terms_of(form))), "H")


def opening(problem: Problem) -> list[Block]:
    rows = (hamiltonian_formula(problem), Formula(named("U"), written_product(problem), "U"))
    blocks: list[Block] = [Formulas(rows)]
    if isinstance(problem.ambient, Operators) and not _has_unnamed_operators(problem):
        pairs = zip(problem.algebra.names, problem.algebra.elements)
        rows_of_names = [
            Formula(generator_symbol(name), problem.ambient.written(element))
            for name, element in pairs
            if name != "1"
        ]
        blocks += [Formulas(tuple(rows_of_names))] if rows_of_names else []
    return blocks


def operator_data(problem: Problem) -> dict[str, list[str]]:
    """For JSON: the generators in the syntax of algebra files."""
    ambient = problem.ambient
    if not isinstance(ambient, Operators):
        return {}
    return {"operators": [plain_text(ambient.written(element)) for element in problem.algebra.elements]}


def footing_blocks(footing: Footing) -> list[Block]:
    blocks: list[Block] = []
    if footing.definitions:
        rows = tuple(Formula(name, value, name.name) for name, value in footing.definitions)
        blocks += [heading("where"), Formulas(rows)]
    if footing.assumptions:
        blocks.append(prose("Taken as non-zero: ", *separated(footing.assumptions), "."))
    return blocks


def separated(items: Sequence[Expr]) -> list[str | Expr]:
    return [part for item in items for part in (", ", item)][1:]


def as_quotients(expr: Expr) -> Expr:
    """sinh x / x and sin x / x, which results keep as single functions, as people write them."""
    base, k = (expr.base, expr.exponent) if isinstance(expr, trees.Power) else (expr, 1)
    if isinstance(base, trees.Call) and base.function in ("sinc", "sinhc"):
        (x,) = base.arguments
        return trees.product([trees.power(x, -k), trees.power(trees.call(base.function[:-1], x), k)])
    if isinstance(expr, trees.Product):
        return trees.product(map(as_quotients, expr.factors), expr.coefficient)
    return trees.rebuilt(expr, as_quotients)
