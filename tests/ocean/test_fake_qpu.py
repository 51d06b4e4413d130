"""The offline QPU refuses what hardware does; otherwise the tests that run on it would show nothing."""

import dimod
import pytest
from dwave.cloud.exceptions import SolverFailureError
from dwave.system.exceptions import FailoverCondition
from fake_qpu import SHAPES, FakeCliqueSampler, FakeQpu


def pair(qpu, h=0.0, coupling=1.0):
    p, q = qpu.edgelist[0]
    return dimod.BQM({p: h}, {(p, q): coupling}, 1.5, "SPIN")


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_answers_lazily(vartype):
    qpu = FakeQpu(broken=True)
    bqm = pair(qpu).change_vartype(vartype)
    with qpu.queued():
        sampleset = qpu.sample(bqm, num_reads=3)
        assert not sampleset.done()
    assert (sampleset.first.energy, sampleset.record.num_occurrences.sum()) == (0.5, 3)
    assert sampleset.wait_id() == sampleset.info["problem_id"]


@pytest.mark.parametrize(
    ("h", "coupling", "keywords", "cause"),
    [
        (1, 1, {"fast_anneal": True}, "fast_anneal"),
        (5, 1, {"auto_scale": False}, "h_range"),
        (0, 1.5, {"auto_scale": False}, "extended_j_range"),
        (0, 1, {"num_reads": 10**5}, "num_reads_range"),
        (0, 1, {"initial_state": {}}, "active qubit"),
    ],
)
def test_refuses_on_resolve(h, coupling, keywords, cause):
    qpu = FakeQpu()
    sampleset = qpu.sample(pair(qpu, h, coupling), **keywords)
    with pytest.raises(SolverFailureError, match=cause):
        sampleset.resolve()


@pytest.mark.parametrize("topology", SHAPES)
def test_accepts_what_the_clique_sampler_scales(topology):
    with FakeCliqueSampler(FakeQpu(topology)) as sampler:
        assert len(sampler.sample(dimod.generators.ran_r(9, 12, seed=1)).variables) == 12
    assert sampler.child.closed


def test_fails_over_to_the_spare():
    qpu = FakeQpu(failover=True, spare={"topology": "zephyr"})
    qpu.error = SolverFailureError("offline")
    with pytest.raises(FailoverCondition):
        qpu.sample(pair(qpu)).resolve()
    qpu.trigger_failover()
    assert qpu.to_networkx_graph().graph["family"] == "zephyr"
