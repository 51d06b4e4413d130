import dimod
import networkx as nx
import pytest
from dwave.preprocessing import (
    ConnectedComponentsComposite,
    FixVariablesComposite,
    ScaleComposite,
    SpinReversalTransformComposite,
)
from dwave.samplers import PlanarGraphSolver, SimulatedAnnealingSampler
from dwave.system import (
    AutoEmbeddingComposite,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
    ParallelEmbeddingComposite,
)
from ocean_support import (
    CORE,
    QUICK_EMBEDDING,
    SHAPES,
    Qpu,
    Spy,
    assert_samples_of,
    chain,
    clique_embedding,
    clique_sampler,
    fringed_core,
    minimum,
    native_model,
    sparse_embedding,
)

from dwave_persist import PersistencyReductionComposite as Reducing

StructureError = dimod.exceptions.BinaryQuadraticModelStructureError

ANY_GRAPH = {
    "embedding": lambda qpu: EmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING),
    "auto": lambda qpu: AutoEmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING),
    "fixed clique": lambda qpu: FixedEmbeddingComposite(qpu, clique_embedding(range(CORE + 6), qpu)),
    "clique sampler": clique_sampler,
}


def sparse_qpu():
    return dimod.StructureComposite(Qpu(), Qpu().nodelist, sparse_embedding()[1])


FIXED_GRAPH = {
    "structure": lambda: dimod.StructureComposite(Spy(), range(CORE + 6), list(fringed_core().quadratic)),
    "fixed": lambda: FixedEmbeddingComposite(sparse_qpu(), sparse_embedding()[0]),
    "scaled fixed": lambda: ScaleComposite(FixedEmbeddingComposite(sparse_qpu(), sparse_embedding()[0])),
    "parallel": lambda: ParallelEmbeddingComposite(sparse_qpu(), embeddings=[sparse_embedding()[0]]),
}


@pytest.mark.parametrize("broken", [False, True])
@pytest.mark.parametrize("topology", SHAPES)
@pytest.mark.parametrize("stack", ANY_GRAPH)
def test_above_an_embedding_only_the_core_is_embedded(stack, topology, broken):
    qpu, bqm = Qpu(topology, broken=broken), fringed_core("BINARY")
    sampleset = Reducing(ANY_GRAPH[stack](qpu)).sample(bqm, num_reads=5, return_embedding=True)
    assert len(qpu.models) == 1
    assert_samples_of(sampleset, bqm)
    chains = sampleset.info["embedding_context"]["embedding"]
    assert set(qpu.models[0].variables) == {q for v in range(CORE) for q in chains[v]}
    assert not sampleset.info["persistency"]["keep_structure"]
    assert {"timing", "problem_id"} <= sampleset.info.keys()
    assert "chain_break_fraction" in sampleset.data_vectors
    assert sampleset.record.num_occurrences.sum() == 5


def test_optimum_is_found_through_an_embedding():
    qpu, bqm = Qpu(substitute_sampler=SimulatedAnnealingSampler()), fringed_core()
    sampleset = Reducing(ANY_GRAPH["fixed clique"](qpu)).sample(bqm, num_reads=100)
    assert sampleset.first.energy == minimum(bqm)


@pytest.mark.parametrize("broken", [False, True])
@pytest.mark.parametrize("topology", SHAPES)
def test_above_a_bare_qpu_no_coupling_is_added(topology, broken):
    qpu = Qpu(topology, broken=broken)
    bqm = native_model(qpu)
    assert_samples_of(Reducing(qpu).sample(bqm), bqm)
    (sent,) = qpu.models
    assert all(v in bqm.adj[u] for u, v in sent.quadratic)
    with pytest.raises(StructureError, match="keep_structure=True"):
        Reducing(qpu, keep_structure=False).sample(bqm)


@pytest.mark.parametrize("stack", FIXED_GRAPH)
def test_above_a_fixed_graph_no_coupling_is_added(stack):
    sampler, bqm = Reducing(FIXED_GRAPH[stack]()), fringed_core()
    sampleset = sampler.sample(bqm)
    assert_samples_of(sampleset, bqm)
    assert CORE < sampleset.info["persistency"]["num_variables_after"] < bqm.num_variables
    with pytest.raises(Exception, match="Reduction added couplings"):
        sampler.sample(bqm, keep_structure=False)


def test_zero_couplings_do_not_need_a_coupler():
    bqm = fringed_core()
    bqm.add_quadratic(0, 1, 0)
    assert Reducing(FIXED_GRAPH["structure"](), rules=[]).sample(bqm, num_reads=1).first.energy == minimum(
        bqm
    )


def test_above_a_fixed_embedding_without_chains():
    qpu = Qpu()
    bqm = native_model(qpu)
    bqm.add_linear(qpu.nodelist[1], 100)
    logical = {q: v for v, q in enumerate(qpu.nodelist)}
    bqm.relabel_variables(logical)
    sampleset = Reducing(FixedEmbeddingComposite(qpu, {v: [q] for q, v in logical.items()})).sample(bqm)
    assert_samples_of(sampleset, bqm)
    assert qpu.nodelist[1] not in qpu.models[0].variables


@pytest.mark.parametrize("stack", ["embedding", "auto", "fixed clique"])
def test_below_an_embedding_no_coupling_is_added(stack):
    qpu, bqm = Qpu(), fringed_core()
    sampleset = ANY_GRAPH[stack](Reducing(qpu)).sample(bqm, num_reads=4)
    assert len(qpu.models) == 1
    assert_samples_of(sampleset.truncate(4), bqm)
    assert sampleset.info["persistency"]["keep_structure"]
    assert sampleset.info["persistency"]["num_variables_before"] > bqm.num_variables


def test_model_that_does_not_fit_a_bare_qpu_is_explained_at_once():
    with pytest.raises(StructureError, match=r"use PersistencyReductionComposite\(EmbeddingComposite"):
        Reducing(Qpu()).sample(fringed_core())


@pytest.mark.parametrize("stack", [EmbeddingComposite, LazyFixedEmbeddingComposite, clique_sampler])
def test_core_too_large_to_embed_is_explained(stack):
    with pytest.raises(ValueError, match=rf"(?s)\d+ of {CORE + 6} variables.*CliqueSplittingComposite"):
        Reducing(stack(Qpu("chimera", [1, 1, 4]))).sample(fringed_core())


def test_lazy_embedding_serves_the_same_model_again_and_explains_another():
    qpu, bqm = Qpu(), fringed_core()
    sampler = Reducing(LazyFixedEmbeddingComposite(qpu))
    assert_samples_of(sampler.sample(chain()), chain())  # an empty model would freeze an empty embedding
    bqm.add_linear(10, 1000)
    assert_samples_of(sampler.sample(bqm, embedding_parameters=QUICK_EMBEDDING), bqm)
    assert_samples_of(sampler.sample(bqm), bqm)
    assert qpu.models[0] == qpu.models[1]
    with pytest.raises(Exception, match="keeps the embedding of the first reduced model"):
        sampler.sample(fringed_core())


def test_planar_solver_is_explained_and_the_advice_works():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    bqm = dimod.BQM({}, {edge: (-1) ** (sum(edge) // 3) for edge in graph.edges}, 0, "SPIN")
    child = Spy(PlanarGraphSolver())
    with pytest.raises(NotImplementedError, match=r'rules=\["dominance"\]'):
        Reducing(child).sample(bqm, rules=["symmetry"])
    bqm = dimod.generators.ran_r(1, nx.icosahedral_graph(), seed=1)
    bqm.add_quadratic(0, 12, 1)
    assert Reducing(child).sample(bqm, rules=["dominance"]).first.energy == minimum(bqm)
    assert child.models[-1].num_variables == 12


PREPROCESSING = {
    "scale": (ScaleComposite, {"scalar": 0.125}),
    "spin reversal": (
        lambda child: SpinReversalTransformComposite(child, seed=1),
        {"num_spin_reversal_transforms": 3},
    ),
    "components": (ConnectedComponentsComposite, {}),
    "fix": (FixVariablesComposite, {"fixed_variables": {}}),
    "reducing": (lambda child: Reducing(child, rules=["dominance"]), {}),
}


@pytest.mark.parametrize("above", [False, True])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("name", PREPROCESSING)
def test_stacks_with_other_composites(name, vartype, above):
    (other, keywords), child, bqm = PREPROCESSING[name], Spy(), fringed_core(vartype)
    sampler = Reducing(other(child)) if above else other(Reducing(child))
    sampleset = sampler.sample(bqm, **keywords)
    assert {model.num_variables for model in child.models} == {CORE}
    assert_samples_of(sampleset, bqm)
    assert set(sampleset.record.energy) == {minimum(bqm)}


def test_nested_reports_are_both_kept():
    report = Reducing(Reducing(Spy()), rules=[]).sample(fringed_core()).info["persistency"]
    assert (report["num_variables_after"], report["child"]["num_variables_after"]) == (CORE + 6, CORE)
