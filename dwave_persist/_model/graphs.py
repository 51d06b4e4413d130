"""A simple graph as arrays: the step between files, NetworkX and models."""

import itertools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import dimod
import numpy as np

from dwave_persist._model.building import build_bqm

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["MAX_DENSE_COUPLINGS", "GraphArrays", "check_graph"]

#: Clique models couple nearly every pair of vertices; this many couplings take about 10 GB to build.
MAX_DENSE_COUPLINGS = 200_000_000


@dataclass(frozen=True)
class GraphArrays:
    """An undirected graph without self-loops or repeated edges. ``None`` stands for weights of 1."""

    labels: Sequence[Hashable]
    row: np.ndarray
    col: np.ndarray
    edge_weights: np.ndarray | None = None
    vertex_weights: np.ndarray | None = None

    @classmethod
    def from_networkx(
        cls, graph: "nx.Graph", *, edge_weight: str | None = None, vertex_weight: str | None = None
    ) -> "GraphArrays":
        """Drops self-loops, and joins parallel edges by adding their weights."""
        check_graph(graph)
        labels = list(graph)
        position = {label: i for i, label in enumerate(labels)}
        rows = [neighbours for _, neighbours in graph.adjacency()]
        row = np.repeat([position[label] for label, _ in graph.adjacency()], list(map(len, rows))).astype(int)
        col = np.fromiter(map(position.__getitem__, itertools.chain.from_iterable(rows)), int, len(row))
        upper = row < col
        edge_weights = vertex_weights = None
        if edge_weight is not None:
            data = itertools.compress(itertools.chain.from_iterable(r.values() for r in rows), upper)
            if graph.is_multigraph():
                values = [sum(edge.get(edge_weight, 1) for edge in bundle.values()) for bundle in data]
            else:
                values = [edge.get(edge_weight, 1) for edge in data]
            ends = zip(row[upper], col[upper], strict=True)
            edge_weights = _finite(values, (f"edge {(labels[u], labels[v])!r}" for u, v in ends))
        if vertex_weight is not None:
            values = [value for _, value in graph.nodes(data=vertex_weight, default=1)]
            vertex_weights = _finite(values, (f"vertex {label!r}" for label in labels))
        return cls(labels, row[upper], col[upper], edge_weights, vertex_weights)

    def to_networkx(self) -> "nx.Graph":
        """Weights go into the attribute ``"weight"``."""
        import networkx as nx

        graph = nx.Graph()
        if self.vertex_weights is None:
            graph.add_nodes_from(self.labels)
        else:
            weights = ({"weight": weight} for weight in self.vertex_weights.tolist())
            graph.add_nodes_from(zip(self.labels, weights, strict=True))
        count, labels = len(self.row), np.fromiter(self.labels, object, len(self.labels))
        if self.edge_weights is None:
            attributes = np.fromiter(({} for _ in range(count)), object, count)
        else:
            attributes = np.fromiter(({"weight": w} for w in self.edge_weights.tolist()), object, count)
        if (dicts := _adjacency_dicts(graph)) is None:
            graph.add_edges_from(zip(labels[self.row], labels[self.col], attributes, strict=True))
            return graph
        # Filling one vertex's dict at a time misses the cache far less than add_edges_from does.
        owners = np.r_[self.col, self.row].astype(np.int64)
        order = np.sort(owners << 32 | np.arange(2 * count)) & 0xFFFFFFFF
        entries = zip(
            labels[np.r_[self.row, self.col][order]], attributes[order % max(count, 1)], strict=True
        )
        for adjacency, degree in zip(dicts, np.bincount(owners).tolist(), strict=False):
            adjacency.update(itertools.islice(entries, degree))
        return graph

    def adjacency_matrix(self) -> np.ndarray:
        n = len(self.labels)
        if n * (n - 1) // 2 > MAX_DENSE_COUPLINGS:
            raise ValueError(
                f"a clique model of {n:,} vertices couples up to {n * (n - 1) // 2:,} pairs, and the limit "
                f"is {MAX_DENSE_COUPLINGS:,}; CliqueSplittingComposite.sample_clique and the command "
                "'dwave-persist clique' work on the graph itself"
            )
        adjacent = np.zeros((n, n), bool)
        adjacent[self.row, self.col] = adjacent[self.col, self.row] = True
        return adjacent

    def cut_model(self) -> dimod.BinaryQuadraticModel:
        weights = np.ones(len(self.row)) if self.edge_weights is None else self.edge_weights
        return build_bqm(self.labels, np.zeros(len(self.labels)), self.row, self.col, weights, "SPIN")

    def independent_set_model(self, penalty: float = 2.0) -> dimod.BinaryQuadraticModel:
        return self._conflict_model(self.row, self.col, penalty)

    def clique_model(self, penalty: float = 2.0) -> dimod.BinaryQuadraticModel:
        row, col = np.nonzero(np.tril(~self.adjacency_matrix(), -1))
        return self._conflict_model(row, col, penalty)

    def vertex_cover_model(self, loops: np.ndarray, penalty: float = 2.0) -> dimod.BinaryQuadraticModel:
        """``loops`` has the positions of the vertices with a self-loop, which every cover holds."""
        weights, n = self._weights_to_outweigh(penalty), len(self.labels)
        # An uncovered edge costs more than its lighter end, so a heavy vertex cannot round a light one away.
        costs = penalty * np.maximum(weights, weights[weights > 0].min() if (weights > 0).any() else 1.0)
        couplings = np.minimum(costs[self.row], costs[self.col])
        loops = np.unique(loops)
        linear = weights - np.bincount(self.row, couplings, n) - np.bincount(self.col, couplings, n)
        linear[loops] -= costs[loops]
        offset = float(couplings.sum() + costs[loops].sum())
        return build_bqm(self.labels, linear, self.row, self.col, couplings, "BINARY", offset)

    def _weights_to_outweigh(self, penalty: float) -> np.ndarray:
        if not 1 <= penalty < np.inf:
            raise ValueError(f"penalty must be finite and at least 1, not {penalty!r}")
        return np.ones(len(self.labels)) if self.vertex_weights is None else self.vertex_weights

    def _conflict_model(self, row: np.ndarray, col: np.ndarray, penalty: float) -> dimod.BinaryQuadraticModel:
        weights = self._weights_to_outweigh(penalty)
        couplings = np.full(len(row), penalty * (weights.max(initial=0.0) or 1.0))
        return build_bqm(self.labels, 0.0 - weights, row, col, couplings, "BINARY")


def _adjacency_dicts(graph: "nx.Graph") -> list[dict] | None:
    """The dicts in which a graph keeps each vertex's edges, or None if NetworkX no longer hands them out."""
    dicts = [edges for _, edges in graph.adjacency()]
    is_storage = all(
        type(edges) is dict and edges is again
        for edges, (_, again) in zip(dicts, graph.adjacency(), strict=True)
    )
    return dicts if is_storage else None


def check_graph(graph: Any, expected: str = "a NetworkX graph") -> None:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected {expected}, not {type(graph).__name__}")
    if graph.is_directed():
        raise TypeError("expected an undirected graph; convert it with graph.to_undirected()")


def _finite(values: list[Any], owners: Any) -> np.ndarray:
    """``owners`` names each value, and is only walked to report a bad one."""
    try:
        array = np.array(values, np.float64)
        if array.ndim == 1 and np.isfinite(array).all():
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    for value, owner in zip(values, owners, strict=True):
        try:
            if np.isfinite(float(value)):
                continue
        except (TypeError, ValueError, OverflowError):
            pass
        raise ValueError(f"the weight of {owner} is {value!r}, not a finite number")
    raise ValueError("weights must be finite numbers")
