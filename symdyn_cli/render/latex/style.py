"""The options of LaTeX output."""

import re
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError

WIDTHS = {"column": 246.0, "page": 510.0}


class LatexStyle(NamedTuple):
    width: float = WIDTHS["page"]
    label: str | None = None  # the prefix of labels; None takes the file's name
    standalone: bool = False
    bare: bool = False


def width_in_points(width: str) -> float:
    if width.casefold() in WIDTHS:
        return WIDTHS[width.casefold()]
    number = re.fullmatch(r"([0-9]+\.?[0-9]*) *(pt)?", width)
    if not number or not limits.NARROWEST_LINE <= float(number[1]) <= limits.WIDEST_LINE:
        hint = (
            f"Give column, page, or a number of points from {limits.NARROWEST_LINE} to {limits.WIDEST_LINE}."
        )
        raise InputError(f"'{width}' is not a width.", hint, "--width")
    return float(number[1])
