import json
import random

import dimod
import minorminer
import networkx as nx
import pytest
from dwave.embedding.chain_breaks import MinimizeEnergy
from dwave.preprocessing import FixVariablesComposite, ScaleComposite, SpinReversalTransformComposite
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver
from dwave.system import (
    AutoEmbeddingComposite,
    DWaveCliqueSampler,
    EmbeddingComposite,
    FixedEmbeddingComposite,
    LazyFixedEmbeddingComposite,
)
from dwave.system.testing import MockDWaveSampler
from minorminer import busclique
from splitting_support import Child, clique_weight, glass, heaviest, info, minimum

from dwave_persist import CliqueSplittingComposite, PersistencyReductionComposite
from dwave_persist._splitting.child import chip
from dwave_persist.formulations import clique_qubo

GRAPH = nx.relabel_nodes(nx.gnp_random_graph(28, 0.6, seed=3), lambda v: f"v{v}")
SHAPES = {"chimera": [4, 4, 4], "pegasus": [3], "zephyr": [2, 4]}


class Qpu(MockDWaveSampler):
    """A mock that anneals, and keeps the physical models that it gets."""

    def __init__(self, topology="chimera", **options):
        super().__init__(
            topology_type=topology,
            topology_shape=SHAPES[topology],
            substitute_sampler=SimulatedAnnealingSampler(),
            substitute_kwargs={"num_sweeps": 100, "seed": 1},
            parameter_warnings=False,
            **options,
        )
        self.models, self.keywords = [], []

    def sample(self, bqm, **parameters):
        answer = super().sample(bqm, **parameters)
        self.models.append(bqm)
        self.keywords.append(parameters)
        return answer


def largest_clique(qpu):
    return busclique.busgraph_cache(qpu.to_networkx_graph()).largest_clique()


def clique_sampler(qpu):
    sampler = DWaveCliqueSampler.__new__(DWaveCliqueSampler)
    sampler.child = qpu
    return sampler


def uses_short_chains(qpu):
    """Whether each submission was on the best clique embedding of some size."""
    cache = busclique.busgraph_cache(qpu.to_networkx_graph())
    embeddings = map(cache.find_clique_embedding, range(1, len(cache.largest_clique()) + 1))
    best = [set().union(*embedding.values()) for embedding in embeddings]
    return all(set(model.variables) in best for model in qpu.models)


def solve(child, max_size=None, **parameters):
    sampler = CliqueSplittingComposite(child, max_size=max_size, pruning="none")
    result = sampler.sample_clique(GRAPH, **parameters)
    assert info(result)["complete"] and info(result)["child_calls"] > 1
    clique_weight(result, GRAPH)
    return result


STACKS = {
    "bare": lambda qpu: qpu,
    "embedding": EmbeddingComposite,
    "auto": AutoEmbeddingComposite,
    "fixed clique": lambda qpu: FixedEmbeddingComposite(qpu, largest_clique(qpu)),
    "clique sampler": clique_sampler,
}


@pytest.mark.parametrize("stack", STACKS)
@pytest.mark.parametrize(
    ("topology", "broken"), [("chimera", 0), ("chimera", 6), ("pegasus", 6), ("zephyr", 6)]
)
def test_pieces_take_the_size_of_the_largest_clique_of_the_qpu(topology, broken, stack):
    qpu = Qpu(topology, broken_nodes=random.Random(1).sample(Qpu(topology).nodelist, broken))
    result = solve(STACKS[stack](qpu), num_reads=10)
    assert result.first.energy == -heaviest(GRAPH)
    assert info(result)["largest_piece"] == info(result)["max_size"] == len(largest_clique(qpu))
    assert info(result)["child_calls"] == len(qpu.models) == len(set(info(result)["problem_ids"]))


def test_qpu_time_is_summed():
    each = Qpu().sample_ising({0: 1}, {}).info["timing"]["qpu_access_time"]
    result = solve(Qpu())
    assert info(result)["qpu_access_time"] == pytest.approx(each * info(result)["child_calls"])
    assert json.loads(json.dumps(result.info)) == result.info


def test_the_users_embedding_composite_is_not_modified():
    child = EmbeddingComposite(Qpu())
    solve(child)
    assert child.find_embedding is minorminer.find_embedding


def test_no_composite_above_or_below_the_embedding_is_skipped():
    qpu = Qpu()
    below = dimod.TrackingComposite(qpu)
    above = dimod.TrackingComposite(EmbeddingComposite(below))
    calls = info(solve(above))["child_calls"]
    assert len(above.inputs) == len(below.inputs) == calls and uses_short_chains(qpu)
    below.clear()
    assert info(solve(below))["child_calls"] == len(below.inputs)


@pytest.mark.parametrize(
    "stack",
    [
        lambda qpu: ScaleComposite(EmbeddingComposite(qpu)),
        lambda qpu: EmbeddingComposite(SpinReversalTransformComposite(qpu, seed=1)),
        lambda qpu: SpinReversalTransformComposite(qpu, seed=1),
    ],
)
def test_preprocessing_composites_share_the_clique_embedding(stack):
    qpu = Qpu()
    result = solve(stack(qpu), num_reads=10)
    assert result.first.energy == -heaviest(GRAPH)
    assert info(result)["pieces"] > info(result)["child_calls"] or uses_short_chains(qpu)


def test_an_embedding_search_of_the_users_choice_is_kept():
    searches = []

    def find_embedding(source, target):
        searches.append(source)
        return busclique.find_clique_embedding({v for edge in source for v in edge}, qpu.to_networkx_graph())

    qpu = Qpu()
    assert info(solve(EmbeddingComposite(qpu, find_embedding=find_embedding)))["child_calls"] == len(searches)


def test_the_clique_is_found_without_a_writable_cache(monkeypatch):
    def refuse(graph):
        raise PermissionError("read-only")

    def find_safely(size, graph, find=busclique.find_clique_embedding, **options):
        assert size >= (8 if graph.graph["family"] == "chimera" else 9), "minorminer would exhaust the memory"
        return find(size, graph, **options)

    monkeypatch.setattr(chip, "_chips", {})
    monkeypatch.setattr(busclique, "busgraph_cache", refuse)
    monkeypatch.setattr(busclique, "find_clique_embedding", find_safely)
    assert info(solve(Qpu("zephyr"), max_size=6))["largest_piece"] == 6
    assert CliqueSplittingComposite(Qpu()).max_size == 16


def test_pieces_larger_than_the_clique_are_embedded_by_search():
    assert info(solve(Qpu(), max_size=20))["largest_piece"] == 20


def test_a_structured_child_that_is_no_qpu_gets_pieces_that_fit():
    complete = nx.complete_graph(6)
    child = dimod.StructureComposite(Child(), list(complete), list(complete.edges))
    result = solve(child, max_size=50)
    assert result.first.energy == -heaviest(GRAPH) and info(result)["max_size"] == 6

    ring = nx.cycle_graph(8)
    child = dimod.StructureComposite(Child(), list(ring), list(ring.edges))
    result = CliqueSplittingComposite(child, pruning="none").sample(glass(1, 6), chain_strength=20)
    assert result.first.energy == minimum(glass(1, 6)) and info(result)["embedding_failures"] > 0


@pytest.mark.parametrize("problem", [clique_qubo(GRAPH), glass(1, 9)], ids=["clique", "general"])
def test_a_piece_that_cannot_be_embedded_is_split_further(problem):
    def embed(piece, call):
        if len(piece.variables) > 6:
            raise ValueError("no embedding found")

    child = Child(embed)
    result = CliqueSplittingComposite(child, max_size=12, pruning="none").sample(problem)
    assert result.first.energy == (minimum(problem) if len(problem.variables) == 9 else -heaviest(GRAPH))
    assert 0 < info(result)["embedding_failures"] <= 6 and info(result)["child_calls"] == len(child.pieces)


def test_a_child_that_embeds_nothing_raises():
    def embed(piece, call):
        raise ValueError("no embedding found")

    with pytest.raises(ValueError, match="no embedding found"):
        solve(Child(embed), max_size=3)


def test_a_lazy_embedding_is_refused_with_the_reason():
    with pytest.raises(ValueError, match="keeps the embedding of the first piece"):
        CliqueSplittingComposite(LazyFixedEmbeddingComposite(Qpu()))


@pytest.mark.parametrize("stack", ["bare", "embedding", "fixed clique"])
def test_keywords_keyed_by_variable_follow_each_piece(stack):
    qpu = Qpu()
    solve(
        STACKS[stack](qpu),
        chain_strength=dict.fromkeys(GRAPH, 7.0),
        chain_break_method=MinimizeEnergy(clique_qubo(GRAPH), {}),
        initial_state=dict.fromkeys(GRAPH, 1),
        anneal_schedule=[[0, 1], [5, 0.5], [10, 1]],
    )
    for model, keywords in zip(qpu.models, qpu.keywords, strict=True):
        couplings = (
            model.spin.quadratic.values()
        )  # every coupling of a piece is 0.5, and all are scaled alike
        assert min(couplings) <= -14 * max(couplings) + 1e-9
        assert set(keywords["initial_state"]) >= set(model.variables)


def test_initial_states_are_cut_to_each_piece():
    complete = nx.complete_graph(8)
    structured = dimod.StructureComposite(SteepestDescentSolver(), list(complete), list(complete.edges))
    for child in (SteepestDescentSolver(), structured):
        tracked = dimod.TrackingComposite(child)
        solve(tracked, max_size=8, initial_states=dict.fromkeys(GRAPH, 0))
        assert set(tracked.input["initial_states"][1]) == set(tracked.input["bqm"].variables)
    with pytest.raises(ValueError, match="elimination_order"):
        solve(structured, elimination_order=list(GRAPH))


@pytest.mark.parametrize(
    "stack",
    [
        lambda child: PersistencyReductionComposite(CliqueSplittingComposite(child, max_size=8)),
        lambda child: CliqueSplittingComposite(PersistencyReductionComposite(child), max_size=8),
        lambda child: CliqueSplittingComposite(CliqueSplittingComposite(child, max_size=8), max_size=10),
        lambda child: CliqueSplittingComposite(FixVariablesComposite(child), max_size=8),
    ],
)
@pytest.mark.filterwarnings("ignore:No fixed_variables")
def test_composites_stack_and_close_their_child(stack):
    child = Child()
    with stack(child) as sampler:
        assert sampler.sample(glass(4, 12)).first.energy == minimum(glass(4, 12))
    assert child.closed
