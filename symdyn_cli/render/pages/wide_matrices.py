"""A matrix too wide for the line, as a list of its entries."""

from symdyn_cli.exact import trees
from symdyn_cli.render.pages.page import Formula, Formulas, MatrixFormula, Passage, prose


def as_entries(matrix: MatrixFormula) -> list[Passage]:
    rows = tuple(
        Formula(
            trees.call("entry", matrix.name, trees.number(i), trees.number(j)),
            entry,
            f"{matrix.label}-{i}-{j}",
        )
        for i, row in enumerate(matrix.rows, 1)
        for j, entry in enumerate(row, 1)
        if not trees.is_number(entry, 0)
    )
    if not rows:
        return [Formulas((Formula(matrix.name, trees.number(0), matrix.label),))]
    size = len(matrix.rows)
    return [prose(f"The non-zero entries of the {size}×{size} matrix ", matrix.name, ":"), Formulas(rows)]
