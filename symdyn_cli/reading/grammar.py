"""The one grammar of files and options, by recursive descent. Text is parsed and never run.

sum     = term (("+" | "-") (term | "h.c."))*
term    = signed (("*" | "/") signed | power)*
signed  = ("+" | "-")* power
power   = primary ("†" | "^" exponent)*
primary = number | name | function "(" sum ")" | "(" sum ")" | "[" sum "," sum "]" | "{" sum "," sum "}"
"""

from collections.abc import Iterator
from contextlib import contextmanager

from symdyn_cli import limits
from symdyn_cli.errors import InputError, shortened
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.functions import is_real
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.lie.ambient import Element
from symdyn_cli.reading.arithmetic import Arithmetic
from symdyn_cli.reading.decoding import plain_math
from symdyn_cli.reading.nodes import Node, too_deep
from symdyn_cli.reading.scope import Scope, Value
from symdyn_cli.reading.tokens import FUNCTIONS, Token, tokens_of, undeclared

_STARTS = ("number", "name", "new", "function", "(", "[", "{", "√")


def parse(text: str, scope: Scope) -> Value:
    try:
        with effort(limits.WORK // 4, "Expanding the expression", "Lower its powers."):
            return _Parser(plain_math(text), scope).whole()
    except ZeroDivisionError:
        cause = f"'{shortened(text)}' divides by zero, or takes its logarithm."
        raise InputError(cause, "Check the values given to its parameters.") from None
    except (OverflowError, ValueError):
        raise InputError(
            f"'{shortened(text)}' has no finite value.", "Check its functions' arguments."
        ) from None


def scalar_at(node: Node, scope: Scope) -> Scalar:
    with node.here():
        value = parse(node.formula(), scope)
    if not isinstance(value, Scalar):
        raise node.error(f"Expected a number, but '{shortened(node.formula())}' is an operator.")
    return value


def element_at(node: Node, scope: Scope) -> Element:
    with node.here():
        return Arithmetic(scope.ambient).element(parse(node.formula(), scope))


class _Parser:
    def __init__(self, text: str, scope: Scope) -> None:
        self.text, self.scope, self.do = text, scope, Arithmetic(scope.ambient)
        self.tokens = tokens_of(text, scope)
        self.at = self.depth = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.at]

    def accept(self, *kinds: str) -> str:
        kind = self.token.kind
        if kind not in kinds:
            return ""
        self.at += 1
        return kind

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected("the end" if kind == "end" else f"'{kind}'")

    def unexpected(self, wanted: str) -> InputError:
        start, end = self.token.start, self.token.end
        if self.token.kind == "," and (self.text[start - 1 : start] + self.text[end : end + 1]).isdigit():
            mended = f"{self.text[max(0, start - 20) : start]}.{self.text[end : end + 20]}"
            return InputError(f"'{shortened(self.text)}' has a decimal comma.", f"Write a point: {mended}")
        found = "it ends" if self.token.kind == "end" else f"found '{shortened(self.text[start:], 20)}'"
        return InputError(f"Expected {wanted} in '{shortened(self.text)}', but {found}.")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise too_deep()
        yield
        self.depth -= 1

    def whole(self) -> Value:
        value = self.sum()
        self.expect("end")
        return value

    def sum(self) -> Value:
        with self.nested():
            terms = [self.term()]
            while sign := self.accept("+", "-"):
                term = self.do.adjoint(self.do.total(terms)) if self.accept("h.c.") else self.term()
                terms.append(term if sign == "+" else self.do.negative(term))
            return terms[0] if len(terms) == 1 else self.do.total(terms)

    def term(self) -> Value:
        first, value = self.token, self.signed()
        while True:
            if self.token.kind == "*" and self.looks_like_a_conjugate():
                raise InputError(
                    f"A star in '{shortened(self.text)}' could mean a conjugate or a product.",
                    "Write conj(z) or a† for the one, and x*y or x y for the other.",
                )
            if self.accept("*"):
                value = self.do.product(value, self.signed())
            elif self.accept("/"):
                divisor = self.token
                value = self.do.quotient(value, self.signed())
                if self.token.kind in _STARTS and self.is_glued():
                    raise self.ambiguous(first, divisor)
            elif self.token.kind == "number" and self.follows_a_number():
                raise self.unexpected("an operator between two numbers")
            elif self.token.kind in _STARTS:
                before, glued = self.tokens[self.at - 1], self.token.kind == "(" and self.is_glued()
                factor = self.power()
                if before.kind == "new" and glued and isinstance(factor, Scalar):  # an unknown function
                    raise undeclared(self.text[before.start : before.end], self.scope)
                value = self.do.product(value, factor)
            else:
                return value

    def ambiguous(self, first: Token, divisor: Token) -> InputError:
        rest = self.token.start
        self.power()
        end = self.tokens[self.at - 1].end
        top, bottom, after = (
            self.text[first.start : divisor.start],
            self.text[divisor.start : rest],
            self.text[rest:end],
        )
        return InputError(
            f"'{top}{bottom}{after}' is ambiguous: is {after} above or below the bar?",
            f"Write {top}({bottom} {after}) to divide by it, or {top}{bottom} {after} to multiply.",
        )

    def signed(self, exponent: bool = False) -> Value:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        value = self.power(exponent)
        return self.do.negative(value) if negative else value

    def power(self, exponent: bool = False) -> Value:
        value = self.primary()
        # In a^2† the dagger belongs to the whole power.
        while sign := self.accept("^") if exponent else self.accept("^", "†", "'"):
            if sign == "^":
                with self.nested():
                    value = self.do.power(value, self.signed(exponent=True))
            elif sign == "'" and isinstance(value, Scalar):
                raise InputError(
                    f"A prime in '{shortened(self.text)}' follows a number, so it may mean a derivative.",
                    "Write conj(z) for the conjugate, or declare the derivative as a function.",
                )
            else:
                value = self.do.adjoint(value)
        return value

    def primary(self) -> Value:
        token = self.token
        if token.value is not None:
            self.at += 1
            return token.value
        if self.accept("√"):
            with self.nested():
                return self.do.call("sqrt", "√", self.primary())
        if self.accept("function"):
            name = self.text[token.start : token.end]
            if self.token.kind != "(":
                raise self.unexpected(f"'(' after {name}")
            return self.do.call(FUNCTIONS[name], name, self.primary())
        opening = self.accept("(", "[", "{")
        if not opening:
            raise self.unexpected("a number, a name or a bracket")
        value = self.operand()
        if opening != "(" and not self.at_decimal_comma() and self.accept(","):
            bracket = self.do.commutator if opening == "[" else self.do.anticommutator
            value = bracket(value, self.operand())
        self.expect({"(": ")", "[": "]", "{": "}"}[opening])
        return value

    def is_glued(self) -> bool:
        return self.token.start == self.tokens[self.at - 1].end

    def looks_like_a_conjugate(self) -> bool:
        """As in g* a: the star clings to what has a conjugate, and stands apart from what follows."""
        before = self.tokens[self.at - 1]
        is_plain = isinstance(before.value, Scalar) and (not before.value.symbols or is_real(before.value))
        return self.is_glued() and not is_plain and self.text[self.token.end : self.token.end + 1] in " )],"

    def follows_a_number(self) -> bool:
        """An exponent does not count: x^2 3 is a product, but 2 000 is a slip."""
        return self.tokens[self.at - 1].kind == "number" and self.tokens[self.at - 2].kind != "^"

    def at_decimal_comma(self) -> bool:
        """In [2,5 A + B] the comma is no separator."""
        return self.follows_a_number() and self.text[self.token.end : self.token.end + 1].isdigit()

    def operand(self) -> Value:
        """A new word that stands alone in a commutator can only be a mistyped generator."""
        before, token, after = (
            self.tokens[self.at - 1],
            self.token,
            self.tokens[min(self.at + 1, len(self.tokens) - 1)],
        )
        if token.kind == "new" and (before.kind, after.kind) in (("[", ","), (",", "]")):
            raise undeclared(self.text[token.start : token.end], self.scope)
        return self.sum()
