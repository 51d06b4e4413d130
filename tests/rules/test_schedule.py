"""The table of stages, and budgets that follow success. Work is counted in ticks, not timed."""

import math
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pytest
from engine_support import core_with_fringe, from_arrays, grid_glass

from dwave_persist import RULES, reduce_bqm
from dwave_persist.formulations import independent_set_qubo


def test_the_rules_keep_their_order():
    released = ("symmetry", "dominance", "pairs", "triangles", "elimination", "roof_duality", "probing")
    assert RULES[: len(released)] == released and len(set(RULES)) == len(RULES)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_has_a_test_file_of_its_name(rule):
    assert (Path(__file__).parent / f"test_{rule}.py").exists()


@pytest.mark.parametrize("rule", ["dominance", "pairs", "elimination", "probing"])
def test_a_rule_says_whether_it_stopped_on_its_budget(rule):
    bqm = core_with_fringe(fringe=400)
    starved, fed = (reduce_bqm(bqm, rules=rule, effort=effort) for effort in (1e-5, math.inf))
    assert len(starved.bqm) > len(fed.bqm)
    assert starved._reduced.out_of_budget == (rule,) and fed._reduced.out_of_budget == ()


def test_no_rule_is_out_of_budget_on_a_solved_model():
    reduction = reduce_bqm(grid_glass(4, 50))
    assert not len(reduction.bqm) and reduction._reduced.out_of_budget == ()


@pytest.mark.parametrize(
    ("graph", "ticks_per_coupling"),
    [(nx.complete_graph(60), 200), (nx.complete_graph(177), 150), (nx.random_regular_graph(6, 1000, 0), 450)],
    ids=["K60", "K177", "regular"],
)
def test_a_spin_glass_shows_early_that_nothing_pays(graph, ticks_per_coupling):
    bqm = dimod.generators.ran_r(1, graph, seed=0)
    reduction, thorough = reduce_bqm(bqm), reduce_bqm(bqm, effort=100)
    assert len(reduction.bqm) == len(thorough.bqm) == len(bqm) - 1
    assert reduction._reduced.ticks < ticks_per_coupling * bqm.num_interactions < thorough._reduced.ticks


def test_the_pair_test_takes_a_few_steps_for_each_edge_of_a_dense_graph():
    bqm = independent_set_qubo(nx.gnp_random_graph(400, 0.5, seed=0))
    assert reduce_bqm(bqm, rules="pairs")._reduced.ticks < 35 * bqm.num_interactions


def test_probing_finds_the_one_soft_part_of_a_hard_model():
    """The soft part comes last, long after blind probes have been given up."""
    hard = dimod.generators.ran_r(1, nx.random_regular_graph(6, 1000, 0), seed=0)
    soft = independent_set_qubo(nx.relabel_nodes(nx.petersen_graph(), lambda v: v + 1000)).spin
    reduction = reduce_bqm(hard + soft, rules="probing")
    assert set(reduction.bqm.variables) == set(hard.variables)


def test_the_bounds_of_components_add_up():
    def clique(size):
        return from_arrays(np.zeros(size), *np.triu_indices(size, 1), 1)

    parts = [clique(size).relabel_variables({v: (size, v) for v in range(size)}, False) for size in (5, 7, 9)]
    alone = [reduce_bqm(part, rules="probing", strict=True).lower_bound for part in parts]
    together = reduce_bqm(sum(parts[1:], parts[0]), rules="probing", strict=True)
    assert len(together.bqm) == 21 and together.lower_bound == sum(alone) > -10 - 21 - 36


@pytest.mark.parametrize("form", [lambda bqm: bqm, lambda bqm: bqm.binary], ids=["model", "view"])
def test_a_model_that_nothing_reduces_comes_back_as_a_copy(form):
    bqm = core_with_fringe(fringe=0).relabel_variables({0: "z", 1: ("a", 1)})
    given = form(bqm)
    expected, reduction = given.copy(), reduce_bqm(given)
    bqm.add_linear("z", 1)
    assert reduction.bqm == expected != given and reduction.bqm.variables == given.variables
    bqm.set_quadratic(2, 3, 0)
    assert reduce_bqm(given).bqm.num_interactions == bqm.num_interactions - 1
