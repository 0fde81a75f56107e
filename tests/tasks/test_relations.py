"""No closed form is shown without passing its check."""

import pytest

from symdyn_cli.exact.atoms import PI, I
from symdyn_cli.tasks import relations


def test_a_closed_form_that_fails_its_check_is_not_shown(cli, monkeypatch):
    true_form = relations.closed_form

    def swapped(system, exponent):
        form = true_form(system, exponent)
        return type(form)(form.values[::-1], form.regular[::-1], form.premises)

    monkeypatch.setattr(relations, "closed_form", swapped)
    assert cli.json("factorize", "su2")["solution"] is None
    assert cli.json("factorize", "su11")["solution"] is None


@pytest.mark.parametrize(
    "arguments", [("su2", "x J+", "y J-"), ("su11", "x K+", "y K-"), ("osc-general", "x a", "y a†")]
)
def test_combine_passes_over_a_wrong_candidate(cli, monkeypatch, arguments):
    """The wrong one is A + B, which for a and a† misses only a central term."""
    true_forms, expected = relations.closed_forms, cli.json("combine", *arguments)
    assert expected["degree"] is None

    def wrong(system, a, b):
        return [relations.series(system, a, b, 1)._replace(degree=None)]

    monkeypatch.setattr(relations, "closed_forms", lambda *given: [*wrong(*given), *true_forms(*given)])
    assert cli.json("combine", *arguments) == expected
    monkeypatch.setattr(relations, "closed_forms", wrong)
    assert cli.json("combine", *arguments) == cli.json("combine", *arguments, "--degree", 4)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda gate: gate._replace(coefficients=(gate.coefficients[0] + 1, *gate.coefficients[1:])),
        lambda gate: gate._replace(log_phase=gate.log_phase + I * PI),
    ],
    ids=["coefficient", "phase"],
)
def test_gate_passes_over_a_wrong_candidate(cli, monkeypatch, spoil):
    true_candidates, expected = relations.gate_candidates, cli.json("gate", "su2", "H")

    def wrong(system, target):
        return map(spoil, true_candidates(system, target))

    monkeypatch.setattr(
        relations, "gate_candidates", lambda *given: [*wrong(*given), *true_candidates(*given)]
    )
    assert cli.json("gate", "su2", "H") == expected
    monkeypatch.setattr(relations, "gate_candidates", wrong)
    cli.refuses("gate", "su2", "H", status=3, saying="No factorization")
