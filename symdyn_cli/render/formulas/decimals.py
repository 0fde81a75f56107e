"""Numbers as decimals, with no digit that is not right."""

from decimal import Decimal

from flint import acb, arb

from symdyn_cli.exact import trees
from symdyn_cli.exact.trees import Expr, Role, Symbol

SHOWN_DIGITS = 10


def as_complex(ball: acb) -> complex:
    """The nearest floating-point number. A part that cannot be told from zero is zero."""
    return complex(*(0.0 if part.contains(0) else float(part.mid()) for part in (ball.real, ball.imag)))


def written_decimal(ball: acb) -> Expr:
    terms = [_decimal(ball.real), trees.product([_decimal(ball.imag), trees.IMAGINARY_UNIT])]
    return trees.total(terms)


def _decimal(part: arb) -> Expr:
    if part.contains(0):
        return trees.number(0)
    digits = max(1, min(SHOWN_DIGITS, int(0.3 * part.rel_accuracy_bits()) - 1))
    mantissa, _, exponent = f"{Decimal(abs(part).mid().str(digits + 8, radius=False)):.{digits}g}".partition(
        "e"
    )
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    factors: list[Expr] = [trees.call("text", Symbol(mantissa, Role.CONSTANT))]
    if exponent:
        factors.append(trees.call("indexed", trees.number(10), trees.number(int(exponent))))
    return trees.product(factors, 1 if part > 0 else -1)
