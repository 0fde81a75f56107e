"""No closed form is shown without passing its check."""

from symdyn_cli.tasks import relations


def test_a_closed_form_that_fails_its_check_is_not_shown(cli, monkeypatch):
    true_form = relations.closed_form

    def swapped(system, exponent):
        form = true_form(system, exponent)
        return type(form)(form.values[::-1], form.regular[::-1], form.premises)

    monkeypatch.setattr(relations, "closed_form", swapped)
    assert cli.json("factorize", "su2")["solution"] is None
    assert cli.json("factorize", "su11")["solution"] is None
