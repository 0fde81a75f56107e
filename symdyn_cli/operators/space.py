"""What matrices, polynomials in operators and structure tables have in common."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any

from symdyn_cli.errors import InputError
from symdyn_cli.exact.linear import Matrix, scaled, subtracted
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.term_by_term import spelled_sum
from symdyn_cli.exact.trees import Expr, Role, Symbol

# A sparse vector whose keys belong to the space: matrix entries, monomials or generator numbers.
Element = dict[Any, Scalar]


class OperatorSpace(ABC):
    """Where generators live, and the operations on its elements."""

    has_adjoints = True

    @abstractmethod
    def one(self) -> Element:
        """The identity."""

    @abstractmethod
    def product(self, first: Element, second: Element) -> Element:
        """first · second."""

    @abstractmethod
    def adjoint(self, element: Element) -> Element:
        """element†."""

    def named(self) -> list[tuple[str, Element]]:
        """The operators that an expression may name, beside the generators."""
        return []

    def aliases(self) -> list[tuple[str, Element]]:
        """Further names, which give way to any that a file declares."""
        return []

    def admitted(self, element: Element, what: str) -> Element:
        """The element in this space's own normal form, or a refusal that names it as `what`."""
        return element

    def commutator(self, first: Element, second: Element) -> Element:
        """[first, second]."""
        return subtracted(self.product(first, second), self.product(second, first))

    def masks(self, element: Element) -> tuple[int, int]:
        """Bit sets (l, r) such that two elements commute unless one's l meets the other's r."""
        return 1, 1

    def is_diagonal(self, element: Element) -> bool:
        """Whether the element is diagonal in the usual basis of states."""
        return False

    def rank(self, key: Any) -> Any:
        """A sort key under which raising terms come first."""
        return key

    def degree(self, element: Element) -> int:
        """The degree in unbounded operators, the only kind that can make a closure infinite."""
        return 0

    def monomial(self, key: Any) -> Expr | None:
        """One basis element as a formula; None for a matrix entry, which has none."""
        return None

    def monomials(self, element: Element, typed: Collection[str] = ()) -> list[tuple[Scalar, Expr]] | None:
        """The coefficients and monomials in reading order, in the names that were `typed`; None for
        a matrix.
        """
        terms = []
        for key in sorted(element, key=self.rank):
            if (monomial := self.monomial(key)) is None:
                return None
            terms.append((element[key], monomial))
        return terms

    def spelled(self, element: Element) -> str:
        """The element as text for a message; empty for a matrix."""
        terms = self.monomials(element)
        return "" if terms is None else spelled_sum(terms)

    @property
    def matrix_size(self) -> int | None:
        """The size of the matrices that stand for elements, if there are any."""
        return None

    def matrix(self, element: Element) -> Matrix:
        """The matrix that stands for the element."""
        raise InputError(
            "This needs the generators as matrices, and the file has none.",
            "Give `generators` as matrices or as qubit operators, or name a `family`.",
        )


def monic_scale(space: OperatorSpace, element: Element) -> Scalar:
    """The factor that makes the leading coefficient 1."""
    return 1 / element[min(element, key=space.rank)]


def monic(space: OperatorSpace, element: Element) -> Element:
    """The multiple of the element whose leading coefficient is 1."""
    return scaled(element, monic_scale(space, element))


def generator_symbol(name: str) -> Symbol:
    """The symbol of a named operator."""
    return Symbol(name, Role.OPERATOR)
