"""Graph problems as binary quadratic models.

Each function takes an undirected NetworkX graph and returns a model to minimise, with one variable per
vertex, in the graph's order and under the vertex's label. Self-loops are ignored, except in a cover.
"""

import operator
from typing import TYPE_CHECKING

import dimod
import numpy as np

from dwave_persist._model import GraphArrays, build_bqm

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["clique_qubo", "independent_set_qubo", "k_clique_qubo", "max_cut_ising", "vertex_cover_qubo"]


def clique_qubo(
    graph: "nx.Graph", *, weight: str | None = None, penalty: float = 2.0
) -> dimod.BinaryQuadraticModel:
    """Maximum clique: -1 on each vertex and +2 on each pair that is not an edge.

    Args:
        graph: An undirected graph.
        weight: The vertex attribute to use in place of 1. A vertex without it weighs 1.
        penalty: The coupling on a non-edge, as a multiple of the largest weight. Above 1, every ground
            state is a clique.

    Returns:
        A BINARY model whose minimum is minus the weight of the heaviest clique.

    Examples:
        >>> import dimod, networkx as nx
        >>> from dwave_persist.formulations import clique_qubo
        >>> print(dimod.ExactSolver().sample(clique_qubo(nx.house_graph())).first.energy)
        -3.0
    """
    return GraphArrays.from_networkx(graph, vertex_weight=weight).clique_model(penalty)


def k_clique_qubo(graph: "nx.Graph", k: int) -> dimod.BinaryQuadraticModel:
    """A clique of known size: (k + 1) (k - chosen vertices)² + k (k - 1) / 2 - chosen edges.

    The model couples every pair of vertices and reduces far less than :func:`clique_qubo`.

    Args:
        graph: An undirected graph.
        k: The size of the clique, at least 1.

    Returns:
        A BINARY model whose energy is 0 on the cliques of ``k`` vertices and positive elsewhere.

    Examples:
        >>> import dimod, networkx as nx
        >>> from dwave_persist.formulations import k_clique_qubo
        >>> print(dimod.ExactSolver().sample(k_clique_qubo(nx.house_graph(), 3)).first.energy)
        0.0
    """
    k = operator.index(k)
    if k < 1:
        raise ValueError(f"k must be at least 1, not {k}")
    arrays = GraphArrays.from_networkx(graph)
    adjacent = arrays.adjacency_matrix()
    row, col = np.tril_indices(len(adjacent), -1)
    linear = np.full(len(adjacent), float((k + 1) * (1 - 2 * k)))
    couplings = 2.0 * (k + 1) - adjacent[row, col]
    return build_bqm(arrays.labels, linear, row, col, couplings, "BINARY", (k + 1) * k * k + k * (k - 1) // 2)


def independent_set_qubo(
    graph: "nx.Graph", *, weight: str | None = None, penalty: float = 2.0
) -> dimod.BinaryQuadraticModel:
    """Maximum independent set: -1 on each vertex and +2 on each edge.

    Args:
        graph: An undirected graph.
        weight: The vertex attribute to use in place of 1. A vertex without it weighs 1.
        penalty: The coupling on an edge, as a multiple of the largest weight. Above 1, every ground
            state is an independent set.

    Returns:
        A BINARY model whose minimum is minus the weight of the heaviest independent set.

    Examples:
        >>> import dimod, networkx as nx
        >>> from dwave_persist.formulations import independent_set_qubo
        >>> print(dimod.ExactSolver().sample(independent_set_qubo(nx.cycle_graph(7))).first.energy)
        -3.0
    """
    return GraphArrays.from_networkx(graph, vertex_weight=weight).independent_set_model(penalty)


def vertex_cover_qubo(
    graph: "nx.Graph", *, weight: str | None = None, penalty: float = 2.0
) -> dimod.BinaryQuadraticModel:
    """Minimum vertex cover: +1 on each vertex, and 2 (1 - x) (1 - y) for each edge.

    A vertex with a self-loop is in the cover.

    Args:
        graph: An undirected graph.
        weight: The vertex attribute to use in place of 1. A vertex without it weighs 1.
        penalty: The cost of an uncovered edge, as a multiple of the weight of its lighter end. Above 1,
            every ground state is a cover.

    Returns:
        A BINARY model whose minimum is the weight of the lightest cover.

    Examples:
        >>> import dimod, networkx as nx
        >>> from dwave_persist.formulations import vertex_cover_qubo
        >>> print(dimod.ExactSolver().sample(vertex_cover_qubo(nx.cycle_graph(7))).first.energy)
        4.0
    """
    arrays = GraphArrays.from_networkx(graph, vertex_weight=weight)
    return arrays.vertex_cover_model(np.flatnonzero([graph.has_edge(v, v) for v in graph]), penalty)


def max_cut_ising(graph: "nx.Graph", *, weight: str | None = "weight") -> dimod.BinaryQuadraticModel:
    """Maximum cut: no fields, and each edge's weight as its coupling.

    Args:
        graph: An undirected graph. The weights of parallel edges are added.
        weight: The edge attribute that holds the weight. An edge without it weighs 1, and with ``None``
            each pair of adjacent vertices does.

    Returns:
        A SPIN model. A state cuts the weight (sum of all weights - energy) / 2.

    Examples:
        >>> import dimod, networkx as nx
        >>> from dwave_persist.formulations import max_cut_ising
        >>> energy = dimod.ExactSolver().sample(max_cut_ising(nx.cycle_graph(5))).first.energy
        >>> print((5 - energy) / 2)
        4.0
    """
    return GraphArrays.from_networkx(graph, edge_weight=weight).cut_model()
