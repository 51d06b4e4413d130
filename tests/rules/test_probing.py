import itertools
import math

import dimod
import networkx as nx
import numpy as np
import pytest
from engine_solvers import ground_state
from engine_support import (
    Landscape,
    band,
    check_promises,
    check_rule_alone,
    random_models,
    removed_by,
    spin_matrix,
)

from dwave_persist import RULES, reduce_bqm, roof_duality
from dwave_persist.formulations import clique_qubo, independent_set_qubo
from dwave_persist.generators import c_fat_graph


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises(strict, keep_structure):
    check_rule_alone("probing", strict=strict, keep_structure=keep_structure, sizes=range(5, 12), count=250)


@pytest.mark.parametrize("strict", [False, True])
def test_goes_beyond_roof_duality(strict):
    fixed = merged = 0
    for bqm in random_models(120, range(7, 12), seed=7):
        if not roof_duality(bqm, strict=strict)[1]:
            reduction = check_promises(bqm, rules="probing", strict=strict)
            fixed, merged = fixed + bool(reduction.fixed), merged + bool(reduction.merged)
    assert fixed >= 10 and merged >= 2


def labels_given(bqm, v, value):
    branch = bqm.copy()
    branch.fix_variable(v, value)
    return roof_duality(branch)[1]


def test_leaves_no_variable_that_both_branches_label():
    for bqm in random_models(60, range(6, 12), vartypes=["SPIN"]):
        rest = reduce_bqm(bqm, rules="probing", strict=True, effort=math.inf).bqm
        for v in rest.variables:
            assert not labels_given(rest, v, 1).keys() & labels_given(rest, v, -1).keys()


def test_the_lower_bound_is_at_least_the_smaller_of_two_branch_bounds():
    bqm = dimod.BQM.from_ising({}, dict.fromkeys(itertools.combinations(range(5), 2), 1))
    reduction = check_promises(bqm, rules="probing", strict=True)
    assert roof_duality(bqm)[0] == -10 and reduction.bqm.num_variables == 5
    assert -6 <= reduction.lower_bound <= Landscape(bqm).minimum


def test_the_bound_test_finishes_a_c_fat_graph():
    graph = c_fat_graph(100, 2)
    reduction = reduce_bqm(clique_qubo(graph), rules="probing")
    assert removed_by(reduction) == {"probing": 100}
    assert reduction.expand({}).first.energy == -max(map(len, nx.find_cliques(graph)))


def test_a_tie_with_the_known_state_drops_a_branch_unless_strict():
    bqm = independent_set_qubo(nx.cycle_graph(5))
    assert check_promises(bqm, rules="probing").bqm.num_variables == 0
    assert check_promises(bqm, rules="probing", strict=True).bqm == bqm


@pytest.mark.parametrize("strict", [False, True])
def test_keeps_every_largest_clique_of_a_random_graph_or_one(strict):
    """Choosing a vertex rules out most others, which is where the bound test looks a level deeper."""
    solved = 0
    for seed in range(60):
        graph = nx.gnp_random_graph(14 + seed % 12, 0.3 + seed % 5 * 0.06, seed=seed)
        bqm, cliques = clique_qubo(graph), list(nx.find_cliques(graph))
        size = max(map(len, cliques))
        reduction = reduce_bqm(bqm, rules="probing", strict=strict)
        best = [{v: v in clique for v in graph} for clique in cliques if len(clique) == size]
        kept = reduction.project(best).record.energy == -size
        assert reduction.lower_bound <= -size and (kept.all() if strict else kept.any())
        solved += reduction.bqm.num_variables == 0
    assert solved >= 5


BANDS = {
    "glass": lambda seed: band(150, seed, range(-99, 100), range(-60, 61), "SPIN"),
    "ties": lambda seed: band(150, seed, (-1, 1), (-1, 0, 1), "SPIN"),
    "independent set": lambda seed: band(150, seed, [20], range(-19, -9), "BINARY"),
}


@pytest.mark.parametrize("family", BANDS)
@pytest.mark.parametrize("seed", [0, 13, 31, 53])
def test_keeps_the_minimum_over_many_turns(family, seed):
    """Here the known state is seldom optimal, and with these seeds old implications come to force a value."""
    bqm = BANDS[family](seed)
    minimum = ground_state(bqm).first.energy
    for options in [
        {"rules": "probing", "strict": True},
        {"rules": set(RULES) - {"elimination", "triangles"}},
    ]:
        reduction = reduce_bqm(bqm, **options)
        assert reduction.lower_bound <= minimum == ground_state(reduction.bqm).first.energy


@pytest.mark.parametrize("seed", [37, 60])
def test_a_probe_that_runs_out_of_budget_decides_nothing(seed):
    bqm = band(80, seed, range(1, 30), [0], "SPIN")
    minimum = ground_state(bqm).first.energy
    for step in range(1, 9):
        reduction = reduce_bqm(bqm, rules="probing", effort=1e-4 * step)
        assert reduction.lower_bound <= minimum == ground_state(reduction.bqm).first.energy


@pytest.mark.parametrize("seed", [4, 8, 11, 13, 14])
def test_a_deeper_look_that_runs_out_of_budget_refutes_nothing(seed):
    graph = nx.gnp_random_graph(30, 0.4, seed=seed)
    bqm, cliques = clique_qubo(graph), list(nx.find_cliques(graph))
    largest = [clique for clique in cliques if len(clique) == max(map(len, cliques))]
    for step in range(20, 80):
        fixed = reduce_bqm(bqm, rules="probing", strict=True, effort=1e-5 * step).fixed
        assert all((v in clique) == value for clique in largest for v, value in fixed.items())


@pytest.mark.parametrize("strict", [False, True])
def test_leaves_no_value_that_its_own_neighbours_would_flip(strict):
    """Propagation, done again plainly: in an optimum each spin opposes the sum that it feels."""

    def is_refuted(j, v, value):
        spins = np.zeros(len(j))
        spins[[v, -1]] = value, 1
        while True:
            known, still_open = (j @ spins)[:-1], (abs(j) @ (spins == 0))[:-1]
            if (spins[:-1] * known > still_open).any():
                return True
            forced = np.flatnonzero((spins[:-1] == 0) & (abs(known) > still_open))
            if not len(forced):
                return False
            spins[forced] = -np.sign(known[forced])

    def count_refuted(bqm):
        j = spin_matrix(bqm)
        return sum(is_refuted(j, v, value) for v in range(len(bqm)) for value in (1, -1))

    models = [band(60, seed, range(-99, 100), range(-200, 201), "SPIN") for seed in range(8)]
    assert sum(map(count_refuted, models)) > 0
    for bqm in models:
        rest = reduce_bqm(bqm, rules="probing", strict=strict, effort=math.inf).bqm
        assert count_refuted(rest) == 0
        assert ground_state(rest).first.energy == ground_state(bqm).first.energy
