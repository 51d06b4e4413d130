"""Short chains, and several pieces to a submission."""

import functools
import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.embedding.chain_breaks import MinimizeEnergy, discard
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system import AutoEmbeddingComposite, EmbeddingComposite
from dwave.system.testing import MockDWaveSampler
from fake_qpu import REVERSE_SCHEDULE, FakeQpu
from minorminer import busclique
from splitting_support import (
    Child,
    clique_weight,
    disjoint,
    glass,
    heaviest,
    hidden_clique_graph,
    info,
    minimum,
)

from dwave_persist import CliqueSplittingComposite
from dwave_persist._splitting.child import ChildAdapter, Request
from dwave_persist._splitting.child.chip import chip_of
from dwave_persist._splitting.child.floor_plan import FloorPlan

SHAPES = {"chimera": [16, 16, 4], "pegasus": [7], "zephyr": [5, 4]}


def parts_of(physical):
    """The qubits of each piece, if every piece is connected."""
    return list(nx.connected_components(dimod.to_networkx_graph(physical)))


class CliqueOracle(dimod.Sampler):
    """Solves embedded clique pieces exactly: negative couplings are chains, and positive ones conflicts."""

    parameters = properties = None

    def __init__(self):
        self.parameters, self.properties = {}, {}

    def sample(self, bqm, **parameters):
        links = nx.empty_graph(bqm.variables)
        links.add_edges_from(pair for pair, bias in bqm.quadratic.items() if bias < 0)
        chain_of = {q: min(chain) for chain in nx.connected_components(links) for q in chain}
        conflicts = nx.empty_graph(set(chain_of.values()))
        conflicts.add_edges_from((chain_of[p], chain_of[q]) for (p, q), j in bqm.quadratic.items() if j > 0)
        chosen = set()
        for part in nx.connected_components(conflicts):
            chosen.update(nx.max_weight_clique(nx.complement(conflicts.subgraph(part)), None)[0])
        return dimod.SampleSet.from_samples_bqm(
            {q: 1 if c in chosen else -1 for q, c in chain_of.items()}, bqm
        )


class Annealer(SimulatedAnnealingSampler):
    def sample(self, bqm, **parameters):
        return super().sample(bqm, num_sweeps=200, **parameters)


@functools.cache
def mock(topology, is_broken, shape=None):
    options = {"topology_type": topology, "topology_shape": list(shape or SHAPES[topology])}
    qubits = MockDWaveSampler(**options).nodelist
    broken = random.Random(1).sample(qubits, len(qubits) // 50 * is_broken)
    return MockDWaveSampler(**options, broken_nodes=broken, substitute_sampler=CliqueOracle())


def best_qubits(qpu):
    """The qubits that ``DWaveCliqueSampler`` takes for each size."""
    cache = busclique.busgraph_cache(qpu.to_networkx_graph())
    sizes = range(1, len(cache.largest_clique()) + 1)
    return {size: sum(map(len, cache.find_clique_embedding(size).values())) for size in sizes}


@pytest.mark.parametrize("is_broken", [False, True])
@pytest.mark.parametrize("topology", SHAPES)
def test_places_are_disjoint_cliques_of_short_chains_at_every_size(topology, is_broken):
    qpu = mock(topology, is_broken)
    chip, best, graph = chip_of(qpu, None), best_qubits(qpu), qpu.to_networkx_graph()
    sizes = [*best] * 2
    random.Random(1).shuffle(sizes)
    placed = 0
    for group in np.array_split(sizes, len(sizes) // 6):
        plan, used = FloorPlan(chip, chip.capacity, lambda: None), []
        for size in group.tolist():
            assert sum(map(len, chip.best_chains(size))) == best[size]
            if chains := plan.take(size):
                placed += 1
                used += itertools.chain(*chains)
                assert size < 10 or sum(map(len, chains)) <= 1.3 * best[size]
                owner = {q: v for v, chain in enumerate(chains) for q in chain}
                touching = {(owner[p], owner[q]) for p in owner for q in graph[p] if q in owner}
                assert len(chains) == size and touching >= set(itertools.combinations(range(size), 2))
        assert len(used) == len(set(used))
    assert placed > len(sizes) // 4


class Wrapper(dimod.TrackingComposite):
    """A composite that is not Ocean's."""


@pytest.mark.parametrize("above", [None, EmbeddingComposite, dimod.TrackingComposite, Wrapper])
def test_a_lone_piece_gets_the_best_chains_of_its_size(above):
    qpu = FakeQpu("pegasus", [8])
    child = qpu if above is None else above(qpu if above is EmbeddingComposite else EmbeddingComposite(qpu))
    sampler, best = CliqueSplittingComposite(child, pruning="none"), best_qubits(qpu)
    for size in (10, 21, 50):
        assert info(sampler.sample(glass(1, size)))["largest_piece"] == size
        assert qpu.models[-1].num_variables == best[size]


@pytest.mark.parametrize(
    ("topology", "is_broken", "shape", "max_size"),
    [
        ("pegasus", False, (16,), 45),
        ("pegasus", True, None, 18),
        ("zephyr", True, None, 18),
        ("chimera", False, None, 18),
        ("chimera", True, None, 16),
    ],
)
def test_six_times_fewer_submissions_than_pieces_find_the_same_clique(topology, is_broken, shape, max_size):
    graph = nx.gnp_random_graph(*((72, 0.72) if max_size == 45 else (42, 0.6)), seed=1)
    tracked = dimod.TrackingComposite(mock(topology, is_broken, shape))
    options = {"max_size": max_size, "pruning": "persistency"}
    result = CliqueSplittingComposite(tracked, **options).sample_clique(graph)
    one_by_one = CliqueSplittingComposite(dimod.NullSampler(), **options).sample_clique(graph)
    assert info(result)["complete"] and clique_weight(result, graph) == nx.max_weight_clique(graph, None)[1]
    assert info(result)["pieces"] == info(one_by_one)["child_calls"] == info(one_by_one)["pieces"]
    assert info(result)["pieces"] >= 6 * info(result)["child_calls"] == 6 * len(tracked.inputs)


@pytest.mark.parametrize("workers", [0, 2])
def test_an_answer_counts_although_the_search_has_left_its_piece(workers):
    """Greedy completion misses these cliques, so each must come from the child's answer to a packed piece."""
    found_by_child = 0
    with ThreadPoolExecutor(2) as threads:
        options = {"max_size": 18, "pruning": "none", "executor": threads if workers else None}
        for seed in range(6):
            graph = hidden_clique_graph(seed).subgraph(range(11, 42))
            result = CliqueSplittingComposite(mock("chimera", False), **options).sample_clique(graph)
            greedy = CliqueSplittingComposite(dimod.NullSampler(), **options).sample_clique(graph)
            assert clique_weight(result, graph) == heaviest(graph)
            assert info(result)["complete"] and info(result)["pieces"] >= 3 * info(result)["child_calls"]
            found_by_child += result.first.energy < greedy.first.energy
    assert found_by_child


@pytest.mark.parametrize("stack", [lambda qpu: qpu, EmbeddingComposite, AutoEmbeddingComposite])
def test_small_components_get_their_own_places_and_the_full_range(stack):
    models = [glass(seed, 6 + seed) for seed in range(5)]
    for seed, model in enumerate(models):
        model.scale(10**seed)
    qpu = FakeQpu("pegasus", [6], solver=Annealer())
    result = CliqueSplittingComposite(stack(qpu), pruning="none").sample(disjoint(models), num_reads=50)
    assert result.first.energy == sum(map(minimum, models))
    assert (info(result)["child_calls"], info(result)["pieces"]) == (1, 5)
    (physical,) = qpu.models
    assert physical.num_variables <= 2 * 40 and len(parts_of(physical)) == 5
    for part in parts_of(physical):
        assert min(bias for q in part for bias in physical.adj[q].values()) == pytest.approx(-2)


@pytest.mark.parametrize("workers", [0, 1])
def test_the_general_search_packs_its_pieces(workers):
    bqm, qpu = glass(1, 13), FakeQpu("pegasus", [6], solver=Annealer())
    with ThreadPoolExecutor(1) as thread:
        sampler = CliqueSplittingComposite(
            qpu, max_size=8, pruning="none", executor=thread if workers else None
        )
        result = sampler.sample(bqm, num_reads=20)
    assert result.first.energy == minimum(bqm) and info(result)["complete"]
    assert info(result)["pieces"] == 32 >= 4 * info(result)["child_calls"] == 4 * len(qpu.models)


@pytest.mark.parametrize("limit", [0, 1, 2])
def test_the_limit_counts_submissions_and_leaves_a_valid_bound(limit):
    graph, qpu = nx.gnp_random_graph(40, 0.6, seed=2), FakeQpu("pegasus", [6])
    result = CliqueSplittingComposite(qpu, max_size=10, pruning="none").sample_clique(
        graph, max_child_calls=limit
    )
    assert len(qpu.models) == info(result)["child_calls"] == limit <= info(result)["pieces"] / 6
    assert info(result)["stopped"] == "max_child_calls" and info(result)["lower_bound"] <= -heaviest(graph)


def test_packing_is_repeatable():
    graph, qpu = nx.gnp_random_graph(30, 0.6, seed=2), FakeQpu("pegasus", [5], broken=True)
    sampler = CliqueSplittingComposite(qpu, max_size=14, pruning="none")
    calls = info(sampler.sample_clique(graph))["child_calls"]  # this one also has to find the places
    sampler.sample_clique(graph)
    biases = [dict(model.linear) for model in qpu.models]
    assert calls > 1 and biases[:calls] == biases[calls:]


def test_each_piece_has_its_own_chain_strength_state_and_mending():
    models = [glass(seed, 9) for seed in range(3)]
    bqm, qpu = disjoint(models), FakeQpu("pegasus", [6], solver=Annealer())
    result = CliqueSplittingComposite(qpu, pruning="none").sample(
        bqm,
        num_reads=30,
        chain_strength={v: 4 * 2 ** v[0] for v in bqm.variables},
        chain_break_method=MinimizeEnergy(bqm, {}),
        initial_state={v: 1 if v[0] else -1 for v in bqm.variables},
        anneal_schedule=REVERSE_SCHEDULE,
    )
    assert info(result)["child_calls"] == 1 and result.first.energy <= 0.8 * sum(map(minimum, models))
    (physical,), state = qpu.models, qpu.keywords[0]["initial_state"]
    seen = [
        (max(bias for q in part for bias in physical.adj[q].values()), {state[q] for q in part})
        for part in parts_of(physical)
    ]
    assert sorted(seen) == [(2 / 16, {1}), (2 / 8, {1}), (2 / 4, {-1})]


def test_a_broken_chain_costs_only_its_own_piece_a_row():
    class BreakingOneChain(Child):
        def solve(self, bqm):
            state = dict.fromkeys(bqm.variables, 1) | {min(bqm.quadratic, key=bqm.quadratic.get)[0]: -1}
            return dimod.SampleSet.from_samples_bqm(state, bqm)

    route = ChildAdapter(FakeQpu("pegasus", [6], solver=BreakingOneChain()), None).route
    first, second = (Request(glass(seed, 10), {"chain_break_method": discard}, 10) for seed in range(2))
    submission = route.new_submission(first, 10, lambda: None)
    assert submission.add(second)
    assert sorted(map(len, submission.sample()[0])) == [0, 1]


@pytest.mark.parametrize("truncates", [False, True])
def test_pieces_go_alone_where_rows_are_chosen_by_total_energy(truncates):
    qpu = FakeQpu("pegasus", [6])
    child, keywords = (dimod.TruncateComposite(qpu, 1), {}) if truncates else (qpu, {"max_answers": 1})
    result = CliqueSplittingComposite(child, max_size=8, pruning="none").sample(glass(1, 10), **keywords)
    assert info(result)["pieces"] == info(result)["child_calls"] == 4


def test_the_places_keep_to_a_region_that_the_child_allows():
    qpu = FakeQpu("chimera", [8, 8, 4])
    region = qpu.to_networkx_graph().subgraph(range(256))
    child = dimod.StructureComposite(qpu, list(region), list(region.edges))
    sampler = CliqueSplittingComposite(child, pruning="none")
    result = sampler.sample(disjoint([glass(seed, 8) for seed in range(4)]))
    assert sampler.max_size == 16 and (info(result)["child_calls"], info(result)["pieces"]) == (1, 4)


@pytest.mark.parametrize("workers", [0, 1])
def test_the_moves_on_a_large_model_share_submissions(workers):
    bqm = dimod.generators.ran_r(1, nx.random_regular_graph(8, 300, seed=1), seed=1)
    qpu = FakeQpu("chimera", SHAPES["chimera"], solver=Annealer())
    with ThreadPoolExecutor(1) as thread:
        options = {"max_size": 20, "heuristics": False, "executor": thread if workers else None}
        result = CliqueSplittingComposite(qpu, **options).sample(bqm, max_child_calls=3, num_reads=3)
    assert len(qpu.models) == info(result)["child_calls"] == 3 < info(result)["pieces"]
    assert workers or info(result)["pieces"] >= 18
    assert result.first.energy == bqm.energy(result.first.sample)
