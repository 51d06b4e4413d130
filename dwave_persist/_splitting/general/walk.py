"""Branch and reduce: the depth-first walk of a tree, which is the same at home and on a worker."""

import functools
import math
from fractions import Fraction

import numpy as np

from dwave_persist._model import ModelArrays, round_up
from dwave_persist._splitting.anytime import Landscape, read_answer, rounding_of
from dwave_persist._splitting.clique import CliqueSearch, Conflicts, recognise
from dwave_persist._splitting.general.checkpoints import Checkpoints, num_terms
from dwave_persist._splitting.general.splits import Branches, Parts, Remainder, pack_components
from dwave_persist._splitting.general.tree import Energy, Node, Split, Stage
from dwave_persist._splitting.ledger import Source
from dwave_persist._splitting.run import Run

__all__ = ["Walk"]


class Walk:
    """Visits the leaves of a tree until none is left.

    Args:
        run: Pieces go to its child.
        root: It must have its model.
        energy_step: Divides every difference between two energies, unless it is 0.
        ceiling: Only energies below it are of interest.

    Attributes:
        leaves: The nodes that wait for a visit, the next one last.
        unfinished: Those, the leaves at work, and their ancestors; every parent before its children.
        cliques: The leaves that a clique search has, with that search.
        anchors: Nodes that keep their models for good.
    """

    def __init__(self, run: Run, root: Node, energy_step: Fraction, ceiling: Energy = math.inf) -> None:
        assert root.model is not None
        self.run, self.root, self.energy_step, self._ceiling = run, root, energy_step, ceiling
        self.leaves, self.unfinished, self.anchors = [root], {root: None}, {root}
        self.cliques: dict[Node, tuple[Conflicts, CliqueSearch]] = {}
        self._checkpoints = Checkpoints(run, root.model)
        self._ceilings: dict[Node, Energy] = {}

    def credit(self, source: Source) -> None:
        """Is called whenever the root's energy may have fallen."""
        self.run.note_energy(Fraction(self.root.energy), source)

    def step(self) -> bool:
        if self.step_clique_search():
            return True
        if self.leaves:
            self.visit_next()
        return bool(self.leaves or self.cliques)

    def visit_next(self) -> None:
        node, settings, counts = self.leaves[-1], self.run.settings, self.run.tally.counts
        if node.stage is Stage.REDUCED and self.separate(node):
            return
        is_pruned = self.is_pruned(node)
        model = None if is_pruned else self.prepare(node)
        self.leaves.pop()
        counts["nodes"] += 1
        self.run.tally.count_work(terms=num_terms(model))
        if model is None or self.is_pruned(node):
            self.finish(node)
        elif node.stage is Stage.RAW:
            self._reduce(node, model)
        elif settings.pruning != "full" or not self._is_settled_classically(node, model):
            if len(model) <= settings.max_size:
                self.run.send(model.to_bqm(), functools.partial(self._receive, node, model))
            else:
                self.adopt(node, Branches(node, model, node.best_state()))

    def prepare(self, node: Node) -> ModelArrays:
        """Gives a leaf its model, and a state if it has lost its own."""
        if node.model is None:
            model = self._checkpoints.model_of(node)
            if node.state is None:
                assert node.parent is not None and node.parent.split is not None
                state = node.parent.split.children[0].best_state()
                node.offer(state, model.energy(state))
                self.credit("reduction")
            node.model = model
            node.raise_bound(model.termwise_bound())
        return node.model

    def _reduce(self, node: Node, model: ModelArrays) -> None:
        if self.run.settings.pruning == "none":
            node.stage = Stage.REDUCED
            self.leaves.append(node)
            return
        split = self.reduced(node, model, self.run.seconds_left())
        if self.run.seconds_left() > 0:  # else it may have been cut short, and could not be repeated
            self.adopt(node, split)
        else:
            self.leaves.append(node)

    def reduced(self, node: Node, model: ModelArrays, seconds: float) -> Remainder:
        split = Remainder(node, model, node.best_state(), self.run.settings.pruning, max(0.0, seconds))
        self.run.tally.count_work(terms=num_terms(model), engine_ticks=split.ticks)
        return split

    def separate(self, node: Node) -> bool:
        """Splits the next leaf into its independent parts. False if it is just one, and still waits."""
        run, model = self.run, node.model
        assert model is not None
        if not len(model):
            run.tally.counts["pruned_by_persistency"] += 1
            self.finish(self.leaves.pop())
            return True
        room = 0 if run.pieces_per_call() > 1 else run.settings.max_size  # on a QPU, each has its own place
        parts = pack_components(model.components(), room) if node.parts is None else node.parts
        if parts.any():
            split = Parts(node, model, node.best_state(), parts, run)
            run.tally.count_work(terms=2 * num_terms(model))
            self.adopt(self.leaves.pop(), split)
        node.stage, node.parts = Stage.SEPARATED, None
        return node.split is not None

    def _is_settled_classically(self, node: Node, model: ModelArrays) -> bool:
        if (conflicts := recognise(model)) and conflicts.has_cheap_complement():
            self.start_clique_search(node, conflicts)
            return True
        self.descend(node, model)
        if is_pruned := self.is_pruned(node):
            self.finish(node)
        return is_pruned

    def descend(self, node: Node, model: ModelArrays, landscape: Landscape | None = None) -> None:
        if self.run.settings.heuristics:
            seconds = max(self.run.seconds_left(), 0.01)  # even no time at all is enough for a small model
            state = (landscape or Landscape(model)).descended(node.best_state(), seconds)
            self.offer(node, model, state, "classical")

    def offer(self, node: Node, model: ModelArrays, state: np.ndarray, source: Source) -> None:
        node.offer(state, model.energy(state))
        self.credit(source)

    def _receive(self, node: Node, model: ModelArrays, rows: np.ndarray | None) -> None:
        if rows is None:
            self.run.tally.counts["nodes"] -= 1
            self.leaves.append(node)
            return
        for source, state in read_answer(self.run, model, node.best_state(), rows):
            self.offer(node, model, state, source)
        self.run.tally.piece_rounding += rounding_of(model)
        self.finish(node)

    def start_clique_search(self, node: Node, conflicts: Conflicts) -> None:
        def take(clique: np.ndarray, source: Source) -> None:
            self.offer(node, conflicts.model, conflicts.state_of(clique), source)

        self.cliques[node] = conflicts, CliqueSearch(self.run, conflicts.clique_problem(), take)

    def step_clique_search(self) -> bool:
        """False if each clique search has ended, or waits for answers."""
        for node, (_, search) in list(self.cliques.items()):
            if search.step():
                return True
            if search.is_finished():
                self.end_clique_search(node)
        return False

    def end_clique_search(self, node: Node) -> None:
        conflicts, search = self.cliques.pop(node)
        result = search.conclude()
        self.offer(node, conflicts.model, conflicts.state_of(result.clique), "classical")
        node.raise_bound(conflicts.offset - result.bound * search.problem.unit)
        if search.is_finished():
            self.finish(node)

    def adopt(self, node: Node, split: Split) -> None:
        if split.error:
            self.run.tally.error_bound += round_up(split.error)
            self.energy_step = Fraction(0)
        self.unfinished.update(dict.fromkeys(reversed(split.children)))
        node.adopt(split)
        self.leaves += reversed(split.children)
        self.release(node)
        self.credit("reduction")

    def release(self, node: Node) -> None:
        """Lets go of the model of a node that is split or finished, unless it is of further use."""
        if node in self.anchors:
            return
        if isinstance(node.split, Branches) and node.model is not None:
            self._checkpoints.keep(node, node.model)
        else:
            self._checkpoints.forget(node)

    def takes_suggestions(self, node: Node) -> bool:
        """Whether better states may reach a node or its children after it is finished."""
        return False

    def finish(self, node: Node) -> None:
        """Also finishes each ancestor whose last open child this was."""
        while True:
            node.fold(self.energy_step)
            if not self.takes_suggestions(node):
                node.collapse()
            node.finished = True
            self.release(node)
            del self.unfinished[node]
            self._ceilings.pop(node, None)
            parent = node.parent
            if parent is None or parent.split is None or not all(c.finished for c in parent.split.children):
                return
            node = parent

    def target(self, node: Node) -> Energy:
        """The energy that a node must get below to matter.

        What an ancestor must get below is remembered. It changes only if news comes from outside its subtree.
        """
        path = [node]
        while (parent := path[-1].parent) is not None and parent not in self._ceilings:
            path.append(parent)
        for below in reversed(path):
            if (parent := below.parent) is None or parent.split is None:
                self._ceilings[below] = self._ceiling
            else:
                above = min(self._ceilings[parent], parent.energy)
                self._ceilings[below] = above - parent.split.least_beside(below.slot)
        return min(node.energy, self._ceilings[node])

    def note_news(self) -> None:
        self._ceilings.clear()

    def is_pruned(self, node: Node) -> bool:
        node.raise_bound(node.bound, self.energy_step)
        if self.run.settings.pruning == "none" or node.bound < self.target(node):
            return False
        self.run.tally.counts["pruned_by_roof_duality"] += 1
        return True
