"""A maximum-clique problem in arrays, and the way there from a user's graph."""

import itertools
import math
import numbers
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import dimod
import numpy as np

from dwave_persist._model import AdjacencyLists, build_bqm, label_array, nearest_float, round_up
from dwave_persist._native.split import Adjacency, Piece
from dwave_persist._splitting.clique.weights import Ratio, scale_weights

__all__ = ["CliqueProblem", "GraphInput"]

_MAX_WEIGHT = 2**1000  # leaves room for penalties and sums in a float


@dataclass(frozen=True)
class CliqueProblem:
    """A graph in which vertex ``v`` weighs ``weights[v] * unit``.

    Attributes:
        weights: Positive Python integers, or None for all ones.
        exact: False if the weights were rounded up, each by less than ``unit``.
        penalty: The coupling between vertices that are not adjacent; None for the sum of their weights.
    """

    labels: np.ndarray
    graph: Adjacency | np.ndarray
    weights: np.ndarray | None
    unit: Fraction
    exact: bool
    penalty: float | None = None

    def weight_of(self, vertices: np.ndarray) -> int:
        return len(vertices) if self.weights is None else int(self.weights[vertices].sum())

    def error_bound(self) -> float:
        """How much lighter than a heaviest clique the one that is heaviest after rounding can be."""
        return 0.0 if self.exact else round_up(len(self.labels) * self.unit)

    def piece_error_bound(self) -> float:
        """The same for the rounding in :meth:`model_of`, which moves each weight by up to half an ulp."""
        if self.weights is None:
            return 0.0
        if all(float(weight := w * self.unit) == weight for w in set(self.weights)):
            return 0.0
        return len(self.labels) * math.ulp(self.weights.max() * self.unit)

    def restricted_to(self, piece: Piece) -> "CliqueProblem":
        weights = None if self.weights is None else self.weights[piece.vertices]
        return replace(self, labels=self.labels[piece.vertices], graph=piece.rows, weights=weights)

    def model_of(self, piece: Piece) -> dimod.BinaryQuadraticModel:
        """The QUBO whose minimum is the heaviest clique of the piece."""
        if self.weights is None:
            weights = np.full(len(piece.vertices), float(self.unit))
        else:
            weights = (self.weights[piece.vertices] * self.unit.numerator / self.unit.denominator).astype(
                float
            )
        first, second = piece.conflicts()
        penalties = (
            weights[first] + weights[second] if self.penalty is None else np.full(len(first), self.penalty)
        )
        return build_bqm(self.labels[piece.vertices].tolist(), -weights, first, second, penalties, "BINARY")


class GraphInput:
    """A user's graph, and the problem that is left once fixed and worthless vertices are set aside.

    Attributes:
        labels: All the vertices.
        problem: The problem on the vertices that are free to join the clique.
        offset: The energy of the vertices that are fixed to 1.
    """

    def __init__(self, graph: AdjacencyLists, fixed: Mapping[Hashable, int]) -> None:
        self.labels, adjacency = graph.labels, Adjacency(graph.starts, graph.neighbours)
        self._weights: list[Ratio] | None = None
        free = np.ones(len(self.labels), bool)
        if graph.weights is not None:
            self._weights = list(map(_ratio, graph.weights, self.labels))
            free = np.fromiter((numerator > 0 for numerator, _ in self._weights), bool)

        position = dict(zip(self.labels, itertools.count())) if fixed else {}
        self._forced = [position[v] for v, value in fixed.items() if value]
        free[[position[v] for v in fixed]] = False
        for i in self._forced:
            is_neighbour = np.zeros_like(free)
            is_neighbour[adjacency.neighbours[adjacency.starts[i] : adjacency.starts[i + 1]]] = True
            if strangers := [self.labels[j] for j in self._forced if j != i and not is_neighbour[j]]:
                raise ValueError(
                    f"fixed_variables puts {self.labels[i]!r} and {strangers[0]!r} in the clique, "
                    "but they are not adjacent"
                )
            free &= is_neighbour

        self._free = np.flatnonzero(free)
        self.offset = -self._weight_of(self._forced)
        scaled = scale_weights(list(itertools.compress(self._weights or (), free)))
        labels = np.arange(len(free)) if self.labels == range(len(free)) else label_array(self.labels)
        self.problem = CliqueProblem(labels[free], _induced(adjacency, free), *scaled)

    def _weight_of(self, vertices: list[int]) -> Fraction:
        if self._weights is None:
            return Fraction(len(vertices))
        return sum((Fraction(*self._weights[v]) for v in vertices), Fraction())

    def clique_in(self, states: np.ndarray) -> np.ndarray:
        """The heaviest of the cliques of ``problem`` that are picked greedily from rows of booleans."""
        (starts, neighbours), weights = self.problem.graph, self.problem.weights
        cliques = [np.empty(0, np.intp)]
        for state in states:
            candidates, clique = np.flatnonzero(state[self._free]), []
            if weights is not None:
                candidates = candidates[np.argsort(-weights[candidates], kind="stable")]
            while len(candidates):
                clique.append(v := candidates[0])
                candidates = candidates[1:][np.isin(candidates[1:], neighbours[starts[v] : starts[v + 1]])]
            cliques.append(np.array(clique, np.intp))
        return max(cliques, key=self.problem.weight_of)

    def sample_of(self, clique: np.ndarray) -> tuple[np.ndarray, float]:
        """The 0 or 1 of every vertex, and the energy, for a clique of ``problem``."""
        members = self._forced + self._free[clique].tolist()
        state = np.zeros(len(self.labels), np.int8)
        state[members] = 1
        return state, nearest_float(-self._weight_of(members))


def _induced(adjacency: Adjacency, kept: np.ndarray) -> Adjacency:
    if kept.all():
        return adjacency
    stays = np.repeat(kept, np.diff(adjacency.starts)) & kept[adjacency.neighbours]
    before = np.concatenate([[0], np.cumsum(stays, dtype=np.int64)])
    renumbered = np.cumsum(kept, dtype=np.int32) - 1
    return Adjacency(before[adjacency.starts[np.append(kept, True)]], renumbered[adjacency.neighbours[stays]])


def _ratio(value: Any, vertex: Hashable) -> Ratio:
    try:
        is_integer = isinstance(value, numbers.Integral | np.bool_)
        numerator, denominator = (int(value), 1) if is_integer else value.as_integer_ratio()
    except (AttributeError, ValueError, OverflowError):
        raise ValueError(f"the weight of vertex {vertex!r} is {value!r}, not a finite number") from None
    if abs(numerator) >= _MAX_WEIGHT and abs(numerator) >= _MAX_WEIGHT * denominator:
        raise ValueError(f"the weight of vertex {vertex!r} is too large; the limit is 2**1000")
    return numerator, denominator
