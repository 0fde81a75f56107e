"""A page as JSON, with expressions in Python syntax."""

import json
from collections.abc import Sequence
from typing import Any

from symdyn_cli.exact import trees
from symdyn_cli.exact.printer import Printer, plain_text
from symdyn_cli.exact.trees import Expr, Role, Symbol
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.render.formulas.equations import written_definitions
from symdyn_cli.render.formulas.layout import standing_alone
from symdyn_cli.render.formulas.names import Names
from symdyn_cli.render.formulas.operators import written_element
from symdyn_cli.render.pages.page import Page

FORMAT = 1


class PythonPrinter(Printer):
    times, caret = "*", "**"

    def __init__(self, names: Names) -> None:
        super().__init__()
        self.names = names

    def symbol(self, symbol: Symbol) -> str:
        return self.names.identifier(symbol) + "(t)" * (symbol.role == Role.FUNCTION)

    def call(self, function: str, arguments: Sequence[Expr]) -> str:
        if function == "sinhc":
            return f"sinc({self(trees.product([trees.IMAGINARY_UNIT, *arguments]))})"
        return super().call(function, arguments)

    def function(self, name: str) -> str:
        return name


def envelope(name: str, generators: Sequence[str], order: Sequence[int]) -> dict[str, Any]:
    """The keys that every result starts with."""
    numbers = [k + 1 for k in order]
    return {
        "format": FORMAT,
        "name": name,
        "generators": list(generators),
        "order": numbers,
        "definitions": [],
        "assumptions": [],
    }


def dumped(data: dict[str, Any], default: Any = None) -> str:
    """One key to a line, and one line to each item of a long list, so that changes show well in a diff."""

    def written(value: Any) -> str:
        return json.dumps(value, default=default, allow_nan=False)

    def spread(value: Any) -> str:
        items = [written(item) for item in value] if isinstance(value, list | tuple) else None
        if items is None:
            return written(value)
        if sum(map(len, items)) < 80 or max(map(len, items)) < 8:
            return f"[{', '.join(items)}]"
        return "[\n    " + ",\n    ".join(items) + "\n  ]"

    return "{\n" + ",\n".join(f"  {written(key)}: {spread(value)}" for key, value in data.items()) + "\n}\n"


def json_of(page: Page) -> str:
    model = page.model
    data = envelope(model.name, model.algebra_if_any.names, model.order)
    data["definitions"] = written_definitions(page.premises)
    data["assumptions"] = list(map(standing_alone, page.premises.assumptions))
    data |= page.fields()
    if isinstance(model.space, Operators):
        data["operators"] = [
            plain_text(written_element(model.space, g)) for g in model.algebra_if_any.elements
        ]
    return dumped(data, PythonPrinter(page.names))
