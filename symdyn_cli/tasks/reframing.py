"""`frame` and `floquet`: a new Hamiltonian from the file's."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from symdyn_cli.driven.clock import CLOCK, at_time, moves, on_clock
from symdyn_cli.driven.floquet import Aperiodic, expansion, harmonics_of
from symdyn_cli.driven.frames import Frame
from symdyn_cli.driven.rotating_waves import (
    Sorted,
    as_oscillations,
    by_frequency,
    doubtful_roots,
    secular_jumps,
)
from symdyn_cli.errors import InputError, LimitError, NotFound, Remedy, listed, shortened
from symdyn_cli.exact.atoms import TIME, I
from symdyn_cli.exact.linear import Span, added, scaled
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar
from symdyn_cli.exact.shortest import shortened_values
from symdyn_cli.exact.term_by_term import spelled
from symdyn_cli.group.bch import Bracket
from symdyn_cli.group.named_roots import with_named_roots
from symdyn_cli.group.transforms import Combination, combination_of
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.model import Model
from symdyn_cli.numeric.checks.identities import transformation_holds
from symdyn_cli.operators.lindblad import Jump
from symdyn_cli.operators.sectors import Sectors
from symdyn_cli.operators.space import Element
from symdyn_cli.reading.algebra_file import AlgebraFile
from symdyn_cli.reading.arguments import (
    TypedOperator,
    as_typed_by,
    parameter_names,
    read_constant,
    read_operand,
    symbols_in,
)
from symdyn_cli.render.pages.frames import FloquetPage, FramePage
from symdyn_cli.tasks.saving_frames import save_with_hamiltonian
from symdyn_cli.tasks.solving import constant_eta_note
from symdyn_cli.weinorman.definitions import Definitions
from symdyn_cli.weinorman.premises import Premises, premises_of


def frame(
    file: AlgebraFile,
    by: Sequence[str],
    interaction: str | None,
    rwa: bool,
    keep: Sequence[str],
    save: Path | None,
) -> FramePage:
    model = file.model
    if bool(by) == (interaction is not None) and (by or not rwa):
        raise InputError(
            "Give either --by or --interaction.",
            "--by A goes to the frame of V = e^A, and --interaction H0 to that of V = e^(i t H0). "
            "--rwa alone keeps the frame.",
        )
    if keep and not rwa:
        raise InputError("--keep goes with --rwa.", "Add that.")
    given = [
        read_operand(model, text, "--by" if by else "--interaction")
        for text in by or [interaction or ""]
        if text
    ]
    kept = [read_constant(model, text, "--keep") for text in keep] if rwa else None
    # The equation is dU/dt = unit · H U, or U H with the sign of V's own term turned.
    unit = -ONE if model.from_right else _unit(model)
    amount = ONE if by else -unit * CLOCK
    change = Frame(_own_algebra(model), [scaled(on_clock(operand.element), amount) for operand in given])
    try:
        new = added(change.moved(on_clock(model.whole_hamiltonian)), scaled(change.velocity(), 1 / unit))
    except NotFound as failure:
        raise InputError(
            f"The frame must change smoothly, but {failure.reason}", "", given[0].place
        ) from None
    operators = _moved_jumps(model, change)
    roots = doubtful_roots([new, *operators]) if rwa else []
    new = as_oscillations(new, roots)
    jumps, is_split = _carried(model, [as_oscillations(own, roots) for own in operators], kept)
    if not all(map(transformation_holds, change.transformations)):
        raise LimitError(
            "The closed form did not pass its numerical test, so it is not shown.", Remedy.FIX_PARAMETERS
        )
    slow, fast, envelopes = Sorted(shortened_values(new), [], []) if kept is None else by_frequency(new, kept)
    shown, notes = as_typed_by(model, given)
    notes += _doubts(given if interaction else (), kept or (), new, envelopes)
    notes += constant_eta_note(model) if rwa else ()
    if save is not None:
        notes += save_with_hamiltonian(file, shown, slow, jumps, save)
    groups = [group.element for group in fast]
    results, premises = _results(model, [slow, added(*groups), *groups], symbols_in(given))
    return FramePage(
        model=shown,
        topic="frame",
        premises=premises,
        symbols=symbols_in(given) | parameter_names(kept or ()),
        notes=(*model.notes, *model.equation_notes, *notes),
        result=results[0],
        exponents=[(amount, operand.tree) for operand in given],
        dropped=results[1] if rwa else None,
        fast=list(zip(fast, results[2:])),
        jumps=[(_combination(model, jump.operator), jump.rate) for jump in jumps],
        is_split=is_split,
        positive=[-root.arguments[0] for root in roots],
    )


def _unit(model: Model) -> Scalar:
    return ONE if model.linear else -I / model.hbar


def _own_algebra(model: Model) -> Algebra:
    """A closure is of no use in another frame."""
    is_plain = model.generators is not None and not isinstance(model.generators.space, Sectors)
    model.check_polynomial("A change of frame")
    return model.algebra if is_plain else Algebra((), [], model.space, [])


def _combination(model: Model, element: Element) -> Combination:
    return combination_of(_own_algebra(model), element)


def _results(
    model: Model, elements: Sequence[Element], symbols: frozenset[str]
) -> tuple[list[Combination], Premises]:
    """With a name for each root that they repeat."""
    results = [_combination(model, element) for element in elements]
    definitions = Definitions(model.names | symbols)
    parts = [result.element if result.vector is None else result.vector for result in results]
    values = [value for part in parts for value in part.values()]
    assumed = premises_of(_own_algebra(model), values)
    named = iter(with_named_roots(values, definitions))
    parts = [{key: next(named) for key in part} for part in parts]
    results = [
        r._replace(element=p) if r.vector is None else r._replace(vector=p) for r, p in zip(results, parts)
    ]
    return results, assumed._replace(definitions=tuple(definitions.values.items()))


def _moved_jumps(model: Model, change: Frame) -> list[Element]:
    if model.jumps and any(added(exponent, model.space.adjoint(exponent)) for exponent in change.exponents):
        hint = "A must be anti-Hermitian, with its symbols declared under `real`."
        raise InputError("Only a unitary frame keeps the form of the Lindblad equation.", hint)
    return [change.moved(on_clock(jump.operator)) for jump in model.jumps]


def _carried(
    model: Model, operators: Sequence[Element], kept: Sequence[Scalar] | None
) -> tuple[list[Jump], bool]:
    """The jumps with these new operators, and whether any was split into its frequencies."""
    carried, is_split = list[Jump](), False
    for jump, operator in zip(model.jumps, operators):
        rate = on_clock({0: jump.rate}).get(0, ZERO)
        parts = secular_jumps(operator, rate, kept)
        is_split |= len(parts) > 1
        for part in parts:
            same = next((k for k, other in enumerate(carried) if other.operator == part), None)
            if same is None:
                carried.append(jump._replace(operator=part))
            else:
                carried[same] = carried[same]._replace(rate=carried[same].rate + jump.rate)
    # 𝒟[c] is zero for a number c, but one is kept where it alone tells that the system is open.
    numbers = Span([model.space.one()] if carried else [])
    return [jump for jump in carried if jump.operator not in numbers] or carried[:1], is_split


def _doubts(
    interaction: Sequence[TypedOperator], kept: Sequence[Scalar], new: Element, envelopes: Sequence[Scalar]
) -> tuple[str, ...]:
    notes = []
    if any(moves(value) for operand in interaction for value in operand.element.values()):
        notes.append(
            "H0 depends on time, so the frame of i t H0 does not remove it. Give its integral with --by."
        )
    present = (
        {group.frequency for group in by_frequency(new, ()).fast if group.step is None} if kept else set()
    )
    notes += [
        f"No term has the frequency {spelled(w)}."
        for w in kept
        if w and present and present.isdisjoint([w, -w])
    ]
    if envelopes:
        notes.append(
            f"Taken to vary slowly: {listed(shortened(spelled(at_time(x, TIME))) for x in envelopes)}."
        )
    return tuple(notes)


def floquet(file: AlgebraFile, text: str, degree: int, stroboscopic: bool, save: Path | None) -> FloquetPage:
    model, frequency = file.model, read_constant(file.model, text, "--frequency")
    if not frequency:
        raise InputError("The frequency is zero.", "Give that of the drive.", "--frequency")
    space, unit = _own_algebra(model).space, _unit(model)
    try:
        drive = harmonics_of(scaled(on_clock(model.whole_hamiltonian), unit), frequency)
    except Aperiodic as failure:
        value = at_time(failure.term.value / unit, TIME)
        term = shortened(space.spelled({failure.key: value}) or spelled(value))
        cause = (
            f"The term {term} is no whole harmonic of {text.strip()}, so H is not a finite sum of waves "
            "with that period."
        )
        raise InputError(
            cause, "Give the lowest frequency, and write each function of time out.", "--frequency"
        ) from None
    bracket: Bracket = (lambda a, b: space.commutator(b, a)) if model.from_right else space.commutator
    effective, kicks = expansion(bracket, drive, frequency, degree, stroboscopic)
    orders = [shortened_values(scaled(part, 1 / unit)) for part in effective]
    kicks = [scaled(kick, -1 if model.linear else -I) for kick in kicks]
    notes = constant_eta_note(model)
    if model.jumps:
        notes += ("This is the expansion of H alone. The dissipation has corrections in 1/W too.",)
    if save is not None:
        jumps = [jump._replace(operator=on_clock(jump.operator)) for jump in model.jumps]
        notes += save_with_hamiltonian(file, model, added(*orders), jumps, save)
    written = partial(combination_of, _own_algebra(model), tidy=False)  # the page writes a kick wave by wave
    result, kick = (written(added(*parts)) for parts in (orders, kicks))
    return FloquetPage(
        model=model,
        topic="floquet",
        premises=result.premises.joined(kick.premises),
        symbols=parameter_names([frequency]),
        notes=(*model.notes, *model.equation_notes, *notes),
        result=result,
        kick=kick,
        orders=[(written(order), written(own)) for order, own in zip(orders, kicks)],
        frequency=frequency,
        stroboscopic=stroboscopic,
    )
