from symdyn_cli.commands.options import File, Latex, Output, Reading, Save


def basis(
    file: File,
    reading: Reading,
    output: Output,
    latex: Latex,
    save: Save = None,
) -> None:
    """Find a basis and an order in which the equations decouple.

    Formats: text, latex, json.
    """
    from symdyn_cli.commands.session import check_apart, present
    from symdyn_cli.tasks import rebasing

    check_apart(save, "--save", output)
    present(lambda read, _: rebasing.basis(read, save), file, reading, output, latex)
