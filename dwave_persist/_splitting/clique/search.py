"""Drives the C search: sends its pieces to the child, or its subtrees to workers."""

import functools
import itertools
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dwave_persist._native.split import NativeSearch, Piece
from dwave_persist._splitting.clique.problem import CliqueProblem
from dwave_persist._splitting.dispatch import SECONDS_PER_TURN, Dispatcher, Task
from dwave_persist._splitting.numbers import nearest_float
from dwave_persist._splitting.run import Run

__all__ = ["CliqueResult", "search_clique"]

_TICKS_PER_CHECK = 1 << 22  # some tens of milliseconds
_BRANCHES_PER_SPREAD = 32


class CliqueResult(NamedTuple):
    """The best clique, its weight, and a bound that does not rest on the child, in the problem's units."""

    clique: np.ndarray
    weight: int
    bound: int


def search_clique(run: Run, problem: CliqueProblem, offset: Fraction | None = None) -> CliqueResult:
    """Searches until it is done or ``run`` is stopped.

    If ``offset``, the energy of the empty clique, is given, the search reports to the progress bar.
    """
    terms, executor = run.terms, run.executor
    with NativeSearch(
        problem.graph, problem.weights, terms.pruning, terms.max_size, subtrees=executor is not None
    ) as native:
        search = _Search(run, problem, native)
        if offset is not None:
            run.status = functools.partial(_energies, search.result, problem.unit, offset)
        if executor is None:
            search.send_pieces()
        else:
            Dispatcher(run, executor).run_all(search.next_task)
        run.tally.counts.update(native.state().counts)
        result = search.result()
        run.tally.error_bound += problem.error_bound()
        if result.weight < result.bound and run.tally.counts["child_calls"]:  # it rests on the child
            run.tally.error_bound += problem.piece_error_bound()
        if offset is not None:
            run.status = functools.partial(_energies, lambda: result, problem.unit, offset)
        return result


def _energies(current: Callable[[], CliqueResult], unit: Fraction, offset: Fraction) -> tuple[float, float]:
    _, weight, bound = current()
    return nearest_float(offset - weight * unit), nearest_float(offset - bound * unit)


class _Turn(NamedTuple):
    """What a worker returns, in the numbers of its subtree and without the clique that leads there."""

    clique: np.ndarray
    sent_bound: int
    still_open: list[Piece] | None  # None: all of it


class _Search:
    def __init__(self, run: Run, problem: CliqueProblem, native: NativeSearch) -> None:
        self._run, self._problem, self._native = run, problem, native
        self._sent_bound = 0  # the most that a wrong answer of the child could have hidden
        self._waiting: list[tuple[Piece, bool]] = []  # subtrees given back, and whether to spread each
        self._unfinished: dict[int, Piece] = {}  # those, and the ones in flight, by id
        self._holds_piece = False

    def result(self) -> CliqueResult:
        clique, weight, bound, _ = self._native.state()
        open_bounds = (piece.bound for piece in self._unfinished.values())
        return CliqueResult(clique, weight, max(bound, self._sent_bound, *open_bounds))

    def send_pieces(self, seconds: float = np.inf) -> None:
        """Searches in this thread; past ``seconds``, only up to the next pause."""
        run, native = self._run, self._native
        with run.guard():
            while True:
                piece = native.next_piece(run.seconds_left(), _TICKS_PER_CHECK)
                if native.finished:
                    return
                if piece is not None:
                    self._holds_piece = True
                    rows = run.ask(self._problem.model_of(piece))
                    if rows is None:
                        native.take_back(run.terms.max_size)
                    else:
                        self._sent_bound = max(self._sent_bound, piece.bound)
                        native.answer(rows if len(rows) else np.zeros(len(piece.vertices)))
                    self._holds_piece = False
                else:
                    run.check()
                if run.elapsed() >= seconds:
                    return

    def take_turn(self, spread: bool) -> _Turn:
        """A worker's part: search for a while, or only cut off the first branches for others to take."""
        run, native = self._run, self._native
        branches = []
        if spread:
            branches = list(itertools.islice(iter(native.next_piece, None), _BRANCHES_PER_SPREAD))
        else:
            self.send_pieces(SECONDS_PER_TURN)
        clique, _, _, counts = native.state()
        run.tally.counts.update(counts)
        run.tally.counts["nodes"] -= min(1, counts["nodes"])  # the root was counted where it was made
        still_open = None
        if run.stopped in (None, "max_child_calls") and counts["nodes"]:
            with run.guard():
                if self._holds_piece:
                    native.take_back(run.terms.max_size)
                still_open = [*branches, *iter(native.give_up_node, None)]
        return _Turn(clique, self._sent_bound, still_open)

    def next_task(self) -> Task | None:
        """The next subtree for a worker, with the best weight known now."""
        while (subtree := self._next_subtree()) is not None:
            piece, spread = subtree
            best = self._native.state().weight
            if self._run.terms.pruning == "full" and piece.bound <= best:
                self._run.tally.counts["pruned_by_colouring"] += 1
                del self._unfinished[id(piece)]
                continue
            floor = best - self._problem.weight_of(piece.clique)
            work = functools.partial(_search_subtree, self._problem.restricted_to(piece), floor, spread)
            return Task(work, functools.partial(self._merge, piece, spread))
        return None

    def _next_subtree(self) -> tuple[Piece, bool] | None:
        if self._waiting:
            return self._waiting.pop()
        while not self._native.finished:
            piece = self._native.next_piece(self._run.seconds_left(), _TICKS_PER_CHECK)
            if piece is not None:
                self._unfinished[id(piece)] = piece
                return piece, False
            if not self._native.finished:
                self._run.check()
        return None

    def _merge(self, subtree: Piece, was_spread: bool, turn: _Turn) -> None:
        base = self._problem.weight_of(subtree.clique)

        def whole(clique: np.ndarray) -> np.ndarray:
            return np.concatenate([subtree.clique, subtree.vertices[clique]])

        self._native.suggest(whole(turn.clique))
        self._sent_bound = max(self._sent_bound, min(subtree.bound, base + turn.sent_bound))
        if turn.still_open is None:
            self._waiting.append((subtree, False))
            return
        # The shallowest node holds most of what is left. Once there are no new subtrees, it must be shared.
        spread = self._native.finished and not was_spread
        for clique, vertices, rows, bound in reversed(turn.still_open):
            piece = Piece(whole(clique), subtree.vertices[vertices], rows, min(subtree.bound, base + bound))
            self._unfinished[id(piece)] = piece
            self._waiting.append((piece, spread and len(vertices) > self._run.terms.max_size))
            spread = False
        del self._unfinished[id(subtree)]


def _search_subtree(problem: CliqueProblem, floor: int, spread: bool, run: Run) -> _Turn:
    options = problem.graph, problem.weights, run.terms.pruning, run.terms.max_size
    with NativeSearch(*options, floor=floor, subtrees=spread) as native:
        return _Search(run, problem, native).take_turn(spread)
