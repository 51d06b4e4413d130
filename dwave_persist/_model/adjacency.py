"""A graph as adjacency lists, read from NetworkX, from a matrix or from arrays of edges."""

import itertools
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dwave_persist._model.graphs import GraphArrays, check_graph

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["AdjacencyLists", "adjacency_lists", "vertices_of"]

_MAX_VERTICES = 2**31 - 1


class AdjacencyLists(NamedTuple):
    """Vertex ``v`` has the neighbours ``neighbours[starts[v]:starts[v + 1]]``, itself perhaps among them.

    ``weights`` are as the user gave them, unchecked and unrounded; None stands for all ones.
    """

    labels: Sequence[Hashable]
    starts: np.ndarray
    neighbours: np.ndarray
    weights: list[Any] | None


def vertices_of(graph: Any) -> Iterable[Hashable]:
    """Checks what can be checked without reading the edges."""
    if isinstance(graph, GraphArrays):
        return graph.labels
    if _is_matrix(graph):
        return range(_checked_size(graph))
    check_graph(graph, "a NetworkX graph, or an adjacency matrix of NumPy or scipy.sparse")
    return graph


def adjacency_lists(graph: Any, weight: Any = None) -> AdjacencyLists:
    """``weight`` is a vertex attribute for NetworkX, and a vector for a matrix. Arrays bring their own."""
    if isinstance(graph, GraphArrays):
        return _from_edges(graph)
    return _from_matrix(graph, weight) if _is_matrix(graph) else _from_networkx(graph, weight)


def _is_matrix(graph: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # a sparse matrix cannot exist before that is loaded
    return isinstance(graph, np.ndarray) or (sparse is not None and sparse.issparse(graph))


def _checked_size(matrix: Any) -> int:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        hint = "; networkx.Graph(edges.tolist()) reads a list of edges" if matrix.shape[1:] == (2,) else ""
        raise ValueError(f"an adjacency matrix must be square, and this has the shape {matrix.shape}{hint}")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix must hold real numbers or booleans, not {matrix.dtype}")
    if isinstance(matrix, np.ma.MaskedArray):
        raise TypeError("a masked entry could be an edge or not; pass matrix.filled(0) if it is not")
    if (size := matrix.shape[0]) > _MAX_VERTICES:
        raise ValueError(f"the matrix has {size:,} vertices, and the limit is {_MAX_VERTICES:,}")
    return size


def _from_networkx(graph: "nx.Graph", weight: Hashable | None) -> AdjacencyLists:
    if not isinstance(weight, Hashable):
        raise TypeError(f"for a NetworkX graph, weight names a vertex attribute; got {type(weight).__name__}")
    labels, rows = [label for label, _ in graph.adjacency()], [row for _, row in graph.adjacency()]
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    flat: Iterable[int] = itertools.chain.from_iterable(rows)
    if not all(type(label) is int and label == i for i, label in enumerate(labels)):
        position = dict(zip(labels, itertools.count()))
        flat = map(position.__getitem__, flat)  # in a large graph, most of the time goes here
    attributes = graph.nodes(data=True)
    weights = None if weight is None else [attributes[v].get(weight, 1) for v in labels]
    return AdjacencyLists(labels, starts, np.fromiter(flat, np.int32, starts[-1]), weights)


def _from_edges(graph: GraphArrays) -> AdjacencyLists:
    owners, others = np.r_[graph.row, graph.col].astype(np.int64), np.r_[graph.col, graph.row]
    neighbours = (np.sort(owners << 32 | others) & 0xFFFFFFFF).astype(np.int32)
    starts = np.r_[0, np.cumsum(np.bincount(owners, minlength=len(graph.labels)))].astype(np.int64)
    weights = None if graph.vertex_weights is None else graph.vertex_weights.tolist()
    return AdjacencyLists(graph.labels, starts, neighbours, weights)


def _from_matrix(matrix: Any, weight: Any) -> AdjacencyLists:
    size = _checked_size(matrix)
    weights = _weight_vector(weight, size)
    edges = _nonzero_entries(matrix)
    mirrored = edges.T.tocsr()
    if not (
        np.array_equal(edges.indptr, mirrored.indptr) and np.array_equal(edges.indices, mirrored.indices)
    ):
        u, v = (ends[0] for ends in (edges > mirrored).nonzero())
        raise ValueError(
            f"an adjacency matrix must be symmetric, but entry ({u}, {v}) is an edge and ({v}, {u}) is zero; "
            "for an edge wherever either is, pass (matrix != 0) + (matrix.T != 0)"
        )
    return AdjacencyLists(
        range(size), edges.indptr.astype(np.int64), np.asarray(edges.indices, np.int32), weights
    )


def _nonzero_entries(matrix: Any) -> Any:
    """A boolean CSR array of our own, sorted and without repeats."""
    from scipy.sparse import csr_array

    if isinstance(matrix, np.ndarray):
        _require_finite(matrix)
        return csr_array(np.asarray(matrix) != 0)
    rows = csr_array(matrix)  # which may share the user's arrays
    rows.check_format(full_check=True)
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    _require_finite(rows.data)
    index = np.int32 if rows.nnz <= _MAX_VERTICES else np.int64
    edges = csr_array((rows.data != 0, rows.indices.astype(index), rows.indptr.astype(index)), rows.shape)
    if not edges.data.all():
        edges.eliminate_zeros()
    return edges


def _require_finite(values: np.ndarray) -> None:
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        raise ValueError("the adjacency matrix holds NaN or infinity; put 0 where there is no edge")


def _weight_vector(weight: Any, size: int) -> list[Any] | None:
    if weight is None:
        return None
    if isinstance(weight, str | bytes | Mapping) or (vector := np.asarray(weight, object)).ndim == 0:
        raise TypeError(
            f"for a matrix, weight is a sequence with a number for each vertex, not {type(weight).__name__}"
        )
    if vector.shape != (size,):
        raise ValueError(f"weight has the shape {vector.shape}, and the matrix has {size:,} vertices")
    return vector.tolist()
