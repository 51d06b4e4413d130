"""The C search at work on a tree, and a worker's turn at a subtree."""

import functools
import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dwave_persist._native.split import NativeSearch, Piece
from dwave_persist._splitting.clique.problem import CliqueProblem
from dwave_persist._splitting.ledger import Source
from dwave_persist._splitting.run import Run

__all__ = ["SubtreeJob", "SubtreeResult", "TreeWalk"]

_TICKS_PER_STEP = 1 << 22  # some tens of milliseconds
_BRANCHES_PER_SPREAD = 32


class TreeWalk:
    """Walks the tree of a problem, and sends the pieces that it meets to the child.

    Attributes:
        away: The nodes that the C search has left behind and that are not settled yet, by id.
        reopened: Those of them that wait to be searched again.
        trusted_bound: The most that a wrong answer of the child could have hidden.
        found_by: The source of the best clique.
        on_gain: Is told of each better clique.
    """

    def __init__(self, run: Run, problem: CliqueProblem, *, floor: int = 0, subtrees: bool = False) -> None:
        self._run, self._problem = run, problem
        options = problem.graph, problem.weights, run.settings.pruning, run.settings.max_size
        self.native = NativeSearch(
            *options, floor=floor, subtrees=subtrees, heuristics=run.settings.heuristics
        )
        self.away: dict[int, Piece] = {}
        self.reopened: list[Piece] = []
        self.trusted_bound = 0
        self.found_by: Source = "classical"
        self.on_gain: Callable[[np.ndarray, Source], None] = lambda clique, source: None
        self._weight = floor

    def credit(self, source: Source) -> None:
        """Is called whenever the best clique may have changed."""
        clique, weight, _, _ = self.native.state()
        if weight > self._weight:
            self._weight, self.found_by = weight, source
            self.on_gain(clique, source)

    def next_node(self) -> Piece | None:
        """The next piece or subtree, if one step reaches it."""
        self.native.set_max_size(self._run.settings.max_size)
        node = self.native.next_piece(self._run.seconds_left(), _TICKS_PER_STEP)
        if node is not None:
            self.away[id(node)] = node
        self._run.tally.count_work(engine_ticks=_TICKS_PER_STEP if node is None else _TICKS_PER_STEP // 16)
        self.credit("classical")
        return node

    def step(self) -> bool:
        if (piece := self.next_node()) is not None:
            self._run.send(self._problem.model_of(piece), functools.partial(self._receive, piece))
        return not self.native.finished

    def _receive(self, piece: Piece, rows: np.ndarray | None) -> None:
        if rows is None:
            self.reopened.append(piece)
            return
        self.trusted_bound = max(self.trusted_bound, piece.bound)
        self.native.answer(piece, rows if len(rows) else np.zeros(len(piece.vertices)))
        del self.away[id(piece)]
        self.credit("child" if len(rows) else "classical")


class SubtreeResult(NamedTuple):
    """What a worker returns, in the numbers of its subtree and without the clique that leads there."""

    clique: np.ndarray
    found_by: Source
    trusted_bound: int
    still_open: list[Piece] | None  #: deepest first; None: all of it


class SubtreeJob:
    """Searches a subtree for cliques above ``floor``. With ``spread``, only cuts off branches for others."""

    def __init__(self, problem: CliqueProblem, floor: int, spread: bool, run: Run) -> None:
        self._run, self._spread = run, spread
        self._walk = TreeWalk(run, problem, floor=floor, subtrees=spread)

    def step(self) -> bool:
        walk = self._walk
        if not self._spread:
            return walk.step()
        walk.reopened += itertools.islice(iter(walk.native.next_piece, None), _BRANCHES_PER_SPREAD)
        return False

    def hand_back(self) -> SubtreeResult:
        run, walk, still_open = self._run, self._walk, None
        with walk.native as native:
            clique, _, _, counts = native.state()
            counts["nodes"] -= (has_begun := counts["nodes"] > 0)  # the root was counted where it was made
            run.tally.counts.update(counts)
            if has_begun and run.stopped in (None, "max_child_calls"):
                with run.guard():
                    still_open = [*walk.reopened, *iter(native.give_up_node, None)]
        return SubtreeResult(clique, walk.found_by, walk.trusted_bound, still_open)
