import typer

from symdyn_cli.commands.options import File, Latex, Output, Reading


def check(
    file: File,
    reading: Reading,
    output: Output,
    latex: Latex,
) -> None:
    """Validate the file, describe the algebra, and test its equations numerically.

    Exits with 1 if the test fails. Formats: text, latex, json.
    """
    from symdyn_cli.commands.session import present
    from symdyn_cli.tasks import checking

    if (
        present(lambda problem, _: checking.check(problem), file, reading, output, latex).data["passed"]
        is False
    ):
        raise typer.Exit(1)
