"""The conditions on the Λ_n under which U is unitary.

With U = P Q, U†U = 1 reads P†P = (Q Q†)⁻¹. Cutting where both sides are simplest gives, for su(2), the
three constraints of the paper.
"""

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError
from symdyn_cli.exact.atoms import I, applied, atom_of
from symdyn_cli.exact.effort import effort
from symdyn_cli.exact.functions import conjugate, exp, replaced
from symdyn_cli.exact.linear import Matrix, Span, entries, subtracted
from symdyn_cli.exact.scalar import ONE, Scalar, add_up, of_atom, of_term
from symdyn_cli.exact.space import Atom
from symdyn_cli.exact.systems import is_unit
from symdyn_cli.lie.algebra import Algebra, mixed_matrices
from symdyn_cli.lie.representation import faithful_matrices
from symdyn_cli.weinorman.system import coordinate, exponential_of, positions_in, product_of


def unitarity_constraints(algebra: Algebra) -> list[Scalar]:
    """For an algebra numbered by position: expressions that all vanish exactly when U is unitary."""
    with effort(limits.WORK, "Writing the constraints", "Use a smaller algebra or a Cartan-Weyl basis."):
        matrices, adjoints, size = _with_adjoints(algebra)
        cut = _cut(algebra)
        factors, daggers = [], []
        for n, name in enumerate(algebra.names):
            value = coordinate(n) if n < cut else -coordinate(n)
            factors.append(exponential_of(matrices[n], name).at(value))
            daggers.append(exponential_of(adjoints[n], f"{name}†").at(conjugate(value)))
        left = product_of([*reversed(daggers[:cut]), *factors[:cut]], size)
        right = product_of([*daggers[cut:], *reversed(factors[cut:])], size)
        difference = subtracted(entries(left), entries(right))
        return _tidied([difference[at] for at in sorted(difference, key=lambda at: (at[0] != at[1], at))])


def _with_adjoints(algebra: Algebra) -> tuple[list[Matrix], list[Matrix], int]:
    ambient = algebra.ambient
    if not ambient.has_adjoints:
        hint = "Give the generators as matrices or operators."
        raise InputError("A structure table does not say what U† is.", hint)
    adjoints = [ambient.adjoint(element) for element in algebra.elements]
    if ambient.matrix_size is not None and ambient.matrix_size <= 1 << limits.MATRIX_QUBITS:
        return algebra.matrices(), list(map(ambient.matrix, adjoints)), ambient.matrix_size
    vectors = []
    for name, adjoint in zip(algebra.names, adjoints):
        if (vector := algebra.span.coordinates(adjoint)) is None:
            raise InputError(
                f"The adjoint of {name} is not in the algebra, so U† is not in the group.", "Add it."
            )
        vectors.append(vector)
    if (faithful := faithful_matrices(algebra)) is None:
        raise LimitError(
            "Constraints need matrices that see the algebra's centre, a limit that this one passes."
        )
    matrices, size = faithful
    return matrices, [mixed_matrices(matrices, vector) for vector in vectors], size


def _cut(algebra: Algebra) -> int:
    """After the diagonal generators if they stand in the middle, as in a Cartan-Weyl order."""
    diagonal = [
        n
        for n, element in enumerate(algebra.elements)
        if algebra.ambient.is_diagonal(element) and algebra.ad[n]
    ]
    in_a_row = diagonal and diagonal[-1] - diagonal[0] == len(diagonal) - 1
    return diagonal[-1] + 1 if in_a_row else (len(algebra) + 1) // 2


def _tidied(constraints: list[Scalar]) -> list[Scalar]:
    """Drop repeats and conjugates, write moduli and phases, and subtract where that shortens."""
    seen: Span[object] = Span()
    kept: list[Scalar] = []
    for constraint in constraints:
        if seen.add(_as_vector(_cleared(constraint))):
            seen.add(_as_vector(_cleared(conjugate(constraint))))
            kept.append(_polar(_cleared(constraint)))
    for k, constraint in enumerate(kept if len(kept) <= 40 else ()):
        for other in kept[k + 1 :]:
            shorter = [
                value for value in (constraint - other, constraint + other) if 0 < len(value) < len(kept[k])
            ]
            kept[k] = shorter[0] if shorter else kept[k]
    return kept


def _as_vector(value: Scalar) -> dict[object, Scalar]:
    return {monomial: ONE * coefficient for coefficient, monomial in value.terms()}


def _cleared(value: Scalar) -> Scalar:
    """Without denominators, and without exponentials that all terms share."""
    value = value.numerator
    for factor, k in value.common_monomial.factors()[1]:
        if is_unit(factor) and factor.symbols:
            value /= factor**k
    return value / value.num.leading_coefficient()


def _polar(value: Scalar) -> Scalar:
    """Write Λ Λ* as |Λ|², and exponentials through Re Λ and Im Λ."""

    def cartesian(atom: Atom) -> Scalar | None:
        if positions_in(atom.symbols):
            plain = atom.arguments[0] if atom.function == "conjugate" else of_atom(atom)
            sign = -1 if atom.function == "conjugate" else 1
            return applied("re", plain, real=True) + sign * I * applied("im", plain, real=True)
        return None

    terms = []
    for coefficient, monomial in value.terms():
        powers = {atom: k for atom, k in monomial if atom.function != "exp"}
        exponent = add_up(atom.arguments[0] * k for atom, k in monomial if atom.function == "exp")
        term = exp(replaced(exponent, cartesian))
        for atom in [atom for atom in powers if atom.function == "conjugate"]:
            partner = atom_of(atom.arguments[0])
            if pairs := min(powers[atom], powers.get(partner, 0)):
                powers[atom], powers[partner] = powers[atom] - pairs, powers[partner] - pairs
                term *= applied("Abs", atom.arguments[0], real=True) ** (2 * pairs)
        terms.append(term * of_term(coefficient, tuple(powers.items())))
    return _cleared(add_up(terms))
