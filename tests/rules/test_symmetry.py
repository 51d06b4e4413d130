import dimod
import pytest
from engine_support import Landscape, check_promises, check_rule_alone, random_models

from dwave_persist import reduce_bqm

TRIANGLES = {"ab": 1, "bc": 2, "ac": 3, "xy": 1, "yz": 1, "xz": -1}


@pytest.mark.parametrize("keep_structure", [False, True])
def test_keeps_the_promises(keep_structure):
    check_rule_alone("symmetry", strict=False, keep_structure=keep_structure)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_pins_one_variable_in_each_component_without_fields(vartype):
    bqm = dimod.BQM.from_ising({"p": 1, "alone": 0}, {**TRIANGLES, "pq": 1}).change_vartype(vartype, False)
    fixed = set(check_promises(bqm, rules="symmetry").fixed)
    assert [len(fixed & set(part)) for part in ("abc", "xyz", "pq", ["alone"])] == [1, 1, 0, 1]


def test_pins_nothing_when_strict():
    assert not check_promises(dimod.BQM.from_ising({}, TRIANGLES), rules="symmetry", strict=True).fixed


def test_the_smallest_field_breaks_the_symmetry():
    reduction = reduce_bqm(dimod.BQM.from_ising({"c": 1e-25}, TRIANGLES), rules="symmetry")
    assert set(reduction.fixed) < set("xyz")


def test_projection_flips_a_pinned_component_and_so_keeps_every_energy():
    for bqm in random_models(20, range(3, 8), vartypes=["SPIN"]):
        bqm.add_linear_from((v, -bias) for v, bias in list(bqm.iter_linear()))
        whole = Landscape(bqm)
        projected = reduce_bqm(bqm, rules="symmetry").project((whole.states(), whole.variables))
        assert len(projected.variables) < bqm.num_variables
        assert projected.record.energy.tolist() == whole.levels.tolist()
