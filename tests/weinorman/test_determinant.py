"""det ξ and its zeros."""

from symdyn_cli.exact.functions import apply
from symdyn_cli.weinorman.determinant import determinant_of
from symdyn_cli.weinorman.stages import StagedSolution
from symdyn_cli.weinorman.system import coordinate


def test_a_hidden_exponential_is_not_reported_as_having_zeros():
    x = coordinate(0)
    hidden = determinant_of(StagedSolution(factors=[apply("cosh", x) - apply("sinh", x)]))
    assert hidden[:3] == (-x, (), False)
