"""Order a sample set's rows by energy."""

import dimod
import numpy as np

__all__ = ["best_first"]


def best_first(sampleset: dimod.SampleSet) -> dimod.SampleSet:
    """Return the rows by rising energy, ties in their order.

    dwave-hybrid's composers pair rows by position and drop the rest, so the order decides what they keep.
    """
    record = sampleset.record
    energies = record["energy"]
    if (energies[:-1] <= energies[1:]).all():
        return sampleset
    order = np.argsort(energies, kind="stable")
    return dimod.SampleSet(record[order], sampleset.variables, sampleset.info, sampleset.vartype)
