"""Makes the most of the child's samples of a piece, and says how far they can be trusted."""

import numpy as np
from scipy import sparse

from dwave_persist._model import ModelArrays
from dwave_persist._splitting.anytime.landscape import Landscape
from dwave_persist._splitting.ledger import Source
from dwave_persist._splitting.run import Run

__all__ = ["read_answer", "rounding_of"]

_ROUNDING = 2.0**-51  # of a sum in floats, for each term and relative to the sum of the magnitudes


def read_answer(
    run: Run, piece: ModelArrays, known: np.ndarray, rows: np.ndarray
) -> list[tuple[Source, np.ndarray]]:
    """The best that ``rows`` and the ``known`` state hold between them; then that, polished by descent."""
    best = _best_of_each_component(piece, np.vstack([rows, known > 0]))
    if not run.settings.heuristics:
        return [("child", best)]
    return [("child", best), ("classical", Landscape(piece).descended(best, np.inf))]


def _best_of_each_component(model: ModelArrays, states: np.ndarray) -> np.ndarray:
    """Floats rule out most rows, and integers decide between the others."""
    component, values = model.components(), model.values(states)
    monomials = np.hstack([values, values[:, model.rows] * values[:, model.columns]]).T
    owners, biases = np.append(component, component[model.rows]), np.append(model.linear, model.quadratic)
    terms = sparse.csr_array((biases, (owners, np.arange(len(owners)))))
    energies, margins = terms @ monomials, _ROUNDING * len(biases) * np.bincount(owners, np.abs(biases))
    may_be_best = ~(energies > (energies.min(axis=1) + margins)[:, np.newaxis])
    rows = np.flatnonzero(may_be_best.any(axis=0))
    if len(rows) == 1:
        return states[rows[0]]
    integers = model.integers.values
    exact = np.zeros((len(energies), len(rows)), integers.dtype)
    np.add.at(exact, owners, integers[:, np.newaxis] * monomials[:, rows])
    return states[rows[exact.argmin(axis=1)][component], np.arange(len(model))]


def rounding_of(piece: ModelArrays) -> float:
    """How far above its minimum a piece's ground state in floats can be."""
    if piece.exact is None:
        return 0.0
    integers, unit, _ = piece.exact
    floats = np.abs(np.append(piece.linear, piece.quadratic))
    if unit.denominator.bit_count() == 1:
        odd_part = unit.numerator // (unit.numerator & -unit.numerator)
        lowest_bits = np.maximum(integers & -integers, 1)
        floats = floats[np.abs(integers) // lowest_bits > (2**53 - 1) // odd_part]
    return float(2 * np.spacing(floats).sum())
