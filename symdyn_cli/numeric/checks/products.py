"""Products of exponentials: the closed forms that pass their tests, and what to fall back on."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto

from flint import acb

from symdyn_cli import limits
from symdyn_cli.errors import NotFound
from symdyn_cli.exact.balls import Balls, Sample, precision
from symdyn_cli.exact.linear import Vector
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.exact.trees import Symbol
from symdyn_cli.group.bch import combined
from symdyn_cli.group.factorize import factorized
from symdyn_cli.group.gates import exact_factorizations
from symdyn_cli.group.paths import ClosedForm, PathForm, at_end
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.numeric.checks.closed_forms import Checked, Identity
from symdyn_cli.numeric.checks.identities import gate_holds
from symdyn_cli.numeric.checks.matrices import PRECISIONS
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.weinorman.system import System


class Absence(Enum):
    """Why there are no Λ_n to show."""

    NOT_FOUND = auto()
    IMPOSSIBLE = auto()  # proved


Numbers = list[acb]


def factorization(system: System, exponent: Vector) -> Checked | Numbers | Absence:
    """The Λ_n with Π exp(Λ_n g_n) = exp X: in closed form, or else as numbers if X has no symbols."""
    algebra, vector = system.ordered(), system.by_position(exponent)
    test = None
    with suppress(NotFound):
        test = Identity(algebra, [vector], factorized(system, exponent), as_factors=True)
        if _is_obstructed(test.form):
            return Absence.IMPOSSIBLE
        return test.checked()
    if any(value.symbols for value in [*vector.values(), *algebra.constants]):
        return Absence.NOT_FOUND
    if test is not None:  # the form is singular at θ = 1, as at gimbal lock
        with suppress(NotFound):
            return _from_entries(algebra, vector)
        with suppress(NotFound):
            return test.limit()
    from symdyn_cli.numeric.charts.refinement import numerical_factorization

    with suppress(NotFound):
        return numerical_factorization(algebra, vector)
    return Absence.NOT_FOUND


def _is_obstructed(form: PathForm) -> bool:
    with suppress(ZeroDivisionError):
        return not all(at_end(form._replace(values=form.obstructions), {}).values)
    return False


def _from_entries(algebra: Algebra, exponent: Vector) -> Checked:
    """As for a gate, which needs no path from the identity. So the matrices must be the algebra's own."""
    size = algebra.space.matrix_size
    if size is None or size > limits.CHECK_MATRIX_SIZE:
        raise NotFound
    for gate in exact_factorizations(algebra, exponent):
        if gate_holds(algebra, gate):
            return Checked(ClosedForm(gate.coefficients, gate.coefficients, {}), None)
    raise NotFound


def closed_combination(system: System, a: Vector, b: Vector) -> Checked | None:
    """The components of Z with e^A e^B = e^Z, from the first closed form that passes."""
    for form in combined(system, a, b):
        with suppress(NotFound):
            found = Identity(system.algebra, [a, b], form, as_factors=False).checked()
            exponent = dict(enumerate(found.form.regular))
            if not leaves_unitary_group(system.algebra, [a, b], [exponent], found.form.definitions):
                return found
    return None


def leaves_unitary_group(
    algebra: Algebra, given: Sequence[Vector], found: Sequence[Vector], definitions: Mapping[Symbol, Scalar]
) -> bool:
    """Whether modes have anti-Hermitian exponents, and one of those found for their product is not so.

    Its exponential is then unbounded, and equals the product in finite matrices alone.
    """
    space = algebra.space
    if not isinstance(space, Operators) or not space.modes:
        return False

    def is_anti_hermitian(vector: Vector) -> bool:
        with precision(PRECISIONS[1]):
            balls, sums = Balls(Sample(0, 1e-30), definitions.items()), defaultdict[object, acb](acb)
            for n, value in vector.items():
                element, weight = algebra.elements[n], balls(value)
                for part, factor in ((element, weight), (space.adjoint(element), weight.conjugate())):
                    for key, entry in part.items():
                        sums[key] += factor * balls(entry)
            return all(total.contains(0) for total in sums.values())

    return all(map(is_anti_hermitian, given)) and not all(map(is_anti_hermitian, found))
