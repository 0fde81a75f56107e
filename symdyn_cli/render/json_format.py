"""A page as JSON, with expressions in Python syntax."""

import json
from collections.abc import Sequence
from typing import Any

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.plain import Printer
from symdyn_cli.render.names import Names, page_names
from symdyn_cli.render.page import Page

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
    problem = page.problem
    data = envelope(problem.name, problem.algebra.names, problem.system.order)
    data |= {"definitions": page.footing.definitions, "assumptions": page.footing.assumptions}
    return dumped(data | page.data, PythonPrinter(page_names(page)))
