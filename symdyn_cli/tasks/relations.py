"""`factorize`, `combine` and `gate`. No closed form leaves here without passing a numerical check."""

from contextlib import suppress

from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact.linear import entries
from symdyn_cli.group.bch import DEFAULT_DEGREE, Combined, closed_forms, series
from symdyn_cli.group.factorize import closed_form
from symdyn_cli.group.gates import gate_candidates, no_factorization
from symdyn_cli.model import Model
from symdyn_cli.numeric.checks.verification import (
    combination_holds,
    factorization_holds,
    gate_holds,
    numerical_factorization,
)
from symdyn_cli.reading.arguments import parameter_names, read_gate, read_operand, symbols_in
from symdyn_cli.render.pages.combinations import CombinePage
from symdyn_cli.render.pages.relations import FactorizePage, GatePage
from symdyn_cli.tasks.solving import notes_on
from symdyn_cli.weinorman.equations import Equations, derive
from symdyn_cli.weinorman.system import System, positions_in, system_of


def factorize(model: Model, text: str | None, compact: bool) -> FactorizePage:
    given = [] if text is None else [read_operand(model, text, "--exponent")]
    exponent = given[0].vector(model.algebra) if given else model.free_vector("lambda")
    if any(positions_in(value.symbols) for value in exponent.values()):
        raise InputError("The Λ_n are the unknowns here.", "Give the symbol another name.", "--exponent")
    system = system_of(model, symbols_in(given))._replace(eta=exponent)
    equations = _equations(system, compact)
    closed = closed_form(system, exponent)
    if closed and not all(
        factorization_holds(system, exponent, form, closed.premises)
        for form in {closed.values, closed.regular}
    ):
        closed = None
    numbers = None
    if closed is None and not any(value.symbols for value in [*exponent.values(), *model.algebra.constants]):
        found = numerical_factorization(system, exponent)
        numbers = [] if found is None else [complex(z) for z in found]
    return FactorizePage(
        model=model,
        topic="factorize",
        premises=equations.premises.joined(closed.premises) if closed else equations.premises,
        symbols=symbols_in(given),
        notes=notes_on(model),
        exponent=exponent,
        is_free=text is None and not model.fixes("lambda"),
        equations=equations,
        closed=closed,
        numbers=numbers,
    )


def _equations(system: System, compact: bool) -> Equations:
    """Compact also where written out they are past a limit, as the closed form may still be short."""
    if not compact:
        with suppress(LimitError):
            return derive(system)
    return derive(system, compact=True)


def combine(model: Model, first: str, second: str, degree: int | None) -> CombinePage:
    given = [read_operand(model, first, "A"), read_operand(model, second, "B")]
    a, b = (exponent.vector(model.algebra) for exponent in given)
    system = system_of(model, symbols_in(given))

    def holds(candidate: Combined) -> bool:
        return combination_holds(system, a, b, candidate.exponent.vector or {}, candidate.exponent.premises)

    closed = next(filter(holds, closed_forms(system, a, b)), None) if degree is None else None
    result = closed or series(system, a, b, degree or DEFAULT_DEGREE)
    return CombinePage(
        model=model,
        topic="combine",
        premises=result.exponent.premises,
        symbols=symbols_in(given),
        notes=notes_on(model),
        result=result.exponent,
        exponents=[exponent.tree for exponent in given],
        degree=result.degree,
    )


def gate(model: Model, text: str) -> GatePage:
    model.space.matrix({})  # refuses a space without matrices
    name, target = read_gate(model, text)
    symbols = parameter_names(entries(target).values())
    system = system_of(model, symbols)
    found = next(
        (candidate for candidate in gate_candidates(system, target) if gate_holds(system, candidate)), None
    )
    if found is None:
        raise no_factorization()
    return GatePage(
        model=model,
        topic=f"gate-{name}".strip("-"),
        premises=found.premises,
        symbols=symbols,
        notes=notes_on(model),
        name=name,
        gate=found,
    )
