"""Z with e^A e^B = e^Z: in closed form where one is known, else the Baker-Campbell-Hausdorff series."""

from collections.abc import Iterator
from math import factorial
from typing import NamedTuple

from flint import fmpq

from symdyn_cli import limits
from symdyn_cli.errors import LimitError, NotFound, Remedy
from symdyn_cli.exact.atoms import HALF, applied
from symdyn_cli.exact.effort import attempt, effort
from symdyn_cli.exact.functions import apply, exp
from symdyn_cli.exact.harmonics import as_exponentials, as_real_waves
from symdyn_cli.exact.linear import Span, Vector, added, combination, scaled, subtracted
from symdyn_cli.exact.radicals import any_sqrt
from symdyn_cli.exact.scalar import ONE, ZERO, Scalar, scalar
from symdyn_cli.exact.trees import Role
from symdyn_cli.group.transforms import Combination, lie_combination
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.weinorman.definitions import Definitions
from symdyn_cli.weinorman.system import System, check_terms

DEFAULT_DEGREE = 4
_LOWER = (Remedy.LOWER_DEGREE, Remedy.FIX_PARAMETERS)


class Combined(NamedTuple):
    """Z with e^A e^B = e^Z."""

    exponent: Combination
    degree: int | None  # where the series is cut; None for a closed form


def closed_forms(system: System, a: Vector, b: Vector) -> Iterator[Combined]:
    """Candidates for Z with e^A e^B = e^Z, which must be checked before they are shown."""
    for method in (_closed_commutator, _rank_one, _nilpotent):
        definitions = Definitions(system.taken)
        try:
            with attempt(limits.BCH_WORK):
                exponent = method(system.algebra, a, b, definitions)
        except (NotFound, ZeroDivisionError):  # at e^u = e^v, for one, the formula has a pole
            continue
        if exponent is not None:
            yield Combined(lie_combination(system.algebra, exponent, definitions), None)


def series(system: System, a: Vector, b: Vector, degree: int) -> Combined:
    """Z = A + B + [A, B]/2 + …, through the terms of this degree in A and B."""
    if degree > limits.SERIES_DEGREE:
        raise LimitError(f"Degree {degree} is past the limit of {limits.SERIES_DEGREE}.", _LOWER)
    with effort(limits.WORK, f"The series to degree {degree}", _LOWER):
        return Combined(lie_combination(system.algebra, _series(system.algebra, a, b, degree)), degree)


def _series(algebra: Algebra, a: Vector, b: Vector, degree: int) -> Vector:
    """Varadarajan's recursion, with nested[j, n] the sum of all [Z_k1, … [Z_kj, A + B]] of weight n."""
    parts = {1: added(a, b)}
    nested = {(0, 0): parts[1]}
    for n in range(1, degree):
        for j in range(1, n + 1):
            nested[j, n] = added(
                *(algebra.bracket(parts[k], nested.get((j - 1, n - k), {})) for k in range(1, n + 1))
            )
        terms = [(HALF, algebra.bracket(subtracted(a, b), parts[n]))]
        terms += [(scalar(fmpq.bernoulli(j) / factorial(j)), nested[j, n]) for j in range(2, n + 1, 2)]
        parts[n + 1] = scaled(combination(terms), fmpq(1, n + 1))
        check_terms(parts[n + 1].values(), _LOWER)
    return added(*parts.values())


def _nilpotent(algebra: Algebra, a: Vector, b: Vector, definitions: Definitions) -> Vector | None:
    """The series ends if the commutators of some length all vanish."""
    layer = [a, b]
    seen = Span(layer)
    for length in range(1, len(algebra) + 1):
        layer = Span(algebra.bracket(x, y) for x in (a, b) for y in layer).vectors
        if not layer:
            return _series(algebra, a, b, length)
        # In a nilpotent algebra the longest commutators lie inside the shorter ones only at the very end.
        if not sum(map(seen.add, layer)) and length > len(seen):
            break
    return None


def _multiple(vector: Vector, of: Vector) -> Scalar | None:
    weights = Span([of]).coordinates(vector)
    return None if weights is None else weights.get(0, ZERO)


def _closed_commutator(algebra: Algebra, a: Vector, b: Vector, definitions: Definitions) -> Vector | None:
    """[A, B] = u A + v B + c gives Z = A + B + f(u, v) [A, B] (Van Brunt and Visser, arXiv:1501.02506)."""
    w = algebra.bracket(a, b)
    u, v = _multiple(algebra.bracket(w, b), w), _multiple(algebra.bracket(a, w), w)
    if u is None or v is None:
        return None
    if not u and not v:
        f = HALF
    elif u == v:
        f = (exp(u) - 1 - u) / (u * u)
    elif not u or not v:
        f = 1 / (1 - exp(-u - v)) - 1 / (u + v)
    else:
        f = ((u - v) * exp(u + v) - u * exp(u) + v * exp(v)) / (u * v * (exp(u) - exp(v)))
    if f.symbols and len(w) > 1:
        f = definitions.define(definitions.free_name("f", "phi"), as_real_waves(f))
    return combination([(ONE, a), (ONE, b), (f, w)])


def _rank_one(algebra: Algebra, a: Vector, b: Vector, definitions: Definitions) -> Vector | None:
    """As 2×2 matrices X Y = (X, Y) + [X, Y]/2, so e^X = cosh ν + X sinh ν / ν with ν² = (X, X)."""
    w = algebra.bracket(a, b)
    aw, bw = algebra.bracket(a, w), algebra.bracket(b, w)
    # With A′ and B′ the parts outside the centre: [A, W] = 4(α B′ − β A′) and [B, W] = 4(β B′ − γ A′).
    images = [algebra.bracket(x, y) for x, y in ((a, aw), (a, bw), (b, bw))]
    alpha, beta, gamma = (_multiple(scaled(image, fmpq(1, 4)), w) for image in images)
    if alpha is None or beta is None or gamma is None:
        return None
    if gram := 4 * (alpha * gamma - beta * beta):
        a_part = combination([(beta / gram, aw), (-alpha / gram, bw)])
        b_part = combination([(gamma / gram, aw), (-beta / gram, bw)])
    else:
        return None
    centrals = [subtracted(a, a_part), subtracted(b, b_part)]
    if any(algebra.bracket(z, x) for z in centrals for x in (a, b)):
        return None
    stem = definitions.free_name("nu", "mu")
    (cosh_a, sinhc_a), (cosh_b, sinhc_b) = (
        _halves(alpha, f"{stem}1", definitions),
        _halves(gamma, f"{stem}2", definitions),
    )
    nu = apply("acosh", cosh_a * cosh_b + beta * sinhc_a * sinhc_b)
    if any(atom.function == "acosh" for atom in nu.atoms):
        scale = definitions.define(
            definitions.free_name("f", "phi"), 1 / applied("sinhc", definitions.define(stem, nu))
        )
    else:
        scale = nu / apply("sinh", nu) if nu else ONE
    inner = combination([(sinhc_a * cosh_b, a_part), (cosh_a * sinhc_b, b_part), (sinhc_a * sinhc_b / 2, w)])
    return added(*centrals, {k: _shorter(value) * scale for k, value in inner.items()})


def _halves(square: Scalar, name: str, definitions: Definitions) -> tuple[Scalar, Scalar]:
    """cosh ν and sinh ν / ν."""
    if not square:
        return ONE, ONE
    nu = definitions.root(name, any_sqrt(square))
    is_named = any(own.role == Role.DEFINITION for own in nu.symbols)
    return apply("cosh", nu), apply("sinhc", nu) if is_named else apply("sinh", nu) / nu


def _shorter(value: Scalar) -> Scalar:
    """cosh x + sinh x is exp x."""
    for factor, k in value.factors()[1]:
        if len(factor) == 2 and len(single := as_exponentials(factor)) == 1:
            value *= (single / factor) ** k
    return value
