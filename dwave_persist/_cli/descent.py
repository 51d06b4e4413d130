"""A descent that takes no time to start, for an answer after Ctrl-C and for the repair of sets."""

import math
import time

import dimod
import numpy as np

from dwave_persist._model import export_model

__all__ = ["quick_answer", "repair"]

_SECONDS = 0.15
_NOISE = 2.0**-44  # of a field, relative to its terms


def quick_answer(bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
    """A state that has been improved for a moment."""
    model = export_model(bqm)
    state = np.full(len(model), min(bqm.vartype.value), np.int8)
    descent = _Descent(model.linear, model.rows, model.columns, model.quadratic, bqm.vartype)
    descent.lower(state, time.monotonic() + _SECONDS)
    fields = [("sample", np.int8, state.shape), ("energy", float), ("num_occurrences", int)]
    record = np.array([(state, descent.energy(state) + bqm.offset, 1)], fields).view(np.recarray)
    return dimod.SampleSet(record, bqm.variables, {}, bqm.vartype)


def repair(bqm: dimod.BinaryQuadraticModel, samples: dimod.SampleSet) -> None:
    """Moves each sample to a local minimum, which in the model of a clique, set or cover has no conflict."""
    linear, (row, col, couplings), _ = bqm.to_numpy_vectors(samples.variables)
    descent, record = _Descent(linear, row, col, couplings, bqm.vartype), samples.record
    if changed := [i for i, state in enumerate(record.sample) if descent.lower(state)]:
        record.energy[changed] = bqm.energies((record.sample[changed], samples.variables))


class _Descent:
    def __init__(
        self,
        linear: np.ndarray,
        row: np.ndarray,
        col: np.ndarray,
        couplings: np.ndarray,
        vartype: dimod.Vartype,
    ) -> None:
        self._linear, self._row, self._col, self._couplings = linear, row, col, couplings
        self._sum_of_values = sum(vartype.value)
        sizes = np.abs(couplings)
        self._noise = _NOISE * (np.abs(linear) + self._summed(row, sizes) + self._summed(col, sizes))
        self._random = np.random.default_rng(0)

    def _summed(self, ends: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.bincount(ends, values, len(self._linear))

    def energy(self, state: np.ndarray) -> float:
        return float(self._linear @ state + self._couplings @ (state[self._row] * state[self._col]))

    def lower(self, state: np.ndarray, deadline: float = math.inf) -> bool:
        """Changes ``state`` in place, and tells whether it did.

        Each round flips variables that gain and are not coupled to each other, so their gains add up.
        """
        row, col, couplings, is_changed = self._row, self._col, self._couplings, False
        while not is_changed or time.monotonic() < deadline:
            field = (
                self._linear
                + self._summed(row, couplings * state[col])
                + self._summed(col, couplings * state[row])
            )
            flips = np.where(state > 0, field, -field) > self._noise
            if not flips.any():
                break
            rivals = np.flatnonzero(flips[row] & flips[col])
            u, v, rank = row[rivals], col[rivals], self._random.permutation(len(state))
            flips[np.where(rank[u] < rank[v], u, v)] = False
            state[flips], is_changed = self._sum_of_values - state[flips], True
        return is_changed
