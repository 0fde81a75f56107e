"""The decoupled equations for the Λ_n."""

from typing import NamedTuple

from symdyn_cli.exact.expr import Expr, Symbol
from symdyn_cli.exact.layout import layout
from symdyn_cli.exact.scalar import ZERO, Scalar
from symdyn_cli.weinorman.blocks import Block, blocks_of
from symdyn_cli.weinorman.determinant import Determinant, determinant_of
from symdyn_cli.weinorman.sheet import Footing, Sheet
from symdyn_cli.weinorman.stages import solve_stages, stages_of
from symdyn_cli.weinorman.system import Progress, System, coordinate_symbol, no_progress

READABLE_TERMS = 15_000  # in a larger result only the short equations are grouped, which saves time


class Equations(NamedTuple):
    """rates[n] is i dΛ_n/dt, or dΛ_n/dt for a linear system."""

    rates: tuple[Expr, ...]
    blocks: tuple[Block, ...]
    determinant: Determinant
    footing: Footing


def derive(system: System, compact: bool = False, progress: Progress = no_progress) -> Equations:
    algebra, sheet = system.ordered(), Sheet(system)
    eta = system.by_position(system.eta)
    solution = solve_stages(algebra, eta, sheet if compact else None, lambda done: progress(done / 2))
    rates = {n: _spelled_out(rate, sheet) for n, rate in solution.rates.items()}
    blocks = blocks_of(rates, stages_of(algebra), sheet.definitions)
    if sum(map(len, rates.values())) > READABLE_TERMS:
        sheet.longest = 200
    written: dict[int, Expr] = {}
    for block in blocks:
        focus = {coordinate_symbol(n) for n in block.positions} if block.kind != "quadrature" else ()
        written |= {n: sheet.write(rates.get(n, ZERO), focus) for n in block.positions}
        progress((1 + len(written) / len(algebra)) / 2)
    determinant = determinant_of(solution)
    footing = sheet.footing([*written.values(), determinant.value])
    return Equations(tuple(written[n] for n in range(len(algebra))), blocks, determinant, footing)


def _spelled_out(rate: Scalar, sheet: Sheet) -> Scalar:
    """An equation that is a bare name shows what the name stands for."""
    name = layout(rate) if len(rate) == 1 else None
    return sheet.definitions.get(name, rate) if isinstance(name, Symbol) else rate
