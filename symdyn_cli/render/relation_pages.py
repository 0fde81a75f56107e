"""The pages of `commutator`, `transform`, `factorize`, `combine` and `gate`."""

from collections.abc import Sequence
from typing import Any

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.layout import layout
from symdyn_cli.exact.linear import Vector
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.lie.ambient import Element
from symdyn_cli.reading.problem import Problem
from symdyn_cli.render.method_pages import equation_blocks, equation_data
from symdyn_cli.render.opening import (
    as_quotients,
    footing_blocks,
    opening,
    operator_data,
    separated,
    with_shown_generators,
    written_sum,
)
from symdyn_cli.render.page import Block, Formula, Formulas, MatrixFormula, Page, heading, named, prose
from symdyn_cli.weinorman.combine import Combined
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.factorize import ClosedForm
from symdyn_cli.weinorman.gates import Gate
from symdyn_cli.weinorman.sheet import Footing, free_name
from symdyn_cli.weinorman.system import coordinate_symbol
from symdyn_cli.weinorman.transforms import Combination, Conjugator, combination_of

_S = Symbol("s", Role.TIME)


def _written(problem: Problem, element: Element) -> Expr:
    """As operators where there are any, else in the generators."""
    return problem.ambient.written(element) or combination_of(problem.system, element).expr


def _spelled_footing(footing: Footing) -> list[Block]:
    definitions = tuple((name, as_quotients(value)) for name, value in footing.definitions)
    return footing_blocks(Footing(definitions, footing.assumptions))


def _combination_page(
    problem: Problem,
    topic: str,
    lead: list[Block],
    left: Expr,
    result: Combination,
    relation: str = "=",
    **data: Any,
) -> Page:
    formula = Formula(left, as_quotients(with_shown_generators(problem)(result.expr)), "result", relation)
    blocks = [*opening(problem), *lead, Formulas((formula,)), *_spelled_footing(result.footing)]
    terms = {plain_text(operator): coefficient for coefficient, operator in result.terms}
    return Page(problem, topic, blocks, {"result": terms, **data, **operator_data(problem)}, result.footing)


def commutator_page(problem: Problem, given: Expr, result: Combination) -> Page:
    return _combination_page(problem, "commutator", [], with_shown_generators(problem)(given), result)


def transform_page(
    problem: Problem, element: Element, conjugators: Sequence[Conjugator] | None, result: Combination
) -> Page:
    """Without conjugators, the Heisenberg picture."""
    before: list[Expr] = [trees.call("inverse", named("U"))]
    after: list[Expr] = [named("U")]
    if conjugators is not None:
        exponents = [
            trees.product([layout(item.amount), _written(problem, item.element)]) for item in conjugators
        ]
        before = [trees.call("exp", exponent) for exponent in exponents]
        after = [trees.call("exp", trees.negated(exponent)) for exponent in reversed(exponents)]
    middle = _written(problem, element)
    left = trees.call("sequence", *before, middle, *after)
    return _combination_page(problem, "transform" if conjugators else "heisenberg", [], left, result)


def combine_page(problem: Problem, a: Element, b: Element, combined: Combined) -> Page:
    factors = trees.call("sequence", *(trees.call("exp", _written(problem, x)) for x in (a, b)))
    definition = Formulas((Formula(trees.call("exp", named("Z")), factors, "product"),))
    if combined.degree is None:
        lead = prose("In closed form, on the branch that vanishes with the two exponents:")
    else:
        lead = prose(
            f"The Baker-Campbell-Hausdorff series, cut after degree {combined.degree}, for small exponents:"
        )
    relation = "=" if combined.degree is None else "≈"
    return _combination_page(
        problem,
        "combine",
        [definition, lead],
        named("Z"),
        combined.exponent,
        relation,
        degree=combined.degree,
    )


def factorize_page(
    problem: Problem,
    exponent: Vector | None,
    equations: Equations,
    closed: ClosedForm | None,
    numbers: Sequence[complex] | None,
) -> Page:
    """`exponent` is None where every λ_l is free, and `numbers` is empty on a pole."""
    size, theta = (
        len(equations.rates),
        Symbol(free_name(problem.system.taken, "theta", "tau", "u"), Role.TIME),
    )
    written = written_sum(
        problem, problem.free_vector("lambda") if exponent is None else exponent, "lambda", exponent is None
    )
    flow = trees.call("exp", trees.product([theta, named("X")]))
    blocks = [
        *opening(problem),
        prose(
            "Let ",
            named("U"),
            " = ",
            flow,
            ". Each Λ starts at zero, and a prime is the derivative by ",
            theta,
            ".",
        ),
        Formulas((Formula(named("X"), written, "X"),)),
        *equation_blocks(equations, [trees.call("prime", coordinate_symbol(n)) for n in range(size)]),
        heading("At ", theta, " = 1"),
    ]
    footing = equations.footing
    data: dict[str, Any] = {**equation_data(equations), "solution": None}
    if closed is not None:
        blocks.append(_coefficients(closed.values, "solution"))
        footing = Footing(
            footing.definitions + closed.footing.definitions,
            tuple(dict.fromkeys(footing.assumptions + closed.footing.assumptions)),
        )
        data["solution"] = closed.regular
    elif numbers == []:
        blocks.append(prose("Some Λ is infinite there: this exponent has no factorization in this order."))
    else:
        blocks.append(prose("No closed form was found." + " These are numerical values." * bool(numbers)))
    if numbers:
        rows = (
            Formula(coordinate_symbol(n), _decimal(z), f"solution{n + 1}", "≈") for n, z in enumerate(numbers)
        )
        blocks.append(Formulas(tuple(rows)))
        data["numerical"] = [[z.real, z.imag] for z in numbers]
    blocks += _spelled_footing(footing)
    if closed is not None and any(_is_multivalued(value) for value in closed.values):
        limit = " Where a quotient is 0/0, take its limit." * (closed.values != closed.regular)
        blocks.append(prose("Each function is on the branch that it has for a small exponent." + limit))
    return Page(
        problem, "factorize", blocks, data | operator_data(problem), footing, own_names=frozenset(["lambda"])
    )


def _is_multivalued(expr: Expr) -> bool:
    return any(
        isinstance(node, trees.Call) and node.function.startswith(("log", "a")) for node in trees.nodes(expr)
    )


def _decimal(value: complex) -> Expr:
    def part(x: float, *unit: Expr) -> Expr:
        digits = trees.call("decimal", named(f"{abs(x):.9f}".rstrip("0").rstrip(".")))
        return trees.product([digits, *unit], 0 if abs(x) < 5e-10 else 1 if x > 0 else -1)

    return trees.total([part(value.real), part(value.imag, trees.IMAGINARY_UNIT)])


def _coefficients(values: Sequence[Expr], label: str) -> Formulas:
    return Formulas(
        tuple(Formula(coordinate_symbol(n), value, f"{label}{n + 1}") for n, value in enumerate(values))
    )


def gate_page(problem: Problem, name: str, gate: Gate) -> Page:
    scaled = trees.product([gate.phase, named("G")])
    blocks: list[Block] = [
        *opening(problem),
        heading(f"The gate {name}".strip()),
        MatrixFormula(named("G"), gate.target, "G"),
    ]
    if gate.limit:
        blocks.append(prose(
            "This order reaches it only in a limit: ", named("U"), " tends to ", scaled,
            " as ", _S, " → ∞, and ",
            *separated([coordinate_symbol(n) for n in gate.divergent]), " diverge.",
        ))  # fmt: skip
    else:
        blocks.append(prose("These coefficients give ", named("U"), " = ", scaled, "."))
    blocks += [_coefficients(gate.coefficients, "Lambda"), *footing_blocks(gate.footing)]
    data = {
        "coefficients": gate.coefficients,
        "phase": gate.phase,
        "limit": gate.limit,
        "divergent": [n + 1 for n in gate.divergent],
    }
    topic = f"gate-{name}".strip("-")
    return Page(
        problem,
        topic,
        blocks,
        data | operator_data(problem),
        gate.footing,
        own_names=frozenset("s" * gate.limit),
    )
