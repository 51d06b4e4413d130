"""A binary quadratic model in arrays, with the operations that splitting needs."""

import math
from dataclasses import dataclass

import dimod
import numpy as np

from dwave_persist._model import ModelArrays, build_bqm
from dwave_persist._splitting.clique import label_array
from dwave_persist._splitting.numbers import common_step

__all__ = ["Model", "component_labels"]

_MAX_TOTAL = 1e305


@dataclass(frozen=True)
class Model:
    """A model without zero couplings. Its states are booleans: True stands for 1, False for 0 or -1."""

    labels: np.ndarray
    linear: np.ndarray
    row: np.ndarray
    col: np.ndarray
    couplings: np.ndarray
    offset: float
    is_spin: bool

    @classmethod
    def from_arrays(cls, arrays: ModelArrays, names: np.ndarray | None = None) -> "Model":
        """With ``names``, the variables of ``arrays`` are positions in that array."""
        labels = label_array(arrays.variables) if names is None else names[list(arrays.variables)]
        kept = arrays.quadratic != 0
        couplings = arrays.rows[kept], arrays.columns[kept], arrays.quadratic[kept]
        return cls(labels, arrays.linear, *couplings, float(arrays.offset), arrays.vartype is dimod.SPIN)

    def __len__(self) -> int:
        return len(self.linear)

    def to_bqm(self, *, labelled: bool) -> dimod.BinaryQuadraticModel:
        """The variables are the labels, or else their positions."""
        labels = self.labels.tolist() if labelled else range(len(self))
        vartype = "SPIN" if self.is_spin else "BINARY"
        return build_bqm(labels, self.linear, self.row, self.col, self.couplings, vartype, self.offset)

    def values(self, states: np.ndarray) -> np.ndarray:
        return np.where(states, np.int8(1), np.int8(-1 if self.is_spin else 0))

    def energy(self, state: np.ndarray) -> float:
        x = self.values(state)
        return float(
            self.offset + (self.linear * x).sum() + (self.couplings * (x[self.row] * x[self.col])).sum()
        )

    def termwise_bound(self) -> float:
        """The sum of each term's minimum."""
        terms = np.concatenate([self.linear, self.couplings])
        return float(self.offset + (-np.abs(terms) if self.is_spin else np.minimum(terms, 0)).sum())

    def energy_step(self) -> float:
        """A number that divides every difference between two energies; 0 if sums in floats may round."""
        if not common_step(np.concatenate([self.linear, self.couplings, [self.offset]])):
            return 0.0
        if not self.is_spin:
            return common_step(np.concatenate([self.linear, self.couplings]))
        sums = np.bincount(self.row, self.couplings, len(self)) + np.bincount(
            self.col, self.couplings, len(self)
        )
        return common_step(np.concatenate([2 * (self.linear - sums), 4 * self.couplings]))

    def rounding_margin(self, *, always: bool) -> float:
        """How far rounding can move an energy in a search, which rounds each term once at each level."""
        terms = np.concatenate([self.linear, self.couplings, [self.offset]])
        with np.errstate(over="ignore"):
            total = float(np.abs(terms).sum())
        if total > _MAX_TOTAL:
            raise OverflowError(f"the model's coefficients add up to more than {_MAX_TOTAL}; scale it down")
        return 4 * (len(self) + 64) * math.ulp(total) if always or not common_step(terms) else 0.0

    def coupling_strengths(self) -> np.ndarray:
        """The sum of the absolute couplings at each variable."""
        sizes = np.abs(self.couplings)
        return np.bincount(self.row, sizes, len(self)) + np.bincount(self.col, sizes, len(self))

    def fixed(self, variable: int, high: bool) -> "Model":
        """The model that is left when one variable has a value."""
        value = 1 if high else -1 if self.is_spin else 0
        touches = (self.row == variable) | (self.col == variable)
        linear = self.linear.copy()
        linear[self.row[touches] + self.col[touches] - variable] += value * self.couplings[touches]
        row, col = (ends[~touches] - (ends[~touches] > variable) for ends in (self.row, self.col))
        offset = self.offset + value * float(linear[variable])
        labels, linear = np.delete(self.labels, variable), np.delete(linear, variable)
        return Model(labels, linear, row, col, self.couplings[~touches], offset, self.is_spin)

    def separated(self, group: np.ndarray) -> list[tuple[np.ndarray, "Model"]]:
        """The positions and the model of each group; no coupling may join two. The offset is in none."""
        count = int(group.max(initial=-1)) + 1
        place = np.empty(len(self), np.intp)
        parts = []
        for members, edges in zip(_by_group(group, count), _by_group(group[self.row], count), strict=True):
            place[members] = np.arange(len(members))
            couplings = place[self.row[edges]], place[self.col[edges]], self.couplings[edges]
            parts.append(
                (members, Model(self.labels[members], self.linear[members], *couplings, 0.0, self.is_spin))
            )
        return parts


def _by_group(group: np.ndarray, count: int) -> list[np.ndarray]:
    return np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group, minlength=count)))[:count]


def component_labels(size: int, row: np.ndarray, col: np.ndarray) -> np.ndarray:
    """Numbers the connected components from 0, by hooking trees onto lower roots and flattening them."""
    root = np.arange(size)
    while len(row):
        np.minimum.at(root, np.maximum(row, col), np.minimum(row, col))
        while ((grandparent := root[root]) != root).any():
            root = grandparent
        row, col = root[row], root[col]
        row, col = row[row != col], col[row != col]
    return np.unique(root, return_inverse=True)[1]
