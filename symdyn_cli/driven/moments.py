"""The closed linear equations for expectation values: d⟨O⟩/dt = i⟨[H, O]⟩ + Σ rate ⟨L†OL − ½{L†L, O}⟩."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import NamedTuple

from symdyn_cli.errors import InputError, NotFound
from symdyn_cli.exact.atoms import I
from symdyn_cli.exact.linear import Vector, combination
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.shortest import shortened_values
from symdyn_cli.lie.closure import by_coefficient
from symdyn_cli.lie.orbits import orbit_in_letters, orbit_of
from symdyn_cli.operators.lindblad import Lindblad
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element, OperatorSpace


class Moments(NamedTuple):
    """d⟨basis[j]⟩/dt = Σ rows[j][k] ⟨basis[k]⟩, and each observable in that basis."""

    basis: list[Element]
    rows: list[Vector]
    observables: dict[str, Vector]


def moment_equations(
    space: OperatorSpace, equation: Element, observables: Mapping[str, Element], typed: Collection[str]
) -> Moments:
    """In monomials of the `typed` operators if those close, with the identity last."""
    parts = by_coefficient(equation)
    seeds = [part for _, part in parts]
    start = {name: [part for _, part in by_coefficient(element)] for name, element in observables.items()}
    orbit = orbit_of(space, start, seeds)
    base = space.base if isinstance(space, Lindblad) else space
    if isinstance(base, Operators) and (base.sites or any(name[0] == "σ" for name in typed)):
        with suppress(NotFound):
            orbit = orbit_in_letters(space, base, observables.values(), seeds, typed)
    terms: list[list[tuple[Scalar, Vector]]] = [[] for _ in orbit.basis]
    for (coefficient, _), images in zip(parts, orbit.images):
        for row, image in images:
            terms[row].append((I * coefficient, image))
    order = sorted(range(len(terms)), key=lambda k: is_identity(space, orbit.basis[k]))
    place = {old: new for new, old in enumerate(order)}

    def renumbered(vector: Vector) -> Vector:
        return {place[k]: value for k, value in shortened_values(vector).items()}

    return Moments(
        [orbit.basis[k] for k in order],
        [renumbered(combination(terms[k])) for k in order],
        {name: renumbered(orbit.expressed(element)) for name, element in observables.items()},
    )


def is_identity(space: OperatorSpace, element: Element) -> bool:
    """Whether its expectation value is 1 in every state."""
    with suppress(InputError):
        return element == space.one()
    return False
