"""The names that an expression may use."""

import re
from typing import NamedTuple

from symdyn_cli.errors import InputError, shortened
from symdyn_cli.exact.atoms import symbol
from symdyn_cli.exact.expr import Role
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.lie.ambient import Ambient, Element

Value = Scalar | Element

_OWN = {"Lambda": Role.COORDINATE, "Λ": Role.COORDINATE, "eta": Role.COEFFICIENT, "lambda": Role.COEFFICIENT}


class Scope(NamedTuple):
    values: dict[str, Value]
    functions: frozenset[str] = frozenset()  # those of `values` that are written with (t)
    ambient: Ambient | None = None
    is_open: bool = False  # whether a new word is a new symbol

    def with_values(self, values: dict[str, Value], ambient: Ambient | None = None) -> "Scope":
        return self._replace(values=self.values | values, ambient=ambient or self.ambient)

    def opened(self) -> "Scope":
        return self._replace(is_open=True)

    def new_symbol(self, word: str) -> Scalar | None:
        """None where new words are not allowed, or this one looks like a mistyped generator."""
        stem = word.rstrip("0123456789")
        operators = (name for name, value in self.values.items() if not isinstance(value, Scalar))
        if not self.is_open or (
            stem != word and any(re.fullmatch(re.escape(stem) + r"\d+", n) for n in operators)
        ):
            return None
        if stem != word and stem in _OWN and int(word[len(stem) :][:9]) > 0:
            return symbol(stem.replace("Λ", "Lambda") + word[len(stem) :].lstrip("0"), _OWN[stem])
        return symbol(word)


def check_name(name: str, what: str) -> str:
    if not re.fullmatch(r"[^\W\d][^\s,()\[\]*/=\"]{0,59}", name):
        raise InputError(
            f"'{shortened(name)}' cannot name {what}.",
            "A name starts with a letter, has at most 60 characters, and no space, comma, bracket, * or /.",
        )
    return name
