"""The tree of a general model's search. Every energy and bound in it is exact.

A node is a model with the energy of its best known state and a lower bound, both valid at all times. A node
that is split holds neither its model nor its state, which can be put together from its children. So a path
takes memory for what changes along it, and Ctrl-C at any point leaves a tree with the best answer in it.
"""

import abc
import enum
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from dwave_persist._model import ModelArrays

__all__ = ["Energy", "Node", "Split", "Stage"]

#: The only float is infinity, for a node of which no state is known.
Energy = Fraction | float


class Stage(enum.Enum):
    """What has been done to a node's model."""

    RAW = enum.auto()
    REDUCED = enum.auto()
    SEPARATED = enum.auto()  #: it is connected, or a few components that fit the child together


@dataclass(eq=False)
class Node:
    """A model to minimise.

    Attributes:
        model: None if it has to be derived from an ancestor's.
        state: Booleans with the node's ``energy``; None if its children hold such a state, or none is known.
        bound: Holds whether or not the child's answers were optimal.
        parts: For a reduced node, the part that each variable goes to, if that is already decided.
        slot: The node's place among its parent's children.
        depth: The number of branchings above it.
    """

    model: ModelArrays | None
    state: np.ndarray | None
    energy: Energy
    bound: Fraction
    stage: Stage
    parts: np.ndarray | None = None
    parent: "Node | None" = None
    slot: int = 0
    depth: int = 0
    split: "Split | None" = None
    finished: bool = False

    @classmethod
    def of(cls, model: ModelArrays, state: np.ndarray, stage: Stage) -> "Node":
        return cls(model, state > 0, model.energy(state), model.termwise_bound(), stage)

    def offer(self, state: np.ndarray, energy: Energy) -> None:
        if energy < self.energy:
            self.state, self.energy = state > 0, energy
            if self.parent is not None:
                self.parent.take_from_children()

    def take_from_children(self) -> None:
        """Lowers the energy to what the children make, and passes the gain up."""
        node: Node | None = self
        while node is not None and node.split is not None and (energy := node.split.energy()) <= node.energy:
            is_gain = energy < node.energy
            node.state, node.energy = None, energy
            node = node.parent if is_gain else None

    def raise_bound(self, bound: Fraction, step: Fraction = Fraction(0)) -> None:
        """``step``, unless it is 0, divides every difference between two energies."""
        bound = max(self.bound, bound)
        if isinstance(self.energy, Fraction):
            gap = max(self.energy - bound, Fraction(0))
            bound = self.energy - (step * math.floor(gap / step) if step else gap)
        self.bound = bound

    def adopt(self, split: "Split") -> None:
        for slot, child in enumerate(split.children):
            child.parent, child.slot = self, slot
        self.split = split
        self.take_from_children()

    def best_state(self) -> np.ndarray:
        """Not by recursion, as a path may be as long as the model is large."""
        order = [self]
        states: dict[Node, np.ndarray] = {}
        for node in order:
            if node.state is None and node.split is not None:
                order += node.split.best_children()
        for node in reversed(order):
            if node.state is None and node.split is not None:
                states[node] = node.split.join([states.pop(child) for child in node.split.best_children()])
            else:
                assert node.state is not None
                states[node] = node.state
        return states[self]

    def fold(self, step: Fraction) -> None:
        """Takes in the bound of the children."""
        if self.split is not None:
            self.raise_bound(self.split.bound(), step)

    def collapse(self) -> None:
        """Takes in the best state of the children, and lets them go."""
        if self.split is not None:
            self.state = self.best_state()
            children, self.split = self.split.children, None
            for child in children:
                child.parent = None


class Split(abc.ABC):
    """A way in which a node's minimum follows from those of its children.

    Attributes:
        error: How far the children's energies may be off, if bits had to be dropped; nearly always 0.
    """

    def __init__(self, children: list[Node], error: Fraction = Fraction(0)) -> None:
        self.children, self.error = children, error

    @abc.abstractmethod
    def energy(self) -> Energy:
        """That of the best state that the children make."""

    @abc.abstractmethod
    def bound(self) -> Fraction: ...

    def least_beside(self, slot: int) -> Fraction:
        """The least that is added to the energy of one child."""
        return -self.error

    def best_children(self) -> list[Node]:
        """Those whose states make the best one."""
        return self.children

    @abc.abstractmethod
    def join(self, states: list[np.ndarray]) -> np.ndarray:
        """The parent's state, from those of :meth:`best_children`."""

    @abc.abstractmethod
    def derive(self, model: ModelArrays, slot: int, seconds: float) -> ModelArrays:
        """The model of one child again, from the parent's. It is not valid if the time runs out."""
