"""The clique search of the C core."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from dwave_persist._native.host import check, ffi, lib, make_host, pointer

__all__ = ["PRUNING_LEVELS", "WEIGHT_BITS", "Adjacency", "NativeSearch", "Piece", "SearchState"]

PRUNING_LEVELS = {
    "none": lib.DP_PRUNE_NONE,
    "persistency": lib.DP_PRUNE_PERSISTENCY,
    "full": lib.DP_PRUNE_FULL,
}
#: The weights of a graph must add up to less than ``2 ** WEIGHT_BITS``.
WEIGHT_BITS = 126
_INT32_MAX = 2**31 - 1
_COUNTS = [name for name, _ in ffi.typeof("dp_split_counts").fields]


class Adjacency(NamedTuple):
    """Symmetric adjacency lists: vertex ``v`` has ``neighbours[starts[v]:starts[v + 1]]``."""

    starts: np.ndarray
    neighbours: np.ndarray


class Piece(NamedTuple):
    """A clique, the vertices that could join it, their bit matrix, and a bound on the whole."""

    clique: np.ndarray
    vertices: np.ndarray
    rows: np.ndarray
    bound: int

    def conflicts(self) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of positions in ``vertices`` that are not adjacent."""
        octets = self.rows.astype("<u8", copy=False).view(np.uint8)
        adjacent = np.unpackbits(octets, axis=1, count=len(self.vertices), bitorder="little")
        first, second = np.nonzero(np.tril(adjacent == 0, -1))
        return first, second


class SearchState(NamedTuple):
    """The best clique, its weight, and a bound on all but the pieces that were left behind."""

    clique: np.ndarray
    weight: int
    bound: int
    counts: Counter[str]


def _integer(weight: Any) -> int:
    return weight.high << 64 | weight.low


def _copy(address: Any, count: int, dtype: type) -> np.ndarray:
    return np.frombuffer(ffi.buffer(address, count * np.dtype(dtype).itemsize), dtype).copy()


class NativeSearch:
    """A search for a heaviest clique, for one thread at a time. A ``with`` block frees it at once.

    Args:
        graph: Adjacency lists, or a bit matrix like that of a :class:`Piece`.
        weights: Positive integers, or None for all ones.
        pruning: A key of ``PRUNING_LEVELS``.
        max_size: The most vertices in a piece.
        floor: Only heavier cliques are of interest.
        subtrees: Hand out the nodes of the first level, whatever their size.
        heuristics: Look for good cliques by local search.
        cold_flows: Start every flow from zero, to measure what inheriting saves.
    """

    def __init__(
        self,
        graph: Adjacency | np.ndarray,
        weights: Sequence[int] | np.ndarray | None,
        pruning: str,
        max_size: int,
        *,
        floor: int = 0,
        subtrees: bool = False,
        heuristics: bool = True,
        cold_flows: bool = False,
    ) -> None:
        arrays = graph._asdict() if isinstance(graph, Adjacency) else {"rows": graph}
        self._borrowed = {name: pointer(array) for name, array in arrays.items()}
        problem = ffi.new("dp_split_problem *", self._borrowed)
        problem.num_vertices = len(graph.starts) - 1 if isinstance(graph, Adjacency) else len(graph)
        if weights is not None:
            exact = np.asarray(weights, dtype=object)
            halves = np.column_stack([exact & (2**64 - 1), exact >> 64]).astype(np.uint64)
            self._borrowed["weights"] = pointer(halves)
            problem.weights = ffi.cast("dp_weight *", self._borrowed["weights"])
        problem.floor = (floor % 2**64, floor >> 64)
        problem.pruning, problem.max_size = PRUNING_LEVELS[pruning], min(max_size, _INT32_MAX)
        problem.subtrees, problem.cold_flows = subtrees, cold_flows
        problem.no_local_search = not heuristics
        self._event, self._piece = ffi.new("dp_split_event *"), ffi.new("dp_split_piece *")
        created = ffi.new("dp_split **")
        check(lib.dp_split_create(problem, make_host(), created))
        self._search = ffi.gc(created[0], lib.dp_split_free)
        self.finished = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        ffi.release(self._search)
        del self._search

    def next_piece(self, seconds: float = math.inf, work: int = 2**62) -> Piece | None:
        """The next piece; None if the search is ``finished``, or used up its seconds or ticks of work."""
        check(lib.dp_split_next(self._search, seconds, work, self._event, self._piece))
        self.finished = self._event[0] == lib.DP_SPLIT_FINISHED
        return self._read_piece()

    def give_up_node(self) -> Piece | None:
        """Removes the deepest open node, of any size, from a search on a bit matrix."""
        check(lib.dp_split_give_up_node(self._search, self._event, self._piece))
        return self._read_piece()

    def answer(self, piece: Piece, rows: np.ndarray) -> None:
        """Takes states of any earlier piece as hints; a positive value chooses its vertex."""
        arrays = {name: pointer(getattr(piece, name)) for name in ("clique", "vertices", "rows")}
        sizes = {"size": len(piece.vertices), "clique_size": len(piece.clique)}
        rows = np.ascontiguousarray(rows, np.int8).reshape(-1, len(piece.vertices))
        given = ffi.new("dp_split_piece *", arrays | sizes)
        check(lib.dp_split_answer(self._search, given, pointer(rows), len(rows)))

    def set_max_size(self, max_size: int) -> None:
        """Sets the size limit of the pieces to come."""
        check(lib.dp_split_set_max_size(self._search, min(max_size, _INT32_MAX)))

    def suggest(self, clique: np.ndarray) -> None:
        """Tells a search on adjacency lists of a clique found elsewhere."""
        check(lib.dp_split_suggest(self._search, pointer(clique.astype(np.int32)), len(clique)))

    def state(self) -> SearchState:
        """What is known so far. It stays valid after an interrupt or a failed allocation."""
        state = ffi.new("dp_split_state *")
        lib.dp_split_report(self._search, state)
        counts = Counter({name: getattr(state.counts, name) for name in _COUNTS})
        clique = _copy(state.clique, state.clique_size, np.int32)
        return SearchState(clique, _integer(state.weight), _integer(state.bound), counts)

    def _read_piece(self) -> Piece | None:
        if self._event[0] != lib.DP_SPLIT_PIECE:
            return None
        piece = self._piece
        words = (piece.size + 63) // 64
        return Piece(
            _copy(piece.clique, piece.clique_size, np.int32),
            _copy(piece.vertices, piece.size, np.int32),
            _copy(piece.rows, piece.size * words, np.uint64).reshape(piece.size, words),
            _integer(piece.bound),
        )
