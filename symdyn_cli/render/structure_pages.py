"""The pages of `basis` and `check`."""

from dataclasses import dataclass

from symdyn_cli.exact.linear import Span
from symdyn_cli.lie.ambient import generator_symbol, written_vector
from symdyn_cli.lie.cartan import NewBasis
from symdyn_cli.reading.problem import Problem
from symdyn_cli.render.method_pages import generator_blocks
from symdyn_cli.render.opening import footing_blocks, opening, operator_data
from symdyn_cli.render.page import Block, Formula, Formulas, Hint, Page, heading, prose
from symdyn_cli.render.unicode import SUBSCRIPTS
from symdyn_cli.weinorman.objects import written_generators
from symdyn_cli.weinorman.sheet import Sheet


@dataclass(frozen=True)
class Structure:
    nilpotent: bool
    center: int
    radical: int
    factors: list[str] | None
    residual: float | None  # None where the equations are out of reach
    passed: bool | None


def basis_page(problem: Problem, basis: NewBasis, failure: bool, saved: bool) -> Page:
    """With a `failure`, `basis` is the given one."""
    sheet, names = Sheet(problem.system), problem.algebra.names
    change = sheet.write_matrix(dict(enumerate(basis.change)), len(names))
    blocks = opening(problem)
    if failure:
        blocks.append(prose("No basis that decouples was found exactly, so the given one is kept."))
    elif basis.is_permutation:
        blocks += [
            heading("These generators decouple, in this order"),
            *generator_blocks(basis.algebra.names, written_generators(basis.algebra, sheet)),
        ]
    else:
        primed = [name + "'" * (name in names) for name in basis.algebra.names]
        rows = (
            Formula(generator_symbol(name), written_vector(v, names), f"change{k}")
            for k, (name, v) in enumerate(zip(primed, basis.change), 1)
        )
        blocks += [heading("Generators that decouple, in this order"), Formulas(tuple(rows))]
        if (generators := written_generators(basis.algebra, sheet))[0] is not None:
            blocks += [heading("That is"), *generator_blocks(primed, generators)]
    if not failure and not saved:
        blocks.append(
            Hint("--save NEW.yaml writes this as an algebra file, with the Hamiltonian carried over.")
        )
    for divisor in Span(basis.change).divisors:  # where one vanishes, the new generators are no basis
        sheet.assume(divisor)
    footing = sheet.footing()
    data = {"change": change, "decoupled": not failure, **operator_data(problem)}
    return Page(problem, "basis", blocks + footing_blocks(footing), data, footing)


def check_page(problem: Problem, structure: Structure) -> Page:
    size = len(problem.algebra)
    solvable, semisimple = structure.radical == size, not structure.radical
    abelian = structure.center == size
    kinds = [
        (abelian, "abelian"),
        (structure.nilpotent, "nilpotent"),
        (solvable, "solvable"),
        (semisimple, "semisimple"),
    ]
    kind = next((word for holds, word in kinds if holds), "neither solvable nor semisimple")
    blocks: list[Block] = [
        *opening(problem),
        prose(f"This is a valid Lie algebra of dimension {size}. It is {kind}."),
        prose(f"Its centre has dimension {structure.center}, and its radical {structure.radical}."),
    ]
    if structure.factors:
        factors = " ⊕ ".join(name.translate(SUBSCRIPTS) for name in structure.factors)
        blocks.append(prose(f"Its simple factors, over the complex numbers: {factors}."))
    if structure.residual is None:
        blocks.append(
            prose("Its equations are out of reach in this basis and order, so they were not tested.")
        )
    else:
        verdict = "agree with" if structure.passed else "DO NOT agree with"
        blocks.append(
            prose(f"At random points the equations {verdict} their definition, to {structure.residual:.1e}.")
        )
    footing = Sheet(problem.system).footing()
    if any(value.symbols for value in problem.algebra.constants if value.rational is None):
        blocks.append(prose("All this holds for generic values of the parameters."))
    data = {
        "dimension": size,
        "solvable": solvable,
        "nilpotent": structure.nilpotent,
        "semisimple": semisimple,
        "center": structure.center,
        "radical": structure.radical,
        "factors": structure.factors,
        "residual": structure.residual,
        "passed": structure.passed,
    }
    return Page(problem, "check", blocks + footing_blocks(footing), data | operator_data(problem), footing)
