"""Components and cycles, against SciPy's."""

import numpy as np
import pytest
from scipy.sparse import csgraph

from symdyn_cli.exact.graphs import connected_components, has_cycle, strong_components


@pytest.fixture(params=range(12))
def edges(request):
    return np.random.default_rng(request.param).random((14, 14)) < 0.04 + 0.015 * request.param


def graph_of(edges):
    return {node: np.flatnonzero(row).tolist() for node, row in enumerate(edges)}


def true_components(edges, connection):
    count, labels = csgraph.connected_components(edges, connection=connection)
    return sorted(np.flatnonzero(labels == label).tolist() for label in range(count))


def test_strong_components_come_after_those_they_point_to(edges):
    found = strong_components(graph_of(edges))
    assert sorted(found) == true_components(edges, "strong")
    place = {node: k for k, component in enumerate(found) for node in component}
    assert all(place[source] >= place[target] for source, target in np.argwhere(edges))


def test_connected_components_ignore_direction(edges):
    assert connected_components(graph_of(edges)) == true_components(edges, "weak")


def test_a_graph_without_cycles_is_nilpotent_off_its_diagonal(edges):
    walks = np.linalg.matrix_power(edges & ~np.eye(len(edges), dtype=bool), len(edges))
    assert has_cycle(graph_of(edges)) == walks.any()


def test_edges_that_leave_the_graph_are_ignored():
    assert strong_components({0: [1, 7], 1: [9]}) == [[1], [0]]


def test_a_long_cycle_needs_no_recursion():
    assert strong_components({k: [(k + 1) % 5000] for k in range(5000)}) == [list(range(5000))]
