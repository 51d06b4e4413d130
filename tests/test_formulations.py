import itertools

import dimod
import networkx as nx
import numpy as np
import pytest

from dwave_persist.formulations import clique_qubo, independent_set_qubo, k_clique_qubo, max_cut_ising

LABELS = [3, "a", (0, 1), 0, frozenset({2}), 1, 7.5, 2]


def random_graph(seed):
    rng = np.random.default_rng(seed)
    graph = nx.relabel_nodes(nx.gnp_random_graph(len(LABELS), 0.5, seed=seed), dict(enumerate(LABELS)))
    nx.set_node_attributes(graph, {v: int(rng.integers(-2, 9)) for v in graph}, "size")
    nx.set_edge_attributes(graph, {edge: int(rng.integers(-5, 6)) for edge in graph.edges}, "weight")
    return graph


def chosen_sets(bqm):
    for sample, energy in dimod.ExactSolver().sample(bqm).data(["sample", "energy"]):
        yield [v for v in bqm.variables if sample[v] == 1], energy


def is_clique(graph, vertices):
    return all(graph.has_edge(u, v) for u, v in itertools.combinations(vertices, 2))


@pytest.mark.parametrize("weight", [None, "size"])
@pytest.mark.parametrize("seed", range(4))
def test_ground_states_are_the_heaviest_cliques(seed, weight):
    graph = random_graph(seed)
    best = max(
        sum(graph.nodes[v].get(weight, 1) for v in clique) for clique in nx.enumerate_all_cliques(graph)
    )
    states = list(chosen_sets(clique_qubo(graph, weight=weight)))
    assert states[0][1] == -best
    assert all(is_clique(graph, chosen) for chosen, energy in states if energy == -best)


def test_independent_set_is_clique_of_the_complement():
    graph = random_graph(0)
    assert independent_set_qubo(graph) == clique_qubo(nx.complement(graph))
    assert independent_set_qubo(nx.path_graph(2)) == dimod.BQM({0: -1, 1: -1}, {(0, 1): 2}, 0, "BINARY")


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_k_clique_energy_is_zero_exactly_on_cliques_of_that_size(k):
    graph = random_graph(1)
    for chosen, energy in chosen_sets(k_clique_qubo(graph, k)):
        assert energy >= 0
        assert (energy == 0) == (len(chosen) == k and is_clique(graph, chosen))


@pytest.mark.parametrize("weight", ["weight", None])
def test_energy_gives_the_weight_of_the_cut(weight):
    graph = random_graph(2)
    for chosen, energy in chosen_sets(max_cut_ising(graph, weight=weight)):
        assert (graph.size(weight) - energy) / 2 == nx.cut_size(graph, chosen, weight=weight)


def test_parallel_edges_add_up_and_self_loops_do_not_count():
    graph = nx.MultiGraph([(0, 1, {"weight": 2}), (1, 0), (1, 1)])
    assert max_cut_ising(graph) == dimod.BQM({}, {(0, 1): 3}, 0, "SPIN")
    assert independent_set_qubo(graph) == independent_set_qubo(nx.path_graph(2))


@pytest.mark.parametrize("formulate", [clique_qubo, independent_set_qubo, max_cut_ising])
def test_variables_follow_the_graph_and_other_inputs_are_refused(formulate):
    assert list(formulate(random_graph(3)).variables) == LABELS
    assert list(formulate(nx.Graph([(2, 0), (0, 1)])).variables) == [2, 0, 1]
    assert formulate(nx.Graph()).num_variables == 0
    with pytest.raises(TypeError, match="undirected"):
        formulate(nx.DiGraph())
    with pytest.raises(TypeError, match="NetworkX graph, not list"):
        formulate([(0, 1)])


@pytest.mark.parametrize("bad", [float("nan"), "heavy", None, [1, 2]])
def test_a_bad_weight_is_named(bad):
    with pytest.raises(ValueError, match=r"edge \('b', 'c'\)"):
        max_cut_ising(nx.Graph([("a", "b"), ("b", "c", {"weight": bad})]))


def test_bad_parameters_are_refused():
    with pytest.raises(ValueError, match="penalty"):
        clique_qubo(nx.path_graph(3), penalty=0.5)
    with pytest.raises(ValueError, match="at least 1"):
        k_clique_qubo(nx.path_graph(3), 0)
    with pytest.raises(ValueError, match="sample_clique"):
        clique_qubo(nx.empty_graph(30_000))
