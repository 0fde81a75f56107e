"""A change of frame by V = e^A, where V̇ V⁻¹ = ∫₀¹ e^uA Ȧ e^−uA du."""

from collections.abc import Sequence

from symdyn_cli.driven.clock import CLOCK, time_derivative
from symdyn_cli.exact.atoms import symbol_of
from symdyn_cli.exact.linear import added, mixed, scaled
from symdyn_cli.group.transforms import Conjugator, Transformation, conjugator, moved_in_orbit
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.operators.space import Element


class Frame:
    """V = Π e^A, from left to right. `transformations` gathers what is to be tested."""

    def __init__(self, algebra: Algebra, exponents: Sequence[Element]) -> None:
        self.algebra, self.exponents = algebra, [exponent for exponent in exponents if exponent]
        self.conjugators = list(map(_conjugator, self.exponents))
        self.transformations: list[Transformation] = []

    def moved(self, element: Element) -> Element:
        """V X V⁻¹."""
        return self._through(element, self.conjugators)

    def velocity(self) -> Element:
        """V̇ V⁻¹. Raises NotFound if A has no derivative."""
        parts = []
        for k, exponent in enumerate(self.exponents):
            slope = {key: rate for key, value in exponent.items() if (rate := time_derivative(value))}
            is_steady = not self.algebra.space.commutator(exponent, slope)
            parts.append(
                self._through(slope, self.conjugators[: k + (not is_steady)], averaged=not is_steady)
            )
        return added(*parts)

    def _through(
        self, element: Element, conjugators: Sequence[Conjugator], averaged: bool = False
    ) -> Element:
        if not element or not conjugators:
            return element
        span, transformation = moved_in_orbit(self.algebra, element, conjugators, averaged)
        self.transformations.append(transformation)
        return mixed(span.vectors, {k: value for k, value in transformation.end.items() if k < len(span)})


def _conjugator(exponent: Element) -> Conjugator:
    """With t taken out, where it is a factor of every term."""
    if any(symbol_of(CLOCK) in (value / CLOCK).symbols for value in exponent.values()):
        return conjugator(exponent, "the frame's exponent")
    inner = conjugator(scaled(exponent, 1 / CLOCK), "the frame's exponent")
    return inner._replace(amount=inner.amount * CLOCK)
