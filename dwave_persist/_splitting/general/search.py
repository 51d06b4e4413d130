"""Branch and reduce, for models that are not clique problems."""

import dataclasses
import functools

import numpy as np

from dwave_persist._splitting.clique import CliqueSearch, Conflicts, recognise
from dwave_persist._splitting.driver import Driver
from dwave_persist._splitting.general import moves
from dwave_persist._splitting.general.model import Model
from dwave_persist._splitting.general.tree import Branches, Node, Parts
from dwave_persist._splitting.protocol import Search, Task
from dwave_persist._splitting.run import Run

__all__ = ["search_model"]

_VISITS_PER_TURN = 32  # also keeps the tree that a worker returns shallow enough to pickle
_MAX_TERMS_TO_DESCEND = 1_000_000


def search_model(run: Run, model: Model) -> Node:
    """Searches until it is done or ``run`` is stopped, and returns the root with its answer."""
    root = Node.of(model, np.zeros(len(model), bool), reduced=False)
    search = _ModelSearch(run, root, model.energy_step())
    run.status = search.status
    with Driver(run) as driver:
        if 0 < len(model) + len(model.couplings) <= _MAX_TERMS_TO_DESCEND:  # in case of an early Ctrl-C
            moves.descend(root, model, root.state)
        if search.step():  # the first reduction, which no worker could share
            run.check()
        driver.advance(search)
    search.conclude()
    return root


class _ModelSearch(Search):
    """Depth-first search of a tree.

    Attributes:
        leaves: The nodes that wait for a visit, the next one last.
        unfinished: Those, the leaves at work, and their ancestors; every parent before its children.
        cliques: The leaves that a clique search has, with that search.
    """

    def __init__(self, run: Run, root: Node, energy_step: float) -> None:
        super().__init__(run)
        self._root, self._energy_step = root, energy_step
        self.leaves, self.unfinished = [root], {root: None}
        self.cliques: dict[Node, tuple[Conflicts, CliqueSearch]] = {}

    def status(self) -> tuple[float, float]:
        best = next(reversed(self.unfinished), self._root).target_and_best()[1]
        return min(best, self._root.energy), self._root.bound

    def conclude(self) -> None:
        """Brings all that was found up to the root."""
        for node in list(self.cliques):
            self._end_clique_search(node)
        for node in reversed(self.unfinished):
            node.fold(self._energy_step)

    def step(self) -> bool:
        if self._step_clique_search():
            return True
        if not self.leaves:
            return False
        self._visit_next()
        return bool(self.leaves or self.cliques)

    def _step_clique_search(self) -> bool:
        """False if each clique search has ended, or waits for answers."""
        for node, (_, search) in list(self.cliques.items()):
            if search.step():
                return True
            if search.is_finished():
                self._end_clique_search(node)
        return False

    def _start_clique_search(self, node: Node, conflicts: Conflicts) -> None:
        self.cliques[node] = conflicts, CliqueSearch(self.run, conflicts.clique_problem())

    def _end_clique_search(self, node: Node) -> None:
        conflicts, search = self.cliques.pop(node)
        moves.take_clique(node, conflicts, search)
        if search.is_finished():
            self._finish(node)

    def _visit_next(self) -> None:
        node = self.leaves.pop()
        model = node.model
        assert model is not None
        self.run.tally.counts["nodes"] += 1
        if not len(model) or self._is_pruned(node):
            self._finish(node)
        elif not node.reduced:
            self._reduce(node, model)
        elif self.run.settings.pruning != "full" or not self._is_settled_classically(node, model):
            if len(model) <= self.run.settings.max_size:
                self.run.send(model.to_bqm(labelled=True), functools.partial(self._receive, node, model))
            else:
                self._split(node, *moves.branch(node, model))

    def _is_settled_classically(self, node: Node, model: Model) -> bool:
        if (conflicts := recognise(model)) and conflicts.has_cheap_complement():
            self._start_clique_search(node, conflicts)
            return True
        moves.descend(node, model, node.state)
        if is_pruned := self._is_pruned(node):
            self._finish(node)
        return is_pruned

    def _receive(self, node: Node, model: Model, rows: np.ndarray | None) -> None:
        if rows is None:
            self.run.tally.counts["nodes"] -= 1
            self.leaves.append(node)
        else:
            moves.take_answer(node, model, rows)
            self._finish(node)

    def _is_whole_model(self, node: Node) -> bool:
        return node is self._root

    def _reduce(self, node: Node, model: Model) -> None:
        run, is_root = self.run, self._is_whole_model(node)
        parts, children = moves.reduce(run, node, model, is_root=is_root)
        if not children:
            run.tally.counts["pruned_by_persistency"] += 1
        # Reduction may spoil the form of an independent-set model, and colourings are worth more to it
        # than a few variables.
        largest = max((len(child.state) for child in children), default=0)
        if is_root and largest > max(run.settings.max_size, len(model) // 2):
            conflicts = recognise(model)
            if conflicts and conflicts.has_cheap_complement():
                self._start_clique_search(node, conflicts)
                return
        self._split(node, parts, children)

    def _split(self, node: Node, split: Branches | Parts, children: list[Node]) -> None:
        node.adopt(split, children)
        self.unfinished.update(dict.fromkeys(children))
        self.leaves += reversed(children)
        if not children:
            self._finish(node)

    def _finish(self, node: Node) -> None:
        while True:
            node.fold(self._energy_step)
            del self.unfinished[node]
            if node.parent is None or node.parent.split is None or not node.parent.split.finished.all():
                return
            node = node.parent

    def _is_pruned(self, node: Node) -> bool:
        node.raise_bound(node.bound, self._energy_step)
        if self.run.settings.pruning == "none" or node.bound < node.target_and_best()[0]:
            return False
        self.run.tally.counts["pruned_by_roof_duality"] += 1
        return True

    def next_task(self) -> Task | None:
        """A subtree of a clique search; or a leaf, cut off from the tree, with the energy to beat."""
        for node, (_, search) in list(self.cliques.items()):
            if (task := search.next_task()) is not None:
                return task
            if search.is_finished():
                self._end_clique_search(node)
        while self.leaves:
            node = self.leaves.pop()
            if self._is_pruned(node):
                self.run.tally.counts["nodes"] += 1
                self._finish(node)
                continue
            alone = dataclasses.replace(node, parent=None, ceiling=node.target_and_best()[0])
            start = functools.partial(_SubtreeJob, root=alone, energy_step=self._energy_step)
            return Task(start, functools.partial(self._graft, node))
        return None

    def _graft(self, leaf: Node, found: tuple[Node, list[Node], dict[Node, Conflicts]]) -> None:
        """Puts a worker's tree in the place of ``leaf``."""
        top, unfinished, large_cliques = found
        top.parent = leaf.parent
        self.unfinished.update(dict.fromkeys(unfinished or [top]))
        del self.unfinished[leaf]
        self.leaves += [node for node in unfinished if node.split is None and node not in large_cliques]
        for node, conflicts in large_cliques.items():
            self._start_clique_search(node, conflicts)
        if not unfinished:
            self._finish(top)


class _SubtreeJob(_ModelSearch):
    """A worker's turn. It leaves large clique problems alone, so that their search can be spread too."""

    def __init__(self, run: Run, root: Node, energy_step: float) -> None:
        super().__init__(run, root, energy_step)
        self._large_cliques: dict[Node, Conflicts] = {}
        self._visits_left = _VISITS_PER_TURN

    def _is_whole_model(self, node: Node) -> bool:
        return False

    def _start_clique_search(self, node: Node, conflicts: Conflicts) -> None:
        if len(conflicts.members) > self.run.settings.max_size:
            self._large_cliques[node] = conflicts
        else:
            super()._start_clique_search(node, conflicts)

    def step(self) -> bool:
        self._visit_next()
        while self._step_clique_search():  # a clique search cannot be handed back
            self.run.check()
        self._visits_left -= 1
        return bool(self.leaves and self._visits_left)

    def hand_back(self) -> tuple[Node, list[Node], dict[Node, Conflicts]]:
        for node in list(self.cliques):
            self._end_clique_search(node)
        return self._root, list(self.unfinished), self._large_cliques
