"""The pages of `solve` and `show`."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr
from symdyn_cli.lie.ambient import generator_symbol
from symdyn_cli.reading.problem import Problem
from symdyn_cli.render.opening import footing_blocks, opening, operator_data, separated, shown_generators
from symdyn_cli.render.page import Block, Formula, Formulas, Hint, MatrixFormula, Page, heading, named, prose
from symdyn_cli.weinorman.determinant import Determinant
from symdyn_cli.weinorman.equations import Equations
from symdyn_cli.weinorman.objects import Objects, rate_symbol
from symdyn_cli.weinorman.sheet import Sheet
from symdyn_cli.weinorman.system import coordinate_symbol

_DET = trees.call("det", named("xi"))
_KINDS = {"riccati": "Riccati", "linear": "Linear", "nonlinear": "Nonlinear"}
_TRY_BASIS = "`symdyn basis` looks for generators and an order in which det ξ has no zeros."


def solve_page(problem: Problem, equations: Equations, topic: str = "solve") -> Page:
    unit = [] if problem.linear else [trees.IMAGINARY_UNIT]
    lefts = [trees.product([*unit, rate_symbol(n)]) for n in range(len(equations.rates))]
    linear = all(block.kind in ("linear", "quadrature") for block in equations.blocks)
    blocks = [
        *opening(problem),
        *determinant_blocks(equations.determinant, linear),
        *equation_blocks(equations, lefts),
        *footing_blocks(equations.footing),
    ]
    data = {"determinant": equations.determinant.value, **equation_data(equations), **operator_data(problem)}
    return Page(problem, topic, blocks, data, equations.footing, equations)


def equation_data(equations: Equations) -> dict[str, Any]:
    blocks = [
        {"variables": [n + 1 for n in block.positions], "kind": block.kind} for block in equations.blocks
    ]
    return {"equations": equations.rates, "blocks": blocks}


def determinant_blocks(determinant: Determinant, linear: bool | None = None) -> list[Block]:
    """`linear` tells whether all blocks are, where that is known."""
    if determinant.has_zeros is None:
        sentence = (
            "These equations hold while each factor here is finite and not zero, as it is at the start."
        )
    elif determinant.has_zeros:
        sentence = "It has zeros, so the Λ hold only until they reach one of those, or infinity."
    elif linear is None:
        sentence = "It never vanishes, so the Λ hold for as long as they stay finite."
    elif linear:
        sentence = "It never vanishes and every block is linear, so the Λ hold at all times."
    else:
        sentence = "It never vanishes, so the Λ hold until one reaches infinity, as it may in finite time."
    hints = [Hint(_TRY_BASIS)] if determinant.has_zeros is not False else []
    return [Formulas((Formula(_DET, determinant.value, "det"),)), prose(sentence), *hints]


def equation_blocks(equations: Equations, lefts: Sequence[Expr]) -> Iterator[Block]:
    """Quadratures that follow one another share a heading."""
    numbered = enumerate(equations.blocks)
    for _, group in groupby(numbered, lambda item: None if item[1].kind == "quadrature" else item[0]):
        blocks = [block for _, block in group]
        positions = [n for block in blocks for n in block.positions]
        if blocks[0].kind == "quadrature":
            yield heading("By quadrature")
        else:
            noun = "equation" if len(positions) == 1 else "block"
            yield heading(f"{_KINDS[blocks[0].kind]} {noun} for ", *_coordinates(positions))
        yield Formulas(tuple(Formula(lefts[n], equations.rates[n], f"Lambda{n + 1}") for n in positions))


def _coordinates(positions: Sequence[int]) -> list[str | Expr]:
    if len(positions) > 4 and positions[-1] - positions[0] == len(positions) - 1:
        return [coordinate_symbol(positions[0]), " to ", coordinate_symbol(positions[-1])]
    return separated([coordinate_symbol(n) for n in positions])


def show_page(problem: Problem, objects: Objects) -> Page:
    blocks, data = opening(problem), operator_data(problem)
    values: dict[str, Any] = {}
    for part in objects.parts:
        blocks += _part_blocks(problem, objects, part)
        values[part] = getattr(objects, part)
    if (generators := values.pop("generators", None)) and isinstance(generators[0], tuple):
        values["matrices"] = generators
    if objects.determinant:
        values["determinant"] = objects.determinant.value
    if "table" in values:
        values["table"] = [
            [i + 1, j + 1, k + 1, v] for i, j, image in objects.table for k, v in image.items()
        ]
    return Page(problem, "show", blocks + footing_blocks(objects.footing), data | values, objects.footing)


def generator_blocks(names: Sequence[str], generators: Sequence[Any]) -> list[Block]:
    symbols = list(map(generator_symbol, names))
    if generators[0] is None:
        return [prose(*separated(symbols))]
    if isinstance(generators[0], tuple):
        return [
            MatrixFormula(own, rows, f"g{k}") for k, (own, rows) in enumerate(zip(symbols, generators), 1)
        ]
    return [
        Formulas(tuple(Formula(own, g, f"g{k}") for k, (own, g) in enumerate(zip(symbols, generators), 1)))
    ]


def _part_blocks(problem: Problem, objects: Objects, part: str) -> list[Block]:
    match part:
        case "generators":
            return [heading("Generators"), *generator_blocks(problem.algebra.names, objects.generators)]
        case "table":
            return [heading("Non-zero commutators"), _table(problem, objects)]
        case "adjoint" | "bch":
            title, name = ("Transverse matrices", "Upsilon") if part == "adjoint" else ("BCH matrices", "b")
            matrices = enumerate(getattr(objects, part), 1)
            return [
                heading(f"{title}, in the order of the factors"),
                *(
                    MatrixFormula(trees.call("indexed", named(name), trees.number(n)), m, f"{name}{n}")
                    for n, m in matrices
                ),
            ]
        case "xi":
            return [heading("Coupling matrix"), MatrixFormula(named("xi"), objects.xi, "xi")]
        case "determinant" if objects.determinant:
            return [heading("Determinant"), *determinant_blocks(objects.determinant)]
        case "coupled":
            sheet, eta = Sheet(problem.system), problem.system.eta
            lefts = [
                sheet.write(eta[k]) if k in eta else trees.number(0) for k in range(len(objects.coupled))
            ]
            rows = (
                Formula(left, right, f"eta{k}")
                for k, (left, right) in enumerate(zip(lefts, objects.coupled), 1)
            )
            return [heading("Coupled equations"), Formulas(tuple(rows))]
        case "teo":
            return [heading("Time evolution operator"), MatrixFormula(named("U"), objects.teo, "teo")]
    rows = (_balanced(constraint, f"unitarity{k}") for k, constraint in enumerate(objects.unitarity, 1))
    return [heading(named("U"), " is unitary exactly when"), Formulas(tuple(rows))]


def _table(problem: Problem, objects: Objects) -> Block:
    shown = shown_generators(problem)
    rows = tuple(
        Formula(
            trees.call("commutator", shown[i], shown[j]),
            trees.total(trees.product([value, shown[k]]) for k, value in image.items()),
        )
        for i, j, image in objects.table
    )
    return Formulas(rows) if rows else prose("None: all generators commute.")


def _balanced(constraint: Expr, label: str) -> Formula:
    """x − y = 0 as x = y, with the shorter side on the left."""
    terms = trees.terms_of(constraint)
    plus = trees.total(term for term in terms if not trees.is_negative(term))
    minus = trees.negated(trees.total(filter(trees.is_negative, terms)))
    left, right = sorted(
        [plus, minus], key=lambda side: (not trees.children(side), len(trees.terms_of(side)))
    )
    return Formula(left, right, label)
