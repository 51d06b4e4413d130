import json

import dimod
import dwave.graphs
import networkx as nx
import pytest
from dwave.preprocessing import FixVariablesComposite, ScaleComposite, SpinReversalTransformComposite
from dwave.system import (
    AutoEmbeddingComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ParallelEmbeddingComposite,
)
from ocean_support import (
    CORE,
    Qpu,
    Spy,
    assert_samples_of,
    clique_embedding,
    clique_sampler,
    fringed_core,
    minimum,
)

from dwave_persist import CliqueSplittingComposite as Splitting
from dwave_persist import PersistencyReductionComposite as Reducing

#: Too small for the core in one piece, even unbroken.
SMALL = {"chimera": [4, 4, 4], "pegasus": [2], "zephyr": [1, 4]}

BENEATH = {
    "bare": lambda qpu: qpu,
    "embedding": EmbeddingComposite,
    "auto": AutoEmbeddingComposite,
    "clique sampler": clique_sampler,
    "fixed clique": lambda qpu: FixedEmbeddingComposite(qpu, clique_embedding("abcdef", qpu)),
    "parallel": lambda qpu: ParallelEmbeddingComposite(qpu, embeddings=[clique_embedding("abcdef", qpu)]),
    "scaled qpu": ScaleComposite,
    "scaled embedding": lambda qpu: ScaleComposite(EmbeddingComposite(qpu)),
    "reversed qpu": lambda qpu: EmbeddingComposite(SpinReversalTransformComposite(qpu, seed=1)),
    "reducing": lambda qpu: Reducing(EmbeddingComposite(qpu), rules=["dominance"]),
}


@pytest.mark.parametrize(
    ("stack", "topology", "broken"),
    [
        (stack, topology, broken)
        for stack in list(BENEATH)[:5]
        for topology in SMALL
        for broken in (False, True)
    ]
    + [(stack, "chimera", True) for stack in list(BENEATH)[5:]],
)
def test_pieces_reach_the_qpu_and_are_accounted_for(stack, topology, broken):
    qpu, bqm = Qpu(topology, SMALL[topology], broken), dimod.generators.ran_r(1, 30, seed=1)
    sampleset = Splitting(BENEATH[stack](qpu), pruning="none").sample(bqm, max_child_calls=3, num_reads=2)
    assert_samples_of(sampleset, bqm)
    assert [keywords["num_reads"] for keywords in qpu.keywords] == [2] * 3
    report = json.loads(json.dumps(sampleset.info["splitting"]))
    assert report["child_calls"] == len(set(report["problem_ids"])) == 3
    assert report["qpu_access_time"] == pytest.approx(3 * 8550.28)


def test_lazy_embedding_is_explained():
    with pytest.raises(ValueError, match=r"LazyFixedEmbeddingComposite.*EmbeddingComposite"):
        Splitting(LazyFixedEmbeddingComposite(Qpu())).sample(fringed_core())


@pytest.mark.parametrize("stack", ["bare", "embedding", "fixed clique"])
def test_reduction_above_splitting_may_add_couplings(stack):
    qpu, bqm = Qpu("chimera", SMALL["chimera"]), fringed_core()
    sampleset = Reducing(Splitting(BENEATH[stack](qpu), pruning="none")).sample(bqm, max_child_calls=2)
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["persistency"]["num_variables_after"] == CORE
    assert sampleset.info["splitting"]["child_calls"] == len(qpu.models) == 2


OTHERS = {
    "scale": (ScaleComposite, {"scalar": 0.125}),
    "spin reversal": (lambda child: SpinReversalTransformComposite(child, seed=1), {}),
    "fix": (FixVariablesComposite, {"fixed_variables": {}}),
    "reducing": (Reducing, {}),
}


@pytest.mark.parametrize("above", [False, True])
@pytest.mark.parametrize("name", OTHERS)
def test_optimum_in_stacks_with_other_composites(name, above):
    (other, keywords), child, bqm = OTHERS[name], Spy(), fringed_core("BINARY")
    size = CORE - 1
    sampler = Splitting(other(child), max_size=size) if above else other(Splitting(child, max_size=size))
    sampleset = sampler.sample(bqm, **keywords)
    assert 0 < max(map(len, child.models)) <= size
    assert_samples_of(sampleset, bqm)
    assert sampleset.first.energy == minimum(bqm)


@pytest.mark.parametrize("wrap", [lambda child: child, lambda child: Reducing(child, rules=["roof_duality"])])
def test_graph_helpers_whose_labels_are_a_shuffled_range(wrap):
    child = Spy()
    for seed in range(5):
        graph = nx.gnp_random_graph(26, 0.6, seed=seed)
        sampler = wrap(Splitting(child, max_size=14, pruning="none"))
        clique = dwave.graphs.maximum_clique(graph, sampler)
        assert dwave.graphs.is_clique(graph, clique)
        assert len(clique) == nx.max_weight_clique(graph, weight=None)[1]
    assert child.models


def test_reducing_composite_serves_maximum_cut():
    graph, child = nx.complete_graph(CORE + 2), Spy()
    nx.add_path(graph, [0, "a", "b", "c"])
    assert nx.cut_size(graph, dwave.graphs.maximum_cut(graph, Reducing(child, rules=["dominance"]))) == 103
    assert len(child.models[0]) == CORE + 2
