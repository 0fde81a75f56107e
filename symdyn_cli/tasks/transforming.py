"""`commutator` and `transform`."""

from collections.abc import Sequence

from symdyn_cli.errors import InputError, located
from symdyn_cli.reading.decoding import plain_math
from symdyn_cli.reading.problem import Problem
from symdyn_cli.reading.shapes import shape_of
from symdyn_cli.render.page import Page
from symdyn_cli.render.relation_pages import commutator_page, transform_page
from symdyn_cli.weinorman.transforms import combination_of, conjugator, heisenberg_conjugators, transformed


def commutator(problem: Problem, text: str) -> Page:
    element = problem.option(text, "EXPR")
    with located("EXPR"):
        result = combination_of(problem.system, element)
    shape = shape_of(text, lambda part: combination_of(problem.system, problem.option(part, "EXPR")).expr)
    return commutator_page(problem, shape, result)


def transform(problem: Problem, text: str, by: Sequence[str], heisenberg: bool) -> Page:
    if heisenberg == bool(by):
        raise InputError(
            "Give either --by or --heisenberg.", "--by A gives e^A EXPR e^-A, and --heisenberg U⁻¹ EXPR U."
        )
    element = problem.option(text, "EXPR")
    exponents = [problem.option(item, "--by") for item in by]
    system = problem.system
    conjugators = [
        conjugator(system, exponent, item, bare=_is_bare(problem, item, exponent))
        for item, exponent in zip(by, exponents)
    ]
    result = transformed(system, element, heisenberg_conjugators(system) if heisenberg else conjugators)
    return transform_page(problem, element, None if heisenberg else conjugators, result)


def _is_bare(problem: Problem, text: str, exponent: object) -> bool:
    """Whether the text is just the name of a generator."""
    algebra, name = problem.algebra, plain_math(text)
    return (name in algebra.names or name in problem.scope.values) and exponent in algebra.elements
