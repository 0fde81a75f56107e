"""U(t) as a matrix, from its own linear equation, which has no poles."""

from collections.abc import Sequence

import numpy as np

from symdyn_cli.exact.linear import entries
from symdyn_cli.exact.scalar import Scalar
from symdyn_cli.numeric.evolution.estimates import Estimate, estimated, rounding_share
from symdyn_cli.numeric.evolution.experiment import Experiment, Run
from symdyn_cli.numeric.flows.linear_flow import FlowTerms, LinearFlow
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.progress import Progress


def matrix_entries(space: OperatorSpace, element: Element) -> dict[tuple[int, int], Scalar]:
    """Also for matrices that are too large to be shown."""
    return space.entries(element) if isinstance(space, Operators) else entries(space.matrix(element))


def matrix_terms(experiment: Experiment, operators: Sequence[Element]) -> FlowTerms:
    """i dψ/dt = H ψ, in the space's matrices, for H = Σ f_k operators[k]."""
    space = experiment.space
    matrices = [
        [(*at, value) for at, value in matrix_entries(space, operator).items()] for operator in operators
    ]
    return FlowTerms(matrices, space.matrix_size or 0, experiment.unit)


def propagator(terms: FlowTerms, run: Run, progress: Progress) -> Estimate:
    """U at each time."""
    flow = LinearFlow(terms, run.number, run.drive, np.eye(terms.size))
    fine, rough = flow.sampled(run.clock, lambda values: values, run.tolerance, progress)
    return estimated(fine, rough, rounding_share(run.drive, flow.phase) * np.maximum.accumulate(np.abs(fine)))
