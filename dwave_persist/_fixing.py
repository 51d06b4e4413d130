"""Apply a caller's ``fixed_variables`` to a model, and put them back into its samples."""

from collections.abc import Hashable, Mapping

import dimod
import numpy as np
from dimod.variables import Variables

__all__ = ["fix_variables", "restore_fixed"]


def fix_variables(
    bqm: dimod.BinaryQuadraticModel, fixed: Mapping[Hashable, int]
) -> dimod.BinaryQuadraticModel:
    """Return the model over the other variables, in their order; ``bqm`` itself if nothing is fixed.

    ``bqm.fix_variables`` takes time in proportion to the whole model for each variable, so this rebuilds
    from arrays.
    """
    if not fixed:
        return bqm
    linear, (rows, columns, quadratic), offset, labels = bqm.copy().to_numpy_vectors(
        sort_labels=False, return_labels=True
    )
    dtype = object if bqm.dtype == object else np.float64
    linear, quadratic = linear.astype(dtype), quadratic.astype(dtype)

    positions = list(map(Variables(labels).index, fixed))
    free = np.ones(len(labels), dtype=bool)
    free[positions] = False
    values = np.zeros(len(labels), dtype=dtype)
    values[positions] = list(fixed.values())

    row_free, column_free = free[rows], free[columns]
    settled = ~row_free & ~column_free
    constant = (linear[~free] * values[~free]).sum()
    constant += (quadratic[settled] * values[rows[settled]] * values[columns[settled]]).sum()
    for ends, others, half in (
        (rows, columns, row_free & ~column_free),
        (columns, rows, column_free & ~row_free),
    ):
        np.add.at(linear, ends[half], quadratic[half] * values[others[half]])

    kept = row_free & column_free
    names = np.fromiter(labels, dtype=object, count=len(labels))
    offset = np.asarray(offset).item() + constant
    if dtype is object:  # from_numpy_vectors cannot build these, and floats would round them
        pairs = zip(names[rows[kept]], names[columns[kept]], quadratic[kept], strict=True)
        result = dimod.BinaryQuadraticModel(bqm.vartype, dtype=object)
        result.add_linear_from(zip(names[free], linear[free], strict=True))
        result.add_quadratic_from(pairs)
        result.offset = offset
        return result
    renumbered = np.cumsum(free) - 1
    couplings = renumbered[rows[kept]], renumbered[columns[kept]], quadratic[kept]
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear[free], couplings, offset, bqm.vartype, variable_order=names[free].tolist()
    )


def restore_fixed(sampleset: dimod.SampleSet, fixed: Mapping[Hashable, int]) -> dimod.SampleSet:
    """Add a column for each fixed variable, keeping rows, energies, data vectors and info."""
    if not fixed:
        return sampleset
    samples = sampleset.record.sample
    constants = np.tile(np.fromiter(fixed.values(), np.int8), (len(samples), 1))
    return dimod.SampleSet.from_samples(
        (np.hstack([samples, constants]), [*sampleset.variables, *fixed]),
        sampleset.vartype,
        info=sampleset.info,
        **sampleset.data_vectors,
    )
