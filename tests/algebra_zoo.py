"""Small matrix algebras of every type, and seeded changes of their bases."""

import os

import numpy as np
from truth import LADDER, X, Y, Z, sl, unit

SEEDS = range(int(os.environ.get("FUZZ_SEEDS", "3")))


def _extension(block):
    """One generator that acts as `block` on an abelian ideal."""
    size = len(block)
    return [np.pad(block, (0, 1)), *(unit(size + 1, k, size) for k in range(size))]


SIMPLE = {
    "ladder": LADDER,
    "pauli": [X, Y, Z],
    "so3": [unit(3, i, j) - unit(3, j, i) for i, j in [(0, 1), (1, 2), (0, 2)]],
}
SOLVABLE = {
    "affine": _extension(np.array([[1]])),
    "heisenberg": [unit(3, 0, 1), unit(3, 1, 2), unit(3, 0, 2)],
    "oscillator": [unit(3, 1, 2), unit(3, 1, 1), unit(3, 0, 1), unit(3, 0, 2)],
    "euclid": _extension(np.array([[0, -1], [1, 0]])),
    "spiral": _extension(np.array([[1, -2], [2, 1]])),
    "golden": _extension(np.array([[1, 1], [1, 0]])),
    "jordan": _extension(np.array([[2, 1, 0], [0, 2, 1], [0, 0, 2]])),
    "resonant": _extension(np.kron(np.eye(2), [[0, -1], [1, 0]]) + np.eye(4, k=2)),
    "nested-roots": _extension(np.array([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, -3, 0]])),
    "nilpotent4": [unit(4, i, j) for i in range(4) for j in range(i + 1, 4)],
    "borel3": sl(3)[:5],
}
MIXED = {
    "gl2": [unit(2, i, j) for i in range(2) for j in range(2)],
    "affine-sl2": [*(np.pad(g, (0, 1)) for g in LADDER), unit(3, 0, 2), unit(3, 1, 2)],
    "euclid3": [*(np.pad(g, (0, 1)) for g in SIMPLE["so3"]), *(unit(4, k, 3) for k in range(3))],
    "sl3": sl(3),
}
ZOO = SIMPLE | SOLVABLE | MIXED


def sheared(matrices, seed, shears):
    """The same algebra after some steps g_i → g_i ± g_j."""
    generator, basis = np.random.default_rng(seed), np.array(matrices, complex)
    for _ in range(shears):
        i, j = generator.choice(len(basis), 2, replace=False)
        basis[i] += generator.choice([-1, 1]) * basis[j]
    return basis


def shuffled(size, seed):
    return ",".join(str(k + 1) for k in np.random.default_rng(seed).permutation(size))
