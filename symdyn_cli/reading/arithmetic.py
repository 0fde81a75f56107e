"""Arithmetic on what expressions stand for: scalars, and elements of an ambient algebra."""

from collections.abc import Iterable

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact import functions
from symdyn_cli.exact.linear import added, scaled
from symdyn_cli.exact.scalar import Scalar, add_up
from symdyn_cli.lie.ambient import Ambient, Element
from symdyn_cli.reading.scope import Value
from symdyn_cli.reading.tokens import too_many_digits


def _scalars(value: Value) -> Iterable[Scalar]:
    return [value] if isinstance(value, Scalar) else value.values()


def _digits(value: Value) -> float:
    return 0.302 * max(
        (c.height_bits() - 1 for part in _scalars(value) for c in part.num.coeffs()), default=0
    )


def _bounded(value: Value) -> Value:
    if _digits(value) > limits.DIGITS:
        raise too_many_digits()
    if any(
        max(part.num.total_degree(), part.denominator.num.total_degree()) > limits.EXPONENT
        for part in _scalars(value)
    ):
        raise _too_high()
    return value


def _too_high() -> LimitError:
    return LimitError(f"An exponent is past the limit of {limits.EXPONENT:,}.", "Use a smaller one.")


def _kept_whole(value: Scalar) -> Scalar:
    return functions.grouped(value) if functions.varies(value) else value


class Arithmetic:
    def __init__(self, ambient: Ambient | None) -> None:
        self._ambient = ambient

    @property
    def ambient(self) -> Ambient:
        if self._ambient is None:
            raise InputError("Expected a number here, not an operator.")
        return self._ambient

    def element(self, value: Value) -> Element:
        if isinstance(value, Scalar):
            return scaled(self.ambient.one(), value) if value else {}
        return value

    def total(self, terms: list[Value]) -> Value:
        number = add_up(term for term in terms if isinstance(term, Scalar))
        elements = [term for term in terms if not isinstance(term, Scalar)]
        return added(*elements, self.element(number)) if elements else number

    def negative(self, value: Value) -> Value:
        return -value if isinstance(value, Scalar) else scaled(value, -1)

    def product(self, first: Value, second: Value) -> Value:
        if isinstance(first, Scalar):
            return _bounded(first * second if isinstance(second, Scalar) else scaled(second, first))
        return _bounded(
            scaled(first, second) if isinstance(second, Scalar) else self.ambient.product(first, second)
        )

    def quotient(self, first: Value, second: Value) -> Value:
        if not isinstance(second, Scalar):
            raise InputError("An operator cannot be a divisor.", "Put the fraction before it, as in (1/2) X.")
        return self.product(first, 1 / _kept_whole(second))

    def power(self, base: Value, exponent: Value) -> Value:
        if not isinstance(exponent, Scalar):
            raise InputError(
                "An operator cannot be an exponent.", "Only polynomials in the operators are read."
            )
        rational = exponent.rational
        if rational is not None and abs(rational) > limits.EXPONENT:
            raise _too_high()
        if rational is not None and _digits(base) * int(abs(rational).ceil()) > limits.DIGITS:
            raise too_many_digits()
        if isinstance(base, Scalar):
            return _bounded(functions.power(_kept_whole(base), exponent))
        if rational is None or rational.q != 1 or rational < 0:
            raise InputError("An operator takes only whole powers from 0 up.", "Only polynomials are read.")
        result: Value = base if rational else self.ambient.one()
        for _ in range(int(rational.p) - 1):
            result = self.product(result, base)
        return result

    def adjoint(self, value: Value) -> Value:
        return functions.conjugate(value) if isinstance(value, Scalar) else self.ambient.adjoint(value)

    def commutator(self, first: Value, second: Value) -> Value:
        if isinstance(first, Scalar) or isinstance(second, Scalar):
            return self.product(add_up([]), second)
        return self.ambient.commutator(first, second)

    def anticommutator(self, first: Value, second: Value) -> Value:
        return self.total([self.product(first, second), self.product(second, first)])

    def call(self, function: str, written: str, value: Value) -> Value:
        if function == "dagger":
            return self.adjoint(value)
        if not isinstance(value, Scalar):
            hint = (
                "Write dag(…) for the adjoint." if function == "conjugate" else "Only polynomials are read."
            )
            raise InputError(f"{written} takes a number, not an operator.", hint)
        return functions.apply(function, value)
