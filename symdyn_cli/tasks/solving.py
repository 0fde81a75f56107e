"""The jobs that need no floating point, and so never load NumPy."""

from collections.abc import Sequence

from symdyn_cli.errors import InputError, nearest
from symdyn_cli.reading.problem import Problem
from symdyn_cli.render.formats import CODE
from symdyn_cli.render.method_pages import show_page, solve_page
from symdyn_cli.render.page import Page
from symdyn_cli.render.style import LatexStyle
from symdyn_cli.weinorman.equations import derive
from symdyn_cli.weinorman.objects import PARTS, objects_of
from symdyn_cli.weinorman.system import Progress, no_progress


def solve(problem: Problem, compact: bool, progress: Progress = no_progress, topic: str = "solve") -> Page:
    return solve_page(problem, derive(problem.system, compact, progress), topic)


def show(problem: Problem, parts: Sequence[str]) -> Page:
    names = [{"det": "determinant"}.get(part.casefold(), part.casefold()) for part in parts]
    for name in names:
        if name not in PARTS:
            raise InputError(f"There is no part '{name}'.", nearest(name, PARTS))
    return show_page(problem, objects_of(problem.system, names))


def rendered(page: Page, format_name: str, style: LatexStyle) -> str:
    """Each writer is loaded only when asked for, since start-up is most of a small job."""
    if format_name == "json":
        from symdyn_cli.render.json_format import json_of

        return json_of(page)
    if format_name == "latex":
        from symdyn_cli.render.latex import latex_of

        return latex_of(page, style)
    if format_name in CODE:
        from symdyn_cli.render.code import code_of

        return code_of(page, format_name)
    from symdyn_cli.render.text import joined, lines_of

    return joined(lines_of(page))
