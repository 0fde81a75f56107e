"""The decoupled equations for the Λ_n."""

from typing import NamedTuple

from symdyn_cli.exact.atoms import lone_atom
from symdyn_cli.exact.scalar import ZERO, Scalar
from symdyn_cli.progress import Progress, no_progress
from symdyn_cli.weinorman.blocks import Block, blocks_of
from symdyn_cli.weinorman.definitions import Definitions
from symdyn_cli.weinorman.determinant import Determinant, determinant_of
from symdyn_cli.weinorman.premises import Premises, premises_of
from symdyn_cli.weinorman.stages import solve_stages, stages_of
from symdyn_cli.weinorman.system import System


class Equations(NamedTuple):
    """rates[n] is i dΛ_n/dt, or dΛ_n/dt for a linear system."""

    rates: tuple[Scalar, ...]
    blocks: tuple[Block, ...]
    determinant: Determinant
    premises: Premises


def derive(system: System, compact: bool = False, progress: Progress = no_progress) -> Equations:
    """Solve i ξᵀ dΛ/dt = η for the rates (Wei and Norman, J. Math. Phys. 4, 575 (1963)).

    Row n of ξ is generator n, moved by the factors of U that stand before it. With `compact`,
    intermediate values get names in place of being expanded.
    """
    algebra, definitions = system.ordered(), Definitions(system.taken)
    solution = solve_stages(
        algebra, system.by_position(system.eta), definitions if compact else None, progress
    )
    rates = {n: _spelled_out(rate, definitions) for n, rate in solution.rates.items()}
    blocks = blocks_of(rates, stages_of(algebra), definitions.values)
    determinant = determinant_of(solution)
    premises = premises_of(system.algebra, [*rates.values(), *determinant.parts], definitions.values)
    return Equations(tuple(rates.get(n, ZERO) for n in range(len(algebra))), blocks, determinant, premises)


def _spelled_out(rate: Scalar, definitions: Definitions) -> Scalar:
    """An equation that is a bare name shows what the name stands for."""
    atom = lone_atom(rate)
    return definitions.values.get(atom.symbol, rate) if atom and atom.symbol else rate
