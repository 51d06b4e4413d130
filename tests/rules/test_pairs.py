import itertools
import math
import random

import dimod
import networkx as nx
import numpy as np
import pytest
from engine_solvers import ground_state
from engine_support import check_promises, check_rule_alone, outweighs, random_models, spin_matrix

from dwave_persist import reduce_bqm
from dwave_persist.formulations import independent_set_qubo


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises(strict, keep_structure):
    check_rule_alone("pairs", strict=strict, keep_structure=keep_structure, count=250)


def has_similar_rows(j, u, v, strict):
    others = [k for k in range(len(j)) if k not in (u, v)]
    return any(outweighs(-2 * t * j[u, v], abs(j[u] - t * j[v])[others].sum(), strict) for t in (1, -1))


def is_dominated(j, u, v, strict):
    others = [k for k in range(len(j) - 1) if k not in (u, v)]

    def can_leave(p, q):
        alone = outweighs(p * j[u, -1] + p * q * j[u, v], abs(j[u])[others].sum(), strict)
        return alone or outweighs(p * j[u, -1] + q * j[v, -1], abs(j[u] + p * q * j[v])[others].sum(), strict)

    return any(can_leave(p, 1) and can_leave(p, -1) for p in (1, -1))


@pytest.mark.parametrize("strict", [False, True])
def test_leaves_no_coupled_pair_that_is_similar_or_dominated(strict):
    for bqm in random_models(60, range(4, 9)):
        j = spin_matrix(reduce_bqm(bqm, rules="pairs", strict=strict, effort=math.inf).bqm)
        for u, v in np.argwhere(j[:-1, :-1]):
            assert not has_similar_rows(j, u, v, strict) and not is_dominated(j, u, v, strict)


def test_a_short_row_is_compared_with_that_of_a_hub():
    rng = random.Random(0)
    for bqm in random_models(60, [5], vartypes=["SPIN"]):
        bqm.scale(40)
        bqm.add_quadratic_from((4, leaf, rng.choice((1, -1))) for leaf in range(5, 35))
        reduction = reduce_bqm(bqm, rules="pairs")
        assert reduction.bqm.num_variables < 35
        assert ground_state(reduction.bqm).first.energy == ground_state(bqm).first.energy


def with_twins(bqm, rng, count):
    for twin in range(bqm.num_variables, bqm.num_variables + count):
        original, sign = rng.randrange(twin), rng.choice((1, -1))
        bqm.add_linear(twin, sign * bqm.linear[original])
        bqm.add_quadratic_from([(twin, k, sign * bias) for k, bias in bqm.iter_neighborhood(original)])
    return bqm


@pytest.mark.parametrize("strict", [False, True])
def test_merges_uncoupled_twins_of_either_sign(strict):
    rng = random.Random(0)
    for bqm in random_models(40, range(4, 8), vartypes=["SPIN"]):
        size = bqm.num_variables
        reduction = check_promises(with_twins(bqm, rng, 3), rules="pairs", strict=strict)
        assert strict or reduction.bqm.num_variables <= size


def test_rows_that_differ_only_in_a_field_are_no_twins():
    couplings = {(u, v): 1 for u, v in itertools.product("ab", "wxyz")}
    couplings |= {pair: 3 for pair in itertools.combinations("wxyz", 2)}
    reduction = check_promises(dimod.BQM.from_ising({"a": 1, "b": -1}, couplings), rules="pairs")
    assert reduction.merged.get("a") != ("b", 1) and reduction.merged.get("b") != ("a", 1)


def test_vertex_domination_solves_independent_set_on_a_chain_of_cliques():
    graph = nx.Graph()
    for start in range(0, 120, 4):
        graph.add_edges_from(itertools.combinations(range(start, start + 5), 2))
    reduction = reduce_bqm(independent_set_qubo(graph), rules="pairs")
    assert reduction.bqm.num_interactions == 0 and reduction.lower_bound == -30
