"""Normal ordering against explicit matrices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from truth import X, Y, Z, close, kron, lowering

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
    for value, monomial in space.monomials(element):
        term = value_of(value) * np.eye(size)
        for factor in plain_text(monomial).split():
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
