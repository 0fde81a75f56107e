"""Cut an expression into numbers, names and signs. The longest name wins."""

import re
from typing import NamedTuple

from flint import fmpq, fmpz

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, nearest, shortened
from symdyn_cli.exact import trees
from symdyn_cli.exact.function_table import TYPED
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.reading.expressions.syntax import Name, Numeral

CALLABLES = TYPED | {"dag": "dagger", "Dagger": "dagger"}
CONSTANTS = {
    "i": trees.IMAGINARY_UNIT,
    "I": trees.IMAGINARY_UNIT,
    "pi": trees.PI,
    "π": trees.PI,
    "t": trees.TIME,
}

_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_SIGN = re.compile(r"\^\s*(?:\\dagger|\\dag|†)|\^\s*\{\s*(?:\\dagger|\\dag|†)\s*\}|\*\*|[-+*/^()\[\]{},†'√]")
_CONJUGATE_TERM = re.compile(r"[hHcC]\. ?[cC]\b\.?")
_WORD = re.compile(r"\w+")
_OF_TIME = re.compile(r"\s*\(\s*t\s*\)")
_HINTS = {
    "e": "Write exp(x) for the exponential.",
    "j": "The imaginary unit is i.",
}


class Token(NamedTuple):
    kind: str  # number, name, function, h.c., end, or the sign itself
    start: int
    end: int
    leaf: Numeral | Name | None = None


def _leaf(leaf: Numeral | Name) -> Token:
    return Token("number" if isinstance(leaf, Numeral) else "name", leaf.start, leaf.end, leaf)


def tokens_of(text: str, scope: Scope) -> list[Token]:
    tokens: list[Token] = []
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        if match := _CONJUGATE_TERM.match(text, at):
            tokens.append(Token("h.c.", at, match.end()))
        elif match := _NUMBER.match(text, at):
            if text[at - 1 : at] in ("†", "'") and at:
                raise InputError(
                    f"A digit follows a dagger in '{shortened(text)}'.", "Write a power as a†^2."
                )
            tokens.append(_number(text, match, scope))
        elif match := _SIGN.match(text, at):
            kind = "^" if match[0] == "**" else "†" if len(match[0]) > 1 else match[0]
            tokens.append(Token(kind, at, match.end()))
        elif _WORD.match(text, at):
            tokens += _names(text, at, scope)
        else:
            hint = "LaTeX commands are not read; write the name itself." if text[at] == "\\" else ""
            raise InputError(f"The character {text[at]!r} has no meaning in '{shortened(text)}'.", hint)
        at = tokens[-1].end
    return [*tokens, Token("end", len(text), len(text))]


def _number(text: str, match: re.Match[str], scope: Scope) -> Token:
    digits, exponent, end = match[1], match[2] or "0", match.end()
    if match[2] and text[match.end(1) : end] in scope.values:  # 2e3, where e3 is a generator
        exponent, end = "0", match.end(1)
    whole, _, decimals = digits.partition(".")
    if len(exponent) > 9 or len(digits) + abs(int(exponent)) > limits.DIGITS:
        raise too_many_digits()
    value = fmpz((whole + decimals).lstrip("0") or "0") * fmpq(10) ** (int(exponent) - len(decimals))
    if (
        text[end : end + 1] in ("j", "J")
        and not _longest(text, end, scope)
        and not text[end + 1 : end + 2].isalnum()
    ):
        return _leaf(Numeral(match.start(), end + 1, value, is_imaginary=True))
    return _leaf(Numeral(match.start(), end, value))


def too_many_digits() -> LimitError:
    return LimitError(f"A number is past the limit of {limits.DIGITS:,} digits.", "Rescale the units.")


def _longest(text: str, at: int, scope: Scope) -> str:
    for end in range(min(len(text), at + limits.NAME_LENGTH), at, -1):
        name = text[at:end]
        if name in scope.values or name in CALLABLES or name in CONSTANTS:
            return name
    return ""


def _names(text: str, start: int, scope: Scope) -> list[Token]:
    """The names that make up one word, such as `2gX0`'s g and X0."""
    tokens, at = [], start
    while at == start or _WORD.match(text, at):
        name = "" if text[at].isdigit() else _longest(text, at, scope)
        if not name and text[at].isdigit() and not text[at - 1].isalnum():
            break
        if not name:
            return [_new_word(text, start, scope)]
        tokens.append(_name(text, at, name, scope))
        at = tokens[-1].end
    return tokens


def _name(text: str, at: int, name: str, scope: Scope) -> Token:
    end = at + len(name)
    if name not in scope.values:
        return Token("function", at, end) if name in CALLABLES else _leaf(Name(at, end, CONSTANTS[name]))
    of_time = _OF_TIME.match(text, end)
    if name in scope.functions:
        if of_time:
            end = of_time.end()
        elif text[end : end + 1] == "(":
            raise InputError(f"{name} is a function of t and takes no other argument.", f"Write {name}(t).")
    elif of_time and text[end] == "(":
        hint = f"Declare it as {name}(t), or write {name} t for the product."
        raise InputError(f"{name}(t) is used, but {name} is not a function of time.", hint)
    return _leaf(Name(at, end, scope.symbol(name)))


def _new_word(text: str, start: int, scope: Scope) -> Token:
    match = _WORD.match(text, start)
    assert match is not None
    word = match[0]
    own = None if word[0].isdigit() or len(word) > limits.NAME_LENGTH else scope.new_symbol(word)
    is_euler = word == "e" and text[match.end() :].lstrip().startswith(("^", "**"))
    if own is None or is_euler or _OF_TIME.match(text, match.end()):
        raise undeclared(word, scope)
    return _leaf(Name(start, match.end(), own, is_new=True))


def undeclared(word: str, scope: Scope) -> InputError:
    suggestion = _HINTS.get(word) or nearest(word, [*scope.values, *CALLABLES])
    if word not in _HINTS and not suggestion.endswith("?"):
        suggestion = ""
    return InputError(
        f"'{shortened(word)}' is not declared.", f"{suggestion} A new symbol goes under `parameters`.".strip()
    )
