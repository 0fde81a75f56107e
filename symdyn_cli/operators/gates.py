"""The usual quantum gates."""

from flint import fmpq

from symdyn_cli.exact.atoms import PI, I
from symdyn_cli.exact.functions import exp
from symdyn_cli.exact.linear import Matrix
from symdyn_cli.exact.radicals import rational_sqrt
from symdyn_cli.exact.scalar import ONE


def _permutation(*images: int) -> Matrix:
    return {column: {row: ONE} for column, row in enumerate(images)}


def named_gates() -> dict[str, Matrix]:
    """The usual gates as matrices, with qubit 0 as the control."""
    root = rational_sqrt(fmpq(1, 2))
    return {
        "I": _permutation(0, 1),
        "X": _permutation(1, 0),
        "Y": {0: {1: I}, 1: {0: -I}},
        "Z": {0: {0: ONE}, 1: {1: -ONE}},
        "H": {0: {0: root, 1: root}, 1: {0: root, 1: -root}},
        "S": {0: {0: ONE}, 1: {1: I}},
        "T": {0: {0: ONE}, 1: {1: exp(I * PI / 4)}},
        "CNOT": _permutation(0, 1, 3, 2),
        "CZ": _permutation(0, 1, 2) | {3: {3: -ONE}},
        "SWAP": _permutation(0, 2, 1, 3),
        "ISWAP": {0: {0: ONE}, 1: {2: I}, 2: {1: I}, 3: {3: ONE}},
        "TOFFOLI": _permutation(0, 1, 2, 3, 4, 5, 7, 6),
    }
