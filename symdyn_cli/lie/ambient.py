"""Where generators live: among matrices, among operators, or in nothing but their own table."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from symdyn_cli.errors import InputError
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.layout import linear_layout
from symdyn_cli.exact.linear import Matrix, Vector, applied_to, combination, scaled, subtracted
from symdyn_cli.exact.scalar import ONE, Scalar

# A sparse vector whose keys belong to the ambient: matrix entries, monomials or generator numbers.
Element = dict[Any, Scalar]


class Ambient(ABC):
    """The operations on elements."""

    has_adjoints = True

    @abstractmethod
    def one(self) -> Element: ...

    @abstractmethod
    def product(self, first: Element, second: Element) -> Element: ...

    @abstractmethod
    def adjoint(self, element: Element) -> Element: ...

    def commutator(self, first: Element, second: Element) -> Element:
        return subtracted(self.product(first, second), self.product(second, first))

    def masks(self, element: Element) -> tuple[int, int]:
        """Bit sets (l, r) such that two elements commute unless one's l meets the other's r."""
        return 1, 1

    def is_diagonal(self, element: Element) -> bool:
        return False

    def rank(self, key: Any) -> Any:
        """A sort key under which raising terms come first."""
        return key

    def degree(self, element: Element) -> int:
        """The degree in unbounded operators, the only kind that can make a closure infinite."""
        return 0

    def written(self, element: Element) -> Expr | None:
        """The element as a formula, unless it is a matrix."""
        return None

    @property
    def matrix_size(self) -> int | None:
        """The size of the matrices that stand for elements, if there are any."""
        return None

    def matrix(self, element: Element) -> Matrix:
        raise InputError(
            "This needs the generators as matrices, and the file has none.",
            "Give `generators` as matrices or as qubit operators, or name a `family`.",
        )


def monic_scale(ambient: Ambient, element: Element) -> Scalar:
    """The factor that makes the leading coefficient 1."""
    return 1 / element[min(element, key=ambient.rank)]


def monic(ambient: Ambient, element: Element) -> Element:
    return scaled(element, monic_scale(ambient, element))


def generator_symbol(name: str) -> Symbol:
    return Symbol(name, Role.OPERATOR)


def written_vector(vector: Mapping[int, Scalar], names: Sequence[str]) -> Expr:
    return linear_layout((vector[k], generator_symbol(names[k])) for k in sorted(vector))


def bracket(ad: Sequence[Matrix], first: Vector, second: Vector) -> Vector:
    return combination((weight, applied_to(ad[k], second)) for k, weight in first.items())


class Table(Ambient):
    """Generators known only by their commutators."""

    has_adjoints = False

    def __init__(self, names: Sequence[str], ad: Sequence[Matrix] | None) -> None:
        self.names, self.ad = names, ad

    def generators(self) -> list[Element]:
        return [{k: ONE} for k in range(len(self.names))]

    def one(self) -> Element:
        if "1" not in self.names:
            raise InputError(
                "A term is a plain number, with no generator.",
                "Add a generator named 1 if the algebra contains the identity.",
            )
        return {self.names.index("1"): ONE}

    def product(self, first: Element, second: Element) -> Element:
        raise InputError(
            "A product of generators is not linear in them, and a structure table knows only commutators.",
            "Write a linear combination, or declare `operators` to multiply them.",
        )

    def adjoint(self, element: Element) -> Element:
        raise InputError(
            "A structure table does not say what the adjoint of a generator is.",
            "Write the adjoint out, or give the generators as matrices or operators.",
        )

    def commutator(self, first: Element, second: Element) -> Element:
        if self.ad is None:
            raise InputError("The table cannot use commutators in its own values.", "Write the result out.")
        return bracket(self.ad, first, second)

    def written(self, element: Element) -> Expr:
        return written_vector(element, self.names)
