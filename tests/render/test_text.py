"""Results as text."""

from symdyn_cli.render.text.lines import Line, wrapped


def test_factors_are_printed_in_their_order(cli):
    assert "U = exp(Λ₁ c† d†) exp(Λ₂(c† c + d† d − 1)) exp(Λ₃ d c)" in cli("solve", "bcs")


def test_a_terminal_breaks_formulas_between_terms():
    line = Line("  x = a(b + c) + d(e + f) + g(h + k) + m", hang=6)
    assert list(wrapped(line, 30)) == ["  x = a(b + c) + d(e + f)", "      + g(h + k) + m"]
