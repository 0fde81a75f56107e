"""Normal ordering against explicit matrices; closures, automatic orders and new bases."""

import numpy as np
import pytest
from algebra_zoo import SEEDS, ZOO, sheared, shuffled
from hypothesis import given
from hypothesis import strategies as st
from truth import (
    Point,
    X,
    Y,
    Z,
    ad_of_matrices,
    ad_of_table,
    assert_blocks,
    assert_equations,
    close,
    kron,
    lowering,
    matrix_file,
)  # fmt: skip

from symdyn_cli.exact.evaluate import value_of
from symdyn_cli.exact.printer import plain_text
from symdyn_cli.reading.algebra_file import read_file
from symdyn_cli.reading.documents.sources import Source
from symdyn_cli.reading.expressions.passes import read_expression
from symdyn_cli.reading.expressions.scope import model_scope

LEVELS, SAFE = 6, 3  # six ladder steps between states below SAFE never meet the cut-off
A, ONE, SIGMA = lowering(LEVELS), np.eye(2), lowering(2)
WORLDS = {
    "{bosons: [a, b]}": ({"a": kron(A, np.eye(LEVELS)), "b": kron(np.eye(LEVELS), A)}, [0, 1, 2, 6, 7, 12]),
    "{fermions: [c, d, f]}": (
        {"c": kron(SIGMA, ONE, ONE), "d": kron(Z, SIGMA, ONE), "f": kron(Z, Z, SIGMA)},
        range(8),
    ),
    "{qubits: 2}": (
        {f"{n}{k}": kron(*[ONE, p][:: 2 * k - 1]) for n, p in zip("XYZ", (X, Y, Z)) for k in (0, 1)},
        range(4),
    ),
    "{canonical: {'[x, p]': 2i}}": ({"x": A + A.T, "p": 1j * (A.T - A)}, range(SAFE)),
    "{canonical: {'[x, D]': -2}}": ({"x": A + A.T, "D": A - A.T}, range(SAFE)),
    "{bosons: [a], fermions: [c], qubits: 1}": (
        {"a": kron(A, ONE, ONE), "c": kron(np.eye(LEVELS), SIGMA, ONE), "X0": kron(np.eye(2 * LEVELS), X)}
        | {"Y0": kron(np.eye(2 * LEVELS), Y), "Z0": kron(np.eye(2 * LEVELS), Z)},
        range(4 * SAFE),
    ),
}


def as_matrix(element, space, matrices):
    """Read the element's normal-ordered words back, factor by factor."""
    size = len(next(iter(matrices.values())))
    result = np.zeros((size, size), complex)
    for key, value in element.items():
        term = value_of(value) * np.eye(size)
        for factor in plain_text(space.monomial(key)).split():
            name, _, power = factor.partition("^")
            base = np.eye(size) if name == "1" else matrices[name.rstrip("†")]
            term = term @ np.linalg.matrix_power(base.conj().T if "†" in name else base, int(power or 1))
        result += term
    return result


@pytest.mark.parametrize("world", WORLDS)
@given(data=st.data())
def test_normal_ordering(world, data):
    matrices, states = WORLDS[world]
    scope = model_scope(
        read_file(Source("test", "test", f"operators: {world}\nhamiltonian: 1".encode())).model, None
    )
    letters = st.lists(st.tuples(st.sampled_from(sorted(matrices)), st.booleans()), min_size=1, max_size=3)

    def drawn():
        factors = data.draw(letters)
        parts = [matrices[name].conj().T if dagger else matrices[name] for name, dagger in factors]
        return " ".join(name + "†" * dagger for name, dagger in factors), np.linalg.multi_dot(
            [*parts, np.eye(len(parts[0]))]
        )

    (left, a), (right, b) = drawn(), drawn()
    for text, expected in {
        f"({left}) ({right})": a @ b,
        f"[{left}, {right}]": a @ b - b @ a,
        f"dag(i {left} {right})": (1j * a @ b).conj().T,
    }.items():
        found = as_matrix(read_expression(text, scope).value, scope.space, matrices)
        close(found[np.ix_(states, states)], expected[np.ix_(states, states)])


def driven(cli, operators, terms):
    names = [f"u{k}(t)" for k in range(len(terms))]
    hamiltonian = " + ".join(f"{name} ({term})" for name, term in zip(names, terms))
    return cli.file(f"operators: {operators}\nreal: [{', '.join(names)}]\nhamiltonian: {hamiltonian}")


def chain(size):
    return [f"X{k} X{k + 1}" for k in range(size - 1)] + [f"Z{k}" for k in range(size)]


@pytest.mark.parametrize(
    ("operators", "terms", "factors", "dimension"),
    [
        ("{bosons: [a]}", ["a† a", "a^2 + h.c."], ["A1"], 4),
        ("{bosons: [a, b]}", ["a† b + h.c.", "a† a - b† b"], ["A1"], 3),
        ("{bosons: [a, b]}", ["a† a", "b† b", "a† a (b + b†)", "b + b†"], [], 8),
        ("{canonical: {'[x, p]': i}}", ["p^2", "x^2", "x"], ["A1"], 6),
        ("{canonical: {'[x, p]': i}}", ["p^2 + x^2", "x"], [], 4),
        ("{fermions: [c, d]}", ["c† d + h.c.", "c† c", "c + c†"], ["C2"], 11),
        ("{qubits: 2}", ["X0", "Y0", "X1", "Y1", "Z0 Z1"], ["A3"], 15),
        ("{qubits: 4}", chain(4), ["D4"], 28),
        ("{qubits: 3}", ["Z0 Z1 + Z1 Z2 + Z2 Z0", "X0 + X1 + X2"], ["A1", "A1"], 8),
        (
            "{qubits: 4}",
            [f"X{k} X{k + 1} + Y{k} Y{k + 1} + Z{k} Z{k + 1}" for k in range(3)],
            ["A2", "A1"],
            12,
        ),
        ("{qubits: 1, bosons: [a]}", ["a† a", "Z0 (a + a†)", "Z0"], [], 5),
    ],
)
def test_a_closure_decouples(cli, operators, terms, factors, dimension):
    path = driven(cli, operators, terms)
    result, checked = cli.json("solve", path), cli.json("check", path)
    assert (checked["dimension"], checked["factors"]) == (dimension, factors)
    assert "nonlinear" not in {block["kind"] for block in result["blocks"]}
    assert "never vanishes" in cli("show", path, "det")
    assert_blocks(result, t=0.3, **{f"u{k}": lambda t, k=k: np.cos(k + t) for k in range(len(terms))})


@pytest.mark.parametrize(
    ("hamiltonian", "dimension"),
    [
        ("f X0 + f Z0", 1),
        ("f X0 + 2 f Z0 + Y0/f", 3),
        ("(1 + f) X0 + (2 + 2 f) Z0", 1),
        ("X0/(1 + f) + (1 - f/(1 + f)) Z0", 1),
        ("f X0 + pi f Z0", 1),
    ],
)
def test_only_independent_coefficients_split_the_hamiltonian(cli, hamiltonian, dimension):
    path = cli.file(f"operators: {{qubits: 1}}\nreal: [f]\nhamiltonian: {hamiltonian}")
    assert len(cli.json("solve", path)["generators"]) == dimension


def test_the_papers_table_from_operators(cli):
    generators = "[a†^2, b†^2, a† b†, a† b, a b†, a† a, b† b, a^2, b^2, a b, 1]"
    path = cli.file(f"operators: {{bosons: [a, b]}}\ngenerators: {generators}")
    assert cli.json("show", path, "table")["table"] == cli.json("show", "osc", "table")["table"]


def test_closures_that_are_refused(cli):
    cli.refuses(
        "solve",
        driven(cli, "{bosons: [a]}", ["a†^2 a^2", "a + a†"]),
        status=3,
        saying=["does not close", "a†^"],
    )
    cli.refuses("solve", "osc-general", "--max-dimension", "12", status=3, saying="--max-dimension")
    cli.refuses(
        "solve",
        cli.file("operators: {bosons: [a]}\ngenerators: {P: a†^2, M: a^2}"),
        saying="needs a† a + 1/2",
    )


def test_a_closure_without_an_exact_basis_says_so(cli):
    ring = [" + ".join(f"Z{k} Z{(k + 1) % 7}" for k in range(7)), " + ".join(f"X{k}" for k in range(7))]
    assert "kept as generated" in cli.run("show", driven(cli, "{qubits: 7}", ring), "generators").err


def test_couplings_may_be_named_like_generators(cli):
    path = cli.file("operators: {bosons: [a]}\nreal: [g1, g2]\nhamiltonian: g1 a† a + g2 (a + a†)")
    assert cli.json("solve", path)["generators"] == ["G1", "G2", "G3", "G4"]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", ["su(4)", "gl(3)", "so(7)", "so(8)", "sp(6)", "osc", "osc-general"])
def test_automatic_order_undoes_a_shuffle(cli, family, seed):
    shown = cli.json("show", family, "table")
    names = [f"g{k}" for k in shuffled(len(shown["generators"]), seed).split(",")]
    entries = ", ".join(f"[g{i}, g{j}, g{k}, '{value}']" for i, j, k, value in shown["table"])
    path = cli.file(f"generators: [{', '.join(names)}]\nstructure_constants: [{entries}]\norder: auto")
    assert "nonlinear" not in {block["kind"] for block in cli.json("solve", path, "--compact")["blocks"]}
    assert "never vanishes" in cli("show", path, "det")


def test_automatic_order_says_when_there_is_none(cli):
    assert "symdyn basis" in cli.run("solve", "pauli", "--order", "auto").err


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ZOO)
def test_a_new_basis_decouples(cli, name, seed):
    matrices = sheared(ZOO[name], seed, shears=2 + seed % 4)
    found = cli.json("basis", cli.file(matrix_file(matrices)), "--save", "new.yaml")
    result = cli.json("solve", "new.yaml")
    assert_equations(result, ad_of_matrices(np.tensordot(Point(found)(found["change"]), matrices, 1)))
    assert "nonlinear" not in {block["kind"] for block in result["blocks"]}
    assert "never vanishes" in cli("show", "new.yaml", "det")


@pytest.mark.parametrize("target", ["new.yaml", "new.toml"])
def test_a_new_basis_carries_the_physics_over(cli, target):
    extra = "real: [w]\nhamiltonian: w Jz + cos(t) Jx\n"
    extra += "evolve: {time: [0, 2], values: {w: 1}, state: {Jz: 1/2}, observe: [Jy]}"
    path = cli.file(cli("examples", "lorentz") + extra)
    cli("basis", path, "--save", target)
    close(*(cli.json("evolve", file)["observables"]["Jy"] for file in (path, target)), 1e-8)


def test_a_new_basis_when_i_is_a_parameter(cli):
    path = cli.file("operators: {qubits: 1}\nparameters: [i, I]\nhamiltonian: i X0 + I Z0")
    cli("basis", path, "--save", "new.yaml")
    assert cli.json("solve", "new.yaml")["equations"] == cli.json("solve", path)["equations"]


def test_a_new_basis_with_symbolic_constants(cli):
    path = cli.file(
        "parameters: [k]\ngenerators: [A, B, C]\ncommutators: {'A, B': k C, 'B, C': A, 'C, A': B}"
    )
    found = cli.json("basis", path, "--save", "new.yaml")
    change, ad = Point(found, k=1.7)(found["change"]), ad_of_table(cli.json("show", path, "table"), k=1.7)
    assert_equations(cli.json("solve", "new.yaml"), ad_of_matrices(np.tensordot(change, ad, 1)), k=1.7)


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
    from symdyn_cli.tasks import checking

    true_derive = checking.derive
    monkeypatch.setattr(
        checking, "derive", lambda *a, **k: (found := true_derive(*a, **k))._replace(rates=found.rates[::-1])
    )
    outcome = cli.run("check", "su3")
    assert outcome.status == 1 and "DO NOT agree" in outcome.out
