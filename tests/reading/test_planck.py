"""The `hbar` key, and the note for a file that lacks it."""

import numpy as np
import pytest

from symdyn_cli import loads

PAIR = 'operators: {canonical: {"[x, p]": i hbar}}\nreal: [hbar, m]\n'


def test_the_key_divides_the_hamiltonian(cli):
    generators = "generators: [x^2, x p + p x, p^2]\n"
    with_key = cli.json("solve", cli.file(PAIR + generators + "hbar: hbar\nhamiltonian: p^2/(2 m) + x^2"))
    divided = cli.json("solve", cli.file(PAIR + generators + "hamiltonian: (p^2/(2 m) + x^2)/hbar"))
    assert with_key["equations"] == divided["equations"]


@pytest.mark.parametrize(
    ("rest", "has_note"),
    [
        ("hamiltonian: p^2/(2 m)", True),
        ("hamiltonian: sqrt(m/hbar) x + p^2", True),
        ("hamiltonian: p^2/(2 m hbar)", False),
        ("hamiltonian: hbar^-1 p^2", False),
        ("hamiltonian: p^2\nhbar: 1", False),
        ("hamiltonian: p^2\nequation: linear", False),
    ],
)
def test_the_note(cli, rest, has_note):
    assert ("hbar: hbar" in cli.run("solve", cli.file(PAIR + rest)).err) == has_note


@pytest.mark.parametrize("rest", ["hbar: 0", "hbar: t", "hbar: i", "hbar: x", "hbar: 2\nequation: linear"])
def test_what_hbar_cannot_be(cli, rest):
    cli.refuses("solve", cli.file(PAIR + "hamiltonian: p^2\n" + rest), saying="line 4")


@pytest.mark.parametrize("pair", ['"[x, p]": i/2', '"[p, x]": -i/2'])
def test_a_coherent_state_in_either_order_of_the_pair(pair):
    text = f"operators: {{canonical: {{{pair}}}}}\nhbar: 1/2\nhamiltonian: (p^2 + x^2)/2\n"
    run = loads(text + "evolve: {time: [0, 3], state: {x: coherent(1 + 2 i)}, observe: [x]}").evolve()
    assert np.abs(run.observables["x"] - np.cos(run.t) - 2 * np.sin(run.t)).max() < 1e-9
