"""Code written for the child goes on working above the reducing composite."""

import importlib
import json
import sys
import types

import dimod
import pytest
from dimod.exceptions import SamplerUnknownArgWarning
from dwave.cloud.exceptions import SolverFailureError
from dwave.preprocessing import ScaleComposite
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system import EmbeddingComposite, LazyFixedEmbeddingComposite
from dwave.system.exceptions import FailoverCondition
from fake_qpu import FakeCliqueSampler, FakeQpu
from ocean_support import (
    CORE,
    QUICK_EMBEDDING,
    Qpu,
    Spy,
    assert_samples_of,
    chain,
    fringed_core,
    native_model,
)

from dwave_persist import PersistencyReductionComposite as Reducing
from dwave_persist._ocean.kinds import MODULES, is_a


def embedded(qpu):
    return EmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING)


@pytest.mark.parametrize("failover", [False, True])
@pytest.mark.parametrize("wrap", [embedded, FakeCliqueSampler, lambda qpu: ScaleComposite(embedded(qpu))])
def test_error_on_resolve_keeps_its_type_and_gets_one_note(wrap, failover):
    qpu = FakeQpu(failover=failover)
    qpu.error = SolverFailureError("offline")
    with qpu.queued():
        sampleset = Reducing(wrap(qpu)).sample(fringed_core())
    for _ in range(2):
        with pytest.raises(FailoverCondition if failover else SolverFailureError) as caught:
            sampleset.resolve()
        (note,) = caught.value.__notes__
        assert f"{CORE} of {CORE + 6} variables" in note
    assert len(qpu.models) == 1


def test_result_is_as_lazy_as_the_qpu():
    qpu = FakeQpu()
    with Reducing(embedded(qpu)) as sampler, qpu.queued():
        sampleset = sampler.sample(fringed_core())
        assert not sampleset.done()
    assert_samples_of(sampleset, fringed_core())
    assert sampleset.wait_id() == sampleset.info["problem_id"]
    assert qpu.closed


def test_graph_after_a_failover_is_the_one_that_counts():
    qpu = FakeQpu("chimera", spare={"topology": "zephyr"})
    sampler = Reducing(qpu, rules=["dominance"])
    sampler.sample(native_model(qpu), auto_scale=False).resolve()
    qpu.trigger_failover()
    bqm = native_model(qpu)
    bqm.scale(3)
    with pytest.raises(ValueError, match="auto_scale"):
        sampler.sample(bqm, auto_scale=False)


@pytest.mark.parametrize("wrap", [embedded, FakeCliqueSampler])
def test_solved_model_has_the_info_of_a_qpu_with_zeros(wrap):
    qpu, keywords = Qpu(), {"return_embedding": True, "warnings": "SAVE", "label": "run"}
    usual = Reducing(wrap(qpu)).sample(fringed_core(), **keywords)
    solved = Reducing(wrap(qpu)).sample(chain(), **keywords)
    assert len(qpu.models) == 1
    assert solved.info["timing"] == dict.fromkeys(usual.info["timing"], 0)
    assert solved.info["embedding_context"].keys() == usual.info["embedding_context"].keys()
    assert (solved.info["embedding_context"]["embedding"], solved.info["warnings"]) == ({}, [])
    assert solved.info["problem_label"] == "run"
    assert solved.record.chain_break_fraction.tolist() == [0]
    json.dumps(solved.to_serializable())
    assert Reducing(wrap(qpu)).sample(chain()).info.keys() == {"timing", "persistency"}


def test_solved_model_above_other_children():
    assert Reducing(SimulatedAnnealingSampler()).sample(chain()).info.keys() == {"persistency"}
    leap = dimod.NullSampler()
    leap.properties["category"] = "hybrid"
    assert Reducing(leap).sample(chain()).info["charge_time"] == 0


def test_misspelt_keyword_warns_where_it_was_written():
    with pytest.warns(SamplerUnknownArgWarning, match="did you mean 'fixed_variables'") as caught:
        Reducing(dimod.ExactSolver()).sample(chain(), fixed_variable={"a": 1})
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_keywords_that_a_layer_takes_unlisted_do_not_warn():
    keywords = {"chain_strength": 1, "return_embedding": True, "x_trial": 1}
    assert Reducing(FakeCliqueSampler(FakeQpu())).sample(chain(), **keywords).info["persistency"]["solved"]
    assert Reducing(ListSampler()).sample(chain(), seed=1).info["persistency"]["solved"]


class ListSampler(dimod.Sampler):
    """Returns its ``initial_state``, a list in the model's order, and lists no keyword."""

    parameters = properties = property(lambda self: {})
    order = list

    def sample(self, bqm, initial_state=None, seed=None):
        return dimod.SampleSet.from_samples_bqm(([initial_state], self.order(bqm.variables)), bqm)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("is_openjij", [False, True])
def test_initial_state_as_a_list_over_variables_is_projected(monkeypatch, is_openjij, vartype):
    child, bqm = ListSampler(), fringed_core(vartype)
    if is_openjij:
        child.order = sorted
        monkeypatch.setitem(
            sys.modules, MODULES["BaseSampler"], types.SimpleNamespace(BaseSampler=ListSampler)
        )
    state = {v: 1 if v % 3 else min(bqm.vartype.value) for v in child.order(bqm.variables)}
    spy = Spy(child)
    sample = Reducing(spy).sample(bqm, initial_state=list(state.values())).first.sample
    assert len(spy.keywords[0]["initial_state"]) == CORE
    assert all(sample[v] == state[v] for v in range(CORE))
    with pytest.raises(ValueError, match=r"'initial_state'.*3 columns"):
        Reducing(spy).sample(bqm, initial_state=[1, 1, 1])


@pytest.mark.parametrize("name", [name for name, module in MODULES.items() if module.startswith("dwave")])
def test_every_class_that_we_name_is_where_we_look(name):
    assert isinstance(getattr(importlib.import_module(MODULES[name]), name), type)


def test_a_moved_class_is_still_known_and_a_namesake_is_not(monkeypatch):
    name = "LazyFixedEmbeddingComposite"
    layer, namesake = LazyFixedEmbeddingComposite(FakeQpu()), type(name, (), {})()
    assert (is_a(layer, name), is_a(namesake, name)) == (True, False)
    monkeypatch.delattr(f"dwave.system.{name}")
    assert (is_a(layer, name), is_a(namesake, name)) == (True, False)
