"""The order and the brackets of a sum of terms."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable

from flint import fmpq

from symdyn_cli.exact import expr as trees
from symdyn_cli.exact.expr import Expr, Role, Symbol
from symdyn_cli.exact.scalar import common_divisor
from symdyn_cli.exact.space import Atom
from symdyn_cli.exact.trig_forms import Factors, Term


def arranged(terms: list[Term], focus: Collection[Symbol]) -> Expr:
    """The top level: by powers of the focus, highest first, then by exponential."""

    def own(factors: Factors) -> tuple[int, int, list[tuple[str, int]]]:
        powers = sorted((atom.place, -k) for atom, k in factors.items() if is_among(atom, focus))
        return sum(k for _, k in powers), len(powers), powers

    groups = _partition(terms, lambda factors: str(own(factors)))
    if len(groups) > 1 or own(terms[0][1])[0]:
        groups.sort(key=lambda group: own(group[0][1]))
        return trees.total(_factored(group) if own(group[0][1])[0] else _nested(group) for group in groups)
    if _shared(terms):
        return _factored(terms)
    content = _content(terms)
    if abs(content) != 1 and len(terms) > 1 and all(abs(c) == abs(content) for c, _ in terms):
        return _factored(terms)
    return _nested(terms)


def _term(coefficient: fmpq, factors: Factors, *inner: Expr) -> Expr:
    """A product in reading order, with `inner` just before the exponential."""
    ordered = sorted(factors.items(), key=lambda item: item[0].place)
    cut = len(ordered) - bool(ordered and ordered[-1][0].function == "exp")
    written = [trees.power(atom.expr, k) for atom, k in ordered]
    return trees.product([*written[:cut], *inner, *written[cut:]], coefficient)


def is_among(atom: Atom, symbols: Collection[Symbol]) -> bool:
    return isinstance(atom.expr, Symbol) and atom.expr in symbols


def _partition(terms: list[Term], label: Callable[[Factors], Hashable]) -> list[list[Term]]:
    groups: dict[Hashable, list[Term]] = {}
    for term in terms:
        groups.setdefault(label(term[1]), []).append(term)
    return list(groups.values())


def _shared(terms: list[Term]) -> Factors:
    """The lowest power of each atom that all terms have; for a divisor, that clears it from all."""
    shared = terms[0][1]
    for _, factors in terms[1:]:
        shared = {
            atom: min(k, factors[atom], key=abs if atom.function else int)
            for atom, k in shared.items()
            if factors.get(atom, 0) * k > 0
        }
    return shared


def _content(terms: list[Term]) -> fmpq:
    size = common_divisor([c for c, _ in terms])
    return -size if all(c < 0 for c, _ in terms) else size


def _factored(terms: list[Term]) -> Expr:
    """What the terms share, times the sum of what is left."""
    if len(terms) == 1:
        return _term(*terms[0])
    shared, content = _shared(terms), _content(terms)
    rest = [
        (c / content, {atom: left for atom, k in factors.items() if (left := k - shared.get(atom, 0))})
        for c, factors in terms
    ]
    return _term(content, shared, positive_first(_nested(rest)))


def _nested(terms: list[Term]) -> Expr:
    """Collect powers of the most frequent factor, again and again, one exponential at a time."""
    by_exponential = _partition(terms, lambda factors: next(filter(_is_growth, factors), None))
    if len(by_exponential) > 1:
        return trees.total(_factored(group) if _shared(group) else _nested(group) for group in by_exponential)
    parts = []
    while len(terms) > 1:
        counts = Counter((a, k > 0) for _, factors in terms for a, k in factors.items() if a.symbols)
        repeated = [item for item, count in counts.items() if count > 1]
        if not repeated:
            break
        atom, positive = max(repeated, key=lambda item: (counts[item], *_preference(item[0])))
        inside = [term for term in terms if atom in term[1] and (term[1][atom] > 0) == positive]
        powers = sorted({factors[atom] for _, factors in inside}, key=abs, reverse=True)
        parts += [_factored([term for term in inside if term[1][atom] == k]) for k in powers]
        terms = [term for term in terms if atom not in term[1] or (term[1][atom] > 0) != positive]
    terms = sorted(terms, key=_reading_order)
    return trees.total([*parts, *(_term(*term) for term in terms)])


def _is_growth(atom: Atom) -> bool:
    return atom.function == "exp" and any(symbol.role == Role.COORDINATE for symbol in atom.symbols)


def _preference(atom: Atom) -> tuple[bool, str]:
    is_coefficient = isinstance(atom.expr, Symbol) and atom.expr.role >= Role.COEFFICIENT
    return not is_coefficient, atom.place


def _reading_order(term: Term) -> tuple[bool, int, list[tuple[str, int]]]:
    """Higher degrees first, except that a plain number leads: 1 + x²."""
    powers = sorted((atom.place, -k) for atom, k in term[1].items() if atom.symbols)
    degree = sum(k for atom, k in term[1].items() if _is_coordinate(atom))
    return bool(term[1]), -degree, powers


def _is_coordinate(atom: Atom) -> bool:
    return isinstance(atom.expr, Symbol) and atom.expr.role == Role.COORDINATE


def positive_first(expr: Expr) -> Expr:
    terms = list(trees.terms_of(expr))
    first = next((k for k, term in enumerate(terms) if not trees.is_negative(term)), 0)
    return trees.total([*terms[first : first + 1], *terms[:first], *terms[first + 1 :]])
