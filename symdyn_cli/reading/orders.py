"""The order of the factors: names, numbers, a closing `...`, or `auto`."""

import re

from symdyn_cli.errors import listed, nearest, shortened
from symdyn_cli.lie.algebra import Algebra
from symdyn_cli.lie.ordering import decoupling_order
from symdyn_cli.reading.nodes import Node

NO_ORDER = (
    "No order of these generators was found that decouples, so the declared one is kept. Try `symdyn basis`."
)


def read_order(node: Node, algebra: Algebra) -> tuple[int, ...] | None:
    """None if `auto` finds none."""
    if node.text is not None:
        words = [word for word in re.split(r"[\s,]+", node.word("an order").strip("[]()")) if word]
    else:
        words = [item.word("a generator's name or number") for item in node.sequence("an order")]
    if [word.casefold() for word in words] == ["auto"] and "auto" not in algebra.names:
        found = decoupling_order(algebra)
        return None if found is None else tuple(found)
    open_ended = words[-1:] == ["..."]
    words = words[: len(words) - open_ended]
    numbers = {str(k + 1): k for k in range(len(algebra))}
    places = (
        numbers if all(map(str.isdigit, words)) else numbers | {n: k for k, n in enumerate(algebra.names)}
    )
    order: dict[int, None] = {}
    for word in words:
        if word not in places:
            hint = (
                f"Numbers run from 1 to {len(algebra)}." if word.isdigit() else nearest(word, algebra.names)
            )
            raise node.error(f"The order has '{shortened(word)}', which is no generator.", hint)
        if places[word] in order:
            raise node.error(
                f"The order has {algebra.names[places[word]]} twice.", "Each generator comes once."
            )
        order[places[word]] = None
    rest = [k for k in range(len(algebra)) if k not in order]
    if rest and not open_ended:
        missing = listed(algebra.names[k] for k in rest)
        raise node.error(
            f"The order leaves out {missing}.", "Add them, or end the order with ... for the rest."
        )
    return (*order, *rest)
