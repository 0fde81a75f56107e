"""What a page says of a closed form whose principal values are right only near zero."""

from symdyn_cli.exact.trees import Expr
from symdyn_cli.numeric.checks.closed_forms import Flaw
from symdyn_cli.render.pages.page import Passage, prose

_WRONG = {
    Flaw.SIGN: "they can give the wrong sign of",
    Flaw.PHASE: "they can give the wrong sign or phase of",
    Flaw.OTHER: "they can give another operator than",
}


def branch_warning(flaw: Flaw | None, product: Expr) -> list[Passage]:
    if flaw is None:
        return []
    start = f"Principal values hold for small exponents. For large ones {_WRONG[flaw]} "
    return [prose(start, product, ": keep each function continuous as the exponent grows from zero.")]
