"""`moments`."""

from collections.abc import Sequence

from symdyn_cli.driven.clock import moves
from symdyn_cli.driven.moments import moment_equations
from symdyn_cli.driven.steady_states import steady_value
from symdyn_cli.errors import InputError
from symdyn_cli.exact.atoms import symbol
from symdyn_cli.exact.functions import substituted
from symdyn_cli.exact.linear import scaled
from symdyn_cli.exact.trees import Symbol
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.table import Table
from symdyn_cli.model import Model
from symdyn_cli.operators.lindblad import Jump, Lindblad, hamiltonian_part, with_levels
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.reading.arguments import as_typed_by, read_operand, symbols_in
from symdyn_cli.render.pages.moments import MomentsPage
from symdyn_cli.weinorman.premises import premises_of


def moments(model: Model, texts: Sequence[str], steady: bool) -> MomentsPage:
    given = [read_operand(model, text, "EXPR") for text in texts]
    if not given:
        raise InputError("No operator is given.", 'For example: symdyn moments FILE "a† a"')
    space, equation, notes = _equation(model)
    turned = dict if isinstance(model.space, Table) else with_levels(model.space)[1]
    observables = {operand.text.strip(): turned(operand.element) for operand in given}
    for name, element in observables.items():
        if any(map(moves, element.values())):
            raise InputError(f"'{name}' depends on time.", "Ask for its constant parts.", "EXPR")
        if isinstance(space, Lindblad):
            space.check_parity(element, name)
    shown, typed_notes = as_typed_by(model, given)
    found = moment_equations(space, equation, observables, ())
    in_letters = any(name[0] == "σ" or name[-1] in "+-" for name in shown.typed_operators)
    written = moment_equations(space, equation, observables, shown.typed_operators) if in_letters else found
    positive = {own for jump in model.jumps for own in _rate_symbols(jump)}
    limits = {}
    if steady and any(moves(value) for row in found.rows for value in row.values()):
        raise InputError(
            "The equations depend on time, so they have no steady state.",
            "Fix the functions, or go to a rotating frame.",
        )
    for name, vector in found.observables.items() if steady else ():
        limits[name] = steady_value(space, found, vector, positive)
    values = [value for row in found.rows for value in row.values()]
    values += [limit.value for limit in limits.values() if limit.value]
    values += [1 / factor for limit in limits.values() for factor in limit.nonzero]
    return MomentsPage(
        model=shown,
        topic="moments",
        premises=premises_of(Algebra((), [], space, []), values),
        symbols=symbols_in(given),
        notes=(*model.notes, *model.equation_notes, *notes, *typed_notes),
        space=space,
        given={operand.text.strip(): operand.tree for operand in given},
        moments=found,
        written=written,
        steady=limits,
        positive=sorted(positive, key=lambda own: own.name),
    )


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
    real = {key: substituted(value, as_real) for key, value in hamiltonian.items()}
    if model.hamiltonian is not None and space.adjoint(real) != real:
        raise InputError(
            "Expectation values need a Hermitian H, and this is not.", "Check for a missing `+ h.c.`."
        )
    doubt = "H is taken to be Hermitian, which limits the values of its complex parameters."
    return space, equation, (*notes, *[doubt] * (space.adjoint(hamiltonian) != hamiltonian))


def _rate_symbols(jump: Jump) -> frozenset[Symbol]:
    """Those that stand in a rate, or under a root in front of the operator."""
    roots = (
        atom.symbols for value in jump.operator.values() for atom in value.atoms if atom.function == "sqrt"
    )
    return jump.rate.symbols.union(*roots)
