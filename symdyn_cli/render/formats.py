"""The output formats, and the choice among them."""

from collections.abc import Iterable
from pathlib import PurePath

from symdyn_cli.errors import InputError, listed, nearest
from symdyn_cli.render.latex.style import LatexStyle
from symdyn_cli.render.pages.page import Page

EXTENSIONS = {
    "text": ".txt",
    "latex": ".tex",
    "json": ".json",
    "python": ".py",
    "julia": ".jl",
    "mathematica": ".wl",
    "csv": ".csv",
    "npz": ".npz",
}
SYMBOLIC = ("text", "latex", "json")
CODE = ("python", "julia", "mathematica")
NUMERIC = ("text", "json", "csv", "npz")


def formats_of_solve(
    integrate: bool, asked: Iterable[str | None], path: PurePath | None = None
) -> tuple[str, ...]:
    """Code holds the equations alone, so it is refused where their solution is asked for."""
    for name in asked if integrate else ():
        if chosen_format(name, path, SYMBOLIC + CODE) in CODE:
            hint = "Leave out --integrate for code that holds the equations. JSON has the solution."
            raise InputError("A solution in closed form has no format as code.", hint, "--integrate")
    return SYMBOLIC + CODE


def chosen_format(name: str | None, path: PurePath | None, allowed: tuple[str, ...]) -> str:
    """--format if it is given, else what the extension of -o says, else text."""
    if name is not None:
        if name.casefold() not in allowed:
            raise InputError(f"This command has no format '{name}'.", nearest(name, allowed), "--format")
        return name.casefold()
    suffix = path.suffix.casefold() if path else ""
    by_suffix = {"": "text", ".m": "mathematica"} | {
        extension: name for name, extension in EXTENSIONS.items()
    }
    if by_suffix.get(suffix) not in allowed:
        hint = f"Use {listed(EXTENSIONS[name] for name in allowed)}, or give --format."
        raise InputError(f"The extension {suffix} names no format of this command.", hint, f"-o {path}")
    return by_suffix[suffix]


def rendered(page: "Page", format_name: str, style: LatexStyle) -> str:
    """Each writer is loaded only when asked for, since start-up is most of a small job."""
    if format_name == "json":
        from symdyn_cli.render.data.json_format import json_of

        return json_of(page)
    if format_name == "latex":
        from symdyn_cli.render.latex.document import latex_of

        return latex_of(page, style)
    if format_name in CODE:
        from symdyn_cli.render.code.languages import code_of
        from symdyn_cli.render.pages.method import SolvePage

        assert isinstance(page, SolvePage)
        return code_of(page, format_name)
    from symdyn_cli.render.text.lines import joined, lines_of

    return joined(lines_of(page))
