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
from symdyn_cli.group.recurring import recurring_candidates
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.numeric.checks.closed_forms import Checked, Flaw, Identity
from symdyn_cli.numeric.checks.identities import gate_holds, product_holds
from symdyn_cli.numeric.checks.matrices import PRECISIONS, GroupMatrices
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.weinorman.system import System


class Absence(Enum):
    """Why there are no Λ_n to show."""

    NOT_FOUND = auto()
    IMPOSSIBLE = auto()  # proved


Numbers = list[acb]


def factorization(system: System, exponents: Sequence[Vector]) -> Checked | Numbers | Absence:
    """The Λ_n with Π exp(Λ_n g_n) = Π exp X: in closed form, or else as numbers if there are no symbols."""
    if not system.is_plain:
        return _with_recurrence(system, exponents)
    algebra, vectors = system.ordered(), list(map(system.by_position, exponents))
    test = None
    with suppress(NotFound):
        test = Identity(algebra, vectors, factorized(system, exponents), as_factors=True)
        if _is_obstructed(test.form):
            return Absence.IMPOSSIBLE
        return test.checked()
    if any(
        value.symbols for value in [*(v for vector in vectors for v in vector.values()), *algebra.constants]
    ):
        return Absence.NOT_FOUND
    if test is not None:  # the form is singular at θ = 1, as at gimbal lock
        with suppress(NotFound):
            return _from_entries(algebra, vectors)
        with suppress(NotFound):
            return test.limit()
    from symdyn_cli.numeric.charts.refinement import numerical_factorization

    with suppress(NotFound):
        return numerical_factorization(algebra, vectors)
    return Absence.NOT_FOUND


def _with_recurrence(system: System, exponents: Sequence[Vector]) -> Checked | Absence:
    """No path leads there from Λ = 0, so stand-ins for the matrices leave the phase open."""
    with suppress(NotFound):
        matrices = GroupMatrices(system.algebra, range(len(system.algebra)))
        for form in recurring_candidates(system, exponents):
            if product_holds(matrices, system.order, form, exponents):
                return Checked(form, None if matrices.are_own else Flaw.PHASE)
    return Absence.NOT_FOUND


def _is_obstructed(form: PathForm) -> bool:
    with suppress(ZeroDivisionError):
        return not all(at_end(form._replace(values=form.obstructions), {}).values)
    return False


def _from_entries(algebra: Algebra, exponents: Sequence[Vector]) -> Checked:
    """As for a gate, which needs no path from the identity. So the matrices must be the algebra's own."""
    size = algebra.space.matrix_size
    if size is None or size > limits.CHECK_MATRIX_SIZE:
        raise NotFound
    for gate in exact_factorizations(algebra, exponents):
        if gate_holds(algebra, gate):
            return Checked(ClosedForm(gate.coefficients, gate.coefficients, {}), None)
    raise NotFound


def closed_combination(system: System, exponents: Sequence[Vector]) -> Checked | None:
    """The components of Z with e^A e^B ⋯ = e^Z, from the first closed form that passes."""
    for form in combined(system, exponents):
        with suppress(NotFound):
            found = Identity(system.algebra, exponents, form, as_factors=False).checked()
            exponent = dict(enumerate(found.form.regular))
            if not leaves_unitary_group(system.algebra, exponents, [exponent], found.form.definitions):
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
