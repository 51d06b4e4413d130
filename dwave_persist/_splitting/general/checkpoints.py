"""Bounds the memory of a deep search: a few nodes of a path keep their models, and the rest are derived."""

import math

from dwave_persist._model import ModelArrays
from dwave_persist._splitting.general.splits import Branches
from dwave_persist._splitting.general.tree import Node
from dwave_persist._splitting.run import Run

__all__ = ["Checkpoints", "num_terms"]

_MODELS_KEPT, _TERMS_ALWAYS_KEPT = 4, 50_000


def num_terms(model: ModelArrays | None) -> int:
    return 0 if model is None else len(model) + len(model.quadratic)


class Checkpoints:
    """The branched nodes that keep their models, which together are at most a few times the whole.

    Their spacing grows with the distance from the deepest, since a search seldom returns that far.
    """

    def __init__(self, run: Run, whole: ModelArrays) -> None:
        self._run, self._budget = run, max(_MODELS_KEPT * num_terms(whole), _TERMS_ALWAYS_KEPT)
        self._terms: dict[Node, int] = {}
        self._total = 0

    def keep(self, node: Node, model: ModelArrays) -> None:
        node.model = model
        self._total += num_terms(model) - self._terms.get(node, 0)
        self._terms[node] = num_terms(model)
        while self._total > self._budget:
            self._drop(self._least_missed())

    def forget(self, node: Node) -> None:
        node.model = None
        self._total -= self._terms.pop(node, 0)

    def _least_missed(self) -> Node:
        nodes = sorted(self._terms, key=lambda node: node.depth)
        depths = [-1, *(node.depth for node in nodes)]
        gaps = [(depths[i + 2] - depths[i]) / (1 + depths[-1] - depths[i + 1]) for i in range(len(nodes) - 1)]
        return nodes[gaps.index(min(gaps))]

    def _drop(self, node: Node) -> None:
        """The state that its second child would start from goes too, unless that is the better one."""
        self.forget(node)
        if isinstance(node.split, Branches):
            first, second = node.split.children
            if second.model is None and second.split is None and first.energy <= second.energy:
                second.energy, second.state = math.inf, None

    def model_of(self, leaf: Node) -> ModelArrays:
        """Repeats the splits from the nearest ancestor that has its model. Reduction is repeatable."""
        path, node = [], leaf
        while node.model is None and node.parent is not None:
            path.append(node)
            node = node.parent
        model = node.model
        assert model is not None
        for node in reversed(path):
            assert node.parent is not None and node.parent.split is not None
            model = node.parent.split.derive(model, node.slot, max(0.0, self._run.seconds_left()))
            self._run.check()
            if isinstance(node.split, Branches):
                self.keep(node, model)
        return model
