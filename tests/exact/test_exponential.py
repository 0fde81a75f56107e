"""The exact exponential of a matrix, against SciPy's."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.linalg import expm
from truth import close

from symdyn_cli.exact.atoms import symbol, symbol_of
from symdyn_cli.exact.evaluate import evaluate
from symdyn_cli.exact.exponential import Exponential
from symdyn_cli.exact.linear import from_entries
from symdyn_cli.exact.roots import NoClosedRoots
from symdyn_cli.exact.scalar import scalar
from symdyn_cli.render.formulas.layout import layout


@given(
    st.integers(2, 4).flatmap(
        lambda n: st.lists(st.sampled_from([0, 0, 0, 1, -1, 2]), min_size=n * n, max_size=n * n)
    )
)
def test_the_exponential_of_an_integer_matrix(numbers):
    size, x = int(len(numbers) ** 0.5), symbol("x")
    matrix = np.reshape(numbers, (size, size))
    try:
        columns = Exponential(from_entries({at: scalar(int(v)) for at, v in np.ndenumerate(matrix) if v})).at(
            x
        )
    except NoClosedRoots:
        assume(False)
    found = np.eye(size, dtype=complex)
    for j, column in columns.items():
        found[:, j] = [
            evaluate(layout(column[i]), {symbol_of(x): 0.4 + 0.3j}) if i in column else 0 for i in range(size)
        ]
    close(found, expm((0.4 + 0.3j) * matrix))
