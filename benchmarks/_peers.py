"""Other reducers, called as their users would."""

import time

import dimod
import numpy as np


def qpbo_solve_seconds(bqm: dimod.BinaryQuadraticModel) -> tuple[float, int]:
    """The time of thinqpbo's solve and weak-persistency step alone, and how many variables it labels."""
    import thinqpbo

    linear, (rows, columns, quadratic), _ = bqm.to_numpy_vectors(sort_labels=False)
    low = -1.0 if bqm.vartype is dimod.SPIN else 0.0
    solver = thinqpbo.QPBODouble(len(linear), len(quadratic))
    solver.add_node(len(linear))
    for v, bias in enumerate(linear.tolist()):
        solver.add_unary_term(v, low * bias, bias)
    for u, v, bias in zip(rows.tolist(), columns.tolist(), quadratic.tolist(), strict=True):
        solver.add_pairwise_term(u, v, low * low * bias, low * bias, low * bias, bias)
    start = time.perf_counter()
    solver.solve()
    solver.compute_weak_persistencies()
    seconds = time.perf_counter() - start
    return seconds, sum(solver.get_label(v) >= 0 for v in range(len(linear)))
