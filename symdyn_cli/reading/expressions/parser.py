"""The one grammar of files and options, by recursive descent. It builds a tree and works nothing out.

sum     = term (("+" | "-") (term | "h.c."))*
term    = signed (("*" | "/") signed | power)*
signed  = ("+" | "-")* power
power   = primary ("†" | "^" exponent)*
primary = number | name | function "(" sum ")" | "(" sum ")" | "[" sum "," sum "]" | "{" sum "," sum "}"
"""

from collections.abc import Callable

from symdyn_cli import limits
from symdyn_cli.errors import InputError, shortened
from symdyn_cli.reading.documents.nodes import too_deep
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.reading.expressions.syntax import (
    Addition,
    Adjoint,
    Application,
    Commutator,
    ConjugateTerms,
    Exponentiation,
    Multiplication,
    Negation,
    Parentheses,
    Syntax,
)
from symdyn_cli.reading.expressions.tokens import CALLABLES, Token, tokens_of

_STARTS = ("number", "name", "function", "(", "[", "{", "√")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def parse(text: str, scope: Scope) -> Syntax:
    """The scope only tells how to cut the text into names."""
    return _Parser(text, tokens_of(text, scope)).whole()


class _Parser:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens = text, tokens
        self.at = self.depth = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.at]

    @property
    def end(self) -> int:
        """Where the last accepted token ends."""
        return self.tokens[self.at - 1].end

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

    def nested(self, rule: Callable[[], Syntax]) -> Syntax:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise too_deep()
        node = rule()
        self.depth -= 1
        return node

    def whole(self) -> Syntax:
        node = self.nested(self.sum)
        self.expect("end")
        return node

    def sum(self) -> Syntax:
        start, terms = self.token.start, [("+", self.term())]
        while sign := self.accept("+", "-"):
            at = self.token.start
            terms.append((sign, ConjugateTerms(at, self.end) if self.accept("h.c.") else self.term()))
        return terms[0][1] if len(terms) == 1 else Addition(start, self.end, tuple(terms))

    def term(self) -> Syntax:
        start, factors = self.token.start, [("", self.signed())]
        while True:
            if sign := self.accept("*", "/"):
                factors.append((sign, self.signed()))
            elif self.token.kind == "number" and self.follows_a_number():
                raise self.unexpected("an operator between two numbers")
            elif self.token.kind in _STARTS:
                factors.append(("", self.power()))
            else:
                return factors[0][1] if len(factors) == 1 else Multiplication(start, self.end, tuple(factors))

    def signed(self, in_exponent: bool = False) -> Syntax:
        start, negative = self.token.start, False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        node = self.power(in_exponent)
        return Negation(start, self.end, node) if negative else node

    def power(self, in_exponent: bool = False) -> Syntax:
        node = self.primary()
        while True:
            if self.accept("^"):
                exponent = self.nested(lambda: self.signed(in_exponent=True))
                node = Exponentiation(node.start, self.end, node, exponent)
            # In a^2† the dagger belongs to the whole power.
            elif not in_exponent and (mark := self.accept("†", "'") or self.dangling_star()):
                node = Adjoint(node.start, self.end, node, mark)
            else:
                return node

    def dangling_star(self) -> str:
        """A star that nothing follows is no sign of a product."""
        dangles = self.token.kind == "*" and self.tokens[self.at + 1].kind in ("end", ")", "]", ",")
        return self.accept("*") if dangles and self.token.start == self.end else ""

    def primary(self) -> Syntax:
        token = self.token
        if token.leaf is not None:
            self.at += 1
            return token.leaf
        if self.accept("√"):
            operand = self.nested(self.primary)
            return Application(token.start, self.end, "sqrt", "√", operand)
        if self.accept("function"):
            typed = self.text[token.start : token.end]
            if self.token.kind != "(":
                raise self.unexpected(f"'(' after {typed}")
            operand = self.primary()
            return Application(token.start, self.end, CALLABLES[typed], typed, operand)
        return self.brackets()

    def brackets(self) -> Syntax:
        start, opening = self.token.start, self.accept(*_CLOSING)
        if not opening:
            raise self.unexpected("a number, a name or a bracket")
        first = self.nested(self.sum)
        is_pair = opening != "(" and not self.at_decimal_comma() and self.accept(",")
        second = self.nested(self.sum) if is_pair else None
        self.expect(_CLOSING[opening])
        if second is None:
            return Parentheses(start, self.end, first)
        return Commutator(start, self.end, first, second, is_anti=opening == "{")

    def follows_a_number(self) -> bool:
        """An exponent does not count: x^2 3 is a product, but 2 000 is a slip."""
        return self.tokens[self.at - 1].kind == "number" and self.tokens[self.at - 2].kind != "^"

    def at_decimal_comma(self) -> bool:
        """In [2,5 A + B] the comma is no separator."""
        return self.follows_a_number() and self.text[self.token.end : self.token.end + 1].isdigit()
