"""U(t) as a matrix, from its own linear equation, which has no poles."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from symdyn_cli.exact.linear import entries
from symdyn_cli.exact.scalar import ONE, Scalar
from symdyn_cli.lie.master_equations import superoperator
from symdyn_cli.numeric.arrays import Array
from symdyn_cli.numeric.evolution.estimates import Estimate, attainable, estimated
from symdyn_cli.numeric.evolution.experiment import Experiment, Run
from symdyn_cli.numeric.flows.linear_flow import FlowTerms, LinearFlow
from symdyn_cli.operators.lindblad import Lindblad
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.progress import Progress


def matrix_entries(space: OperatorSpace, element: Element) -> dict[tuple[int, int], Scalar]:
    """Also for matrices that are too large to be shown."""
    return space.entries(element) if isinstance(space, Operators) else entries(space.matrix(element))


def matrix_terms(experiment: Experiment, operators: Sequence[Element]) -> FlowTerms:
    """i dψ/dt = H ψ, in the space's matrices, for H = Σ f_k operators[k]. For dU/dt = U H, the transposes."""
    space = experiment.space
    way = -1 if experiment.from_right else 1
    matrices = [
        [(at[way < 0], at[way > 0], value) for at, value in matrix_entries(space, operator).items()]
        for operator in operators
    ]
    return FlowTerms(matrices, space.matrix_size or 0, experiment.unit)


def density_terms(lindblad: Lindblad, operators: Sequence[Element]) -> FlowTerms:
    """The Lindblad equation for the entries of ρ, row by row."""
    size, matrices = lindblad.base.matrix_size or 0, []
    word_entries = cache(lambda word: lindblad.base.entries({word: ONE}).items())
    for operator in operators:
        matrices.append(
            [
                (i * size + m, j * size + n, factor * b)
                for (left, right), weight in superoperator(lindblad, operator).items()
                for (i, j), a in word_entries(left)
                if (factor := weight * a)
                for (n, m), b in word_entries(right)
            ]
        )
    return FlowTerms(matrices, size * size, -1j)


def propagator(
    terms: FlowTerms, run: Run, progress: Progress, transposed: bool, known: tuple[Array, Array] | None
) -> Estimate:
    """U at each time. `known` is a fine and a rough U, which serve if they are accurate enough."""
    flow = LinearFlow(terms, run.number, run.drive, np.eye(terms.size))

    def estimate(fine: Array, rough: Array) -> Estimate:
        rounding = flow.rounding * np.maximum.accumulate(np.abs(fine))
        return estimated(fine, rough, rounding)

    enough = max(run.tolerance, 3 * attainable(0, flow))
    if known and (found := estimate(*known)).relative_apart_from_zeros() <= enough:
        return found
    return estimate(
        *flow.sampled(run.clock, lambda u: u.swapaxes(1, 2) if transposed else u, run.tolerance, progress)
    )
