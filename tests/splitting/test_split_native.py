"""The C search on its own, where sizes and floors that the composite seldom reaches can be chosen."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from splitting_support import LEVELS, heaviest, random_graph

from dwave_persist._native.host import this_thread
from dwave_persist._native.split import WEIGHT_BITS, Adjacency, NativeSearch


def lists_of(graph):
    starts = np.cumsum([0, *(len(graph[v]) for v in graph)], dtype=np.int64)
    return Adjacency(starts, np.array([u for v in graph for u in graph[v]], np.int32))


def matrix_of(graph):
    bits = np.zeros((len(graph), -(-len(graph) // 64) * 64), np.uint8)
    bits[:, : len(graph)] = nx.to_numpy_array(graph)
    return np.packbits(bits, axis=1, bitorder="little").view("<u8").astype(np.uint64)


def run_out(search, graph=None):
    """Answers every piece with a heaviest clique, or with all its vertices, and counts them."""
    for count in itertools.count():
        if (piece := search.next_piece()) is None:
            return search.state(), count
        if graph is None:
            search.answer(piece, np.ones(len(piece.vertices)))
        else:
            clique, _ = nx.max_weight_clique(graph.subgraph(piece.vertices.tolist()).copy(), "w")
            search.answer(piece, np.isin(piece.vertices, clique))


@pytest.mark.parametrize("top_weight", [1, 3, 1000])
def test_no_bound_rules_out_a_clique_just_above_the_floor(top_weight):
    """A search on a matrix has no first clique, so every bound works at the edge of being wrong."""
    causes = set()
    for seed in range(120):
        graph = random_graph(seed, (10, 44), lambda rng: rng.randint(1, top_weight))
        weights = None if top_weight == 1 else [graph.nodes[v]["w"] for v in graph]
        best = nx.max_weight_clique(graph, "w")[1]
        for max_size, floor in [(1, best - 1), (8, best - 1), (24, best - 1), (12, 0)]:
            with NativeSearch(matrix_of(graph), weights, "full", max_size, floor=floor) as search:
                state, _ = run_out(search, graph)
            assert state.weight == state.bound == best == sum(graph.nodes[v]["w"] for v in state.clique)
            assert all(graph.has_edge(u, v) for u, v in itertools.combinations(state.clique, 2))
            causes |= {cause for cause, count in state.counts.items() if count}
    assert causes >= {"pruned_by_colouring", "pruned_by_probing", "pruned_by_persistency"}


def test_unit_propagation_keeps_a_planted_clique_above_the_floor():
    """Each graph has one edge inside a colour class, so its cliques beat the classes by at most one."""
    rng = np.random.default_rng(1)
    for _ in range(1500):
        classes, per_class = rng.integers(4, 12), rng.integers(2, 6)
        colour = np.concatenate([[0], np.tile(np.arange(classes), per_class)])
        adjacent = np.triu(rng.random((len(colour),) * 2) < rng.uniform(0.5, 0.9), 1) & (
            colour[:, None] != colour
        )
        adjacent[: classes + 1, : classes + 1] = True
        bits = np.zeros((len(colour), 64), bool)
        bits[:, : len(colour)] = adjacent | adjacent.T
        rows = np.packbits(bits, axis=1, bitorder="little").view("<u8").astype(np.uint64)
        with NativeSearch(rows, None, "full", 1, floor=int(classes)) as search:
            assert run_out(search)[0].weight == classes + 1


@pytest.mark.parametrize("size", [63, 64, 65, 128, 129, 192, 256, 257, 330])
@pytest.mark.parametrize("weighted", [False, True])
def test_every_width_of_bitset(size, weighted):
    graph, rng = nx.gnp_random_graph(size, 25 / size, seed=size), random.Random(size)
    weights = [rng.randint(1, 50) << 70 if weighted else 1 for _ in graph]
    nx.set_node_attributes(graph, dict(enumerate(weights)), "w")
    with NativeSearch(matrix_of(graph), weights if weighted else None, "full", 1) as search:
        assert run_out(search)[0].weight == heaviest(graph, "w")


@pytest.mark.parametrize("cold_flows", [False, True])
def test_roof_duality_alone_solves_complements_of_bipartite_graphs(cold_flows):
    for seed in range(40):
        rng = random.Random(seed)
        graph = nx.complement(nx.bipartite.random_graph(rng.randint(1, 12), rng.randint(1, 12), 0.3, seed))
        weights = [rng.randint(1, 1 + seed % 4) for _ in graph]
        nx.set_node_attributes(graph, dict(enumerate(weights)), "w")
        with NativeSearch(matrix_of(graph), weights, "persistency", 1, cold_flows=cold_flows) as search:
            state, pieces = run_out(search)
        assert (state.weight, state.counts["nodes"], pieces) == (heaviest(graph, "w"), 1, 0)


def test_an_inherited_flow_gives_the_same_search_with_fewer_augmentations():
    graph, ends = nx.gnp_random_graph(40, 0.8, seed=1), []
    for cold_flows in (False, True):
        with NativeSearch(lists_of(graph), None, "persistency", 16, cold_flows=cold_flows) as search:
            ends.append(run_out(search))
    (warm, warm_pieces), (cold, cold_pieces) = ends
    assert warm_pieces == cold_pieces and 3 * warm.counts["augmentations"] < cold.counts["augmentations"]


def test_repair_drops_the_lighter_end_of_each_conflict():
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (2, 4)])
    with NativeSearch(matrix_of(graph), [9, 5, 3, 3, 3], "none", 5) as search:
        search.answer(search.next_piece(), np.ones(5))
        assert sorted(search.state().clique) == [0, 1]


@pytest.mark.parametrize("pruning", LEVELS)
def test_each_failed_allocation_is_a_memory_error(pruning):
    graph = lists_of(nx.gnp_random_graph(30, 0.8, seed=1))
    for granted in itertools.count():
        asked = itertools.count()
        this_thread.may_allocate = lambda size, asked=asked, granted=granted: next(asked) < granted
        try:
            with NativeSearch(graph, range(1, 31), pruning, 14) as search:
                run_out(search)
        except MemoryError:
            continue
        finally:
            this_thread.may_allocate = None
        assert next(asked) == granted > 50
        break


@pytest.mark.parametrize("pruning", LEVELS)
def test_weights_up_to_the_limit_do_not_overflow(pruning):
    graph, weight = lists_of(nx.complement(nx.cycle_graph(7))), 2**WEIGHT_BITS // 7
    with NativeSearch(graph, [weight] * 7, pruning, 1) as search:
        assert run_out(search)[0].weight == 3 * weight
    with pytest.raises(ValueError, match="inconsistent"):
        NativeSearch(graph, [weight + 1] * 7, pruning, 1)


def test_a_deep_search_needs_no_recursion():
    size = 1500
    neighbours = np.tile(np.arange(size, dtype=np.int32), size)
    complete = Adjacency(np.arange(size + 1, dtype=np.int64) * size, neighbours)
    with NativeSearch(complete, None, "none", 1) as search:
        assert len(search.next_piece().clique) == size - 1


@pytest.mark.parametrize("shape", ["path", "star"])
def test_a_million_vertices_in_a_path_or_a_star(shape):
    later = np.arange(1, 10**6)
    earlier = later - 1 if shape == "path" else np.zeros_like(later)
    sources, targets = np.concatenate([earlier, later]), np.concatenate([later, earlier])
    starts = np.concatenate([[0], np.cumsum(np.bincount(sources))])
    graph = Adjacency(starts, targets[np.argsort(sources, kind="stable")].astype(np.int32))
    with NativeSearch(graph, None, "full", 45) as search:
        state, pieces = run_out(search)
    assert (state.weight, state.bound, pieces) == (2, 2, 0)


def test_a_neighbour_out_of_range_is_refused():
    with pytest.raises(ValueError, match="inconsistent"):
        NativeSearch(Adjacency(np.array([0, 1, 2]), np.array([1, 2], np.int32)), None, "full", 1)
