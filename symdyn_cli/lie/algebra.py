"""A Lie algebra in a basis, and the exact checks that it is one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from flint import fmpq

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, listed
from symdyn_cli.exact.evaluate import generic_point, value_of
from symdyn_cli.exact.linear import Matrix, Span, Vector, added, applied_to, combination, mixed, scaled
from symdyn_cli.exact.plain import plain_text
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.lie.ambient import Ambient, Element, Table, bracket, monic, written_vector
from symdyn_cli.lie.rounding import rounding_hint


@dataclass(frozen=True, eq=False)
class Algebra:
    """ad[i][j] is [g_i, g_j]; generator k is elements[k] in the ambient."""

    names: tuple[str, ...]
    ad: Sequence[Matrix]
    ambient: Ambient
    elements: Sequence[Element]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def span(self) -> Span[Any]:
        return Span(self.elements)

    @cached_property
    def constants(self) -> list[Scalar]:
        return [value for _, _, image in self.table() for value in image.values()]

    def table(self) -> Iterator[tuple[int, int, Vector]]:
        """The non-zero commutators with i < j."""
        return ((i, j, row[j]) for i, row in enumerate(self.ad) for j in sorted(row) if i < j)

    def bracket(self, first: Vector, second: Vector) -> Vector:
        return bracket(self.ad, first, second)

    def element(self, vector: Vector) -> Element:
        return mixed(self.elements, vector)

    def vector(self, element: Element, what: str = "This") -> Vector:
        weights = self.span.coordinates(element)
        if weights is None:
            rest = self.ambient.written(self.span.remainder(element))
            left_over = "" if rest is None else f": {plain_text(rest)} is left over"
            raise InputError(
                f"{what} is not a linear combination of the generators{left_over}.",
                "Add what is missing to `generators`, or take the term out.",
            )
        return weights

    def matrices(self) -> list[Matrix]:
        return [self.ambient.matrix(element) for element in self.elements]

    def restricted(self, indices: Sequence[int]) -> "Algebra":
        """The subalgebra of these generators, in this order."""
        place = {old: new for new, old in enumerate(indices)}
        ad = [
            {
                place[j]: {place[k]: v for k, v in image.items()}
                for j, image in self.ad[i].items()
                if j in place
            }
            for i in indices
        ]
        names = tuple(self.names[i] for i in indices)
        return Algebra(names, ad, self.ambient, [self.elements[i] for i in indices])

    def rescaled(self, factors: Sequence[fmpq]) -> "Algebra":
        """With each generator multiplied by its factor."""
        ad = [
            {
                j: {k: v * (factors[i] * factors[j] / factors[k]) for k, v in image.items()}
                for j, image in row.items()
            }
            for i, row in enumerate(self.ad)
        ]
        return replace(self, ad=ad, elements=list(map(scaled, self.elements, factors)))

    def renamed(self, names: Sequence[str]) -> "Algebra":
        return replace(self, names=tuple(names))


def mixed_matrices(matrices: Sequence[Matrix], weights: Vector) -> Matrix:
    columns = sorted({j for k in weights for j in matrices[k]})
    images = {j: combination((w, matrices[k].get(j, {})) for k, w in weights.items()) for j in columns}
    return {j: image for j, image in images.items() if image}


def numbered(size: int, stem: str = "g") -> tuple[str, ...]:
    return tuple(f"{stem}{k}" for k in range(1, size + 1))


def check_dimension(size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(
            f"The algebra has {size:,} generators, and the limit is {limit:,}.",
            "--max-dimension moves the limit.",
        )


def check_entries(count: int, what: str) -> None:
    if count > limits.MATRIX_ENTRIES:
        raise LimitError(
            f"{what} would have {count:,} entries, and the limit is {limits.MATRIX_ENTRIES:,}.",
            "Ask for another part, or use a smaller algebra.",
        )


def from_table(names: Sequence[str], commutators: dict[tuple[int, int], Vector]) -> Algebra:
    """`commutators` holds each pair once. The Jacobi identity is checked."""
    ad: list[Matrix] = [{} for _ in names]
    for (i, j), image in commutators.items():
        _enter(ad, i, j, image)
    _check_jacobi(names, ad)
    table = Table(names, ad)
    return Algebra(tuple(names), ad, table, table.generators())


def from_elements(names: Sequence[str], ambient: Ambient, elements: Sequence[Element]) -> Algebra:
    """Structure constants of matrices or operators, which must be independent and closed."""
    span: Span[Any] = Span()
    for name, element in zip(names, elements):
        if not span.add(element):
            others = plain_text(written_vector(span.expressed(element), names))
            raise InputError(
                f"The generators are not linearly independent: {name} = {others}.", f"Remove {name}."
            )
    ad: list[Matrix] = [{} for _ in names]
    masks = [ambient.masks(element) for element in elements]
    for j, (left, right) in enumerate(masks):
        for i in [
            i
            for i, (other_left, other_right) in enumerate(masks[:j])
            if left & other_right or right & other_left
        ]:
            if commutator := ambient.commutator(elements[i], elements[j]):
                image = span.coordinates(commutator)
                if image is None:
                    raise _not_closed(names[i], names[j], ambient, span, commutator)
                _enter(ad, i, j, image)
    return Algebra(tuple(names), ad, ambient, elements)


def _enter(ad: list[Matrix], i: int, j: int, image: Vector) -> None:
    if image:
        ad[i][j], ad[j][i] = image, {k: -value for k, value in image.items()}


def _not_closed(
    first: str, second: str, ambient: Ambient, span: Span[Any], commutator: Element
) -> InputError:
    rest = span.remainder(commutator)
    written = ambient.written(monic(ambient, rest))
    missing = "is not a combination of them" if written is None else f"needs {plain_text(written)}"
    entries = [value for element in span.vectors for value in element.values()]
    return InputError(
        f"The generators do not close: [{first}, {second}] {missing}.",
        _rounding(list(rest.values()), entries)
        or "Add the missing generator, or check these two for a typo.",
    )


def _check_jacobi(names: Sequence[str], ad: Sequence[Matrix]) -> None:
    # The x for which the identity holds form a subalgebra, so those that generate the rest are enough.
    # And a triple can fail only if one of its three double commutators is not zero.
    sources: list[list[tuple[int, int]]] = [[] for _ in ad]
    for i, row in enumerate(ad):
        for j, k in ((j, k) for j, image in row.items() if i < j for k in image):
            sources[k].append((i, j))
    triples = set()
    for x in _generating_set(ad):
        outer = (pair for k in ad[x] for pair in sources[k])
        inner = ((y, z) for y, image in ad[x].items() for k in image for z in ad[k])
        triples |= {tuple(sorted({x, *pair})) for pair in chain(outer, inner) if len({x, *pair}) == 3}
    for a, b, c in sorted(triples):
        cycles = ((a, b, c), (b, c, a), (c, a, b))
        if defect := added(*(applied_to(ad[x], ad[y].get(z, {})) for x, y, z in cycles)):
            constants = [value for row in ad for image in row.values() for value in image.values()]
            pairs = listed(f"[{names[min(y, z)]}, {names[max(y, z)]}]" for _, y, z in cycles)
            raise InputError(
                f"The Jacobi identity fails for {names[a]}, {names[b]} and {names[c]}: "
                f"their cyclic sum is {plain_text(written_vector(defect, names))}, not 0.",
                _rounding(list(defect.values()), constants)
                or f"Check {pairs}, and the commutators of their results, for a wrong sign or factor.",
            )


def _generating_set(ad: Sequence[Matrix]) -> list[int]:
    """Generators from which commutators plainly reach all the others."""
    seeds: list[int] = []
    reached: set[int] = set()
    for seed in range(len(ad)):
        pending = [] if seed in reached else [seed]
        seeds += pending
        reached.add(seed)
        for i in pending:
            for j, image in ad[i].items():
                if j in reached and len(new := image.keys() - reached) == 1:
                    pending += new
                    reached |= new
    return seeds


def _rounding(defect: list[Scalar], given: list[Scalar]) -> str:
    point = generic_point(defect)
    return rounding_hint(given) if all(abs(value_of(value, point)) < 0.03 for value in defect) else ""
