"""Models of 30 to 200 variables, against tree decomposition and a MILP."""

import networkx as nx
import pytest
from engine_solvers import count_ground_states, ground_state, minimum_by_milp
from engine_support import band, grid_glass, removed_by

from dwave_persist import RULES, reduce_bqm
from dwave_persist.formulations import independent_set_qubo

LOCAL = ["symmetry", "dominance", "pairs", "triangles"]
RULE_SETS = [None, ["probing"], LOCAL, [*LOCAL, "probing"], ["roof_duality", "elimination"]]


FAMILIES = {
    "grid": lambda seed: grid_glass(5, 20, seed, couplings=range(-20, 21), fields=range(-9, 10)),
    "cut": lambda seed: band(30, seed, [1, 2, 3], [0], "SPIN"),
    "independent set": lambda seed: band(60, seed, [9], range(-8, 0), "BINARY"),
    "qubo": lambda seed: band(200, seed, range(-50, 51), range(-50, 51), "BINARY"),
    "hubs": lambda seed: band(140, seed, range(-30, 31), range(-9, 10), "SPIN", hubs=2),
}


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("family", FAMILIES)
def test_ground_states_agree_with_tree_decomposition(family, strict):
    fired = set()
    for seed in range(2):
        bqm = FAMILIES[family](seed)
        minimum = ground_state(bqm).first.energy
        count = count_ground_states(bqm, minimum) if strict else None
        for rules in RULE_SETS:
            reduction = reduce_bqm(bqm, rules=rules, strict=strict, keep_structure=bool(seed))
            fired |= {rule for rule, count in removed_by(reduction).items() if count}
            best = ground_state(reduction.bqm)
            assert (
                reduction.lower_bound <= minimum == best.first.energy == bqm.energies(reduction.expand(best))
            )
            assert not strict or count_ground_states(reduction.bqm, minimum) == count
            assert not seed or all(v in bqm.adj[u] for u, v in reduction.bqm.quadratic)
    assert len(fired) >= 3


@pytest.mark.parametrize("seed", range(3))
def test_independent_sets_of_random_graphs_agree_with_a_milp(seed):
    bqm = independent_set_qubo(nx.gnm_random_graph(50, 110, seed=seed))
    minimum = minimum_by_milp(bqm)
    for rules in (None, ["probing"], set(RULES) - {"elimination"}):
        reduction = reduce_bqm(bqm, rules=rules)
        assert reduction.bqm.num_variables < 50
        assert reduction.lower_bound <= minimum == minimum_by_milp(reduction.bqm)
