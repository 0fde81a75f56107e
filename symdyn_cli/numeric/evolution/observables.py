"""Expectation values in time, with no Fock cut-off.

d⟨O⟩/dt = i⟨[H, O]⟩ is a closed linear system on the span of O's nested commutators with the terms of H.
Small matrices are quicker through the state vector.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from symdyn_cli import limits
from symdyn_cli.errors import NotFound, listed
from symdyn_cli.exact.effort import attempt
from symdyn_cli.exact.linear import Vector
from symdyn_cli.exact.scalar import ONE
from symdyn_cli.exact.term_by_term import term_by_term
from symdyn_cli.lie.closure import by_coefficient, degree_limit, orbit
from symdyn_cli.numeric.arrays import Array, dense_matrix, remembering
from symdyn_cli.numeric.evolution.breakpoints import sampled
from symdyn_cli.numeric.evolution.drive import Drive, not_finite
from symdyn_cli.numeric.evolution.experiment import Experiment, ProductState
from symdyn_cli.numeric.evolution.hermiticity import check_unitary
from symdyn_cli.numeric.evolution.linear_flow import LinearFlow
from symdyn_cli.numeric.evolution.propagator import matrix_flow
from symdyn_cli.numeric.evolution.states import in_product_state, in_vector, qubit_vector
from symdyn_cli.operators.polynomials import Operators
from symdyn_cli.operators.space import Element, OperatorSpace
from symdyn_cli.progress import Progress

VECTOR_QUBITS = 8


class _Orbit(NamedTuple):
    """A basis, the commutators of each seed with it, and a way to express an element in it."""

    basis: list[Element]
    images: list[list[tuple[int, Vector]]]
    expressed: Callable[[Element], Vector]


def observe(experiment: Experiment, drive: Drive, progress: Progress) -> tuple[dict[str, Array], float]:
    """The values of each observable, and an estimate of their error."""
    check_unitary(experiment, drive)
    parts = [
        (name, *part) for name, element in experiment.observables.items() for part in by_coefficient(element)
    ]
    operators = [operator for _, _, operator in parts]
    size = experiment.space.matrix_size
    by_vector = size is not None and (
        not isinstance(experiment.space, Operators) or size <= 1 << VECTOR_QUBITS
    )
    method = _through_vector if by_vector else _through_orbit
    columns, error = method(experiment, drive, operators, progress)
    values = {name: np.zeros(len(drive.times), complex) for name in experiment.observables}
    for (name, coefficient, _), column in zip(parts, columns.T):
        weights = sampled(term_by_term(coefficient))(drive.times)
        for time in drive.times[~np.isfinite(weights)][:1]:
            raise not_finite(term_by_term(coefficient), time)
        values[name] += weights * column
    for name, element in experiment.observables.items():
        if _is_hermitian(experiment.space, element):
            values[name] = values[name].real + 0j
    return values, error


def _is_hermitian(space: OperatorSpace, element: Element) -> bool:
    return space.has_adjoints and space.adjoint(element) == element


def _through_vector(
    experiment: Experiment, drive: Drive, operators: list[Element], progress: Progress
) -> tuple[Array, float]:
    space, state = experiment.space, experiment.state
    start = qubit_vector(state.qubits) if isinstance(state, ProductState) else np.array(state, complex)
    matrices = [dense_matrix(space.matrix(operator), len(start), experiment.number) for operator in operators]

    def keep(rows: Array) -> Array:
        return np.reshape(
            [(rows.conj() * (rows @ m.T)).sum(axis=1) for m in matrices], (len(matrices), len(rows))
        ).T

    return matrix_flow(experiment, drive).solve(start, experiment.tolerance, keep, progress)


def _through_orbit(
    experiment: Experiment, drive: Drive, operators: list[Element], progress: Progress
) -> tuple[Array, float]:
    space, number = experiment.space, remembering(experiment.number)
    what = f"The orbit of {listed(experiment.observables)}"
    found = _monomial_orbit(space, operators, drive.operators) or _exact_orbit(
        space, operators, drive.operators, what
    )
    matrices = [
        [
            (row, column, -experiment.unit * number(value))
            for row, image in images
            for column, value in image.items()
        ]
        for images in found.images
    ]
    start = np.array(
        [sum(number(v) * _initial(key, experiment) for key, v in element.items()) for element in found.basis],
        complex,
    )
    readout = np.zeros((len(start), len(operators)), complex)
    for column, operator in enumerate(operators):
        for row, value in found.expressed(operator).items():
            readout[row, column] = number(value)
    if not len(start):
        return np.zeros((len(drive.times), 0)), 0.0
    if not np.isfinite(start).all():
        raise OverflowError
    # With ħ in SI units every value is tiny, and must not drown in the absolute tolerance.
    size = float(np.abs(start @ readout).max())
    scale = size if 1e-100 < size < 1e-6 else 1.0
    flow = LinearFlow(drive, matrices, len(start))
    values, error = flow.solve(start / scale, experiment.tolerance, lambda rows: rows @ readout, progress)
    return values * scale, error


def _initial(key: Any, experiment: Experiment) -> complex:
    space, state = experiment.space, experiment.state
    if isinstance(state, dict):
        return state.get(key, 0)
    assert isinstance(space, Operators)
    if isinstance(state, ProductState):
        return in_product_state(key, state, space, experiment.number)
    return in_vector(key, np.asarray(state), space)


def _monomial_orbit(space: OperatorSpace, start: list[Element], seeds: list[Element]) -> _Orbit | None:
    """Every monomial reached gets an equation, which needs no linear algebra. None if there are too many."""
    keys = list(dict.fromkeys(key for element in start for key in element))
    place = {key: k for k, key in enumerate(keys)}
    images: list[list[tuple[int, Vector]]] = [[] for _ in seeds]
    highest = degree_limit(space, [*start, *seeds])
    try:
        with attempt(limits.WORK):
            for row, key in enumerate(keys):
                for seed, seed_images in zip(seeds, images):
                    if image := space.commutator(seed, {key: ONE}):
                        for new in [new for new in image if new not in place]:
                            place[new] = len(keys)
                            keys.append(new)
                        seed_images.append((row, {place[new]: value for new, value in image.items()}))
                        if len(keys) > limits.ORBIT or space.degree(image) > highest:
                            return None
    except NotFound:
        return None
    return _Orbit(
        [{key: ONE} for key in keys], images, lambda element: {place[k]: v for k, v in element.items()}
    )


def _exact_orbit(space: OperatorSpace, start: list[Element], seeds: list[Element], what: str) -> _Orbit:
    hint = "Only an observable with a finite orbit has exact equations. Take it out of `observe`."
    span = orbit(space, start, seeds, limits.DIMENSION, what, hint)
    images = [
        [(row, span.expressed(space.commutator(seed, element))) for row, element in enumerate(span.vectors)]
        for seed in seeds
    ]
    return _Orbit(span.vectors, images, span.expressed)
