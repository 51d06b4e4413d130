"""Other reducers. Each function returns the seconds taken and the number of variables left."""

import time

import dimod
import numpy as np


def ocean(bqm: dimod.BinaryQuadraticModel) -> tuple[float, int]:
    """Times the whole call, model in to dict out."""
    from dwave.preprocessing import roof_duality

    start = time.perf_counter()
    _, fixed = roof_duality(bqm, strict=False)
    return time.perf_counter() - start, bqm.num_variables - len(fixed)


def qpbo(bqm: dimod.BinaryQuadraticModel) -> tuple[float, int]:
    """Times only thinqpbo's solve and weak-persistency step."""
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
    return seconds, sum(solver.get_label(v) < 0 for v in range(len(linear)))


def fasthare(bqm: dimod.BinaryQuadraticModel) -> tuple[float, int]:
    """Times only FastHare's own call. It minimises -sum(w s s), with fields as couplings to a last spin."""
    from fasthare import fasthare_reduction

    spin = bqm.change_vartype(dimod.SPIN, inplace=False)
    fields, (rows, columns, couplings), _ = spin.to_numpy_vectors(sort_labels=False)
    edges = list(zip(columns.tolist(), rows.tolist(), (-couplings).tolist(), strict=True))
    edges += [(v, len(fields), -fields[v]) for v in np.flatnonzero(fields).tolist()]
    start = time.perf_counter()
    _, groups, _, _ = fasthare_reduction(sk_ising=edges)
    return time.perf_counter() - start, len(set(groups)) - 1
