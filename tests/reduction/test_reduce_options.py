import copy
import itertools
import math
import pickle
import time

import dimod
import numpy as np
import pytest
from engine_support import core_with_fringe, fingerprint, grid_glass, removed_by

from dwave_persist import RULES, reduce_bqm, roof_duality
from dwave_persist._native.host import this_thread


@pytest.fixture(scope="module")
def bqm():
    return core_with_fringe()


def test_the_rules_have_their_documented_names():
    names = {"symmetry", "dominance", "pairs", "triangles", "elimination", "roof_duality", "probing"}
    assert set(RULES) >= names


def test_rules_may_come_in_any_collection_and_order(bqm):
    expected = fingerprint(reduce_bqm(bqm, rules=["dominance", "pairs"]))
    for rules in [("pairs", "dominance", "pairs"), {"pairs", "dominance"}, iter(["pairs", "dominance"])]:
        assert fingerprint(reduce_bqm(bqm, rules=rules)) == expected
    assert fingerprint(reduce_bqm(bqm, rules=RULES)) == fingerprint(reduce_bqm(bqm))


@pytest.mark.parametrize("options", [{"rules": []}, {"effort": 0}, {"time_limit": 0}])
def test_no_rules_effort_or_time_leave_the_model_as_it_is(bqm, options):
    reduction = reduce_bqm(bqm, **options)
    assert reduction.bqm == bqm and reduction.bqm is not bqm
    assert -math.inf < reduction.lower_bound <= reduce_bqm(bqm).lower_bound


def test_more_effort_removes_more():
    bqm = grid_glass(6, 100)
    left = [reduce_bqm(bqm, effort=effort).bqm.num_variables for effort in (0, 1e-5, 1, math.inf)]
    assert 600 == left[0] > left[1] > left[2] == left[3] == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("time_limit", [1000, np.float32(1000), math.inf, 10**400], ids=range(4))
def test_a_generous_time_limit_changes_nothing(bqm, time_limit):
    assert fingerprint(reduce_bqm(bqm, time_limit=time_limit)) == fingerprint(reduce_bqm(bqm))


@pytest.fixture(scope="module")
def ferromagnet():
    bqm = grid_glass(8, 1500, couplings=(-900, -1100), fields=range(-999, 1000))
    minimum, values = roof_duality(bqm, strict=False)
    assert bqm.energy(values) == minimum
    return bqm, minimum, (np.array([list(values.values())]), list(values))


@pytest.mark.parametrize("rules", [None, ["roof_duality"], ["probing"], ["elimination"]])
@pytest.mark.parametrize("moment", [1, 15, 30, 60])
def test_a_time_limit_at_any_moment_leaves_a_valid_reduction(ferromagnet, rules, moment, monkeypatch):
    """One slow allocation uses up the time."""
    bqm, minimum, optimum = ferromagnet
    count = itertools.count()
    monkeypatch.setattr(
        this_thread, "may_allocate", lambda size: next(count) != moment or not time.sleep(0.05)
    )
    reduction = reduce_bqm(bqm, rules=rules, strict=True, time_limit=0.05)
    assert moment > 1 or reduction.bqm.num_variables > 0
    assert reduction.lower_bound <= minimum == reduction.project(optimum).record.energy[0]


def test_progress_is_shown_only_on_request(bqm, capsys):
    reduction = reduce_bqm(bqm)
    assert capsys.readouterr() == ("", "")
    assert fingerprint(reduce_bqm(bqm, progress=True)) == fingerprint(reduction)
    shown = capsys.readouterr()
    assert not shown.out and f"{70 - reduction.bqm.num_variables}/70" in shown.err


def test_printing_shows_sizes_the_bound_and_each_rule(bqm):
    reduction = reduce_bqm(bqm, rules=["dominance", "elimination"])
    rows = {line.split()[0]: line.split()[1:] for line in str(reduction).splitlines() if line}
    assert rows["variables"] == ["70", str(reduction.bqm.num_variables)]
    assert rows["couplings"] == [str(bqm.num_interactions), str(reduction.bqm.num_interactions)]
    assert float(rows["lower"][1]) == reduction.lower_bound
    for rule, count in removed_by(reduction).items():
        assert int(rows[rule][0]) == count > 0 and float(rows[rule][1]) >= 0 and rows[rule][2] == "ms"
    assert "probing" not in rows and "error" not in rows
    assert repr(reduction) == f"<Reduction of 70 variables to {reduction.bqm.num_variables}>"


def test_printing_shows_an_error_bound():
    assert "error bound" in str(reduce_bqm(dimod.BQM.from_ising({"a": 1e-90, "b": 1}, {})))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda reduction: pickle.loads(pickle.dumps(reduction))])
@pytest.mark.parametrize("dtype", [np.float64, object])
def test_a_pickled_reduction_works_as_before(bqm, clone, dtype):
    bqm = dimod.BQM(bqm.relabel_variables({v: ("q", v) for v in range(70)}, inplace=False), dtype=dtype)
    bqm.add_linear("huge", 2**60 + 1)
    reduction = reduce_bqm(bqm)
    twin = clone(reduction)
    state = dict.fromkeys(reduction.bqm.variables, -1)
    assert fingerprint(twin) == fingerprint(reduction) and str(twin) == str(reduction)
    assert (twin.fixed, twin.merged, twin.eliminated) == (
        reduction.fixed,
        reduction.merged,
        reduction.eliminated,
    )
    assert twin.expand(state) == reduction.expand(state)


@pytest.mark.parametrize("effort", [1e-3, 1])
def test_results_repeat(effort):
    bqm = grid_glass(30, 30)
    assert fingerprint(reduce_bqm(bqm, effort=effort)) == fingerprint(reduce_bqm(bqm.copy(), effort=effort))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"rules": ["probe"]}, ValueError, "unknown rule 'probe'.*probing"),
        ({"rules": [None]}, ValueError, "unknown rule None"),
        ({"rules": 3}, TypeError, "rules must be"),
        ({"strict": "no"}, TypeError, "strict must be True or False"),
        ({"keep_structure": 2}, TypeError, "keep_structure must be True or False"),
        ({"progress": "yes"}, TypeError, "progress must be True or False"),
        ({"effort": -1}, ValueError, "effort must be zero or more"),
        ({"effort": math.nan}, ValueError, "effort must be zero or more"),
        ({"effort": "high"}, TypeError, "effort must be a number"),
        ({"time_limit": -0.5}, ValueError, "time_limit must be zero or more"),
        ({"time_limit": True}, TypeError, "time_limit must be a number"),
    ],
)
def test_a_bad_option_is_named(bqm, options, error, message):
    with pytest.raises(error, match=message):
        reduce_bqm(bqm, **options)


def test_roof_duality_checks_its_option(bqm):
    with pytest.raises(TypeError, match="strict must be True or False"):
        roof_duality(bqm, strict="no")
