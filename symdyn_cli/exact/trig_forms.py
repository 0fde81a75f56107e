"""The shortest way to write products of sines and cosines: sin², multiple angles, tan and sec."""

from collections import Counter
from collections.abc import Callable
from functools import cache, lru_cache
from math import comb

from flint import fmpq

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Call
from symdyn_cli.exact.space import Atom

Factors = dict[Atom, int]
Term = tuple[fmpq, Factors]
# One way to write sin^a cos^b: terms (coefficient, {(function, multiple of the angle): power}).
Rewriting = list[tuple[fmpq, dict[tuple[str, int], int]]]

_WAVES = ("sin", "cos", "sinh", "cosh")


def _angle(atom: Atom) -> str:
    """Text shared by the sine and the cosine of one angle."""
    return atom.place[: atom.place.rindex(")") + 1] + atom.function[3:]


@lru_cache(maxsize=4096)
def _relative(wave: Atom, function: str, multiple: int) -> Atom:
    """Another function of a multiple of the angle of `wave`, as an atom for display."""
    assert isinstance(wave.expr, Call)
    function += wave.function[3:]
    angle = trees.total(trees.product([term], multiple) for term in trees.terms_of(wave.expr.arguments[0]))
    stem = wave.place[: wave.place.rindex(")")] + (f" {multiple})" if multiple > 1 else ")")
    place = stem + ("" if function.startswith(("sin", "tan")) else "~") + function
    return Atom(place, trees.call(function, angle), wave.symbols, function=function)


def with_multiple_angles(terms: list[Term]) -> list[Term]:
    """For each angle in turn, whichever of cos², sin² and cos 2x gives the fewest terms."""
    waves = {_angle(a): a for _, factors in terms for a in factors if a.function in _WAVES}
    for angle, wave in sorted(waves.items()):
        degrees = [_degrees(factors, angle) for _, factors in terms]
        divisor = (min(0, *(a for a, _ in degrees)), min(0, *(b for _, b in degrees)))
        if max(a + b for a, b in degrees) - sum(divisor) >= 2:
            forms = [terms, *(_rewritten(terms, wave, rule, divisor) for rule in (_in_sines, _in_harmonics))]
            terms = min(forms, key=lambda form: (len(form), sum(abs(k) for _, f in form for k in f.values())))
    return terms


def _degrees(factors: Factors, angle: str) -> tuple[int, int]:
    powers = {a.function[:3]: k for a, k in factors.items() if a.function in _WAVES and _angle(a) == angle}
    return powers.get("sin", 0), powers.get("cos", 0)


def _rewritten(
    terms: list[Term], wave: Atom, rule: Callable[[int, int, bool], Rewriting], divisor: tuple[int, int]
) -> list[Term]:
    """The rule is applied to what is left once the powers in `divisor` are set aside."""
    angle, hyperbolic = _angle(wave), wave.function.endswith("h")
    sums: dict[frozenset[tuple[Atom, int]], Term] = {}
    for coefficient, factors in terms:
        rest = {a: k for a, k in factors.items() if a.function not in _WAVES or _angle(a) != angle}
        sines, cosines = _degrees(factors, angle)
        for weight, powers in rule(sines - divisor[0], cosines - divisor[1], hyperbolic):
            whole = Counter(powers)
            whole.update({("sin", 1): divisor[0], ("cos", 1): divisor[1]})
            new = rest | {_relative(wave, *name): k for name, k in whole.items() if k}
            key = frozenset(new.items())
            sums[key] = (coefficient * weight + (sums[key][0] if key in sums else 0), new)
    return [term for term in sums.values() if term[0]]


@cache
def _in_sines(sines: int, cosines: int, hyperbolic: bool) -> Rewriting:
    sign, pairs = 1 if hyperbolic else -1, cosines // 2
    return [
        (fmpq(comb(pairs, k) * sign**k), {("sin", 1): sines + 2 * k, ("cos", 1): cosines % 2})
        for k in range(pairs + 1)
    ]


@cache
def _in_harmonics(sines: int, cosines: int, hyperbolic: bool) -> Rewriting:
    """Expand (z − 1/z)^sines (z + 1/z)^cosines, and pair each z^m with z^−m."""
    scale = fmpq(1 if hyperbolic else (-1) ** (sines // 2), 2 ** (sines + cosines))
    weights: dict[int, int] = {}
    for j in range(sines + 1):
        for k in range(cosines + 1):
            multiple = sines + cosines - 2 * (j + k)
            weights[multiple] = weights.get(multiple, 0) + (-1) ** j * comb(sines, j) * comb(cosines, k)
    function = "sin" if sines % 2 else "cos"
    return [
        (scale * weight * (2 if multiple else 1), {(function, multiple): 1} if multiple else {})
        for multiple, weight in weights.items()
        if multiple >= 0 and weight
    ]


def with_ratios(factors: Factors) -> Factors:
    """Write sin/cos as tan, and what is left of 1/cos as sec."""
    for cosine in [a for a, k in factors.items() if k < 0 and a.function in ("cos", "cosh")]:
        angle = _angle(cosine)
        sines, cosines = _degrees(factors, angle)
        tangents = max(0, min(sines, -cosines))
        powers = {"sin": sines - tangents, "tan": tangents, "sec": -cosines - tangents}
        factors = {a: k for a, k in factors.items() if a.function not in _WAVES or _angle(a) != angle}
        factors |= {_relative(cosine, name, 1): k for name, k in powers.items() if k}
    return factors
