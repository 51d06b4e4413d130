import math

import dimod
import pytest
from engine_support import check_promises, check_rule_alone, outweighs, random_models, spin_matrix

from dwave_persist import reduce_bqm

K4 = {"ab": 2, "ac": 2, "ad": 2, "bc": 2, "bd": 2, "cd": 2}


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises(strict, keep_structure):
    check_rule_alone("dominance", strict=strict, keep_structure=keep_structure)


@pytest.mark.parametrize("strict", [False, True])
def test_leaves_no_dominant_coupling(strict):
    for bqm in random_models(100, range(3, 10)):
        sizes = abs(spin_matrix(reduce_bqm(bqm, rules="dominance", strict=strict, effort=math.inf).bqm))
        assert not any(outweighs(2 * row.max(), row.sum(), strict) for row in sizes if row.any())


@pytest.mark.parametrize(
    ("field", "strict", "fixed"), [(7, True, True), (6, True, False), (6, False, True), (5, False, False)]
)
def test_a_field_that_ties_with_its_couplings_is_followed_unless_strict(field, strict, fixed):
    bqm = dimod.BQM.from_ising({"a": field, "b": 3, "c": 3, "d": 3}, K4)
    reduction = check_promises(bqm, rules="dominance", strict=strict)
    assert reduction.fixed.get("a") == (-1 if fixed else None)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_dominant_coupling_merges_its_ends(sign):
    bqm = dimod.BQM.from_ising({}, {**K4, "ea": -3 * sign, "eb": 1, "ec": 1})
    assert check_promises(bqm, rules="dominance", strict=True).merged == {"e": ("a", sign)}


@pytest.mark.parametrize(("field", "strict", "fixed"), [(-3, True, 1), (2, False, -1), (2, True, None)])
def test_a_field_that_outweighs_the_others_of_its_component_is_followed(field, strict, fixed):
    bqm = dimod.BQM.from_ising({"a": 1, "b": field, "c": 1}, {pair: 9 for pair in K4})
    assert check_promises(bqm, rules="dominance", strict=strict).fixed.get("b") == fixed


def test_keep_structure_refuses_a_merge_that_needs_a_new_coupling():
    other = {pair.upper(): bias for pair, bias in K4.items()}
    bqm = dimod.BQM.from_ising({}, {**K4, **other, "ea": 3, "eA": 1})
    assert "e" in check_promises(bqm, rules="dominance").merged
    assert "e" in check_promises(bqm, rules="dominance", keep_structure=True).bqm.variables
