"""Keywords and layers that restrict the model: what ran without the composite must run beneath it."""

import dimod
import networkx as nx
import pytest
from dwave.cloud.exceptions import SolverFailureError
from dwave.preprocessing import ScaleComposite, SpinReversalTransformComposite
from dwave.system import (
    AutoEmbeddingComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LinearAncillaComposite,
)
from fake_qpu import FakeCliqueSampler, FakeQpu
from ocean_support import (
    CORE,
    QUICK_EMBEDDING,
    assert_samples_of,
    clique_embedding,
    fringed_core,
    native_model,
)

from dwave_persist import CliqueSplittingComposite, reduce_bqm
from dwave_persist import PersistencyReductionComposite as Reducing
from dwave_persist._ocean import check_conditions, unmet_condition

STACKS = {
    "embedding": lambda qpu: EmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING),
    "fixed": lambda qpu: FixedEmbeddingComposite(qpu, clique_embedding(range(CORE + 6), qpu)),
    "clique sampler": FakeCliqueSampler,
}


def without_fields(bqm):
    bqm.add_linear_from([(v, -bias) for v, bias in bqm.linear.items()])
    return bqm


def runs_alone_and_reduced(child, qpu, bqm, **keywords):
    child.sample(bqm, **keywords).resolve()
    sampleset = Reducing(child).sample(bqm, **keywords)
    assert_samples_of(sampleset, bqm)
    assert len(qpu.models) == 2
    return sampleset.info["persistency"]


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("wrap", [lambda qpu: qpu, AutoEmbeddingComposite])
def test_fast_anneal_keeps_the_fields_of_a_native_model_at_zero(wrap, vartype):
    qpu = FakeQpu(shape=[3])
    bqm = without_fields(native_model(qpu)).change_vartype(vartype)
    report = runs_alone_and_reduced(wrap(qpu), qpu, bqm, fast_anneal=True)
    assert report["limited_by"] == "fast_anneal"


@pytest.mark.parametrize("stack", STACKS)
def test_fast_anneal_still_reduces(stack):
    qpu, bqm = FakeQpu(), without_fields(fringed_core())
    assert any(reduce_bqm(bqm).bqm.linear.values())
    assert (
        runs_alone_and_reduced(STACKS[stack](qpu), qpu, bqm, fast_anneal=True)["num_variables_after"] <= CORE
    )


@pytest.mark.parametrize("keywords", [{}, {"fixed_variables": {3: 1}}])
def test_fields_that_cannot_be_removed_are_refused_before_submission(keywords):
    qpu, bqm = FakeQpu(), without_fields(fringed_core()) if keywords else fringed_core()
    with pytest.raises(ValueError, match=r"'fast_anneal'.*must be zero"):
        Reducing(STACKS["embedding"](qpu)).sample(bqm, fast_anneal=True, **keywords)
    assert not qpu.models


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite])
@pytest.mark.parametrize("keywords", [{"fast_anneal": True}, {"auto_scale": False}])
def test_a_splitter_beneath_meets_the_conditions_itself(wrap, keywords):
    qpu, bqm = FakeQpu(), fringed_core()
    sampleset = Reducing(CliqueSplittingComposite(wrap(qpu))).sample(bqm, **keywords)
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["persistency"]["num_variables_after"] == CORE
    assert qpu.models


def merging_model(qpu):
    """A native model within the ranges, in which a merge adds two couplings of 1, and a fixing two fields."""
    bqm = dimod.generators.ran_r(1, qpu.to_networkx_graph(), seed=1)
    graph = qpu.to_networkx_graph()
    u, v, w = next(clique for clique in nx.enumerate_all_cliques(graph) if len(clique) == 3)
    bqm.remove_interactions_from([(u, x) for x in graph[u]])
    bqm.add_quadratic_from([(u, v, -2), (u, w, 1)])
    bqm.set_quadratic(v, w, 1)
    return bqm


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("topology", ["pegasus", "zephyr"])
@pytest.mark.parametrize("wrap", [lambda qpu: qpu, AutoEmbeddingComposite])
def test_biases_stay_in_range_without_auto_scale(wrap, topology, vartype):
    qpu = FakeQpu(topology, [3 if topology == "pegasus" else 2])
    bqm = merging_model(qpu).change_vartype(vartype)
    assert runs_alone_and_reduced(wrap(qpu), qpu, bqm, auto_scale=False)["limited_by"] == "auto_scale"
    with pytest.raises(SolverFailureError, match="extended_j_range"):
        qpu.sample(reduce_bqm(bqm, keep_structure=True).bqm, auto_scale=False).resolve()


@pytest.mark.parametrize(
    ("keywords", "is_limited"), [({}, False), ({"scalar": 0.5}, False), ({"scalar": 1}, True)]
)
def test_a_scaling_layer_counts(keywords, is_limited):
    qpu = FakeQpu(shape=[3])
    report = runs_alone_and_reduced(
        ScaleComposite(qpu), qpu, merging_model(qpu), auto_scale=False, **keywords
    )
    assert ("limited_by" in report) == is_limited


@pytest.mark.parametrize("stack", ["embedding", "fixed"])
def test_couplings_and_the_default_chain_strength_stay_in_range_under_an_embedding(stack):
    qpu, bqm = FakeQpu(), fringed_core()
    bqm.scale(0.105)
    assert unmet_condition(reduce_bqm(bqm).bqm, STACKS[stack](qpu), {"auto_scale": False})
    assert (
        runs_alone_and_reduced(STACKS[stack](qpu), qpu, bqm, auto_scale=False)["limited_by"] == "auto_scale"
    )


def test_model_out_of_range_is_refused_before_submission():
    qpu = FakeQpu(shape=[3])
    bqm = merging_model(qpu)
    bqm.scale(3)
    with pytest.raises(ValueError, match=r"'auto_scale'.*extended_j_range of \[-2, 1\]"):
        Reducing(qpu).sample(bqm, auto_scale=False)
    assert not qpu.models


def test_auto_embedding_above_still_gets_its_structure_error():
    qpu, bqm = FakeQpu(), fringed_core()
    sampler = AutoEmbeddingComposite(Reducing(ScaleComposite(qpu)), embedding_parameters=QUICK_EMBEDDING)
    assert_samples_of(sampler.sample(bqm, auto_scale=False, scalar=1 / 16), bqm)
    assert len(qpu.models) == 1


@pytest.mark.parametrize(
    ("topology", "h", "coupling", "name"),
    [
        ("chimera", -4.5, 0.5, "h_range"),
        ("chimera", 0, 1.5, "extended_j_range"),
        ("pegasus", 0, -2, "per_qubit_coupling_range"),
        ("zephyr", 0, -2, "per_group_coupling_range"),
    ],
)
def test_each_range_is_checked_as_the_qpu_does(topology, h, coupling, name):
    qpu = FakeQpu(topology)
    bqm = dimod.BQM(dict.fromkeys(qpu.nodelist, h), dict.fromkeys(qpu.edgelist, coupling), 0, "SPIN")
    with pytest.raises(SolverFailureError, match=name):
        qpu.sample(bqm, auto_scale=False).resolve()
    with pytest.raises(ValueError, match=name):
        check_conditions(bqm, qpu, {"auto_scale": False})
    check_conditions(bqm, qpu, {"auto_scale": True})


def test_spin_reversal_makes_the_ranges_symmetric():
    qpu = FakeQpu(shape=[3])
    bqm = dimod.BQM({}, {qpu.edgelist[0]: -1.5}, 0, "SPIN")
    assert unmet_condition(bqm, qpu, {"auto_scale": False}) is None
    assert (
        "spin reversal"
        in unmet_condition(bqm, SpinReversalTransformComposite(qpu), {"auto_scale": False}).reason
    )


def test_ancillas_get_no_field_that_a_coupler_cannot_carry():
    qpu = FakeQpu("chimera", [2, 2, 4])
    bqm = dimod.BQM({0: 2, 4: -2, 1: 2, 6: 2}, {(0, 4): 1}, 0, "SPIN")
    bqm.add_quadratic_from((u, v, 5 if u + 4 == v else -5) for u in (1, 2, 3) for v in (4, 5, 6, 7))
    assert reduce_bqm(bqm, rules=["dominance"], keep_structure=True).bqm.linear[4] == -3
    sampleset = Reducing(LinearAncillaComposite(qpu), rules=["dominance"]).sample(bqm, fast_anneal=True)
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["persistency"]["limited_by"] == "LinearAncillaComposite"
    assert len(qpu.models) == 1


def test_a_field_needs_an_unused_neighbour_for_its_ancilla():
    qpu = FakeQpu("chimera", [1, 1, 4])
    with pytest.raises(ValueError, match="no unused neighbour"):
        check_conditions(native_model(qpu), LinearAncillaComposite(qpu), {})
