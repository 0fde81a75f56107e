"""What is done to an expression's text before it is cut into tokens."""

import re
from typing import NamedTuple

from symdyn_cli.errors import InputError
from symdyn_cli.reading.documents.decoding import plain_math
from symdyn_cli.reading.expressions.latex import from_latex, is_latex
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.reading.expressions.spellings import key_of

_LOOK_ALIKES = ("εϵ", "φϕ", "θϑ", "ρϱ", "κϰ")
_LEFT_SIDE = re.compile(r"([{(\s]*[HĤ](?:[^=\n(]|\((?!\s*\w+\s*=))*?):?[=≡]")
_SUBSCRIPT_LAST = re.compile(
    r"([\w\u0302]+)(\^\{[^{}]*\}|\^[†*+\-\w]|†)(_\{[^{}]*\}|_\d+|_[^\W\d_]+|\[[^\[\],]*\])"
)


class Sides(NamedTuple):
    left: str  # the H of `H = …`, if there is one
    right: str


def tidied(text: str, scope: Scope) -> Sides:
    for pair in () if text.isascii() else _LOOK_ALIKES:
        if pair[0] in text and pair[1] in text:
            raise InputError(f"{pair[0]} and {pair[1]} would be read as one name.", "Rename one of them.")
    text = plain_math(text, kept="⁺⁻₊₋ⅈⅇ")
    text = from_latex(text, scope) if is_latex(text, scope) else text
    if "†" in text:
        text = re.sub(
            r"\^\{\s*(?:†\s*(\d+)|(\d+)\s*†)\s*\}", lambda match: f"†^{match[1] or match[2]} ", text
        )
    if "_" in text or "[" in text:
        text = _SUBSCRIPT_LAST.sub(lambda match: _subscript_first(match, scope), text)
    left = _LEFT_SIDE.match(text) if "=" in text or "≡" in text else None
    return Sides(left[1], text[left.end() :].strip()) if left else Sides("", text)


def _subscript_first(match: re.Match[str], scope: Scope) -> str:
    """a†_k is a_k†, and σ^z_k is σ_k^z."""
    stem, above, below = match.groups()
    if below[0] == "[" and (above != "†" or scope.named(stem[-1]) or key_of(stem) not in scope.families):
        return match[0]
    if any(above + below[:2] in name for name in scope.values):
        return match[0]
    is_word = below[1:].isalpha() and not scope.named(stem + below)
    return f"{stem}{below[:2]}{above} {below[2:]}".rstrip() if is_word else f"{stem}{below}{above}"
