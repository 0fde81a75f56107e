"""What the method starts from: an algebra, an order of the factors, and a Hamiltonian."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from symdyn_cli import limits
from symdyn_cli.errors import LimitError
from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.exponential import Exponential, moved
from symdyn_cli.exact.expr import Role, Symbol
from symdyn_cli.exact.linear import Matrix, Vector, applied_to, entries, identity
from symdyn_cli.exact.roots import NoClosedRoots
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.lie.algebra import Algebra

Progress = Callable[[float], None]


def no_progress(fraction: float) -> None:
    """For callers that show none."""


class System(NamedTuple):
    """U = Π exp(Λ_n g_order[n]), with i dU/dt = H U, or dU/dt = H U if `linear`."""

    algebra: Algebra
    order: tuple[int, ...]
    hamiltonian: Vector | None = None  # None leaves the η_l free
    linear: bool = False
    taken: frozenset[str] = frozenset()  # the user's names, which definitions avoid

    @property
    def eta(self) -> Vector:
        return free_vector("eta", len(self.order)) if self.hamiltonian is None else self.hamiltonian

    def ordered(self) -> Algebra:
        """The algebra with its generators numbered by position."""
        in_place = self.order == tuple(range(len(self.order)))
        return self.algebra if in_place else self.algebra.restricted(self.order)

    def by_position(self, vector: Vector) -> Vector:
        return {n: vector[k] for n, k in enumerate(self.order) if k in vector}


def coordinate(position: int) -> Scalar:
    return symbol(f"Lambda{position + 1}", Role.COORDINATE)


def coordinate_symbol(position: int) -> Symbol:
    return symbol_of(coordinate(position))


def position_of(coordinate: Symbol) -> int:
    return int(coordinate.name.removeprefix("Lambda")) - 1


def positions_in(symbols: Iterable[Symbol]) -> set[int]:
    return {position_of(own) for own in symbols if own.role == Role.COORDINATE}


def free_vector(stem: str, size: int) -> Vector:
    return {k: symbol(f"{stem}{k + 1}", Role.COEFFICIENT) for k in range(size)}


def exponential_of(matrix: Matrix, name: str, hint: str = "") -> Exponential:
    hint = hint or f"Try {name} as the last factor, or another basis. `symdyn evolve` needs no closed form."
    try:
        with effort(limits.WORK // 4, f"The exponential of {name}", hint):
            return Exponential(matrix)
    except NoClosedRoots as error:
        raise LimitError(f"The exponential of {name} needs {error.cause}.", hint) from None


def check_terms(values: Iterable[Scalar], hint: str) -> None:
    terms = size = 0
    for value in values:
        terms += len(value)
        size += len(value) * (len(value.space.atoms) + 16)
    if terms > limits.TERMS or size > limits.TERM_BYTES:
        raise LimitError(
            f"Written out, the result is past the limit of {limits.TERMS:,} terms "
            f"or {limits.TERM_BYTES // 10**6} MB.",
            hint,
        )


def product_of(factors: Iterable[Matrix], size: int) -> Matrix:
    """The product, left to right, of matrices that are the identity wherever they have no column."""
    result = identity(range(size))
    for factor in factors:
        result |= {index: applied_to(result, column) for index, column in factor.items()}
        check_terms(entries(result).values(), "Use a smaller algebra; `symdyn evolve` gives U as numbers.")
    return result


def through(factors: Iterable[Matrix], vector: Vector) -> Vector:
    """The vector moved by each factor in turn."""
    for factor in factors:
        vector = moved(factor, vector)
    return vector
