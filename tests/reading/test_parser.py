"""The syntax tree: its shape and its positions."""

import pytest

from symdyn_cli.errors import InputError, SymdynError
from symdyn_cli.exact.atoms import symbol
from symdyn_cli.operators.polynomials import Mode, Operators
from symdyn_cli.reading.expressions.parser import parse
from symdyn_cli.reading.expressions.passes import read_expression
from symdyn_cli.reading.expressions.scope import Scope
from symdyn_cli.syntax import branches, walk

SPACE = Operators([Mode("a"), Mode("b")])
SCOPE = Scope({name: symbol(name) for name in "xyz"} | dict(SPACE.named()), space=SPACE)


def shape(node, text):
    """A leaf as the text at its position, and any other node as its class with its branches."""
    below = [shape(branch, text) for branch in branches(node)]
    return f"{type(node).__name__}({', '.join(below)})" if below else text[node.start : node.end]


SHAPES = {
    "x + y z - 2": "Addition(x, Multiplication(y, z), 2)",
    "x/y z": "Multiplication(x, y, z)",
    "2xy": "Multiplication(2, x, y)",
    "-x^2": "Negation(Exponentiation(x, 2))",
    "x^y^z": "Exponentiation(x, Exponentiation(y, z))",
    "x^-2 y": "Multiplication(Exponentiation(x, Negation(2)), y)",
    "x*-y": "Multiplication(x, Negation(y))",
    "a†^2": "Exponentiation(Adjoint(a), 2)",
    "a^2†": "Adjoint(Exponentiation(a, 2))",
    "√2 x": "Multiplication(Application(2), x)",
    "sin(x)^2": "Exponentiation(Application(Parentheses(x)), 2)",
    "[x + y] a": "Multiplication(Parentheses(Addition(x, y)), a)",
    "[a, [a†, b]]": "Commutator(a, Commutator(Adjoint(a), b))",
    "x a† b + h.c.": "Addition(Multiplication(x, Adjoint(a), b), h.c.)",
}


@pytest.mark.parametrize("text", SHAPES)
def test_the_shape_of_the_tree(text):
    assert shape(parse(text, SCOPE), text) == SHAPES[text]


def test_signs_and_spellings_are_kept():
    assert [sign for sign, _ in parse("x - y + z", SCOPE).terms] == ["+", "-", "+"]
    assert [sign for sign, _ in parse("x/y z*2", SCOPE).factors] == ["", "/", "", "*"]
    assert [parse(text, SCOPE).is_anti for text in ("[a, b]", "{a, b}")] == [False, True]
    logarithm = parse("ln(x)", SCOPE)
    assert (logarithm.function, logarithm.typed) == ("log", "ln")


def test_each_node_spans_its_own_text():
    text = " -x^2  +  1.5 exp( y )[a†, b] "
    assert [text[node.start : node.end] for node in walk(parse(text, SCOPE))] == [
        "x", "2", "x^2", "-x^2", "1.5", "y", "( y )", "exp( y )", "a", "a†", "b", "[a†, b]",
        "1.5 exp( y )[a†, b]", text.strip(),
    ]  # fmt: skip


@pytest.mark.parametrize("text", ["1/0", "log(x - x)", "9^9^9", "cos(a)", "1/a", "1/2x"])
def test_parsing_works_nothing_out(text):
    tree = parse(text, SCOPE)
    assert (tree.start, tree.end) == (0, len(text))
    with pytest.raises(SymdynError):
        read_expression(text, SCOPE)


@pytest.mark.parametrize(
    ("text", "saying"),
    [("x +", "it ends"), ("(x]", r"Expected '\)'"), ("x) y", "Expected the end"), ("sin a", "after sin")],
)
def test_what_the_grammar_lacks_is_refused(text, saying):
    with pytest.raises(InputError, match=saying):
        parse(text, SCOPE)
