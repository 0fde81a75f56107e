"""An order of the generators in which the equations decouple.

The order is built in layers. A layer is a set S of commuting generators such that the rest span a
subalgebra and no three commutators with S lead into S. Its equations are then at most quadratic in its
own variables, and its part of ξ is the identity, so det ξ has no zeros.
"""

from symdyn_cli.lie.algebra import Algebra

SEARCH_STEPS = 200_000


def decoupling_order(algebra: Algebra) -> list[int] | None:
    """Keeps to the declared order as far as it can; None if no order is found."""
    search = _Search(algebra)
    order: list[int] = []
    while search.remaining:
        layers = (search.layer([first]) for first in sorted(search.remaining))
        layer = next(filter(None, layers), None)
        if layer is None:
            return None
        order += sorted(layer)
        search.remove(layer)
    return order


class _Search:
    def __init__(self, algebra: Algebra) -> None:
        self.ad = algebra.ad
        self.remaining = set(range(len(algebra)))
        self.sources: list[list[tuple[int, int]]] = [[] for _ in self.ad]  # pairs whose commutator has g_k
        for i, j, image in algebra.table():
            for k in image:
                self.sources[k].append((i, j))
        self.steps = 0

    def remove(self, layer: list[int]) -> None:
        self.remaining -= set(layer)
        for k in {k for member in layer for image in self.ad[member].values() for k in image}:
            self.sources[k] = [pair for pair in self.sources[k] if self.remaining.issuperset(pair)]

    def layer(self, members: list[int]) -> list[int] | None:
        """Grow the set until the rest is closed: of two generators that give a member, one must join."""
        self.steps += 1
        inside = set(members)
        blocked = {k for member in members for k in self.ad[member]}
        open_pairs = [pair for member in members for pair in self.sources[member] if inside.isdisjoint(pair)]
        if not open_pairs:
            return members if self._at_most_quadratic(inside) else None
        options = min(([k for k in pair if k not in blocked] for pair in open_pairs), key=len)
        for option in options if self.steps < SEARCH_STEPS and len(members) < 500 else ():
            if found := self.layer([*members, option]):
                return found
        return None

    def _at_most_quadratic(self, layer: set[int]) -> bool:
        reaching = layer
        for _ in range(3):
            pairs = [pair for k in reaching for pair in self.sources[k]]
            reaching = {j for i, j in pairs if i in layer} | {i for i, j in pairs if j in layer}
        return not reaching
