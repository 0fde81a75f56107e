"""What a result takes as non-zero."""

from truth import Point


def test_a_parameter_that_keeps_the_generators_independent_is_assumed(cli):
    """The generators commute, so k is in no equation; but at k = 1 they are equal."""
    path = cli.file("parameters: [k]\ngenerators: [[[1, 0], [0, 1]], [[1, 0], [0, k]]]")
    result = cli.json("solve", path)
    (assumed,) = result["assumptions"]
    assert [Point(result, k=k)(assumed) == 0 for k in (0, 1, 2)] == [False, True, False]
    cli.refuses("solve", path, "--set", "k=1", saying="not linearly independent")
