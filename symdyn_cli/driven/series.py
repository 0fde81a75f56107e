"""e^A X e^−A = X + [A, X] + [A, [A, X]]/2 + …, cut after some number of commutators."""

from collections.abc import Sequence

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, Remedy
from symdyn_cli.exact.effort import effort
from symdyn_cli.group.bch import conjugated_by_degree
from symdyn_cli.operators.space import Element, OperatorSpace


def check_degree(degree: int, most: int) -> None:
    """Refuse a series that is too long."""
    if degree > most:
        raise LimitError(f"Degree {degree} is past the limit of {most}.", Remedy.LOWER_DEGREE)


def transformed_in_series(
    space: OperatorSpace, element: Element, exponents: Sequence[Element], degree: int
) -> list[Element]:
    """e^A e^B ⋯ X ⋯ e^−B e^−A, as its parts with 0, 1, …, `degree` nested commutators."""
    check_degree(degree, limits.SERIES_DEGREE)
    parts = [element, *({} for _ in range(degree))]
    with effort(limits.WORK, f"The series to degree {degree}", Remedy.LOWER_DEGREE):
        for exponent in reversed(exponents):
            parts = conjugated_by_degree(space.commutator, exponent, parts)
    return parts
