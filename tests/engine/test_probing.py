import itertools
import math

import dimod
import networkx as nx
import pytest
from engine_support import Landscape, check_promises, check_rule_alone, random_models, removed_by

from dwave_persist import reduce_bqm, roof_duality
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
