"""Keywords whose translation depends on how the model was reduced."""

import re
from pathlib import Path

import dimod
import hybrid
import networkx as nx
import numpy as np
import pytest
from dwave.preprocessing import ScaleComposite, SpinReversalTransformComposite
from dwave.samplers import PlanarGraphSolver, TabuSampler
from dwave.system import EmbeddingComposite
from ocean_support import (
    CORE,
    QUICK_EMBEDDING,
    Qpu,
    Spy,
    assert_samples_of,
    fringed_core,
    minimum,
    native_model,
    optimum,
)

from dwave_persist import CliqueSplittingComposite, reduce_bqm
from dwave_persist import PersistencyReductionComposite as Reducing
from dwave_persist._ocean.keywords.table import KEYWORDS


def test_an_optimal_initial_state_stays_optimal():
    bqm = fringed_core()
    sampleset = Reducing(dimod.IdentitySampler()).sample(bqm, initial_states=optimum(bqm).sample)
    assert sampleset.first.energy == minimum(bqm)


def test_initial_state_of_a_bare_qpu_as_list_and_as_pairs():
    qpu = Qpu()
    bqm = native_model(qpu)
    bqm.add_linear(qpu.nodelist[1], 100)
    by_qubit = [(-1) ** q if q in bqm.variables else 3 for q in range(max(qpu.nodelist) + 1)]
    Reducing(qpu).sample(bqm, initial_state=by_qubit)
    Reducing(qpu).sample(bqm, initial_state=[(q, (-1) ** q) for q in bqm.variables])
    kept = qpu.models[0].variables
    assert qpu.nodelist[1] not in kept
    assert qpu.keywords[0]["initial_state"] == [(-1) ** q if q in kept else 3 for q in range(len(by_qubit))]
    assert qpu.keywords[1]["initial_state"] == {q: (-1) ** q for q in kept}


def test_ignored_terms_follow_merges():
    bqm, child = fringed_core(), Spy(ScaleComposite(Spy()))
    bqm.add_quadratic(19, 12, 1)
    assert reduce_bqm(bqm, rules=["dominance"]).merged[19] == (8, 1)
    Reducing(child, rules=["dominance"]).sample(
        bqm, ignored_variables=[18, 19, 3], ignored_interactions=[(19, 12), (19, 8), (18, 6), (10, 11)]
    )
    assert child.keywords == [{"ignored_variables": [8, 3], "ignored_interactions": [(8, 12), (10, 11)]}]


def test_scale_aware_embedding_above_still_protects_its_chains():
    qpu, bqm = Qpu(), fringed_core()
    sampler = EmbeddingComposite(
        Reducing(ScaleComposite(qpu)), scale_aware=True, embedding_parameters=QUICK_EMBEDDING
    )
    assert_samples_of(sampler.sample(bqm, chain_strength=3, scalar=2**-10), bqm)
    assert qpu.models[0].quadratic.min() <= -2


def test_srts_above_an_embedding_are_over_variables():
    qpu, bqm = Qpu(), fringed_core()
    child = SpinReversalTransformComposite(EmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING))
    assert_samples_of(Reducing(child).sample(bqm, srts=np.eye(2, len(bqm), dtype=bool)), bqm)
    assert len(qpu.models) == 2


@pytest.mark.parametrize("wrap", [Reducing, lambda child: child])
def test_energy_threshold_stops_tabu_at_the_same_states(wrap):
    bqm = fringed_core("BINARY")
    bqm.offset = 0
    best = minimum(bqm)

    def restarts(threshold):
        keywords = {"energy_threshold": threshold, "num_restarts": 5, "timeout": None, "seed": 1}
        return wrap(TabuSampler()).sample(bqm, **keywords).record.num_restarts[0]

    assert restarts(best + 0.5) < restarts(best - 0.5) == 5


@pytest.mark.parametrize("wrap", [lambda states: states, lambda states: lambda: states])
def test_kerberos_gets_a_projected_start_and_the_same_threshold(wrap):
    bqm, child = fringed_core(), Spy(hybrid.KerberosSampler())
    start = wrap(dimod.SampleSet.from_samples_bqm(optimum(bqm).sample, bqm))
    quick = {"max_iter": 1, "tabu_timeout": 1, "sa_sweeps": 1, "max_subproblem_size": 3, "qpu_sampler": Qpu()}
    sampleset = Reducing(child).sample(bqm, init_sample=start, energy_threshold=-5, **quick)
    sent = child.keywords[0]["init_sample"]
    sent = sent() if callable(sent) else sent
    assert (len(sent.variables), sent.first.energy) == (CORE, minimum(bqm))
    assert sampleset.first.energy == minimum(bqm)
    assert child.keywords[0]["energy_threshold"] == -5


def test_energy_threshold_is_refused_for_pieces():
    with pytest.raises(ValueError, match=r"'energy_threshold'.*pieces"):
        CliqueSplittingComposite(TabuSampler(), max_size=CORE - 1).sample(fringed_core(), energy_threshold=0)


def test_planar_drawing_is_narrowed_unless_couplings_were_added():
    graph = nx.icosahedral_graph()
    graph.remove_edge(0, 1)
    graph.add_edges_from([(0, 12), (12, 1), (2, 13)])
    bqm, pos, child = (
        dimod.generators.ran_r(1, graph, seed=1),
        nx.planar_layout(graph),
        Spy(PlanarGraphSolver()),
    )
    sampler = Reducing(child, rules=["dominance"])
    assert sampler.sample(bqm, pos=pos).first.energy == minimum(bqm)
    assert child.keywords[0]["pos"].keys() == set(child.models[0].variables) < pos.keys()
    with pytest.raises(ValueError, match=r"'pos'.*keep_structure=True"):
        sampler.sample(bqm, pos=pos, keep_structure=False)


def test_manual_lists_every_keyword():
    manual = (Path(__file__).parents[2] / "docs" / "ocean.md").read_text()
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", manual, re.MULTILINE))
    assert [name for name in KEYWORDS if f"`{name}`" not in first_cells] == []
