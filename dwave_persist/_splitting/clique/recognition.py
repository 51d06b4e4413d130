"""Recognises independent-set models, which are clique models of the complement.

In binary form such a model is ``-sum(w_v x_v) + sum(p_uv x_u x_v)`` with every ``p_uv > 0``. If
``p_uv >= min(w_u, w_v)``, then dropping the lighter of two coupled variables never raises the energy, so some
independent set is optimal. The test is exact: a model that fails it by one bit is split as a general one.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array, csgraph

from dwave_persist._model import ModelArrays
from dwave_persist._native.split import Adjacency
from dwave_persist._splitting.clique.problem import CliqueProblem
from dwave_persist._splitting.clique.weights import scale_weights

__all__ = ["Conflicts", "recognise"]

_SMALL = 512  # vertices whose complement is always cheap


@dataclass(frozen=True)
class Conflicts:
    """An independent-set model, over those of its variables that have positive weight.

    Attributes:
        members: The positions of those variables in the model; ``row`` and ``col`` index this array.
        weights: Exact numbers, in multiples of ``unit``.
        offset: The energy of the empty set.
    """

    model: ModelArrays
    members: np.ndarray
    row: np.ndarray
    col: np.ndarray
    weights: np.ndarray
    unit: Fraction
    offset: Fraction
    penalty: float | None

    def has_cheap_complement(self) -> bool:
        """Whether the complement is small, or at most 64 times the size of the model."""
        return len(self.members) <= _SMALL or len(self.members) ** 2 <= 128 * len(self.row)

    def is_plainly_a_clique_problem(self, pruning: str, max_size: int) -> bool:
        """Whether the clique search should have it at once, as reduction and components offer little."""
        size = len(self.members)
        if not self.has_cheap_complement():
            return False
        if pruning != "full" or size <= max_size:
            return True
        if size**2 > 32 * len(self.row) or len(self.row) < 2 * size:
            return False
        graph = coo_array((np.ones(len(self.row), bool), (self.row, self.col)), (size, size))
        return bool((np.bincount(csgraph.connected_components(graph, directed=False)[1]) > 1).sum() == 1)

    def clique_problem(self) -> CliqueProblem:
        size = len(self.members)
        adjacent = np.ones((size, size), bool)
        adjacent[self.row, self.col] = adjacent[self.col, self.row] = False
        starts = np.concatenate([[0], np.cumsum(adjacent.sum(axis=1), dtype=np.int64)])
        neighbours = np.broadcast_to(np.arange(size, dtype=np.int32), adjacent.shape)[adjacent]
        weights, unit, exact = scale_weights([w.as_integer_ratio() for w in self.weights.tolist()])
        labels = self.model.labels[self.members]
        return CliqueProblem(
            labels, Adjacency(starts, neighbours), weights, unit * self.unit, exact, self.penalty
        )

    def state_of(self, clique: np.ndarray) -> np.ndarray:
        state = np.zeros(len(self.model), bool)
        state[self.members[clique]] = True
        return state

    def clique_of(self, state: np.ndarray) -> np.ndarray:
        """An independent set, as places in ``members``, whose energy is no higher than that of ``state``."""
        chosen = state[self.members] > 0
        broken = np.flatnonzero(chosen[self.row] & chosen[self.col])
        while len(broken):  # in rounds, as most conflicts of a poor state are gone after the first few
            some, broken = np.split(broken, [max(len(chosen), len(broken) // 16)])
            for u, v in zip(self.row[some].tolist(), self.col[some].tolist(), strict=True):
                if chosen[u] and chosen[v]:
                    chosen[u if self.weights[u] <= self.weights[v] else v] = False
            broken = broken[chosen[self.row[broken]] & chosen[self.col[broken]]]
        return np.flatnonzero(chosen)

    def num_edges(self) -> int:
        """Of the complement, in which the independent sets are cliques."""
        return len(self.members) * (len(self.members) - 1) // 2 - len(self.row)


def recognise(model: ModelArrays) -> Conflicts | None:
    """The independent-set form of a model without zero couplings, or None if it has none."""
    if (model.quadratic <= 0).any() or (model.exact is not None and model.exact.dropped):
        return None
    if not model.is_spin and model.exact is None:
        weights, penalties, unit, offset = -model.linear, model.quadratic, Fraction(1), model.offset
    elif model.is_spin and _is_far_from_independent_set(model):
        return None
    else:
        weights, penalties, unit, offset = _exact_binary_form(model)
    if (penalties < np.minimum(weights[model.rows], weights[model.columns])).any():
        return None
    useful = weights > 0  # with no negative coupling, the others may as well be 0
    place, kept = np.cumsum(useful) - 1, useful[model.rows] & useful[model.columns]
    row, col, couplings = place[model.rows[kept]], place[model.columns[kept]], model.quadratic[kept]
    is_uniform = len(couplings) and (couplings == couplings[0]).all()
    penalty = float(couplings[0]) * (4 if model.is_spin else 1) if is_uniform else None
    return Conflicts(model, np.flatnonzero(useful), row, col, weights[useful], unit, offset, penalty)


def _is_far_from_independent_set(model: ModelArrays) -> bool:
    """A quick test in floats, which spares most Max-Cut models the exact one."""
    strengths = model.coupling_strengths()
    at_least = 2 * (strengths - model.linear) - 1e-6 * (strengths + np.abs(model.linear))
    return bool((4 * model.quadratic < np.minimum(at_least[model.rows], at_least[model.columns])).any())


def _exact_binary_form(model: ModelArrays) -> tuple[np.ndarray, np.ndarray, Fraction, Fraction]:
    """In integers; for spins, it substitutes ``s = 2x - 1``."""
    integers, unit, _ = model.integers
    fields, couplings = integers[: len(model)], integers[len(model) :]
    if not model.is_spin:
        return -fields, couplings, unit, model.offset
    half_weights = -fields
    np.add.at(half_weights, model.rows, couplings)
    np.add.at(half_weights, model.columns, couplings)
    return 2 * half_weights, 4 * couplings, unit, model.offset + int(couplings.sum() - fields.sum()) * unit
