"""Tables of commutators and of structure constants."""

import pytest


@pytest.mark.parametrize(
    ("table", "saying"),
    [
        ("commutators: {'A, A': B}", "not antisymmetric: [A, A] = B"),
        ("structure_constants: [[1, 1, 2, 1]]", "not antisymmetric: [A, A] = B"),
        ("structure_constants: [[1, 2, 2, 1], [2, 1, 2, 1]]", "not antisymmetric"),
        ("structure_constants: [[1, 2, 2, 1], [1, 2, 2, 3]]", "[1, 2, 2] is repeated"),
        ("commutators: {'A, 1': B}", "1 is the identity"),
    ],
)
def test_a_table_that_contradicts_itself_is_refused(cli, table, saying):
    cli.refuses("solve", cli.file(f"generators: [A, B, 1]\n{table}"), saying=saying)
