"""`factorize`, `combine` and `gate`. No closed form leaves here without passing its tests."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle

from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact.linear import Vector, entries
from symdyn_cli.exact.shortest import shortened_values
from symdyn_cli.group.bch import DEFAULT_DEGREE, series
from symdyn_cli.group.gates import gate_candidates, no_factorization
from symdyn_cli.group.named_roots import with_named_angles
from symdyn_cli.group.transforms import combination_of, lie_combination
from symdyn_cli.model import Model
from symdyn_cli.numeric.checks.closed_forms import Checked
from symdyn_cli.numeric.checks.identities import gate_holds
from symdyn_cli.numeric.checks.products import closed_combination, factorization, leaves_unitary_group
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.reading.arguments import parameter_names, read_gate, read_operand, symbols_in
from symdyn_cli.render.pages.combinations import CombinePage
from symdyn_cli.render.pages.relations import FactorizePage, GatePage
from symdyn_cli.tasks.solving import check_closed, notes_on
from symdyn_cli.tasks.transforming import context
from symdyn_cli.weinorman.equations import Equations, derive
from symdyn_cli.weinorman.premises import premises_of
from symdyn_cli.weinorman.system import System, positions_in, system_if_any, system_of

_CONTINUED = (
    "No unitary factors in this order give U. These are their analytic continuation, and are unbounded. "
    "Normal order has no such limit."
)


def factorize(model: Model, texts: Sequence[str], compact: bool) -> FactorizePage:
    check_closed(model, "a factorization of it")
    given = [read_operand(model, text, "--exponent") for text in texts]
    exponents = [operand.vector(model.algebra) for operand in given] or [model.free_vector("lambda")]
    if any(positions_in(value.symbols) for exponent in exponents for value in exponent.values()):
        raise InputError("The Λ_n are the unknowns here.", "Give the symbol another name.", "--exponent")
    system = system_of(model, symbols_in(given))._replace(eta=exponents[0])
    equations = _equations(system, compact) if len(exponents) == 1 else None
    found = factorization(system, exponents)
    premises = equations.premises if equations else premises_of(model.algebra)
    shared = context(model, given)
    shared["notes"] += (_CONTINUED,) * _is_continued(system, exponents, found)
    if isinstance(found, Checked):
        premises = premises.joined(premises_of(model.algebra, found.form.regular, found.form.definitions))
    return FactorizePage(
        **shared,
        topic="factorize",
        premises=premises,
        exponent=exponents[0],
        given=[operand.tree for operand in given],
        equations=equations,
        found=found,
    )


def _is_continued(system: System, exponents: Sequence[Vector], found: object) -> bool:
    """Whether Hermitian generators, which should give unitary factors, do not."""
    algebra = system.algebra
    if not isinstance(found, Checked) or not isinstance(algebra.space, Operators):
        return False
    factors = [{k: value} for k, value in zip(system.order, found.form.regular) if value]
    are_hermitian = all(algebra.space.adjoint(algebra.elements[k]) == algebra.elements[k] for (k,) in factors)
    return are_hermitian and leaves_unitary_group(algebra, exponents, factors, found.form.definitions)


def _equations(system: System, compact: bool) -> Equations:
    """Compact also where written out they are past a limit, as the closed form may still be short."""
    if not compact:
        with suppress(LimitError):
            return derive(system)
    return derive(system, compact=True)


def combine(model: Model, texts: Sequence[str], degree: int | None) -> CombinePage:
    if len(texts) < 2:
        raise InputError(
            "A product needs two or more exponents.", 'For example: symdyn combine su2 "x J+" "y J-"'
        )
    given = [read_operand(model, text, place) for text, place in zip(texts, cycle("ABCDEFGH"))]
    system, elements = system_if_any(model, symbols_in(given)), [operand.element for operand in given]
    closed = None
    if degree is None or model.generators is not None:
        vectors = [operand.vector(model.algebra) for operand in given]
        closed = closed_combination(system, vectors) if degree is None else None
    if closed is not None:
        form = with_named_angles(closed.form, system.taken)
        result = lie_combination(
            model.algebra, {k: v for k, v in enumerate(form.regular) if v}, form.definitions
        )
    elif degree is None or model.generators is not None:
        degree = degree or DEFAULT_DEGREE
        result = lie_combination(
            model.algebra, shortened_values(series(model.algebra.bracket, vectors, degree))
        )
    else:
        result = combination_of(system.algebra, series(model.space.commutator, elements, degree))
    return CombinePage(
        **context(model, given),
        topic="combine",
        premises=result.premises,
        result=result,
        exponents=[exponent.tree for exponent in given],
        degree=degree,
        flaw=closed.flaw if closed else None,
    )


def gate(model: Model, text: str) -> GatePage:
    check_closed(model, "a gate")
    model.space.matrix({})  # refuses a space without matrices
    name, target = read_gate(model, text)
    symbols = parameter_names(entries(target).values())
    system = system_of(model, symbols)
    found = next(
        (
            candidate
            for candidate in gate_candidates(system, target)
            if gate_holds(system.algebra, candidate, system.order)
        ),
        None,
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
