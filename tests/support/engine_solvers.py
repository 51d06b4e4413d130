"""Independent solvers for models beyond brute force: linear programs and tree decomposition."""

import math

import numpy as np
from dwave.samplers import TreeDecompositionSampler, TreeDecompositionSolver
from scipy import optimize, sparse


def _solve_linearised(bqm, integral=False, reward=0.0):
    """Minimises over x, y for each product of two x, and t <= min(x, 1 - x), which earns ``reward``."""
    linear, (rows, columns, quadratic), offset = bqm.binary.to_numpy_vectors(sort_labels=False)
    n, m = len(linear), len(quadratic)
    unit = sparse.identity(2 * n + m, format="csr")
    x, t, y = unit[:n], unit[n : 2 * n], unit[2 * n :]
    matrix = sparse.vstack([y - x[rows], y - x[columns], t - x, x[rows] + x[columns] - y, t + x])
    limits = np.repeat([0, 1], [2 * m + n, m + n])
    costs = np.concatenate([linear, np.zeros(n), quadratic])
    result = optimize.milp(
        costs - np.repeat([0, reward, 0], [n, n, m]),
        constraints=optimize.LinearConstraint(matrix, ub=limits),
        bounds=optimize.Bounds(0, 1),
        integrality=np.repeat([integral, 0], [n, n + m]),
        options={"mip_rel_gap": 0},
    )
    assert result.success
    return costs @ result.x + offset, result.x[:n]


def roof_dual_by_lp(bqm):
    """For integer coefficients: the bound, and the variables that have one value in every LP optimum.

    Vertices are half-integral, so a small reward for halves picks the optimum that has the most.
    """
    bound, x = _solve_linearised(bqm, reward=1 / (8 * bqm.num_variables))
    values = {0: min(bqm.vartype.value), 2: 1}
    doubled = zip(bqm.variables, np.rint(2 * x), strict=True)
    return round(4 * bound) / 4, {v: values[twice] for v, twice in doubled if twice != 1}


def minimum_by_milp(bqm):
    """For a model whose energies are integers."""
    return round(_solve_linearised(bqm, integral=True)[0] if bqm.num_variables else bqm.offset)


def ground_state(bqm):
    return TreeDecompositionSolver().sample(bqm)


def count_ground_states(bqm, minimum):
    """From the partition function at a low temperature, for a model whose energies are integers."""
    if not bqm.num_variables:
        return 1
    beta = 40
    info = TreeDecompositionSampler().sample(bqm, beta=beta, marginals=False, seed=0).info
    # The sampler leaves out variables that are in no term.
    free = sum(not bqm.linear[v] and not bqm.degree(v) for v in bqm.variables)
    return round(math.exp(info["log_partition_function"] + beta * minimum)) * 2**free
