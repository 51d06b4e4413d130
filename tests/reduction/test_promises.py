"""The rules together."""

import random
from collections import Counter

import dimod
import pytest
from engine_support import check_promises, check_roof_duality, models, random_models, removed_by
from hypothesis import given, settings
from hypothesis import strategies as st

from dwave_persist import RULES, reduce_bqm, roof_duality


@settings(max_examples=150)
@given(models(), st.sets(st.sampled_from(RULES)), st.booleans(), st.booleans())
def test_any_subset_of_rules_keeps_the_promises(bqm, rules, strict, keep_structure):
    check_promises(bqm, rules=rules, strict=strict, keep_structure=keep_structure)


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_every_rule_fires_in_company(strict, keep_structure):
    rng, in_company = random.Random(0), Counter()
    for bqm in random_models(200, range(6, 12), seed=10 + 2 * strict + keep_structure):
        rules = rng.sample(RULES, rng.randint(2, 5))
        reduction = check_promises(bqm, rules=rules, strict=strict, keep_structure=keep_structure)
        fired = [rule for rule, count in removed_by(reduction).items() if count]
        in_company.update(fired if len(fired) > 1 else [])
    assert set(in_company) >= set(RULES) - ({"symmetry", "roof_duality"} if strict else set())


@pytest.mark.parametrize("strict", [False, True])
def test_a_budget_that_runs_out_at_any_point_leaves_a_valid_reduction(strict):
    sizes = set()
    for rules in (["probing"], ["elimination"], ["pairs", "triangles", "roof_duality"]):
        for bqm in random_models(3, [10], seed=3):
            for step in range(12):
                reduction = check_promises(bqm, rules=rules, strict=strict, effort=1e-7 * 2.2**step)
                sizes.add(reduction.bqm.num_variables)
    assert len(sizes) > 2


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("strict", [False, True])
def test_the_empty_model_keeps_its_offset(vartype, strict):
    bqm = dimod.BQM({}, {}, 1.5, vartype)
    reduction = check_promises(bqm, strict=strict)
    assert reduction.bqm == bqm and reduction.lower_bound == 1.5
    assert roof_duality(bqm, strict=strict) == (1.5, {})


@pytest.mark.parametrize("rule", RULES)
def test_a_model_of_zeros_keeps_every_state_when_strict(rule):
    bqm = dimod.BQM({"a": 0, "b": -0.0, "c": 0}, {"ab": 0}, 0, "BINARY")
    assert check_promises(bqm, rules=rule, strict=True).bqm.shape == (3, 0)
    check_promises(bqm, rules=rule)


# Models from other tools' bug reports, or that other tools get wrong: linear, quadratic, vartype, minimum.
CASES = {
    "frustrated triangle": ({}, {"ab": 1, "bc": 1, "ac": 1}, "SPIN", -1),
    "fully fixed chain": ({"a": -1}, {"ab": -1, "bc": -1}, "SPIN", -3),
    "no linear terms": ({}, {(1, 2): 1, (1, 3): 3, (2, 3): 2}, "BINARY", 0),
    "shuffled integer labels": ({1: -1, 0: 1}, {}, "BINARY", -1),
    "single variable": ({"a": 1}, {}, "SPIN", -1),
    "three tied optima": ({0: -2, 1: -2}, {(0, 1): 2}, "BINARY", -2),
    "two tied optima": ({0: 2, 1: 1}, {(0, 1): -3}, "BINARY", 0),
    "two conflicting variables": ({0: -1, 1: -1}, {(0, 1): 2}, "BINARY", -1),
}


@pytest.mark.parametrize("case", CASES)
def test_models_that_break_other_tools(case):
    linear, quadratic, vartype, minimum = CASES[case]
    bqm = dimod.BQM(linear, {}, 0, vartype)
    bqm.add_quadratic_from(quadratic)
    for strict in (False, True):
        check_roof_duality(bqm, strict)
        for rules in (None, *RULES):
            check_promises(bqm, rules=rules, strict=strict)
    assert reduce_bqm(bqm).expand({}).first.energy == minimum


def test_cliques_beside_an_isolated_variable():
    bqm = dimod.BQM({v: 300 + 97 * v for v in range(21)}, {}, 0, "BINARY")
    for start, end in [(0, 6), (6, 11), (11, 15), (15, 18), (18, 20)]:
        bqm.add_quadratic_from((u, v, 2) for v in range(start, end) for u in range(start, v))
    zeros = dict.fromkeys(range(21), 0)
    assert roof_duality(bqm) == (0, zeros) and reduce_bqm(bqm, strict=True).fixed == zeros


def test_the_cut_of_a_path_keeps_both_optima_when_strict():
    bqm = dimod.BQM({v: -2 if 0 < v < 256 else -1 for v in range(257)}, {}, 0, "BINARY")
    bqm.add_quadratic_from((v, v + 1, 2) for v in range(256))
    assert roof_duality(bqm) == (-256, {})
    assert bqm.energy(roof_duality(bqm, strict=False)[1]) == -256
    reduction = reduce_bqm(bqm, strict=True)
    (last,) = reduction.bqm.variables
    assert reduction.expand([{last: 0}, {last: 1}]).record.energy.tolist() == [-256, -256]
