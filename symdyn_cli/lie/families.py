"""The classical algebras as matrices. Cartan-Weyl bases list raising, Cartan, then lowering operators."""

from collections.abc import Callable
from itertools import combinations, product
from typing import NamedTuple

from flint import fmpq

from symdyn_cli.errors import InputError, nearest
from symdyn_cli.exact.atoms import HALF, I
from symdyn_cli.exact.linear import added, combination, entries, scaled, subtracted
from symdyn_cli.exact.radicals import rational_sqrt
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.lie.algebra import Algebra, check_dimension, from_elements, numbered
from symdyn_cli.operators.matrices import Matrices
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element
from symdyn_cli.operators.words import Word

KINDS = ("su", "sl", "gl", "u", "so", "sp")
DEFAULT_BASIS = "cartan-weyl"


class Family(NamedTuple):
    """kind(size), or so(size − negative, negative)."""

    kind: str
    size: int
    negative: int = 0

    def __str__(self) -> str:
        numbers = f"{self.size - self.negative},{self.negative}" if self.negative else self.size
        return f"{self.kind}({numbers})"

    @property
    def dimension(self) -> int:
        """The number of generators."""
        n = self.size
        if self.kind in ("so", "sp"):
            return n * (n - 1 if self.kind == "so" else n + 1) // 2
        return n * n if self.kind in ("gl", "u") else n * n - 1


def family_algebra(family: Family, basis: str, max_dimension: int) -> Algebra:
    """The family's generators as matrices, in the named basis."""
    if family.kind == "sp" and family.size % 2:
        raise InputError(
            f"{family} has an odd size.", "sp(2N) takes the size of its matrices: sp(2), sp(4), …."
        )
    if family.dimension < 1:
        raise InputError(f"{family} has no generators.", "Take a larger size.")
    check_dimension(family.dimension, max_dimension)
    bases = _BASES[family.kind]
    if basis not in bases:
        raise InputError(f"{family} has no basis '{basis}'.", nearest(basis, bases))
    return from_elements(numbered(family.dimension), Matrices(family.size), bases[basis](family))


def _unit(row: int, column: int, value: Scalar = ONE) -> Element:
    return {(row, column): value}


def _transposed(element: Element) -> Element:
    return {(column, row): value for (row, column), value in element.items()}


def _linear(family: Family, transposed: bool = False) -> list[Element]:
    """The index formula of the paper: both triangles row by row."""
    n = family.size
    upper = [_unit(i, j) for i, j in combinations(range(n), 2)]
    if family.kind in ("gl", "u"):
        cartan = [_unit(k, k) for k in range(n)]
    else:
        cartan = [_unit(k, k) | _unit(k + 1, k + 1, -ONE) for k in range(n - 1)]
    lower = map(_transposed, upper) if transposed else (_unit(i, j) for i in range(n) for j in range(i))
    return [*upper, *cartan, *lower]


def _gell_mann(family: Family) -> list[Element]:
    basis = []
    for j in range(1, family.size):
        for i in range(j):
            basis += [_unit(i, j) | _unit(j, i), _unit(i, j, -I) | _unit(j, i, I)]
        diagonal = {(k, k): ONE for k in range(j)} | _unit(j, j, ONE * -j)
        basis.append(scaled(diagonal, rational_sqrt(fmpq(2, j * (j + 1)))))
    return basis


def _pauli(family: Family) -> list[Element]:
    qubits = family.size.bit_length() - 1
    if family.size != 1 << qubits:
        raise InputError(f"The pauli basis needs a power of two, not {family}.", "Use gell-mann instead.")
    operators, basis = Operators(qubits=qubits), []
    for letters in list(product("IXYZ", repeat=qubits))[1:]:
        x, z = (sum(1 << k for k, letter in enumerate(letters) if letter in part) for part in ("XY", "YZ"))
        basis.append(entries(operators.matrix({Word(x=x, z=z): ONE})))
    return basis


def _symplectic(family: Family) -> list[Element]:
    """Blocks [[A, B], [C, −Aᵀ]]. B comes first: it is abelian, so its equations are one Riccati block."""
    n = family.size // 2

    def in_a(i: int, j: int) -> Element:
        return _unit(i, j) | _unit(n + j, n + i, -ONE)

    raising = [_unit(i, n + j) | _unit(j, n + i) for i in range(n) for j in range(i, n)]
    raising += [in_a(i, j) for i, j in combinations(range(n), 2)]
    return [*raising, *(in_a(k, k) for k in range(n)), *map(_transposed, reversed(raising))]


def _signs(family: Family) -> list[int]:
    return [1] * (family.size - family.negative) + [-1] * family.negative


def _wedge(family: Family, u: dict[int, Scalar], v: dict[int, Scalar]) -> Element:
    """The generator u (v, ·) − v (u, ·) of the plane of two vectors."""
    signs = _signs(family)
    outer = [
        combination((a[i], {(i, j): b[j] * signs[j] for j in b}) for i in a) for a, b in ((u, v), (v, u))
    ]
    return subtracted(*outer)


def _rotations(family: Family) -> list[Element]:
    return [_wedge(family, {i: ONE}, {j: ONE}) for i, j in combinations(range(family.size), 2)]


def _orthogonal(family: Family) -> list[Element]:
    """Built on null vectors u_k, w_k with (u_k, w_k) = 1, which are real as far as the signature allows."""
    signs, axes = _signs(family), list(range(family.size))
    nulls = []
    while len(axes) > 1:
        a, b = axes.pop(0), axes.pop(-1 if signs[axes[-1]] < 0 else 0)
        twist = ONE if signs[a] != signs[b] else I
        nulls.append(({a: ONE, b: twist}, scaled(added({a: ONE}, {b: -twist}), HALF * signs[a])))
    raising, lowering = [], []
    for k, (u, w) in enumerate(nulls):
        later = nulls[k + 1 :]
        others = [(w2, u2) for u2, w2 in later] + [({a: ONE}, {a: ONE}) for a in axes] + later[::-1]
        raising += [_wedge(family, u, first) for first, _ in others]
        lowering += [_wedge(family, second, w) for _, second in others]
    return [*raising, *(_wedge(family, u, w) for u, w in nulls), *reversed(lowering)]


_LINEAR: dict[str, Callable[[Family], list[Element]]] = {
    DEFAULT_BASIS: _linear,
    "cartan-weyl-transposed": lambda family: _linear(family, transposed=True),
}
_BASES: dict[str, dict[str, Callable[[Family], list[Element]]]] = {
    "su": _LINEAR | {"gell-mann": _gell_mann, "pauli": _pauli},
    **dict.fromkeys(("sl", "gl", "u"), _LINEAR),
    "so": {DEFAULT_BASIS: _orthogonal, "rotations": _rotations},
    "sp": {DEFAULT_BASIS: _symplectic},
}
