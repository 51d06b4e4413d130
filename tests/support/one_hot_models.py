"""Random models whose constraints are penalties."""

import itertools
import random

import dimod


def one_hot(rng, sizes, *, reach=None, overlapping=False, weak=False):
    """Groups of these sizes, with tables between those at most ``reach`` apart."""
    groups = [[(i, k) for k in range(size)] for i, size in enumerate(sizes)]
    bits = [bit for group in groups for bit in group]
    costs = rng.choice([(0,), (0, 1), (0, 1, 2, 3), tuple(range(9))])
    tables = rng.choice([(0, 0, 1), (0, 1, 2), (0, 0, 0, 5), (-1, 0, 0, 0, 1, 3), tuple(range(7))])
    bqm = dimod.BQM({bit: rng.choice(costs) for bit in rng.sample(bits, len(bits))}, {}, 0, "BINARY")
    for u, v in itertools.combinations(bits, 2):
        if u[0] != v[0] and v[0] - u[0] <= (reach or len(sizes)) and (cost := rng.choice(tables)):
            bqm.add_quadratic(u, v, cost)
    if overlapping:
        groups += [[bit for bit in bits if bit[1] == k] for k in range(min(sizes))]
        groups += [rng.sample(bits, 3)] * rng.randrange(2)
    for group in groups:
        penalty = rng.choice((1, 2, 3, 5, 20) if weak else (20, 20, 35, 1000))
        bqm.add_linear_equality_constraint([(bit, 1) for bit in group], penalty, -1)
    return bqm


def disguised(rng, bqm):
    """In either vartype, and with none, all or some of its variables hot at 0."""
    share = rng.choice((0, 0, 1, 0.5))
    for v in bqm.variables:
        if rng.random() < share:
            bqm.flip_variable(v)
    return bqm.change_vartype(rng.choice(("BINARY", "SPIN")), inplace=False)


def small_one_hot_models(count, seed, overlapping=None):
    rng = random.Random(seed)
    for _ in range(count):
        sizes = rng.choice([(3, 3, 3), (3, 3, 3, 3), (4, 4, 3), (2, 3, 3, 2, 2), (1, 3, 4, 3)])
        crossed = rng.random() < 0.3 if overlapping is None else overlapping
        reach = rng.choice((1, 2, None))
        yield disguised(rng, one_hot(rng, sizes, reach=reach, overlapping=crossed, weak=rng.random() < 0.35))
