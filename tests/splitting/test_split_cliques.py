import json
import random
from decimal import Decimal
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from splitting_support import LEVELS, Child, chosen, clique_weight, heaviest, info, random_graph

from dwave_persist import CliqueSplittingComposite
from dwave_persist._splitting.clique.weights import scale_weights
from dwave_persist.io import read_graph

WEIGHTS = {
    "unweighted": None,
    "tied": lambda rng: rng.randint(1, 3),
    "signed": lambda rng: rng.randint(-3, 20),
    "float": lambda rng: rng.random() * 10 ** rng.randint(-2, 2),
}


def solve(graph, child=None, weight=None, **options):
    return CliqueSplittingComposite(child or Child(), **options).sample_clique(graph, weight=weight)


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("pruning", LEVELS)
def test_an_exact_child_gives_a_heaviest_clique(pruning, kind):
    for seed in range(40):
        graph, child, max_size = random_graph(seed, (1, 14), WEIGHTS[kind]), Child(), 1 + seed % 7
        result = solve(graph, child, "w", max_size=max_size, pruning=pruning)
        best = heaviest(graph, "w")
        assert clique_weight(result, graph, "w") == best
        assert info(result)["complete"] and info(result)["lower_bound"] <= -best
        assert info(result)["child_calls"] == len(child.pieces)
        assert all(1 <= len(piece.variables) <= max_size for piece in child.pieces)


@pytest.mark.parametrize("pruning", LEVELS)
@pytest.mark.parametrize("child", [dimod.RandomSampler(), dimod.NullSampler()], ids=["random", "no rows"])
def test_a_bad_child_still_gives_a_maximal_clique_and_a_valid_bound(child, pruning):
    for seed in range(12):
        graph = random_graph(seed, (10, 20))
        result = solve(graph, child, max_size=10, pruning=pruning)
        size, best = clique_weight(result, graph), heaviest(graph)
        assert not set.intersection(*(set(graph[v]) for v in chosen(result)))
        assert info(result)["lower_bound"] <= -best
        assert size == best or not info(result)["proven_optimal"]


@pytest.mark.parametrize("pruning", LEVELS)
@pytest.mark.parametrize("max_size", [1, 2, 3, 4, 5, 8])
def test_graphs_that_break_published_splitters(pruning, max_size):
    assert solve(nx.complete_graph(3), max_size=max_size, pruning=pruning).first.energy == -3
    beside = nx.disjoint_union(nx.complete_graph(5), nx.complete_multipartite_graph(2, 2, 2, 2))
    assert chosen(solve(beside, max_size=max_size, pruning=pruning)) == [0, 1, 2, 3, 4]


def test_no_pruning_sends_every_piece_of_the_published_recurrence():
    def pieces(graph):
        if len(graph) <= 4:
            return int(len(graph) > 0)
        v = min(graph, key=graph.degree)
        return pieces(graph.subgraph(graph[v]).copy()) + pieces(graph.subgraph(set(graph) - {v}).copy())

    graph = nx.complete_multipartite_graph(2, 2, 2, 2, 2)  # every choice among ties gives the same count
    assert info(solve(graph, max_size=4, pruning="none"))["child_calls"] == pieces(graph)


def test_each_level_sends_fewer_pieces():
    graph = nx.gnp_random_graph(40, 0.7, seed=1)
    calls = [info(solve(graph, dimod.NullSampler(), max_size=12, pruning=p))["child_calls"] for p in LEVELS]
    assert calls[0] > calls[1] > calls[2]


@pytest.mark.parametrize("pruning", LEVELS)
def test_empty_edgeless_and_looped_graphs(pruning):
    assert solve(nx.Graph(), pruning=pruning).first.energy == 0
    assert solve(nx.empty_graph(40), max_size=4, pruning=pruning).first.energy == -1
    looped = nx.MultiGraph([(0, 0), (0, 1), (0, 1), (1, 1), (2, 2), (1, 2)])
    assert solve(looped, max_size=2, pruning=pruning).first.energy == -2


def test_any_labels_reach_the_child_and_come_back():
    labels = [3, "a", (0, 1), frozenset([2]), 0, 2.5, ("b", (1,))]
    graph = nx.relabel_nodes(nx.wheel_graph(7), dict(enumerate(labels)))
    child = Child()
    assert clique_weight(solve(graph, child, max_size=4, pruning="none"), graph) == 3
    assert all(set(piece.variables) <= set(labels) for piece in child.pieces)


def test_a_view_of_a_graph_works():
    graph = nx.karate_club_graph().subgraph(range(2, 30))
    assert clique_weight(solve(graph, max_size=5), graph) == heaviest(graph)


def test_directed_graphs_and_other_objects_are_refused():
    with pytest.raises(TypeError, match="undirected"):
        solve(nx.DiGraph([(0, 1)]))
    with pytest.raises(TypeError, match="NetworkX graph"):
        solve([(0, 1)])


def two_edges(*weights):
    graph = nx.Graph([(0, 1), (2, 3)])
    nx.set_node_attributes(graph, dict(enumerate(weights)), "w")
    return graph


@pytest.mark.parametrize(
    "weights",
    [
        (0.3, 0.0, 0.1, 0.2),
        (1e15, 1e-3, 1e15, 1.0000000000000002e-3),
        (2**100, 1, 2**100, 2),
        (Fraction(1, 3), Fraction(1, 3), Fraction(1, 2), Fraction(1, 6) + Fraction(1, 10**25)),
        (Decimal("0.1"), np.int64(1), np.float32(0.2), np.True_),
    ],
)
def test_the_smallest_difference_in_weight_decides(weights):
    result = solve(two_edges(*weights), weight="w", max_size=1)
    assert chosen(result) == [2, 3]
    assert info(result)["proven_optimal"] and info(result)["error_bound"] == 0


def test_weights_too_far_apart_are_rounded_with_a_valid_bound():
    for seed in range(20):
        graph = random_graph(seed, (8, 14), lambda rng: rng.random() * 10.0 ** rng.choice([-200, -30, 0, 0]))
        result, best = solve(graph, weight="w", max_size=3), heaviest(graph, "w")
        assert best - clique_weight(result, graph, "w") <= info(result)["error_bound"] < 1e-30
        assert info(result)["lower_bound"] <= -best
        assert info(result)["proven_optimal"] == (info(result)["error_bound"] == 0)


def test_rounded_weights_are_never_below_the_true_ones():
    weights = [Fraction(1), Fraction(1, 3) + Fraction(1, 2**290), Fraction(5, 7 * 2**300)]
    integers, unit, exact = scale_weights([weight.as_integer_ratio() for weight in weights])
    assert not exact and all(0 <= n * unit - w < unit for n, w in zip(integers, weights, strict=True))


def test_a_missing_weight_is_one_and_worthless_vertices_are_left_out():
    graph = nx.complete_graph(4)
    nx.set_node_attributes(graph, {0: 0, 1: -2.5, 2: 0.5}, "w")
    assert chosen(solve(graph, weight="w")) == [2, 3]
    assert chosen(solve(two_edges(0, -1, -2, 0), weight="w")) == []


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), -float("inf"), "3", None, 1j, 10**400])
def test_a_bad_weight_is_refused_by_vertex(bad):
    with pytest.raises(ValueError, match="weight of vertex 2"):
        solve(two_edges(1, 1, bad, 1), weight="w")


@pytest.mark.parametrize("pruning", LEVELS)
def test_fixed_variables_are_applied_before_splitting(pruning):
    sampler = CliqueSplittingComposite(Child(), max_size=3, pruning=pruning)
    for seed in range(10):
        graph = random_graph(seed, (8, 12), WEIGHTS["signed"])
        result = sampler.sample_clique(graph, weight="w", fixed_variables={0: 1, 1: 0})
        rest = graph.subgraph(set(graph[0]) - {1})
        assert result.first.sample[0] == 1 and result.first.sample[1] == 0
        assert clique_weight(result, graph, "w") == graph.nodes[0]["w"] + heaviest(rest, "w")
        assert info(result)["lower_bound"] <= result.first.energy
    with pytest.raises(ValueError, match="not adjacent"):
        sampler.sample_clique(nx.path_graph(3), fixed_variables={0: 1, 2: 1})


def test_a_large_sparse_graph_is_searched_without_its_complement():
    graph = nx.fast_gnp_random_graph(40_000, 1e-4, seed=1)
    planted = random.Random(1).sample(range(len(graph)), 7)
    graph.add_edges_from((u, v) for u in planted for v in planted)
    result = solve(graph, max_size=10**9)
    assert chosen(result) == sorted(planted) and info(result)["proven_optimal"]


def test_info_survives_json():
    result = solve(nx.gnp_random_graph(30, 0.6, seed=1), max_size=10, pruning="persistency")
    assert json.loads(json.dumps(result.info, allow_nan=False)) == result.info
    assert dimod.SampleSet.from_serializable(json.loads(json.dumps(result.to_serializable()))) == result
    assert info(result)["nodes"] >= info(result)["child_calls"] > 0
    assert info(result)["pruned"]["persistency"] > 0 and info(result)["classical_time"] > 0


@pytest.mark.instances
@pytest.mark.parametrize(
    ("name", "size", "most_calls"),
    [
        ("brock200_2.clq", 12, 13),
        ("keller4.clq", 11, 40),
        ("Email-Enron.txt", 20, 10),
        ("brock200_1.clq", 21, 0),
        ("C125.9.clq", 34, 0),
        ("hamming8-4.clq", 16, 0),
        ("facebook_combined.txt", 69, 0),
    ],
)
def test_published_clique_numbers(instances, name, size, most_calls):
    graph = read_graph(instances / name)
    result = solve(graph, dimod.NullSampler(), max_size=45)
    assert clique_weight(result, graph) == size
    assert info(result)["child_calls"] <= most_calls and info(result)["proven_optimal"]


@pytest.mark.parametrize("base", [2**60, Fraction(2**60, 3), 2**40], ids=["long", "thirds", "exact"])
def test_weights_that_a_piece_cannot_hold_show_in_the_error_bound(base):
    for seed in range(10):
        graph = nx.gnp_random_graph(12, 0.4, seed)
        nx.set_node_attributes(graph, {v: base + v for v in graph}, "w")
        sampler = CliqueSplittingComposite(Child(), max_size=12, pruning="none")
        result = sampler.sample_clique(graph, weight="w")
        lost = heaviest(graph, "w") - clique_weight(result, graph, "w")
        assert info(result)["complete"]
        assert lost <= info(result)["error_bound"] <= (0 if base == 2**40 else 2**12)
