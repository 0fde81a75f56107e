"""Files as people save them."""

import io
import sys

import pytest
from cases import SU11

from symdyn_cli.reading.documents.sources import examples

SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace("\n    ", "\n\t\t").replace("\n  ", "\n\t"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "true minus": lambda text: text.replace(" - ", " − ").replace(" -1", " −1"),
    "capitals": lambda text: text.replace("\nname", "\nName").replace("\ngenerators", "\nGENERATORS"),
    "curly quotes": lambda text: "".join(p + "“”"[k % 2] for k, p in enumerate(text.split('"')))[:-1],
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_examples_as_people_save_them(cli, form):
    for name in ["su11", "pauli", "osc", "fokker-planck", "rabi", "bcs", "rank-one"]:
        path = examples()[name]
        changed = cli.file(SAVED_AS[form](path.read_text("utf-8")), path.name)
        result = cli("solve", changed)
        assert result == cli("solve", name)


def test_cp1252_is_read_with_a_note(cli):
    outcome = cli.run("solve", cli.file(SU11.encode("cp1252")))
    assert outcome.out.startswith("Álgebra") and "Windows-1252" in outcome.err


def test_standard_input(cli, monkeypatch):
    expected = cli("solve", "su11")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(examples()["su11"].read_bytes())))
    assert cli("solve", "-") == expected


def test_toml_mistakes_are_named(cli):
    text = examples()["su11"].read_text("utf-8")
    cli.refuses("solve", cli.file(text.replace('"2 K0"', '"2 KO"'), "a.toml"), saying=["line 8", "'K0'"])
    cli.refuses("solve", cli.file(text.replace('"2 K0"', "2 K0"), "a.toml"), saying=["line 8", '= "2 K0"'])
