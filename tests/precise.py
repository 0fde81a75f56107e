"""JSON expressions and matrix exponentials in 80 digits, with mpmath and no code of the product."""

import re

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 80

_FUNCTIONS = (
    "exp log sqrt sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh"
)
_CUT = "log sqrt asin acos atan asinh acosh atanh"


def _chopped(z):
    """Rounding must not decide on which side of a cut a real or imaginary number lies."""
    z = mp.mpc(z)
    return mp.mpc(*(part if abs(part) > 1e-60 * abs(z) else 0 for part in (z.real, z.imag)))


NAMES = {name: getattr(mp, name) for name in [*_FUNCTIONS.split(), "sinc", "pi", "re", "im", "arg"]}
NAMES |= {name: lambda z, name=name: getattr(mp, name)(_chopped(z)) for name in _CUT.split()}
NAMES |= {"I": mp.j, "Abs": abs, "conjugate": mp.conj, "mpf": mp.mpf, "__builtins__": {}}
NAMES["atan2"] = lambda y, x: mp.atan2(mp.re(y), mp.re(x))


class Precise:
    """Evaluates a result's expressions, its definitions included."""

    def __init__(self, result, values):
        self.names = NAMES | {name: mp.mpmathify(value) for name, value in values.items()}
        for name, text in result.get("definitions", ()):
            self.names[name] = self(text)

    def __call__(self, text):
        return eval(re.sub(r"(?<![\w.])\d+(?![\w.])", r"mpf(\g<0>)", text), self.names)


def matrix(array):
    return mp.matrix(np.array(array, complex).tolist())


def combination(weights, matrices):
    return sum((weight * m for weight, m in zip(weights, matrices)), 0 * matrices[0])


def product(exponents):
    result = mp.eye(exponents[0].rows)
    for exponent in exponents:
        result = result * mp.expm(exponent)
    return result


def agree(first, second, digits=20):
    return mp.mnorm(first - second, 1) <= mp.mpf(10) ** -digits * mp.mnorm(second, 1)
