"""The objects on the way to the equations: Υ, the BCH matrices, ξ, the coupled equations and U."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.atoms import I
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.linear import Matrix, entries, identity, transposed
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.lie.algebra import Algebra, check_entries
from symdyn_cli.lie.ambient import Table
from symdyn_cli.weinorman.determinant import Determinant, determinant_of
from symdyn_cli.weinorman.sheet import Footing, Rows, Sheet
from symdyn_cli.weinorman.stages import solve_stages
from symdyn_cli.weinorman.system import System, check_terms, coordinate, exponential_of, product_of, through
from symdyn_cli.weinorman.unitarity import unitarity_constraints

PARTS = ("generators", "table", "adjoint", "bch", "xi", "determinant", "coupled", "teo", "unitarity")
_TOO_LARGE = "`symdyn solve --compact` gives the equations without this object."

Generator = Expr | Rows | None  # an operator, a matrix, or just a name


class Objects(NamedTuple):
    """Only the parts asked for are filled in."""

    parts: tuple[str, ...]
    footing: Footing
    generators: tuple[Generator, ...] = ()
    table: tuple[tuple[int, int, dict[int, Expr]], ...] = ()
    adjoint: tuple[Rows, ...] = ()
    bch: tuple[Rows, ...] = ()
    xi: Rows = ()
    determinant: Determinant | None = None
    coupled: tuple[Expr, ...] = ()
    teo: Rows = ()
    unitarity: tuple[Expr, ...] = ()


def rate_symbol(position: int) -> Symbol:
    return Symbol(f"dLambda{position + 1}", Role.COEFFICIENT)


def written_generators(algebra: Algebra, sheet: Sheet) -> tuple[Generator, ...]:
    ambient = algebra.ambient
    if isinstance(ambient, Table):
        return (None,) * len(algebra)
    return tuple(
        ambient.written(element)
        or sheet.write_matrix(transposed(ambient.matrix(element)), ambient.matrix_size or 0)
        for element in algebra.elements
    )


def written_table(algebra: Algebra, sheet: Sheet) -> tuple[tuple[int, int, dict[int, Expr]], ...]:
    return tuple((i, j, {k: sheet.write(image[k]) for k in sorted(image)}) for i, j, image in algebra.table())


def objects_of(system: System, parts: Sequence[str]) -> Objects:
    builder = _Builder(system)
    built: dict[str, Callable[[], object]] = {part: getattr(builder, part) for part in parts}
    values = {part: build() for part, build in built.items()}
    used = [builder.determinant_value] if builder.determinant_value else []
    return Objects(tuple(values), builder.sheet.footing(used), **values)  # type: ignore[arg-type]


class _Builder:
    def __init__(self, system: System) -> None:
        self.system, self.algebra, self.sheet = system, system.ordered(), Sheet(system)
        self.size = len(self.algebra)
        self.determinant_value: Expr | None = None

    def generators(self) -> tuple[Generator, ...]:
        return written_generators(self.system.algebra, self.sheet)

    def table(self) -> tuple[tuple[int, int, dict[int, Expr]], ...]:
        return written_table(self.system.algebra, self.sheet)

    def adjoint(self) -> tuple[Rows, ...]:
        check_entries(self.size**3, "The matrices Υ")
        return tuple(self.sheet.write_matrix(matrix, self.size) for matrix in self.algebra.ad)

    def bch(self) -> tuple[Rows, ...]:
        check_entries(self.size**3, "The BCH matrices")
        unit = identity(range(self.size))
        return tuple(self.sheet.write_matrix(unit | b, self.size) for b in self._factors(self.algebra.ad))

    def _factors(self, matrices: Sequence[Matrix]) -> list[Matrix]:
        return [
            exponential_of(matrix, name).at(coordinate(n))
            for n, (matrix, name) in enumerate(zip(matrices, self.algebra.names))
        ]

    @cached_property
    def _xi(self) -> Matrix:
        check_entries(self.size**2, "ξ")
        factors, rows = self._factors(self.algebra.ad[:-1]), {}
        for n in range(self.size):
            rows[n] = through(reversed(factors[:n]), {n: ONE})
            check_terms(entries(rows).values(), _TOO_LARGE)
        return rows

    def xi(self) -> Rows:
        return self.sheet.write_matrix(self._xi, self.size)

    def determinant(self) -> Determinant:
        determinant = determinant_of(solve_stages(self.algebra, {}, self.sheet))
        self.determinant_value = determinant.value
        return determinant

    def coupled(self) -> tuple[Expr, ...]:
        columns = transposed(self._xi)
        sums = {
            self.system.order[position]: trees.total(
                trees.product([self.sheet.write(value), rate_symbol(n)])
                for n, value in sorted(column.items())
            )
            for position, column in columns.items()
        }
        unit = self.sheet.write(ONE if self.system.linear else I)
        return tuple(trees.product([unit, sums[k]]) for k in range(self.size))

    def teo(self) -> Rows:
        matrices, size = self.algebra.matrices(), self.algebra.ambient.matrix_size or 0
        product = product_of(self._factors(matrices), size)
        return self.sheet.write_matrix(transposed(product), size)

    def unitarity(self) -> tuple[Expr, ...]:
        written = map(self.sheet.write, unitarity_constraints(self.algebra))
        return tuple(
            trees.product(expr.factors) if isinstance(expr, trees.Product) else expr for expr in written
        )
