"""Between NumPy's arrays and the package's exact vectors and matrices."""

import numpy as np
from flint import fmpq

from symdyn_cli.exact.atoms import I
from symdyn_cli.exact.evaluate import value_of


def as_scalar(z):
    """The exact value of a floating-point number."""
    real, imaginary = (fmpq(*part.as_integer_ratio()) for part in (complex(z).real, complex(z).imag))
    return I * imaginary + real


def as_vector(array):
    return {k: as_scalar(z) for k, z in enumerate(array) if z}


def as_columns(array):
    return {j: as_vector(column) for j, column in enumerate(np.transpose(array)) if column.any()}


def as_array(vector, size, point=None):
    return np.array([value_of(vector[k], point) if k in vector else 0 for k in range(size)], complex)
