"""The names that an expression may use."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import InputError, shortened
from symdyn_cli.exact.atoms import symbol_of
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Role, Symbol
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.model import Model
from symdyn_cli.operators.space import Element, OperatorSpace

Meaning = Scalar | Element

_OWN = {"Lambda": Role.COORDINATE, "Λ": Role.COORDINATE, "eta": Role.COEFFICIENT, "lambda": Role.COEFFICIENT}


class Scope(NamedTuple):
    values: dict[str, Meaning]
    functions: frozenset[str] = frozenset()  # those of `values` that are written with (t)
    space: OperatorSpace | None = None
    is_open: bool = False  # whether a new word is a new symbol

    def with_values(self, values: dict[str, Meaning], space: OperatorSpace | None = None) -> "Scope":
        return self._replace(values=self.values | values, space=space or self.space)

    def opened(self) -> "Scope":
        return self._replace(is_open=True)

    def symbol(self, name: str) -> Symbol:
        """A declared name, with its role."""
        if not isinstance(self.values[name], Scalar):
            return Symbol(name, Role.OPERATOR)
        return Symbol(name, Role.FUNCTION if name in self.functions else Role.PARAMETER)

    def new_symbol(self, word: str) -> Symbol | None:
        """None where new words are not allowed, or this one looks like a mistyped generator."""
        stem = word.rstrip("0123456789")
        operators = (name for name, value in self.values.items() if not isinstance(value, Scalar))
        if not self.is_open or (
            stem != word and any(re.fullmatch(re.escape(stem) + r"\d+", n) for n in operators)
        ):
            return None
        if stem != word and stem in _OWN and int(word[len(stem) :][:9]) > 0:
            return Symbol(stem.replace("Λ", "Lambda") + word[len(stem) :].lstrip("0"), _OWN[stem])
        return Symbol(word, Role.PARAMETER)


def parameter_scope(parameters: Mapping[str, Scalar], fixed: Mapping[Symbol, Scalar]) -> Scope:
    """Each parameter stands for its fixed value, or else for itself."""
    values: dict[str, Meaning] = {name: fixed.get(symbol_of(own), own) for name, own in parameters.items()}
    timed = (name for name, own in parameters.items() if symbol_of(own).role == Role.FUNCTION)
    return Scope(values, frozenset(timed))


def model_scope(model: Model, generators: Algebra | None) -> Scope:
    """The model's parameters and operators, and these generators."""
    named = model.space.named()
    if generators is not None:
        named += [
            (name, element) for name, element in zip(generators.names, generators.elements) if name != "1"
        ]
    return parameter_scope(model.parameters, model.fixed).with_values(dict(named), model.space)


def check_name(name: str, what: str) -> str:
    if len(name) > limits.NAME_LENGTH or not re.fullmatch(r"[^\W\d][^\s,()\[\]*/=\"]*", name):
        raise InputError(
            f"'{shortened(name)}' cannot name {what}.",
            f"A name starts with a letter, has at most {limits.NAME_LENGTH} characters, "
            "and no space, comma, bracket, * or /.",
        )
    return name
