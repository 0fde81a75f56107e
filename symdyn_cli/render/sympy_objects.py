"""Expression trees as SymPy objects, built node by node and never from text."""

from typing import Any

import sympy

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Call, Expr, Power, Product, Role, Symbol
from symdyn_cli.render.names import page_names
from symdyn_cli.render.page import Page


def as_sympy(expr: Expr, page: Page) -> Any:
    """Symbols have the names that JSON gives them, and no assumptions, so `Symbol("g")` finds them."""
    names = page_names(page)

    def converted(node: Expr) -> Any:
        if isinstance(node, Symbol):
            if node.role == Role.FUNCTION:
                return sympy.Function(names.identifier(node))(sympy.Symbol("t"))
            constant = {trees.IMAGINARY_UNIT: sympy.I, trees.PI: sympy.pi}.get(node)
            return sympy.Symbol(names.identifier(node)) if constant is None else constant
        parts = [converted(child) for child in trees.children(node)]
        if isinstance(node, Product):
            return sympy.Mul(sympy.Rational(int(node.coefficient.p), int(node.coefficient.q)), *parts)
        if isinstance(node, Power):
            return parts[0] ** node.exponent
        if isinstance(node, Call):
            return getattr(sympy, "Pow" if node.function == "pow" else node.function)(*parts)
        return sympy.Add(*parts)

    return converted(expr)
