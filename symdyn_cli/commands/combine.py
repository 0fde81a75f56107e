from typing import Annotated

from typer import Argument, Option

from symdyn_cli.commands.options import File, Latex, Output, Reading


def combine(
    file: File,
    reading: Reading,
    output: Output,
    latex: Latex,
    exponents: Annotated[list[str], Argument(metavar="A B...", help="The exponents, from left to right.")],
    degree: Annotated[
        int | None, Option("--degree", metavar="N", min=1, help="Give the series, up to degree N.")
    ] = None,
) -> None:
    """Find Z with e^A e^B ... = e^Z, in closed form or as a series.

    Formats: text, latex, json.
    """
    from symdyn_cli.commands.session import present
    from symdyn_cli.tasks import relations

    present(lambda read, _: relations.combine(read.model, exponents, degree), file, reading, output, latex)
