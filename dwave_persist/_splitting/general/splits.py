"""The three ways to split a node. None of them keeps an array as long as the model."""

from fractions import Fraction

import numpy as np

from dwave_persist._model import ModelArrays
from dwave_persist._reduction import RULES, ReducedModel, reduce_model, roof_dual
from dwave_persist._splitting.general.tree import Energy, Node, Split, Stage
from dwave_persist._splitting.run import Run

__all__ = ["Branches", "Parts", "Remainder", "pack_components", "part_at"]

_RULES = {"persistency": ("symmetry", "roof_duality"), "full": RULES}
_MOST_CHILDREN = 64  # more parts than this are split off in bundles, so that no one step takes long


def _others(size: int, positions: list[np.ndarray]) -> np.ndarray:
    is_other = np.ones(size, bool)
    for taken in positions:
        is_other[taken] = False
    return np.flatnonzero(is_other).astype(np.int32)


class Branches(Split):
    """The model with its most strongly coupled variable at each value, first that in the best state.

    The second child gets its model only when its turn comes.
    """

    def __init__(self, node: Node, model: ModelArrays, state: np.ndarray) -> None:
        self._variable = variable = int(model.coupling_strengths().argmax())
        self._values = bool(state[variable]), not state[variable]
        fixed, others, flipped = self._fixed(model, 0), np.delete(state, variable), state.copy()
        flipped[variable] ^= True
        first = Node.of(fixed.remainder, others, Stage.RAW)
        second = Node(None, others, model.energy(flipped), node.bound, Stage.RAW)
        first.raise_bound(node.bound)
        first.depth = second.depth = node.depth + 1
        super().__init__([first, second], fixed.error_bound)

    def _fixed(self, model: ModelArrays, slot: int) -> ReducedModel:
        spins = np.zeros(len(model), np.int8)
        spins[self._variable] = 1 if self._values[slot] else -1
        return reduce_model(model, fixed=spins, rules=())

    def energy(self) -> Energy:
        return min(child.energy for child in self.children)

    def bound(self) -> Fraction:
        return min(child.bound for child in self.children) - self.error

    def best_children(self) -> list[Node]:
        return [min(self.children, key=lambda child: child.energy)]

    def join(self, states: list[np.ndarray]) -> np.ndarray:
        return np.insert(states[0], self._variable, self._values[self.best_children()[0].slot])

    def derive(self, model: ModelArrays, slot: int, seconds: float) -> ModelArrays:
        return self._fixed(model, slot).remainder


class Remainder(Split):
    """What reduction leaves of the model.

    Attributes:
        ticks: The work that it took.
    """

    def __init__(
        self, node: Node, model: ModelArrays, state: np.ndarray, pruning: str, seconds: float
    ) -> None:
        self._rules = _RULES[pruning]
        reduced = reduce_model(model, rules=self._rules, time_limit=seconds)
        way_back, self.ticks = reduced.way_back, reduced.ticks
        self._removed = _others(len(model), [way_back.remaining])
        self._way_back = way_back._replace(remaining=self._removed[:0])
        child = Node.of(reduced.remainder, way_back.project(state), Stage.REDUCED)
        child.raise_bound(reduced.lower_bound - reduced.error_bound)
        child.depth = node.depth
        node.raise_bound(reduced.lower_bound)
        super().__init__([child], reduced.error_bound)

    def energy(self) -> Energy:
        return self.children[0].energy

    def bound(self) -> Fraction:
        return self.children[0].bound - self.error

    def project(self, states: np.ndarray) -> np.ndarray:
        remaining = _others(self._way_back.size, [self._removed])
        return self._way_back._replace(remaining=remaining).project(states) > 0

    def join(self, states: list[np.ndarray]) -> np.ndarray:
        remaining = _others(self._way_back.size, [self._removed])
        return self._way_back._replace(remaining=remaining).expand(states[0]) > 0

    def derive(self, model: ModelArrays, slot: int, seconds: float) -> ModelArrays:
        return reduce_model(model, rules=self._rules, time_limit=seconds).remainder


class Parts(Split):
    """Models without couplings between them. ``parts`` numbers them, for each variable, from 0."""

    def __init__(
        self, node: Node, model: ModelArrays, state: np.ndarray, parts: np.ndarray, run: Run
    ) -> None:
        per_child = -(-(int(parts.max()) + 1) // _MOST_CHILDREN)
        separated, children = model.separated(parts // per_child), []
        for positions, part in separated:
            run.check()
            children.append(child := Node.of(part, state[positions], Stage.REDUCED))
            child.parts, child.depth = parts[positions] % per_child, node.depth
            if not child.parts.any():
                child.stage, child.parts = Stage.SEPARATED, None
            if run.settings.pruning != "none":
                child.raise_bound(roof_dual(part)[0])
        self._size, self._offset = len(model), model.offset
        self._positions = [positions.astype(np.int32) for positions, _ in separated]
        self._largest = int(np.argmax(list(map(len, self._positions))))
        self._positions[self._largest] = np.empty(0, np.int32)  # it has what the others leave
        super().__init__(children)

    def positions(self, slot: int) -> np.ndarray:
        return _others(self._size, self._positions) if slot == self._largest else self._positions[slot]

    def energy(self) -> Energy:
        return sum((child.energy for child in self.children), self._offset)

    def bound(self) -> Fraction:
        return sum((child.bound for child in self.children), self._offset)

    def least_beside(self, slot: int) -> Fraction:
        """A finished child will not do better than it has."""
        others = (child for child in self.children if child.slot != slot)
        return sum((Fraction(c.energy) if c.finished else c.bound for c in others), self._offset)

    def join(self, states: list[np.ndarray]) -> np.ndarray:
        state = np.empty(self._size, bool)
        for slot, part in enumerate(states):
            state[self.positions(slot)] = part
        return state

    def derive(self, model: ModelArrays, slot: int, seconds: float) -> ModelArrays:
        return part_at(model, self.positions(slot))


def part_at(model: ModelArrays, positions: np.ndarray) -> ModelArrays:
    """The model of some whole components."""
    is_inside = np.zeros(len(model), bool)
    is_inside[positions] = True
    return model.part(positions, np.flatnonzero(is_inside[model.rows]))


def pack_components(component: np.ndarray, max_size: int) -> np.ndarray:
    """Lets small components share a child call: each part takes the largest left, then the smallest."""
    sizes = np.bincount(component)
    order, sizes = np.argsort(sizes, kind="stable").tolist(), sizes.tolist()
    part, count, smallest = np.empty(len(sizes), np.intp), 0, 0
    while smallest < len(order):
        largest = order.pop()
        part[largest], room = count, max_size - sizes[largest]
        while smallest < len(order) and sizes[order[smallest]] <= room:
            part[order[smallest]], room = count, room - sizes[order[smallest]]
            smallest += 1
        count += 1
    return (count - 1 - part)[component]  # small ones first: their answers sharpen the bounds of the rest
