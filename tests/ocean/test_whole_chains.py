"""Keywords and layers that hold chains of the whole model."""

import dimod
import numpy as np
import pytest
from dwave.embedding.chain_breaks import MinimizeEnergy, majority_vote
from dwave.preprocessing import ConnectedComponentsComposite, ScaleComposite
from dwave.system import (
    CutOffComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    ReverseAdvanceComposite,
    ReverseBatchStatesComposite,
)
from dwave.system.warnings import SAVE
from fake_qpu import FakeCliqueSampler, FakeQpu
from ocean_support import CORE, QUICK_EMBEDDING, assert_samples_of, clique_embedding, fringed_core

from dwave_persist import PersistencyReductionComposite as Reducing

LABELS = range(CORE + 6)


@pytest.fixture
def qpu():
    return FakeQpu()


def fixed(qpu):
    return FixedEmbeddingComposite(qpu, clique_embedding(LABELS, qpu))


def searching(qpu):
    return EmbeddingComposite(qpu)


@pytest.mark.parametrize("wrap", [lambda child: child, ScaleComposite, Reducing])
@pytest.mark.parametrize(
    "keywords",
    [
        {"warnings": "SAVE"},
        {"warnings": SAVE, "fixed_variables": {3: 1}, "chain_strength": dict.fromkeys(LABELS, 9.0)},
        {"warnings": "save", "initial_state": dict.fromkeys(LABELS, 1)},
    ],
)
def test_warnings_are_saved_over_a_fixed_embedding(qpu, wrap, keywords):
    sampleset = Reducing(wrap(fixed(qpu))).sample(fringed_core(), **keywords)
    assert_samples_of(sampleset, fringed_core())
    assert sampleset.info["warnings"]
    assert sampleset.info["persistency"]["num_variables_after"] <= CORE
    assert len(qpu.models) == 1


def test_idle_chains_change_nothing_for_the_others(qpu):
    child = fixed(qpu)
    Reducing(child).sample(fringed_core())
    child.warnings_default = SAVE
    assert "warnings" in Reducing(child).sample(fringed_core()).info
    plain, padded = qpu.models
    padded.remove_variables_from([q for q in list(padded.variables) if q not in plain.variables])
    assert padded == plain


@pytest.mark.parametrize("reverse", [ReverseBatchStatesComposite, ReverseAdvanceComposite])
def test_reverse_composite_over_a_fixed_embedding(qpu, reverse):
    assert_samples_of(Reducing(reverse(fixed(qpu))).sample(fringed_core()), fringed_core())
    assert len(qpu.models) == 1


def test_chains_given_to_the_constructor(qpu):
    options = {"fixed_chains": {19: qpu.nodelist[:1]}, **QUICK_EMBEDDING}
    sampleset = Reducing(EmbeddingComposite(qpu, embedding_parameters=options)).sample(fringed_core())
    assert_samples_of(sampleset, fringed_core())
    assert sampleset.info["persistency"]["num_variables_after"] == CORE


@pytest.mark.parametrize("drop", [ConnectedComponentsComposite, lambda child: CutOffComposite(child, 0.5)])
def test_idle_variables_would_be_dropped_so_none_is_removed(qpu, drop):
    sampler, bqm = Reducing(drop(fixed(qpu))), fringed_core()
    with pytest.raises(ValueError, match=r"'warnings'.*drops variables"):
        sampler.sample(bqm, warnings="SAVE", fixed_variables={3: 1})
    assert not qpu.models
    sampleset = sampler.sample(bqm, warnings="SAVE")
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["persistency"]["limited_by"] == "warnings"


def test_fixed_chains_when_reduction_leaves_a_variable_to_the_cutoff(qpu):
    bqm = fringed_core()
    bqm.add_quadratic_from([("weak", v, 0.25 * (-1) ** v) for v in range(CORE)] + [("weak", "leaf", 1)])
    chains = clique_embedding(bqm.variables, qpu)
    keywords = {"embedding_parameters": {"fixed_chains": chains}}
    sampleset = Reducing(CutOffComposite(searching(qpu), 0.5), rules=["elimination"]).sample(bqm, **keywords)
    assert_samples_of(sampleset, bqm)
    assert (sampleset.info["persistency"]["retried"], len(qpu.models)) == ("embedding_parameters", 1)
    with pytest.raises(ValueError, match=r"'embedding_parameters'.*drops"):
        Reducing(CutOffComposite(searching(qpu), 1.5), rules=["elimination"]).sample(bqm, **keywords)
    assert len(qpu.models) == 1


def test_fixed_chains_when_reduction_would_part_the_components(qpu):
    bqm = dimod.generators.ran_r(1, 8, seed=1)
    bqm.update(bqm.relabel_variables({v: v + 8 for v in range(8)}, inplace=False))
    bqm += dimod.BQM({"bridge": 9}, {("bridge", 0): 1, ("bridge", 8): 1}, 0, "SPIN")
    keywords = {"embedding_parameters": {"initial_chains": {1: qpu.nodelist[:1]}, **QUICK_EMBEDDING}}
    sampler = Reducing(ConnectedComponentsComposite(searching(qpu)), rules=["dominance"])
    assert sampler.sample(bqm, **keywords).info["persistency"]["limited_by"] == "embedding_parameters"
    assert len(qpu.models) == 1


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("pick_chains", [FakeCliqueSampler, searching])
def test_minimize_energy_over_a_sampler_that_picks_its_own_chains(qpu, pick_chains, vartype):
    bqm = fringed_core(vartype)
    methods = [MinimizeEnergy(bqm, clique_embedding(LABELS, qpu)), majority_vote]
    quick = {"embedding_parameters": QUICK_EMBEDDING} if pick_chains is searching else {}
    sampleset = Reducing(pick_chains(qpu)).sample(
        bqm, chain_break_method=methods, chain_strength=0.5, num_reads=30, **quick
    )
    assert_samples_of(sampleset, bqm)
    record = sampleset.record
    mended, voted = (np.mean(record.energy[record.chain_break_method == i]) for i in (0, 1))
    assert record.chain_break_fraction.min() > 0
    assert mended < voted


def test_minimize_energy_beneath_a_layer_that_drops_variables_is_refused(qpu):
    method = MinimizeEnergy(fringed_core(), clique_embedding(LABELS, qpu))
    with pytest.raises(ValueError, match=r"'chain_break_method'.*drops variables"):
        Reducing(CutOffComposite(FakeCliqueSampler(qpu), 1)).sample(fringed_core(), chain_break_method=method)
    assert not qpu.models
