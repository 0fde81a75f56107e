"""`commutator` and `transform`."""

from collections.abc import Sequence
from typing import Any

from symdyn_cli.errors import InputError, LimitError, Remedy, located
from symdyn_cli.exact.linear import scaled
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.group.transforms import combination_of, conjugator, heisenberg_conjugators, transformed
from symdyn_cli.model import Model
from symdyn_cli.numeric.checks.identities import transformation_holds
from symdyn_cli.reading.arguments import TypedOperator, as_typed_by, read_operand, symbols_in
from symdyn_cli.render.pages.combinations import CommutatorPage, TransformPage
from symdyn_cli.syntax import Name
from symdyn_cli.tasks.solving import notes_on
from symdyn_cli.weinorman.system import System, coordinate, system_if_any, system_of


def commutator(model: Model, text: str) -> CommutatorPage:
    given = read_operand(model, text, "EXPR")
    system = system_if_any(model)
    with located(given.place):
        result = combination_of(system.algebra, given.element)
    return CommutatorPage(
        **context(model, [given]),
        topic="commutator",
        premises=result.premises,
        result=result,
        given=given.tree,
    )


def context(model: Model, operands: Sequence[TypedOperator]) -> dict[str, Any]:
    """What each page takes from the operands of its command."""
    shown, notes = as_typed_by(model, operands)
    return {"model": shown, "symbols": symbols_in(operands), "notes": (*notes_on(model), *notes)}


def transform(model: Model, text: str, by: Sequence[str], heisenberg: bool) -> TransformPage:
    if heisenberg == bool(by):
        hint = "--by A gives e^A EXPR e^-A, and --heisenberg U⁻¹ EXPR U."
        raise InputError("Give either --by or --heisenberg.", hint)
    given = read_operand(model, text, "EXPR")
    exponents = [read_operand(model, item, "--by") for item in by]
    system = (system_of if heisenberg else system_if_any)(model, symbols_in([given, *exponents]))
    amounts = [_amount(system, exponent) for exponent in exponents]
    conjugators = [conjugator(scaled(a.element, amount), a.text) for a, amount in zip(exponents, amounts)]
    result, transformation = transformed(
        system, given.element, heisenberg_conjugators(system) if heisenberg else conjugators
    )
    if not transformation_holds(transformation):
        raise LimitError(
            "The closed form did not pass its numerical test, so it is not shown.", Remedy.FIX_PARAMETERS
        )
    return TransformPage(
        **context(model, [given, *exponents]),
        topic="heisenberg" if heisenberg else "transform",
        premises=result.premises,
        result=result,
        given=given.tree,
        exponents=[(amount, exponent.tree) for amount, exponent in zip(amounts, exponents)],
    )


def _amount(system: System, exponent: TypedOperator) -> Scalar:
    """The bare name of a generator stands for Λ_n times it, its own factor of U."""
    elements = system.algebra.elements
    is_bare = isinstance(exponent.tree, Name) or exponent.text.strip() in system.algebra.names
    if is_bare and exponent.element in elements:
        return coordinate(system.order.index(elements.index(exponent.element)))
    return ONE
