"""The tree of a general model's search.

A node is a model with its best known state and a lower bound, both valid at all times. It is split either by
the two values of a variable or into the independent parts of its reduction. Only unfinished nodes are kept,
and a finished one is folded into its parent by assignments that can be repeated, so an interrupt at any point
leaves a tree from which the best answer can be read.
"""

import math
from dataclasses import dataclass

import dimod
import numpy as np

from dwave_persist._reduction import Reduction
from dwave_persist._splitting.general.model import Model

__all__ = ["Branches", "Node", "Parts"]


@dataclass(eq=False)
class Node:
    """A model to minimise.

    Attributes:
        model: None once the node is split.
        bound: Holds whether or not the child's answers were optimal.
        reduced: Whether the model is already a part of a reduction.
        ceiling: For a node without a parent: only lower energies are of interest.
        slot: The node's place among its parent's children.
    """

    model: Model | None
    state: np.ndarray
    energy: float
    bound: float
    reduced: bool
    ceiling: float = math.inf
    parent: "Node | None" = None
    slot: int = 0
    split: "Branches | Parts | None" = None

    @classmethod
    def of(cls, model: Model, state: np.ndarray, *, reduced: bool) -> "Node":
        return cls(model, state, model.energy(state), model.termwise_bound(), reduced)

    def offer(self, state: np.ndarray, energy: float) -> None:
        if energy < self.energy:
            self.state, self.energy = state, energy

    def raise_bound(self, bound: float, step: float = 0.0) -> None:
        """``step``, unless it is 0, divides every difference between two energies."""
        if step and bound < self.energy:
            bound = self.energy - step * math.floor((self.energy - bound) / step)
        self.bound = min(max(self.bound, bound), self.energy)

    def adopt(self, split: "Branches | Parts", children: list["Node"]) -> None:
        for slot, child in enumerate(children):
            child.parent, child.slot = self, slot
        self.split, self.model = split, None

    def target_and_best(self) -> tuple[float, float]:
        """The energy that this node must get below to matter, and the best energy at the root."""
        target, shift, best, node = self.energy, 0.0, self.energy, self
        while (parent := node.parent) is not None and (split := parent.split) is not None:
            shift += split.least_beside(node.slot)
            best = min(parent.energy, split.energy_with(node.slot, best))
            target = min(target, min(parent.energy, split.energy()) - shift)
            node = parent
        return min(target, node.ceiling - shift), best

    def fold(self, step: float) -> None:
        """Takes in what the children found, and passes the result to the parent."""
        if (split := self.split) is not None:
            if split.energy() < self.energy:
                self.offer(split.state(), split.energy())
            self.raise_bound(split.bound(), step)
        if self.parent is not None and self.parent.split is not None:
            self.parent.split.record(self)


class _Split:
    """What is known of each child."""

    def __init__(self, children: list[Node]) -> None:
        self.states = [child.state for child in children]
        self.energies = np.array([child.energy for child in children], float)
        self.bounds = np.array([child.bound for child in children], float)
        self.finished = np.zeros(len(children), bool)

    def record(self, child: Node) -> None:
        self.states[child.slot] = child.state
        self.energies[child.slot], self.bounds[child.slot] = child.energy, child.bound
        self.finished[child.slot] = True


class Branches(_Split):
    """The children are the model with ``variable`` at each of ``values``."""

    def __init__(self, children: list[Node], variable: int, values: list[bool]) -> None:
        super().__init__(children)
        self._variable, self._values = variable, values

    def energy(self) -> float:
        return float(self.energies.min())

    def energy_with(self, slot: int, energy: float) -> float:
        return min(energy, self.energy())

    def bound(self) -> float:
        return float(self.bounds.min())

    def least_beside(self, slot: int) -> float:
        return 0.0

    def state(self) -> np.ndarray:
        best = int(self.energies.argmin())
        return np.insert(self.states[best], self._variable, self._values[best])


class Parts(_Split):
    """The children are models without couplings between them, at ``positions`` in what is left of a model.

    Without a reduction, all of the model is left.
    """

    def __init__(
        self, children: list[Node], positions: list[np.ndarray], offset: float, reduction: Reduction | None
    ) -> None:
        super().__init__(children)
        self._positions, self._offset, self._reduction = positions, offset, reduction
        self._error = 0.0 if reduction is None else reduction.error_bound

    def energy(self) -> float:
        return self._offset + float(self.energies.sum())

    def energy_with(self, slot: int, energy: float) -> float:
        return self.energy() + (energy - self.energies[slot])

    def bound(self) -> float:
        return self._offset + float(self.bounds.sum()) - self._error

    def least_beside(self, slot: int) -> float:
        """The least that the other children add. A finished one will not do better than it has."""
        shares = np.where(self.finished, self.energies, self.bounds)
        shares[slot] = 0.0
        return self._offset + float(shares.sum()) - self._error

    def state(self) -> np.ndarray:
        state = np.zeros(sum(map(len, self._positions)), bool)
        for positions, part in zip(self._positions, self.states, strict=True):
            state[positions] = part
        if self._reduction is None:
            return state
        remaining = self._reduction.bqm
        values = np.where(state, 1, min(remaining.vartype.value)).astype(np.int8)
        return first_state(self._reduction.expand((values[np.newaxis], list(remaining.variables))))


def first_state(samples: dimod.SampleSet) -> np.ndarray:
    """The first row of samples whose labels are positions, in the order of those."""
    return samples.record.sample[0, np.argsort(list(samples.variables))] > 0
