"""From arrays to a dimod model."""

from collections.abc import Hashable, Sequence

import dimod
import numpy as np

__all__ = ["build_bqm"]


def build_bqm(
    labels: Sequence[Hashable],
    linear: np.ndarray,
    row: np.ndarray,
    col: np.ndarray,
    couplings: np.ndarray,
    vartype: dimod.Vartype | str,
    offset: float = 0.0,
) -> dimod.BinaryQuadraticModel:
    """A float64 model whose variables are in the order of ``labels``."""
    vectors = np.asarray(linear, np.float64), (row, col, np.asarray(couplings, np.float64)), offset, vartype
    bqm = dimod.BinaryQuadraticModel.from_numpy_vectors(*vectors)
    if labels == range(len(linear)):
        return bqm
    # The public way renames 0..n-1 through temporary labels, which takes seconds for a million integers.
    try:
        bqm.variables._clear()
        bqm.variables._extend(labels)
    except AttributeError:
        return dimod.BinaryQuadraticModel.from_numpy_vectors(*vectors, variable_order=labels)
    return bqm
