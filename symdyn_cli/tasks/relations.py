"""`factorize`, `combine` and `gate`. No closed form leaves here without passing its tests."""

from contextlib import suppress

from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact.linear import Vector, entries
from symdyn_cli.exact.shortest import shortened_values
from symdyn_cli.group.bch import DEFAULT_DEGREE, series
from symdyn_cli.group.gates import gate_candidates, no_factorization
from symdyn_cli.group.named_roots import with_named_angles
from symdyn_cli.group.transforms import lie_combination
from symdyn_cli.model import Model
from symdyn_cli.numeric.checks.closed_forms import Checked
from symdyn_cli.numeric.checks.identities import gate_holds
from symdyn_cli.numeric.checks.products import closed_combination, factorization, leaves_unitary_group
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.reading.arguments import parameter_names, read_gate, read_operand, symbols_in
from symdyn_cli.render.pages.combinations import CombinePage
from symdyn_cli.render.pages.relations import FactorizePage, GatePage
from symdyn_cli.tasks.solving import notes_on
from symdyn_cli.tasks.transforming import context
from symdyn_cli.weinorman.equations import Equations, derive
from symdyn_cli.weinorman.premises import premises_of
from symdyn_cli.weinorman.system import System, positions_in, system_of

_CONTINUED = (
    "No unitary factors in this order give U. These are their analytic continuation, and are unbounded. "
    "Normal order has no such limit."
)


def factorize(model: Model, text: str | None, compact: bool) -> FactorizePage:
    given = [] if text is None else [read_operand(model, text, "--exponent")]
    exponent = given[0].vector(model.algebra) if given else model.free_vector("lambda")
    if any(positions_in(value.symbols) for value in exponent.values()):
        raise InputError("The Λ_n are the unknowns here.", "Give the symbol another name.", "--exponent")
    system = system_of(model, symbols_in(given))._replace(eta=exponent)
    equations, found = _equations(system, compact), factorization(system, exponent)
    premises = equations.premises
    shared = context(model, given)
    shared["notes"] += (_CONTINUED,) * _is_continued(system, exponent, found)
    if isinstance(found, Checked):
        premises = premises.joined(premises_of(model.algebra, found.form.regular, found.form.definitions))
    return FactorizePage(
        **shared,
        topic="factorize",
        premises=premises,
        exponent=exponent,
        given=given[0].tree if given else None,
        equations=equations,
        found=found,
    )


def _is_continued(system: System, exponent: Vector, found: object) -> bool:
    """Whether Hermitian generators, which should give unitary factors, do not."""
    algebra = system.ordered()
    if not isinstance(found, Checked) or not isinstance(algebra.space, Operators):
        return False
    factors = [{n: value} for n, value in enumerate(found.form.regular) if value]
    are_hermitian = all(algebra.space.adjoint(algebra.elements[n]) == algebra.elements[n] for (n,) in factors)
    given = [system.by_position(exponent)]
    return are_hermitian and leaves_unitary_group(algebra, given, factors, found.form.definitions)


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
    closed = closed_combination(system, a, b) if degree is None else None
    if closed is None:
        degree = degree or DEFAULT_DEGREE
        result = lie_combination(model.algebra, shortened_values(series(model.algebra, a, b, degree)))
    else:
        form = with_named_angles(closed.form, system.taken)
        vector = {k: value for k, value in enumerate(form.regular) if value}
        result = lie_combination(model.algebra, vector, form.definitions)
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
    model.space.matrix({})  # refuses a space without matrices
    name, target = read_gate(model, text)
    symbols = parameter_names(entries(target).values())
    system = system_of(model, symbols)
    found = next(
        (
            candidate
            for candidate in gate_candidates(system, target)
            if gate_holds(system.ordered(), candidate)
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
