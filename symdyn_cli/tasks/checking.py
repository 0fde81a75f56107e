"""`check`: the structure of the algebra, and a numerical test of its equations."""

from symdyn_cli.dynamics.classification import simple_factors
from symdyn_cli.dynamics.verification import TOLERANCE, equation_residual
from symdyn_cli.errors import LimitError
from symdyn_cli.lie import structure
from symdyn_cli.reading.problem import Problem
from symdyn_cli.render.page import Page
from symdyn_cli.render.structure_pages import Structure, check_page
from symdyn_cli.weinorman.equations import derive

EXPANDED_DIMENSION = 12  # up to here the expanded equations are tested as well as the compact ones


def check(problem: Problem) -> Page:
    algebra, system = problem.algebra, problem.system
    radical = structure.radical(algebra)
    nilpotent = len(radical) == len(algebra) and structure.nilpotency_class(algebra, radical) is not None
    residuals = []
    for compact in (True, False) if len(algebra) <= EXPANDED_DIMENSION else (True,):
        try:
            residuals.append(equation_residual(system, derive(system, compact)))
        except LimitError as error:
            problem.notes += [] if residuals else [error.cause]
            break
    residual = max(residuals, default=None)
    passed = None if residual is None else residual < TOLERANCE
    found = Structure(
        nilpotent,
        len(structure.centre(algebra)),
        len(radical),
        simple_factors(algebra, radical),
        residual,
        passed,
    )
    return check_page(problem, found)
