"""Order a sample set's rows by energy."""

import dimod
import numpy as np

__all__ = ["best_first"]


def best_first(sampleset: dimod.SampleSet) -> dimod.SampleSet:
    """Sort the rows in place by rising energy, ties in their order, and return ``sampleset``.

    dwave-hybrid's composers pair rows by position and drop the rest, so the order decides what they keep.
    """
    rows = sampleset.record.view(np.ndarray)
    energies = rows["energy"]
    if (energies[:-1] > energies[1:]).any():
        rows[:] = rows.take(energies.argsort(kind="stable"))
    return sampleset
