from symdyn_cli.commands.options import Compact, File, Integration, Latex, Output, Reading, Save
from symdyn_cli.errors import InputError


def reorder(
    file: File,
    reading: Reading,
    output: Output,
    latex: Latex,
    integration: Integration,
    save: Save = None,
    compact: Compact = False,
) -> None:
    """Derive the equations in the order that --order gives.

    Λ_n belongs to position n, while η_l stays with its generator. Formats: those of solve.
    """
    from symdyn_cli.commands.session import check_apart, present
    from symdyn_cli.render.formats import formats_of_solve
    from symdyn_cli.tasks import saving

    if reading.order is None:
        raise InputError("reorder needs --order.", "For example: --order 3,2,1, or --order auto.")
    check_apart(save, "--save", output)
    present(
        lambda read, progress: saving.reorder(read, compact, save, integration.start, progress),
        file,
        reading,
        output,
        latex,
        formats_of_solve(integration.integrate, [output.format], output.path),
    )
