"""From arrays of edges to NetworkX, by the fast way and by the plain one."""

from types import MappingProxyType

import networkx as nx
import numpy as np
import pytest

from dwave_persist._model import GraphArrays


@pytest.mark.parametrize("wrap", [None, dict, MappingProxyType])
def test_to_networkx_does_not_depend_on_how_a_graph_stores_its_edges(monkeypatch, wrap):
    if wrap:
        adjacency = nx.Graph.adjacency
        monkeypatch.setattr(nx.Graph, "adjacency", lambda self: ((v, wrap(d)) for v, d in adjacency(self)))
    labels = ["a", (1, 2), 7, "alone"]
    graph = GraphArrays(labels, np.array([0, 2]), np.array([1, 1]), np.array([0.5, 3])).to_networkx()
    assert list(graph) == labels
    assert list(graph.edges(data="weight")) == [("a", (1, 2), 0.5), ((1, 2), 7, 3.0)]
    assert graph["a"][1, 2] is graph[1, 2]["a"]
