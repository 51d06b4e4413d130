"""A model as local search sees it: spins, floats and adjacency lists. States are int8 spins."""

from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse

from dwave_persist._model import ModelArrays
from dwave_persist._native import local

__all__ = ["Landscape", "as_spins"]

_LARGE_CHANGE = 8  # once this share of the spins flips, the whole energy is the quicker way to the change


def as_spins(state: np.ndarray) -> np.ndarray:
    return np.where(state > 0, np.int8(1), np.int8(-1))


class Landscape:
    """Proposes states in floats. Only :meth:`change`, which is exact, may decide between them.

    Attributes:
        group: A number for each variable. Those that share one are freed together.
        fields: Of the model's Ising form.
        couplings: Likewise, as a symmetric matrix.
    """

    def __init__(self, model: ModelArrays, group: np.ndarray | None = None) -> None:
        self.model, size, count = model, len(model), len(model.quadratic)
        self.group = np.arange(size) if group is None else group
        ends = np.concatenate([model.rows, model.columns]), np.concatenate([model.columns, model.rows])
        self._terms = sparse.csr_array((np.tile(np.arange(count, dtype=np.int32), 2), ends), (size, size))
        biases = model.quadratic[self._terms.data] / (1 if model.is_spin else 4)
        self.couplings = sparse.csr_array((biases, self._terms.indices, self._terms.indptr), (size, size))
        self.fields = model.linear if model.is_spin else model.linear / 2 + self.couplings @ np.ones(size)

    def __len__(self) -> int:
        return len(self.fields)

    @property
    def num_terms(self) -> int:
        return len(self.fields) + len(self.model.quadratic)

    def descended(self, state: np.ndarray, seconds: float) -> np.ndarray:
        """The local minimum that steepest descent reaches."""
        return local.descend(self.fields, self.couplings, as_spins(state), seconds)

    def change(self, spins: np.ndarray, energy: Fraction, flipped: np.ndarray) -> Fraction:
        """What flipping the spins at some positions adds to their ``energy``."""
        model, after = self.model, spins.copy()
        after[flipped] *= -1
        if len(flipped) * _LARGE_CHANGE > len(self):
            return model.energy(after) - energy
        touched = np.unique(self._terms.data[self._arcs(flipped)[1]])
        rows, columns = model.rows[touched], model.columns[touched]

        def monomials(state: np.ndarray) -> np.ndarray:
            products = model.values(state[rows]) * model.values(state[columns])
            return np.concatenate([model.values(state[flipped]), products])

        values, unit, _ = model.integers
        coefficients = values[np.concatenate([flipped, len(self) + touched])]
        return int((coefficients * (monomials(after) - monomials(spins))).sum()) * unit

    def _arcs(self, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each entry in the rows of ``members``: its row's place among them, and its own index."""
        starts = self.couplings.indptr[members]
        degrees = self.couplings.indptr[members + 1] - starts
        owners = np.repeat(np.arange(len(members)), degrees)
        return owners, np.arange(len(owners)) + (starts - (np.cumsum(degrees) - degrees))[owners]

    def ball(self, spins: np.ndarray, centre: int, size: int, roundness: float, seed: int) -> np.ndarray:
        """Up to ``size`` variables around ``centre``, in whole groups, the nearest first."""
        options = {"centre": centre, "size": size, "seed": seed}
        return local.grow_ball(
            self.fields, self.couplings, spins, self._next_in_group, roundness=roundness, **options
        )

    @cached_property
    def _next_in_group(self) -> np.ndarray:
        order = np.argsort(self.group, kind="stable")
        is_last = np.append(np.diff(self.group[order]) != 0, True)
        following = np.roll(order, -1)
        following[is_last] = order[np.roll(is_last, 1)]
        cycles = np.empty(len(self), np.int32)
        cycles[order] = following
        return cycles

    def contracted(
        self, spins: np.ndarray, members: np.ndarray, cluster: np.ndarray, leaders: np.ndarray
    ) -> ModelArrays:
        """The model, up to a constant, in which clusters of spins flip as one and all others are held.

        Args:
            spins: The state to start from.
            members: The variables that may flip.
            cluster: For each of them, a number below ``len(leaders)``.
            leaders: One member of each cluster, whose label and value stand for it.
        """
        size = len(leaders)
        place, sign = np.full(len(self), -1, np.int32), spins.copy()
        place[members] = cluster
        sign[members] *= spins[leaders][cluster]  # now relative to the leader; a held spin keeps its value
        owners, arcs = self._arcs(members)
        others = self.couplings.indices[arcs]
        biases = self.couplings.data[arcs] * (sign[members][owners] * sign[others])
        first, second = cluster[owners], place[others]
        held, inner = second < 0, second > first
        fields = np.bincount(cluster, self.fields[members] * sign[members], size)
        fields += np.bincount(first[held], biases[held], size)
        summed = sparse.csr_array((biases[inner], (first[inner], second[inner])), (size, size)).tocoo()
        rows, columns, biases = summed.row.astype(np.int32), summed.col.astype(np.int32), summed.data
        if not self.model.is_spin:
            sums = np.bincount(rows, biases, size) + np.bincount(columns, biases, size)
            fields, biases = 2 * (fields - sums), 4 * biases
        labels = self.model.labels[leaders]
        return ModelArrays(labels, self.model.vartype, fields, rows, columns, biases, Fraction(0))

    def restricted(self, spins: np.ndarray, members: np.ndarray) -> ModelArrays:
        """The model of ``members``, up to a constant, when all other spins are held."""
        return self.contracted(spins, members, np.arange(len(members)), members)
