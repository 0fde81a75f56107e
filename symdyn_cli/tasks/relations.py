"""`factorize`, `combine` and `gate`. No closed form leaves here without passing a numerical check."""

from symdyn_cli.dynamics.verification import (
    combination_holds,
    factorization_holds,
    gate_holds,
    numerical_factorization,
)
from symdyn_cli.errors import InputError, LimitError, nearest
from symdyn_cli.exact.linear import Matrix, entries, from_entries, identity
from symdyn_cli.lie.ambient import generator_symbol
from symdyn_cli.reading.algebras import read_matrix
from symdyn_cli.reading.problem import Problem
from symdyn_cli.reading.yaml_nodes import read_yaml
from symdyn_cli.render.page import Page
from symdyn_cli.render.relation_pages import combine_page, factorize_page, gate_page
from symdyn_cli.weinorman import combine as bch
from symdyn_cli.weinorman.equations import derive
from symdyn_cli.weinorman.factorize import closed_form
from symdyn_cli.weinorman.gates import gate_candidates, named_gates, no_factorization
from symdyn_cli.weinorman.system import positions_in


def factorize(problem: Problem, text: str | None, compact: bool) -> Page:
    exponent = problem.free_vector("lambda") if text is None else problem.option_vector(text, "--exponent")
    if any(positions_in(value.symbols) for value in exponent.values()):
        raise InputError("The Λ_n are the unknowns here.", "Give the symbol another name.", "--exponent")
    system = problem.system._replace(hamiltonian=exponent)
    try:
        equations = derive(system, compact)
    except LimitError:
        if compact:
            raise
        equations = derive(system, compact=True)
    closed = closed_form(system, exponent)
    if closed and not all(
        factorization_holds(system, exponent, form, closed.footing)
        for form in {closed.values, closed.regular}
    ):
        closed = None
    numbers = None
    if closed is None and not any(
        value.symbols for value in [*exponent.values(), *problem.algebra.constants]
    ):
        found = numerical_factorization(system, exponent)
        numbers = [] if found is None else [complex(z) for z in found]
    is_free = text is None and not any(own.name.startswith("lambda") for own in problem.values)
    return factorize_page(problem, None if is_free else exponent, equations, closed, numbers)


def combine(problem: Problem, first: str, second: str, degree: int | None) -> Page:
    a, b = problem.option_vector(first, "A"), problem.option_vector(second, "B")
    system = problem.system
    index = {generator_symbol(name): k for k, name in enumerate(problem.algebra.names)}

    def holds(candidate: bch.Combined) -> bool:
        z = {index[own]: value for value, own in candidate.exponent.terms if own in index}
        return combination_holds(system, a, b, z, candidate.exponent.footing)

    closed = next(filter(holds, bch.closed_forms(system, a, b)), None) if degree is None else None
    result = closed or bch.series(system, a, b, degree or bch.DEFAULT_DEGREE)
    return combine_page(problem, problem.algebra.element(a), problem.algebra.element(b), result)


def gate(problem: Problem, text: str) -> Page:
    problem.ambient.matrix({})
    name, target = _read_gate(problem, text, problem.ambient.matrix_size or 0)
    problem.welcome(entries(target).values())
    system = problem.system
    for candidate in gate_candidates(system, target):
        if gate_holds(system, candidate):
            return gate_page(problem, name, candidate)
    raise no_factorization()


def _read_gate(problem: Problem, text: str, size: int) -> tuple[str, Matrix]:
    name, gates = text.strip().upper(), named_gates()
    if name.startswith("["):
        values, given = read_matrix(read_yaml(text, "GATE"), problem.scope.opened())
        name, target = "", from_entries(values)
    elif name in gates:
        target = identity(range(size)) if name == "I" else gates[name]
        given = len(target)
    else:
        raise InputError(
            f"There is no gate '{text}'.", nearest(name, gates) + ' Or give a matrix: "[[0, 1], [1, 0]]".'
        )
    if given != size:
        raise InputError(
            f"The gate is {given}×{given}, but the generators are {size}×{size}.", f'Try it on "su({given})".'
        )
    return name, target
