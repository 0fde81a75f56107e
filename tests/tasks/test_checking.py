"""`check`."""

import pytest
from algebra_zoo import ZOO, sheared
from truth import matrix_file

from symdyn_cli.tasks import checking


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("heisenberg", (True, True, False, 1, 3)),
        ("euclid", (True, False, False, 0, 3)),
        ("euclid3", (False, False, False, 0, 3)),
        ("gl2", (False, False, False, 1, 1)),
        ("sl3", (False, False, True, 0, 0)),
    ],
)
def test_check(cli, name, expected):
    result = cli.json("check", cli.file(matrix_file(sheared(ZOO[name], 1, 2))))
    assert (
        tuple(result[key] for key in ("solvable", "nilpotent", "semisimple", "center", "radical")) == expected
    )
    assert result["residual"] < 1e-10


def test_check_fails_on_wrong_equations(cli, monkeypatch):
    true_derive = checking.derive
    monkeypatch.setattr(
        checking, "derive", lambda *a, **k: (found := true_derive(*a, **k))._replace(rates=found.rates[::-1])
    )
    outcome = cli.run("check", "su3")
    assert outcome.status == 1 and "DO NOT agree" in outcome.out


@pytest.mark.parametrize("wrong_form", ["compact", "expanded"])
def test_check_fails_on_a_wrong_determinant_in_either_form(cli, monkeypatch, wrong_form):
    true_derive = checking.derive

    def derive(system, compact=False):
        found = true_derive(system, compact=compact)
        wrong = found.determinant._replace(exponent=-found.determinant.exponent)
        return found._replace(determinant=wrong) if compact == (wrong_form == "compact") else found

    monkeypatch.setattr(checking, "derive", derive)
    outcome = cli.run("check", "su3")
    assert outcome.status == 1 and "DO NOT agree" in outcome.out
