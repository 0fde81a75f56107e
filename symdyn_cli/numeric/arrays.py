"""Exact sparse objects as NumPy arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symdyn_cli.exact.evaluate import Point, value_of
from symdyn_cli.exact.linear import Matrix
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.numeric.evolution.experiment import Number

Array = NDArray[Any]


def at_point(point: Point) -> Number:
    """The evaluation of scalars at this point."""
    return lambda value: value_of(value, point)


def remembering(number: Number) -> Number:
    """Structure constants repeat, and each is costly to evaluate."""
    known: dict[tuple[object, ...], complex] = {}

    def cached(value: Scalar) -> complex:
        key = (value.ring, str(value.num), str(value.den))
        if key not in known:
            known[key] = number(value)
        return known[key]

    return cached


def dense_vector(vector: Mapping[int, Scalar], size: int, number: Number) -> Array:
    """The sparse vector as an array."""
    array = np.zeros(size, complex)
    for index, value in vector.items():
        array[index] = number(value)
    return array


def dense_matrix(matrix: Matrix, size: int, number: Number) -> Array:
    """The sparse matrix as an array."""
    array = np.zeros((size, size), complex)
    for column, vector in matrix.items():
        for row, value in vector.items():
            array[row, column] = number(value)
    return array


def touched_block(matrix: Matrix, number: Number) -> tuple[Array, Array]:
    """The indices that a sparse matrix touches, and its block on them."""
    indices = sorted({*matrix, *(row for column in matrix.values() for row in column)})
    place = {index: k for k, index in enumerate(indices)}
    block = {place[j]: {place[i]: value for i, value in column.items()} for j, column in matrix.items()}
    return np.array(indices, int), dense_matrix(block, len(indices), number)


def random_complex(seed: int, size: int) -> Array:
    """Moduli between 0.5 and 1, with any phase."""
    generator = np.random.default_rng(seed)
    values: Array = generator.uniform(0.5, 1, size) * np.exp(2j * np.pi * generator.uniform(size=size))
    return values
