"""Branch and reduce, for models that are not clique problems."""

import dataclasses
import functools
import itertools

import numpy as np

from dwave_persist._splitting.clique.recognition import Conflicts, recognise
from dwave_persist._splitting.dispatch import SECONDS_PER_TURN, Dispatcher, Task
from dwave_persist._splitting.general import moves
from dwave_persist._splitting.general.model import Model
from dwave_persist._splitting.general.tree import Either, Node, Parts
from dwave_persist._splitting.run import Run

__all__ = ["search_model"]

_VISITS_PER_TURN = 32  # also keeps the tree that a worker returns shallow enough to pickle
_MAX_TERMS_TO_DESCEND = 1_000_000


def search_model(run: Run, model: Model) -> Node:
    """Searches until it is done or ``run`` is stopped, and returns the root with its answer."""
    root = Node.of(model, np.zeros(len(model), bool), reduced=False)
    search = _Search(run, root, model.energy_step(), is_worker=False)
    run.status = search.status
    with run.guard():
        if 0 < len(model) + len(model.couplings) <= _MAX_TERMS_TO_DESCEND:  # in case of an early Ctrl-C
            moves.descend(root, model, root.state)
        search.visit_next()  # the first reduction, which no worker could share
        if run.executor is not None and not run.stopped:
            Dispatcher(run, run.executor).run_all(search.next_task)
            search.leaves += search.large_cliques
        while search.leaves:
            run.check()
            search.visit_next()
    for node in reversed(search.unfinished):
        node.fold(search.step)
    return root


class _Search:
    """Depth-first search of a tree.

    Attributes:
        leaves: The nodes that wait for a visit, the next one last.
        large_cliques: Leaves that workers left alone, because their own search is spread over workers.
        unfinished: Those, the leaves in flight, and their ancestors; every parent before its children.
    """

    def __init__(self, run: Run, root: Node, step: float, *, is_worker: bool) -> None:
        self._run, self._root, self.step, self._is_worker = run, root, step, is_worker
        self.leaves, self.unfinished = [root], {root: None}
        self.large_cliques: list[Node] = []

    def status(self) -> tuple[float, float]:
        best = next(reversed(self.unfinished), self._root).outlook()[1]
        return min(best, self._root.energy), self._root.bound

    def visit_next(self) -> None:
        node = self.leaves.pop()
        outcome = self._visit(node)
        if isinstance(outcome, Conflicts):
            if self._is_worker and len(outcome.members) > self._run.terms.max_size:
                self.large_cliques.append(node)
                return
            moves.solve_as_clique(self._run, node, outcome)
            if self._run.stopped:
                return
        elif outcome is not None:
            node.adopt(*outcome)
            self._add_leaves(outcome[1])
            if outcome[1]:
                return
        self._finish(node)

    def _add_leaves(self, nodes: list[Node]) -> None:
        self.unfinished.update(dict.fromkeys(nodes))
        self.leaves += reversed(nodes)

    def _finish(self, node: Node) -> None:
        while True:
            node.fold(self.step)
            del self.unfinished[node]
            if node.parent is None or node.parent.split is None or not node.parent.split.finished.all():
                return
            node = node.parent

    def _is_pruned(self, node: Node, bound: float) -> bool:
        node.raise_bound(bound, self.step)
        if self._run.terms.pruning == "none" or node.bound < node.outlook()[0]:
            return False
        self._run.tally.counts["pruned_by_roof_duality"] += 1
        return True

    def _visit(self, node: Node) -> tuple[Either | Parts, list[Node]] | Conflicts | None:
        """Returns the node's split, or its form as a clique problem, or None if it is finished."""
        run, model = self._run, node.model
        assert model is not None
        run.tally.counts["nodes"] += 1
        if not len(model) or self._is_pruned(node, node.bound):
            return None
        if not node.reduced:
            return self._reduce(node, model)
        if run.terms.pruning == "full":
            if (conflicts := recognise(model)) and conflicts.has_cheap_complement():
                return conflicts
            moves.descend(node, model, node.state)
            if self._is_pruned(node, node.bound):
                return None
        if len(model) <= run.terms.max_size and moves.ask_child(run, node, model):
            return None
        return moves.branch(node, model)

    def _reduce(self, node: Node, model: Model) -> tuple[Parts, list[Node]] | Conflicts | None:
        run, is_root = self._run, node is self._root and not self._is_worker
        parts, children = moves.reduce(run, node, model, is_root=is_root)
        if not children:
            run.tally.counts["pruned_by_persistency"] += 1
        # Reduction may spoil the form of an independent-set model, and colourings are worth more to it
        # than a few variables.
        largest = max((len(child.state) for child in children), default=0)
        if is_root and largest > max(run.terms.max_size, len(model) // 2):
            conflicts = recognise(model)
            if conflicts and conflicts.has_cheap_complement():
                return conflicts
        return parts, children

    def next_task(self) -> Task | None:
        """The next leaf for a worker, cut off from the tree, with the energy that it has to beat."""
        while self.leaves:
            node = self.leaves.pop()
            if self._is_pruned(node, node.bound):
                self._run.tally.counts["nodes"] += 1
                self._finish(node)
                continue
            alone = dataclasses.replace(node, parent=None, ceiling=node.outlook()[0])
            return Task(
                functools.partial(_search_subtree, alone, self.step), functools.partial(self._graft, node)
            )
        return None

    def _graft(self, leaf: Node, turn: tuple[Node, list[Node], list[Node]]) -> None:
        """Puts a worker's tree in the place of ``leaf``."""
        top, unfinished, large_cliques = turn
        top.parent = leaf.parent
        self.unfinished.update(dict.fromkeys(unfinished or [top]))
        del self.unfinished[leaf]
        self.large_cliques += large_cliques
        self.leaves += [node for node in unfinished if node.split is None and node not in large_cliques]
        if not unfinished:
            self._finish(top)


def _search_subtree(top: Node, step: float, run: Run) -> tuple[Node, list[Node], list[Node]]:
    search = _Search(run, top, step, is_worker=True)
    with run.guard():
        for visits in itertools.count(1):
            run.check()
            search.visit_next()
            if not search.leaves or visits == _VISITS_PER_TURN or run.elapsed() >= SECONDS_PER_TURN:
                break
    return top, list(search.unfinished), search.large_cliques
