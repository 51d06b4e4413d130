"""The graph families on which persistency is usually studied.

Each generator returns a NetworkX graph on the vertices 0 to n - 1. A ``seed`` is anything that
:func:`numpy.random.default_rng` takes.
"""

import math
import operator
from typing import TYPE_CHECKING

import numpy as np

from dwave_persist._model import GraphArrays, check_graph

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["c_fat_graph", "g_graph", "hamming_graph", "perturb_edges", "u_graph"]

_MAX_HAMMING_BITS = 14


def c_fat_graph(n: int, c: float) -> "nx.Graph":
    """The c-fat ring of Berman and Pelc, as in the DIMACS files ``c-fat<n>-<c>``.

    The vertices are dealt in turn into floor(n / (c ln n)) groups on a ring. Two vertices are adjacent
    if their groups are the same or neighbours.

    Args:
        n: The number of vertices.
        c: The size of a group, in units of ln n.

    Examples:
        >>> from dwave_persist.generators import c_fat_graph
        >>> print(c_fat_graph(200, 1))
        Graph with 200 nodes and 1534 edges
    """
    n = _count("n", n)
    if not c > 0:
        raise ValueError(f"c must be positive, not {c!r}")
    groups = max(1, int(n / (c * math.log(n)))) if n > 1 else 1
    # Groups are residues, so only the difference between two vertices matters.
    steps = [step for step in range(1, n) if step % groups in (0, 1, groups - 1)]
    return _graph(n, [(np.arange(n - step), np.arange(step, n)) for step in steps])


def hamming_graph(bits: int, distance: int) -> "nx.Graph":
    """Binary words, adjacent when far apart, as in the DIMACS files ``hamming<bits>-<distance>``.

    Args:
        bits: The length of a word, at most 14. The graph has ``2**bits`` vertices.
        distance: The fewest bits in which two adjacent words differ.

    Examples:
        >>> from dwave_persist.generators import hamming_graph
        >>> print(hamming_graph(6, 4))
        Graph with 64 nodes and 704 edges
    """
    bits, distance = _count("bits", bits), _count("distance", distance)
    if bits > _MAX_HAMMING_BITS:
        raise ValueError(f"bits must be at most {_MAX_HAMMING_BITS}, not {bits}: there are 2**bits vertices")
    row, col = np.triu_indices(2**bits, 1)
    far = np.bitwise_count(row ^ col) >= distance
    return _graph(2**bits, [(row[far], col[far])])


def g_graph(n: int, mean_degree: float, *, seed: int | np.random.Generator | None = None) -> "nx.Graph":
    """A uniform random graph: each pair is an edge with probability ``mean_degree / (n - 1)``.

    Args:
        n: The number of vertices.
        mean_degree: The expected degree of a vertex, from 0 to ``n - 1``.
        seed: Makes the graph repeatable.

    Examples:
        >>> from dwave_persist.generators import g_graph
        >>> 550 < g_graph(500, 2.5, seed=1).number_of_edges() < 700
        True
    """
    n = _count("n", n)
    if not 0 <= mean_degree <= max(n - 1, 0):
        raise ValueError(f"mean_degree must be between 0 and n - 1, not {mean_degree!r}")
    return _graph(n, [_random_pairs(np.random.default_rng(seed), n, mean_degree / max(n - 1, 1))])


def u_graph(n: int, mean_degree: float, *, seed: int | np.random.Generator | None = None) -> "nx.Graph":
    """A random geometric graph: points in the unit square, adjacent within sqrt(mean_degree / (n π)).

    Args:
        n: The number of vertices. Each has its point in the attribute ``"pos"``.
        mean_degree: The expected degree of a vertex that is not near the square's border.
        seed: Makes the graph repeatable.

    Examples:
        >>> from dwave_persist.generators import u_graph
        >>> 1100 < u_graph(500, 5, seed=1).number_of_edges() < 1300
        True
    """
    n = _count("n", n)
    if not 0 <= mean_degree < math.inf:
        raise ValueError(f"mean_degree must be finite and not negative, not {mean_degree!r}")
    points = np.random.default_rng(seed).random((n, 2))
    radius = math.sqrt(mean_degree / (max(n, 1) * math.pi))
    # Sweep from left to right, pairing each point with the one `step` places on while any is in reach.
    order = np.argsort(points[:, 0])
    x, y = points[order].T
    pairs = []
    for step in range(1, n):
        across, up = x[step:] - x[:-step], y[step:] - y[:-step]
        if across.min() > radius:
            break
        near = np.flatnonzero(across**2 + up**2 <= radius**2)
        pairs.append((order[near], order[near + step]))
    graph = _graph(n, pairs)
    graph.add_nodes_from((v, {"pos": tuple(point)}) for v, point in enumerate(points.tolist()))
    return graph


def perturb_edges(
    graph: "nx.Graph",
    *,
    insert: float = 0.0,
    delete: float = 0.0,
    seed: int | np.random.Generator | None = None,
) -> "nx.Graph":
    """A copy of a graph with random edges inserted and deleted.

    Args:
        graph: An undirected graph. Its labels and attributes are kept.
        insert: The probability with which each pair that is not an edge becomes one.
        delete: The probability with which each of the original edges is removed.
        seed: Makes the result repeatable.

    Examples:
        >>> from dwave_persist.generators import hamming_graph, perturb_edges
        >>> print(perturb_edges(hamming_graph(4, 2), insert=1))
        Graph with 16 nodes and 120 edges
    """
    check_graph(graph)
    for name, probability in [("insert", insert), ("delete", delete)]:
        if not 0 <= probability <= 1:
            raise ValueError(f"{name} must be a probability between 0 and 1, not {probability!r}")
    rng = np.random.default_rng(seed)
    labels = np.fromiter(graph, object, len(graph))
    edges = np.fromiter(graph.edges, object)
    row, col = _random_pairs(rng, len(labels), insert)
    result = graph.copy()
    result.remove_edges_from(edges[rng.random(len(edges)) < delete])
    result.add_edges_from(
        pair for pair in zip(labels[row], labels[col], strict=True) if not graph.has_edge(*pair)
    )
    return result


def _count(name: str, value: int) -> int:
    if operator.index(value) < 0:
        raise ValueError(f"{name} must not be negative, not {value!r}")
    return int(value)


def _random_pairs(rng: np.random.Generator, n: int, probability: float) -> tuple[np.ndarray, np.ndarray]:
    """Each pair with the given probability, in time that grows with the pairs chosen."""
    total = n * (n - 1) // 2
    ranks = np.sort(rng.choice(total, rng.binomial(total, probability), replace=False, shuffle=False))
    starts = np.arange(n) * (np.arange(n) - 1) // 2  # the rank of the pair (v, 0)
    larger = np.searchsorted(starts, ranks, side="right") - 1
    return ranks - starts[larger], larger


def _graph(n: int, pairs: list[tuple[np.ndarray, np.ndarray]]) -> "nx.Graph":
    row, col = np.concatenate([np.empty((2, 0), int), *pairs], axis=1)
    order = np.lexsort((col, row))
    return GraphArrays(range(n), row[order], col[order]).to_networkx()
