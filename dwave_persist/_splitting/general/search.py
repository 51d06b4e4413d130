"""Branch and reduce as a search at home, which can trade states with the moves and hand out subtrees."""

import dataclasses
import functools
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dwave_persist._model import ModelArrays, nearest_float
from dwave_persist._splitting.clique import Conflicts
from dwave_persist._splitting.general.splits import Parts
from dwave_persist._splitting.general.tree import Energy, Node, Stage
from dwave_persist._splitting.general.walk import Walk
from dwave_persist._splitting.ledger import Source
from dwave_persist._splitting.protocol import Search, Task
from dwave_persist._splitting.reach import HOPELESS
from dwave_persist._splitting.run import Run

__all__ = ["ModelSearch"]

_VISITS_PER_TURN = 32  # also keeps the tree that a worker returns shallow enough to pickle


class _Subtree(NamedTuple):
    """What a worker returns: its tree, the open nodes in it, and each energy that its top has reached."""

    top: Node
    unfinished: list[Node]
    large_cliques: dict[Node, Conflicts]
    gains: list[tuple[Energy, Source]]
    energy_step: Fraction


class ModelSearch(Walk, Search):
    """The exact search of a whole model.

    Attributes:
        core: The node whose states are traded with the moves.
    """

    def __init__(self, run: Run, root: Node, energy_step: Fraction) -> None:
        super().__init__(run, root, energy_step)
        self.core = root
        self._deepest, self._has_reached_bottom = 0, False

    def share(self, core: Node) -> None:
        """Makes the next leaf the core, and separates it here, which no worker could share."""
        self.core = core
        self.anchors.add(core)
        self.separate(core)
        self.anchors.update(core.split.children if core.split else ())

    def status(self) -> tuple[float, float]:
        bound = self.root.bound
        if self.root in self.cliques:
            conflicts, search = self.cliques[self.root]
            bound = max(bound, conflicts.offset - search.result().bound * search.problem.unit)
        return nearest_float(self.run.ledger.best), nearest_float(bound)

    def conclude(self) -> None:
        """Brings all that was found up to the root."""
        for node in list(self.cliques):
            self.end_clique_search(node)
        for node in reversed(self.unfinished):
            node.fold(self.energy_step)

    def is_finished(self) -> bool:
        return self.root.finished or (
            self.run.settings.pruning == "full" and self.core.energy <= self.core.bound
        )

    def takes_suggestions(self, node: Node) -> bool:
        return node is self.root or node is self.core

    def is_promising(self) -> bool:
        """If the first dive has ended, and was not deep."""
        return self._has_reached_bottom and self._deepest <= HOPELESS and not self.cliques

    def prepare(self, node: Node) -> ModelArrays:
        self._deepest = max(self._deepest, node.depth)
        self._has_reached_bottom = node.depth > 0 and (self._has_reached_bottom or node.model is None)
        return super().prepare(node)

    def state_below(self, energy: Fraction) -> np.ndarray | None:
        return self.core.best_state() if self.core.energy < energy else None

    def suggest(self, state: np.ndarray, energy: Fraction) -> None:
        if energy >= self.core.energy:
            return
        core, takers = self.core, [(self.core, state > 0)]
        core.offer(state, energy)
        core.raise_bound(core.bound, self.energy_step)
        if isinstance(core.split, Parts) and not self.run.stopped:
            for child in core.split.children:
                assert child.model is not None
                takers.append((child, state[core.split.positions(child.slot)] > 0))
                self.offer(child, child.model, takers[-1][1], "reduction")
        for node, part in takers:
            if node in self.cliques:
                conflicts, search = self.cliques[node]
                search.suggest(conflicts.clique_of(part))
        self.note_news()

    def next_task(self) -> Task | None:
        """A subtree of a clique search; or a leaf, cut off from the tree, with the energy to beat."""
        for node, (_, search) in list(self.cliques.items()):
            if (task := search.next_task()) is not None:
                return task
            if search.is_finished():
                self.end_clique_search(node)
        while self.leaves:
            self.run.check()
            node = self.leaves[-1]
            if node.stage is Stage.REDUCED and self.separate(node):
                continue
            if self.is_pruned(node):
                self.run.tally.counts["nodes"] += 1
                self.finish(self.leaves.pop())
                continue
            self.prepare(node)
            alone = dataclasses.replace(self.leaves.pop(), parent=None)
            start = functools.partial(_SubtreeJob, alone, self.energy_step, self.target(node))
            return Task(start, functools.partial(self._graft, node))
        return None

    def _graft(self, leaf: Node, found: _Subtree) -> None:
        """Continues ``leaf`` with a worker's tree."""
        top, before = found.top, self.root.energy
        self.energy_step = min(self.energy_step, found.energy_step)
        unfinished = [leaf if node is top else node for node in found.unfinished]
        self.unfinished.update(dict.fromkeys(unfinished))
        leaf.stage, leaf.parts = top.stage, top.parts
        if top.state is not None:
            leaf.offer(top.state, top.energy)
        if top.split is not None:
            leaf.adopt(top.split)
        leaf.raise_bound(top.bound)
        for energy, source in found.gains:  # only the last of its gains may have reached the root
            self.run.note_energy(Fraction(min(before, self.root.energy + energy - top.energy)), source)
        self.note_news()

        cliques = {leaf if node is top else node: form for node, form in found.large_cliques.items()}
        for node in unfinished:
            if node.split is not None:
                self.release(node)
            elif node in cliques:
                self.start_clique_search(node, cliques[node])
            else:
                self.leaves.append(node)
        if top.finished:
            self.finish(leaf)


class _SubtreeJob(Walk):
    """A worker's turn. It leaves large clique problems alone, so that their search can be spread too."""

    def __init__(self, top: Node, energy_step: Fraction, ceiling: Energy, run: Run) -> None:
        super().__init__(run, dataclasses.replace(top), energy_step, ceiling)
        self._large_cliques: dict[Node, Conflicts] = {}
        self._gains: list[tuple[Energy, Source]] = [(top.energy, "reduction")]
        self._visits_left = _VISITS_PER_TURN

    def credit(self, source: Source) -> None:
        if self.root.energy < self._gains[-1][0]:
            self._gains.append((self.root.energy, source))

    def start_clique_search(self, node: Node, conflicts: Conflicts) -> None:
        if len(conflicts.members) > self.run.settings.max_size:
            self._large_cliques[node] = conflicts
        else:
            super().start_clique_search(node, conflicts)

    def step(self) -> bool:
        self.visit_next()
        while self.step_clique_search():  # a clique search cannot be handed back
            self.run.check()
        self._visits_left -= 1
        return bool(self.leaves and self._visits_left)

    def hand_back(self) -> _Subtree:
        for node in list(self.cliques):
            self.end_clique_search(node)
        self.root.model = None
        return _Subtree(self.root, list(self.unfinished), self._large_cliques, self._gains, self.energy_step)
