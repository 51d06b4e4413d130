"""Read graphs and models from the files that are common in this field."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import dimod
import numpy as np

from dwave_persist._graph_arrays import GraphArrays, build_bqm

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["read_bqm", "read_graph"]


def read_graph(path: str | os.PathLike[str]) -> "nx.Graph":
    """Reads a graph. Vertices keep the file's numbers, and weights go into the attribute "weight"."""
    return _read_arrays(Path(path)).to_networkx()


def read_bqm(path: str | os.PathLike[str], *, problem: str = "cut") -> dimod.BinaryQuadraticModel:
    """Reads a QUBO file, or a graph as a "cut", "clique" or "independent_set" model."""
    path = Path(path)
    if path.suffix not in (".sparse", ".qubo"):
        return getattr(_read_arrays(path), f"{problem}_model")()
    header, *lines = _lines(path)
    u, v, w = np.array(lines, float).T
    first = int(path.suffix == ".sparse")
    n = int(header[0] if first else header[3])
    w = np.where(u == v, w, w * (1 + first))
    row, col = u.astype(int) - first, v.astype(int) - first
    return build_bqm(range(first, n + first), np.zeros(n), row, col, w, "BINARY")


def _lines(path: Path) -> list[list[str]]:
    return [line.split() for line in path.read_text().splitlines() if not line.startswith(("c", "#", "%"))]


def _read_arrays(path: Path) -> GraphArrays:
    n = None
    if path.suffix == ".b":
        size, rest = path.read_bytes().split(b"\n", 1)
        n = int(rest[: int(size)].split()[-2])
        bits = np.unpackbits(np.frombuffer(rest[int(size) :], np.uint8))
        starts = 8 * np.cumsum([0, *(np.arange(n) // 8 + 1)])
        table = np.array([(u + 1, v + 1) for u in range(n) for v in np.flatnonzero(bits[starts[u] :][:u])])
    else:
        header, *lines = _lines(path)
        rows = [line for line in lines if line]
        if header[0] == "p":
            n, table = int(header[2]), np.array([line[1:] for line in rows], float)
        elif path.suffix == ".graph" or len({len(line) for line in rows}) > 1:
            n, step = int(header[0]), 1 + (header[2:] == ["1"])
            arcs = [[u, *r[i : i + step]] for u, r in enumerate(lines, 1) for i in range(0, len(r), step)]
            table = np.array(arcs, float)
        elif path.suffix == ".mtx" or len(header) < len(rows[0]):
            n, table = int(header[0]), np.array(rows, float)
        else:
            table = np.array([header, *rows], float)
    ends = table[:, :2].astype(int)
    labels = np.unique(ends) if n is None else np.arange(1, n + 1)
    ends, kept = np.unique(np.sort(np.searchsorted(labels, ends)), axis=0, return_index=True)
    proper = ends[:, 0] != ends[:, 1]
    weights = table[kept[proper], 2] if table.shape[1] > 2 else None
    return GraphArrays(labels.tolist(), ends[proper, 0], ends[proper, 1], weights)
