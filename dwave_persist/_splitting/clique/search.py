"""The clique search at home: it walks the tree itself, or hands its subtrees to workers."""

import functools
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dwave_persist._model import nearest_float
from dwave_persist._native.split import Piece
from dwave_persist._splitting.clique.problem import CliqueProblem
from dwave_persist._splitting.clique.subtree import SubtreeJob, SubtreeResult, TreeWalk
from dwave_persist._splitting.driver import Driver
from dwave_persist._splitting.ledger import Source
from dwave_persist._splitting.protocol import Search, Task
from dwave_persist._splitting.reach import HOPELESS, log_of_clique_nodes, warn_if_unlimited
from dwave_persist._splitting.run import Run

__all__ = ["CliqueResult", "CliqueSearch", "search_clique"]


class CliqueResult(NamedTuple):
    """The best clique, its weight, and a bound that does not rest on the child, in the problem's units."""

    clique: np.ndarray
    weight: int
    bound: int


def search_clique(run: Run, problem: CliqueProblem, offset: Fraction, start: np.ndarray) -> CliqueResult:
    """Searches from the clique ``start`` until it is done or ``run`` is stopped.

    ``offset`` is the energy of the empty clique.
    """

    def note(clique: np.ndarray, source: Source) -> None:
        run.note_energy(offset - problem.weight_of(clique) * problem.unit, source)

    def energies() -> tuple[float, float]:
        _, weight, bound = search.result()
        return nearest_float(offset - weight * problem.unit), nearest_float(offset - bound * problem.unit)

    note(start, "classical")
    search = CliqueSearch(run, problem, note)
    search.suggest(start)
    run.status = energies
    size, edges = len(problem.labels), len(problem.graph[1]) // 2
    with Driver(run) as driver:
        if log_of_clique_nodes(run, size, edges) > HOPELESS and not driver.advance(search, steps=1):
            warn_if_unlimited(run)  # a graph with much structure is done in one step, whatever its size
        driver.advance(search)
    return search.conclude()


class CliqueSearch(Search):
    """Finds a heaviest clique. It takes steps if ``run`` has no executor, and otherwise hands out tasks.

    ``on_gain`` is told of each better clique, and of what found it.
    """

    def __init__(
        self, run: Run, problem: CliqueProblem, on_gain: Callable[[np.ndarray, Source], None]
    ) -> None:
        super().__init__(run)
        self.problem = problem
        self._walk = TreeWalk(run, problem, subtrees=run.executor is not None)
        self._walk.on_gain = on_gain
        self._to_spread: set[int] = set()  # ids of reopened nodes

    def is_finished(self) -> bool:
        """Whether every node is ruled out or answered."""
        return self._walk.native.finished and not self._walk.away

    def result(self) -> CliqueResult:
        """What is known so far."""
        walk = self._walk
        clique, weight, bound, _ = walk.native.state()
        open_bounds = (node.bound for node in walk.away.values())
        return CliqueResult(clique, weight, max(bound, walk.trusted_bound, *open_bounds))

    def suggest(self, clique: np.ndarray, source: Source = "reduction") -> None:
        """Tells the search of a clique that was found elsewhere."""
        self._walk.native.suggest(clique)
        self._walk.credit(source)

    def conclude(self) -> CliqueResult:
        """Books the counts and the rounding, and returns the result. Call it once, at the end."""
        self._walk.credit("classical")  # in case Ctrl-C came between a clique and its credit
        tally, result = self.run.tally, self.result()
        tally.counts.update(self._walk.native.state().counts)
        tally.error_bound += self.problem.error_bound()
        if result.weight < result.bound and tally.counts["child_calls"]:  # it rests on the child
            tally.error_bound += self.problem.piece_error_bound()
        return result

    def step(self) -> bool:
        walk = self._walk
        if not walk.reopened:
            return walk.step() or bool(walk.reopened)
        super().step()
        return True

    def next_task(self) -> Task | None:
        """The next subtree, with the best weight known now."""
        while (subtree := self._next_subtree()) is not None:
            spread = id(subtree) in self._to_spread
            self._to_spread.discard(id(subtree))
            best = self._walk.native.state().weight
            if self.run.settings.pruning == "full" and subtree.bound <= best:
                self.run.tally.counts["pruned_by_colouring"] += 1
                del self._walk.away[id(subtree)]
                continue
            floor = best - self.problem.weight_of(subtree.clique)
            start = functools.partial(SubtreeJob, self.problem.restricted_to(subtree), floor, spread)
            return Task(start, functools.partial(self._merge, subtree, spread))
        return None

    def _next_subtree(self) -> Piece | None:
        walk = self._walk
        if walk.reopened:
            return walk.reopened.pop()
        while self.run.executor is not None and not walk.native.finished:
            if (subtree := walk.next_node()) is not None:
                return subtree
            if not walk.native.finished:
                self.run.check()
        return None

    def _merge(self, subtree: Piece, was_spread: bool, found: SubtreeResult) -> None:
        walk, base = self._walk, self.problem.weight_of(subtree.clique)

        def whole(clique: np.ndarray) -> np.ndarray:
            return np.concatenate([subtree.clique, subtree.vertices[clique]])

        self.suggest(whole(found.clique), found.found_by)
        walk.trusted_bound = max(walk.trusted_bound, min(subtree.bound, base + found.trusted_bound))
        if found.still_open is None:
            walk.reopened.append(subtree)
            return
        # The shallowest node holds most of what is left. Once there are no new subtrees, it must be shared.
        spread = self.run.executor is not None and walk.native.finished and not was_spread
        for clique, vertices, rows, bound in reversed(found.still_open):
            node = Piece(whole(clique), subtree.vertices[vertices], rows, min(subtree.bound, base + bound))
            walk.away[id(node)] = node
            walk.reopened.append(node)
            if spread and len(vertices) > self.run.settings.max_size:
                self._to_spread.add(id(node))
            spread = False
        del walk.away[id(subtree)]
