"""`moments`."""

import re
from collections.abc import Collection, Mapping, Sequence

from symdyn_cli.driven.clock import moves
from symdyn_cli.driven.moments import Moments, moment_equations
from symdyn_cli.driven.signs import positive_symbols
from symdyn_cli.driven.steady_states import Steady, steady_value
from symdyn_cli.errors import InputError, LimitError, Remedy
from symdyn_cli.exact.atoms import symbol
from symdyn_cli.exact.functions import content, substituted
from symdyn_cli.exact.linear import scaled
from symdyn_cli.exact.trees import Symbol
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.closure import Unending
from symdyn_cli.lie.master_equations import real_roots
from symdyn_cli.lie.table import Table
from symdyn_cli.model import Model
from symdyn_cli.operators.lindblad import Jump, Lindblad, hamiltonian_part, with_levels
from symdyn_cli.operators.matrices import Matrices
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.reading.algebra_file import AlgebraFile
from symdyn_cli.reading.arguments import TypedOperator, as_typed_by, read_operand, symbols_in
from symdyn_cli.reading.expressions.scope import model_scope
from symdyn_cli.render.pages.moments import MomentsPage
from symdyn_cli.tasks.solving import constant_eta_note
from symdyn_cli.weinorman.premises import Premises, has_waves, premises_of


def moments(file: AlgebraFile, texts: Sequence[str], steady: bool) -> MomentsPage:
    model = file.model
    given = {text.strip(): read_operand(model, _formula(file, text), "EXPR") for text in texts}
    if not given:
        raise InputError("No operator is given.", 'For example: symdyn moments FILE "a† a"')
    space, equation, notes = _equation(model)
    turned = dict if isinstance(model.space, Table) else with_levels(model.space)[1]
    observables = {name: turned(operand.element) for name, operand in given.items()}
    for name, element in observables.items():
        if any(map(moves, element.values())):
            raise InputError(f"'{name}' depends on time.", "Ask for its constant parts.", "EXPR")
        if isinstance(space, Lindblad):
            space.check_parity(element, name)
    shown, typed_notes = as_typed_by(model, given.values())
    try:
        found = moment_equations(space, equation, observables, ())
    except Unending as error:
        if not model.jumps and model.all_conserved:
            error.hint = "`symdyn transform --heisenberg` may give it, as a function of what H conserves."
        raise
    written_space, written = space, found
    if any(name[0] == "σ" or name[-1] in "+-" for name in shown.typed_operators):
        written = moment_equations(space, equation, observables, shown.typed_operators)
    elif in_generators := _in_generators(model, given):
        written_space, written = in_generators
    positive = _positive(model.jumps)
    limits = _limits(space, found, positive) if steady else {}
    values = [value for row in found.rows for value in row.values()]
    values += [limit.value for limit in limits.values() if limit.value]
    nonzero = {factor.key: factor for limit in limits.values() for factor in limit.nonzero}
    premises = premises_of(Algebra((), [], space, []), values, divisors=nonzero.values())
    # Premises leave out the zeros of waves, but a rate κ cos²φ does fail at one.
    waves = [factor / content(factor) for factor in nonzero.values() if has_waves(factor)]
    notes += constant_eta_note(model) if steady else ()
    return MomentsPage(
        model=shown,
        topic="moments",
        premises=premises.joined(Premises((), tuple(waves))),
        symbols=symbols_in(given.values()),
        notes=(*model.notes, *model.equation_notes, *notes, *typed_notes),
        space=space,
        given={name: operand.tree for name, operand in given.items()},
        moments=found,
        written_space=written_space,
        written=written,
        steady=limits,
        positive=sorted(positive, key=lambda own: own.name),
    )


def _formula(file: AlgebraFile, text: str) -> str:
    """The operator without the brackets of a mean, or the one that `observe` gives this name."""
    text = mean[1] if (mean := re.fullmatch(r"\s*[<⟨‹]([^|<>⟨⟩]+)[>⟩›]\s*", text)) else text
    observe = file.evolve.get("observe")
    named = {key.text: value for key, value in observe.pairs or ()} if observe else {}
    name = text.strip()
    node = named.get(name)
    if node is None or name == "H" or model_scope(file.model, file.model.generators).named(name):
        return text
    if node.is_matrix:
        raise node.error(f"{text} is a matrix, and `moments` takes formulas.", "Write it in the operators.")
    return node.formula()


def _in_generators(model: Model, given: Mapping[str, TypedOperator]) -> tuple[Table, Moments] | None:
    """For matrices, the equations in the names of the generators, if the operators lie in their span."""
    algebra = model.generators
    if algebra is None or model.jumps or not isinstance(model.space, Matrices):
        return None
    elements = [model.whole_hamiltonian, *(operand.element for operand in given.values())]
    if not all(element in algebra.span for element in elements):
        return None
    if algebra.span.divisors:  # at their zeros the equations would fail, though those of the entries hold
        return None
    table = Table(algebra.names, algebra.ad)
    vectors = {name: own.vector(algebra) for name, own in given.items()}
    return table, moment_equations(table, model.frequencies, vectors, ())


def _limits(space: OperatorSpace, found: Moments, positive: Collection[Symbol]) -> dict[str, Steady]:
    if any(moves(value) for row in found.rows for value in row.values()):
        raise InputError(
            "The equations depend on time, so they have no steady state.",
            "Fix the functions, or go to a rotating frame.",
        )
    try:
        return {name: steady_value(space, found, own, positive) for name, own in found.observables.items()}
    except LimitError as error:  # --compact, the usual way out, is not for this command
        raise LimitError(error.cause, Remedy.FIX_PARAMETERS) from None


def _equation(model: Model) -> tuple[OperatorSpace, Element, tuple[str, ...]]:
    if model.linear:
        raise InputError("Expectation values need the Schrödinger equation.", "Remove `equation`.")
    if isinstance(model.space, Table):
        note = "A structure table has no adjoints, so H is taken to be Hermitian."
        return model.space, scaled(model.whole_hamiltonian, 1 / model.hbar), (note,)
    model.check_polynomial("`moments`")
    space, equation, notes = model.master_equation
    hamiltonian = hamiltonian_part(equation)
    as_real = {
        own: symbol(own.name, own.role, real=True) for value in hamiltonian.values() for own in value.symbols
    }
    real = {key: own for key, value in hamiltonian.items() if (own := substituted(value, as_real))}
    if model.hamiltonian is not None and real_roots(space.adjoint(real)) != real_roots(real):
        raise InputError(
            "Expectation values need a Hermitian H, and this is not.", "Check for a missing `+ h.c.`."
        )
    doubt = "H is taken to be Hermitian, which limits the values of its complex parameters and its roots."
    return space, equation, (*notes, *[doubt] * (space.adjoint(hamiltonian) != hamiltonian))


def _positive(jumps: Sequence[Jump]) -> set[Symbol]:
    """The symbols that are taken as positive: those of rates, and of roots in front of the operators."""
    atoms = (atom for jump in jumps for value in jump.operator.values() for atom in value.atoms)
    radicands = [atom.arguments[0] for atom in atoms if atom.function == "sqrt"]
    found = set[Symbol]().union(*map(positive_symbols, [*(jump.rate for jump in jumps), *radicands]))
    return found.difference(*(positive_symbols(-radicand) for radicand in radicands))
