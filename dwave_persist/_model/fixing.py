"""Apply a caller's ``fixed_variables`` to a model, and put them back into its samples."""

from collections.abc import Hashable, Mapping

import dimod
import numpy as np

from dwave_persist._model.export import export_model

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
    model = export_model(bqm)  # names a bias that is not finite, before sums spread it
    if bqm.dtype == object:  # floats would round these, and dimod fixes them in time linear in the degree
        exact = bqm.copy()
        exact.fix_variables(fixed)
        return exact

    positions = [model.variables.index(v) for v in fixed]
    free = np.ones(len(model.linear), dtype=bool)
    free[positions] = False
    values = np.zeros(len(free))  # zero where free, so that only fixed ends contribute below
    values[positions] = list(fixed.values())

    rows, columns, quadratic = model.rows, model.columns, model.quadratic
    offset = float(model.offset) + model.linear @ values + quadratic @ (values[rows] * values[columns])
    linear = model.linear.copy()
    np.add.at(linear, rows, quadratic * values[columns])
    np.add.at(linear, columns, quadratic * values[rows])

    kept = free[rows] & free[columns]
    renumbered = np.cumsum(free) - 1
    couplings = renumbered[rows[kept]], renumbered[columns[kept]], quadratic[kept]
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear[free], couplings, offset, bqm.vartype, variable_order=model.labels_at(np.flatnonzero(free))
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
