"""Files as people save and type them, mistakes, and limits."""

import io
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from truth import Point, close

from symdyn_cli import loads
from symdyn_cli.errors import SymdynError
from symdyn_cli.reading.algebra_file import KEYS
from symdyn_cli.reading.documents.sources import examples
from symdyn_cli.render.data.algebra_files import toml_text, yaml_text

SU11 = """name: Álgebra
parameters: [w, f(t)]
generators: [Kp, K0, Km]
commutators:
  [K0, Kp]: Kp
  [K0, Km]: -Km
  "Km, Kp": 2*K0
hamiltonian: w^2 K0 + f(t) (Kp + Km)
"""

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


@pytest.mark.parametrize("name", [name for name in examples() if name != "gell-mann"])
def test_every_example_survives_both_formats(cli, name):
    expected = cli("solve", name)
    cli("reorder", name, "--order", "...", "--save", "a.toml")
    cli("reorder", "a.toml", "--order", "...", "--save", "b.yaml")
    assert cli("solve", "a.toml") == cli("solve", "b.yaml") == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2*K0", "2K0"), ("2*K0", "2.0 · K0"), ("2*K0", "√4 × K₀"), ("2*K0", "4/2 K0"), ("2*K0", "-2i^2 K0"),
        ("2*K0", "-2j*1j K0"), ("2*K0", "exp(log(2)) K0"), ("2*K0", "4 cos(pi/3) K0"), ("2*K0", "4·½ K0"),
        ("w^2", "w²"), ("w^2", "w**2"), ("w^2", "w^{2}"), ("w^2", "1/w^-2"), ("f(t) (", "f ("),
        ("-Km", "–Km"),
        ('"Km, Kp"', '"[Km,Kp]"'), ('"Km, Kp"', "‘Km, Kp’"), ("[Kp, K0, Km]", "Kp, K0, Km"),
        ("w^2 K0", "w^2/2 [Km, Kp]"), ("name", "---\nname"),
    ],
)  # fmt: skip
def test_spellings(cli, old, new):
    assert cli("solve", cli.file(SU11.replace(old, new))) == cli("solve", cli.file(SU11))


def test_cp1252_is_read_with_a_note(cli):
    outcome = cli.run("solve", cli.file(SU11.encode("cp1252")))
    assert outcome.out.startswith("Álgebra") and "Windows-1252" in outcome.err


@pytest.mark.parametrize(
    ("name", "in_json"),
    [
        ("E", "E"), ("N", "N"), ("gamma", "gamma"), ("no", "no"), ("ω", "ω"), ("lambda", "lambda_"),
        ("I", "I_"),
        ("pi", "pi_"), ("eta1", "eta1_"), ("sin", "sin_"), ("t", "t_"), ("g+", "g_plus"),
    ],
)  # fmt: skip
def test_any_name_may_be_a_parameter(cli, name, in_json):
    text = SU11.replace("[w,", f"[{name},").replace("w^2", f"{name}^2")
    result = cli.json("solve", cli.file(text), "--set", "f=0")
    close(Point(result, Lambda=[0, 0, 0], **{in_json: 3})(result["equations"]), [0, 9, 0])


def test_a_generator_may_look_like_an_exponent(cli):
    path = cli.file("generators: [e1, e2, e3]\ncommutators: {'e1, e2': 2e3}")
    assert cli.json("show", path, "table")["table"] == [[1, 2, 3, "2"]]


def test_standard_input(cli, monkeypatch):
    expected = cli("solve", "su11")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(examples()["su11"].read_bytes())))
    assert cli("solve", "-") == expected


@pytest.mark.parametrize(
    ("old", "new", "saying"),
    [
        ("2*K0", "2*KO", ["line 7", "'KO'", "'K0'"]),
        ("2*K0", "2*K01", ["'K01' is not declared"]),
        ("2*K0", "K0*K0", ["not linear"]),
        ("2*K0", "2,5 K0", ["decimal comma", "2.5 K0"]),
        ("2*K0", "2 000 K0", ["between two numbers"]),
        ("2*K0", "4/2K0", ["ambiguous", "4/(2 K0)", "4/2 K0"]),
        ("2*K0", "K0/(w - w)", ["zero"]),
        ("2*K0", "2 K0 + 1", ["generator named 1"]),
        ("2*K0", "f(t) K0", ["cannot depend on time"]),
        ("2*K0", "2*Kp", ["Jacobi", "Kp, K0 and Km"]),
        ("2*K0", "2*K0\n  [Kp, Km]: 2*K0", ["not antisymmetric"]),
        ("2*K0", "2*K0\n  [Km, Kp]: 2*K0", ["repeated", "line 7"]),
        ("2*K0", "(2 K0", ["Expected ')'"]),
        ("-Km", "- Km", ['[K0, Km]: "- Km"']),
        ("[K0, Kp]: Kp", "[K0, Kp]:Kp", ["space after the colon", "[K0, Kp]: Kp"]),
        ("w^2 K0", "[Km, Kp] w", ['hamiltonian: "[Km, Kp] w']),
        ("w^2", "w(t)", ["not a function of time"]),
        ("w^2", "f'(t)", ["derivative"]),
        ("w^2", "f(2 t)", ["no other argument"]),
        ("w^2", "e^w", ["exp(x)"]),
        ("w^2", "w* w", ["conjugate or a product"]),
        ("w^2", "w†2", ["digit follows a dagger"]),
        ("w^2", "1½", ["mixed number"]),
        ("(Kp + Km)", "(Kp + h.c.)", ["adjoint"]),
        ("commutators", "comutators", ["line 4", "'commutators'"]),
        ("name:", "Hamiltonian: K0\nname:", ["repeated"]),
        ("[w, f(t)]", "{w: f, f(t): w}", ["themselves"]),
        ("[w, f(t)]", "[w, f(t), K0]", ["Rename one"]),
        ("[w, f(t)]", "{f(t): , w: 2i}\nreal: [w]", ["w is real"]),
        ("name:", "order: [Kp, Km]\nname:", ["leaves out K0"]),
        ("name:", "family: su(2)\nname:", ["one way only"]),
        ("name:", "latex: {w: '\\hat{'}\nname:", ["LaTeX for w"]),
    ],
)
def test_mistakes_are_named(cli, old, new, saying):
    cli.refuses("solve", cli.file(SU11.replace(old, new)), saying=saying)


def test_toml_mistakes_are_named(cli):
    text = examples()["su11"].read_text("utf-8")
    cli.refuses("solve", cli.file(text.replace('"2 K0"', '"2 KO"'), "a.toml"), saying=["line 8", "'K0'"])
    cli.refuses("solve", cli.file(text.replace('"2 K0"', "2 K0"), "a.toml"), saying=["line 8", '= "2 K0"'])


def test_rounded_decimals_get_their_exact_form(cli):
    spin_one = "[[0, R, 0], [R, 0, R], [0, R, 0]], [[0, -R i, 0], [R i, 0, -R i], [0, R i, 0]], "
    spin_one += "[[1, 0, 0], [0, 0, 0], [0, 0, -1]]"
    lopsided = spin_one.replace("R", "0.70711", 2).replace("R", "1/sqrt(2) ")
    cli.refuses("solve", cli.file(f"generators: [{lopsided}]"), saying=["by a hair", "sqrt(2)/2 for 0.70711"])


def test_a_mistyped_generator_in_an_option_is_no_new_symbol(cli):
    cli.refuses("factorize", "osc", "--exponent", "r (g3 - g100)", saying="'g100'")
    cli.refuses("commutator", "su11", "[K0, Kz]", saying="'Kz'")
    cli.refuses("transform", "parametric", "ad", "--heisenberg", saying="'ad'")
    cli.refuses("transform", "su2", "Jz", "--by", "Sqrt(2) J+", saying="'sqrt'")
    cli.refuses("transform", "su2", "Jz", "--by", "e^(i phi) J+", saying="exp(x)")


def test_saving_an_order_keeps_the_comments_and_what_set_fixes(cli, tmp_path):
    cli("reorder", "su11", "--order", "3,2,1", "--save", "a.toml")
    cli("reorder", "su2", "--order", "J-,...", "--save", "b.yaml")
    assert "# The algebra of squeezing" in (tmp_path / "a.toml").read_text("utf-8")
    assert (tmp_path / "b.yaml").read_text("utf-8") == cli("examples", "su2") + "order: [J-, J+, Jz]\n"
    text = cli("reorder", "rank-one", "--order", "2,1,3", "--set", "epsilon=-1", "--save", "c.yaml")
    assert cli("solve", "c.yaml") == text


BOMB = "name: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"k{k}: &a{k + 1} [{f'*a{k}, ' * 9}x]\n" for k in range(9)
)


@pytest.mark.parametrize(
    "text",
    [
        SU11.replace("2*K0", "(" * 5000 + "K0" + ")" * 5000),
        SU11.replace("2*K0", "2" + "^1" * 5000),
        SU11.replace("2*K0", "9^9^9 K0"),
        SU11.replace("2*K0", "(9^999)^999 K0"),
        SU11.replace("2*K0", "1e99999 K0"),
        "name: " + "[" * 100_000,
        "name: a\n" + "#" * 2_000_001,
        BOMB,
        "family: su(9999)",
        "generators: 99999",
        "operators: {qubits: 99999}\nhamiltonian: Z0",
        "family: su(2)\nhamiltonian: g2\nevolve: {time: [0, 1], points: 99999999}",
    ],
    ids=[
        "brackets",
        "powers",
        "tower",
        "digits",
        "exponent",
        "yaml",
        "size",
        "aliases",
        "family",
        "table",
        "qubits",
        "points",
    ],
)
def test_limits(cli, text):
    cli.refuses("evolve" if "evolve" in text else "solve", cli.file(text), status=3, saying="limit")


def test_too_many_terms_point_to_compact(cli, monkeypatch):
    monkeypatch.setattr("symdyn_cli.limits.TERMS", 1000)
    cli.refuses("solve", "su(8)", status=3, saying="--compact")


CALLS = ["exp(", "log(", "sqrt(", "sin(", "tan(", "sech(", "abs(", "erf(", "step(", "conj(", "dag(", "asin("]
PIECES = [
    *"abcxpwti0123+-*/^()[]{},†'²√·.:\\   ",
    "f(t)",
    "pi",
    "X0",
    "Z0",
    "0.5",
    "1e3",
    "2j",
    "h.c.",
    *CALLS,
]
LEAVES = st.sampled_from(
    ["a", "a†", "c", "x", "p", "X0", "w", "f(t)", "t", "i", "pi", "0", "1", "2", "1/2", "-3", "sqrt(2)"]
)
TREES = st.recursive(
    LEAVES,
    lambda parts: (
        st.builds("({}){}({})".format, parts, st.sampled_from([" + ", " - ", " ", "/", "^"]), parts)
        | st.builds(
            "{}{})".format,
            st.sampled_from(CALLS),
            parts,
        )
        | st.builds("[{}, {}]".format, parts, parts)
    ),
    max_leaves=6,
)


def survives(text):
    """A result or a refusal; any other exception fails the test."""
    try:
        model = loads(text, max_dimension=20)
        return repr(model.solve()) + model.solve().latex()
    except SymdynError as error:
        return str(error)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | TREES | st.text(max_size=12))
def test_fuzzed_expressions(expression):
    operators = {"bosons": ["a", "b"], "fermions": ["c"], "qubits": "1", "canonical": {"[x, p]": "i"}}
    assert survives(
        yaml_text({"operators": operators, "parameters": ["w", "f(t)"], "hamiltonian": expression})
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.sampled_from(["su2", "su11", "rank-one", "bcs", "su3", "fokker-planck"]), st.data())
def test_fuzzed_files(name, data):
    text = examples()[name].read_text("utf-8")
    for _ in range(data.draw(st.integers(1, 3))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 6))
        text = text[:at] + data.draw(st.text("[]{}:,-&*!|>\"'#=\n\t 01a²\0", max_size=3)) + text[at + cut :]
    assert survives(text)


WORDS = st.sampled_from(
    ["g1", "a", "1", "2", "0", "w", "su(2)", "auto", "...", "g1, g2", "bosons", "qubits", "²", "linear"]
)
VALUES = st.recursive(
    WORDS, lambda v: st.lists(v, max_size=4) | st.dictionaries(WORDS, v, max_size=2), max_leaves=6
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    st.dictionaries(st.sampled_from(KEYS), VALUES, max_size=4),
    st.sampled_from([yaml_text, toml_text]),
)
def test_fuzzed_structure(data, writer):
    assert survives(writer({"generators": "2"} | data))
