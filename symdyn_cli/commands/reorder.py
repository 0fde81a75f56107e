from dataclasses import replace
from typing import TYPE_CHECKING

from symdyn_cli.commands.options import Compact, File, Latex, Output, Reading, Save
from symdyn_cli.errors import InputError

if TYPE_CHECKING:
    from symdyn_cli.progress import Progress
    from symdyn_cli.reading.algebra_file import AlgebraFile
    from symdyn_cli.render.pages.page import Page


def reorder(
    file: File, reading: Reading, output: Output, latex: Latex, save: Save = None, compact: Compact = False
) -> None:
    """Derive the equations in the order that --order gives.

    Λ_n belongs to position n, while η_l stays with its generator. Formats: those of solve.
    """
    from symdyn_cli.commands.session import check_apart, present
    from symdyn_cli.render.formats import CODE, SYMBOLIC
    from symdyn_cli.tasks import solving

    if reading.order is None:
        raise InputError("reorder needs --order.", "For example: --order 3,2,1, or --order auto.")

    check_apart(save, "--save", output)

    def work(read: "AlgebraFile", progress: "Progress") -> "Page":
        page = solving.solve(read.model, compact, progress, topic="reorder")
        if save is not None:
            from symdyn_cli.tasks.saving import save_reordered

            page = replace(page, notes=(*page.notes, *save_reordered(read, save)))
        return page

    present(work, file, reading, output, latex, SYMBOLIC + CODE)
