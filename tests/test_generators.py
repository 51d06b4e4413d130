import itertools
import math

import networkx as nx
import pytest

from dwave_persist.generators import c_fat_graph, g_graph, hamming_graph, perturb_edges, u_graph
from dwave_persist.io import read_graph

DIMACS = [
    ("c-fat200-1", c_fat_graph, (200, 1), 1534),
    ("c-fat200-5", c_fat_graph, (200, 5), 8473),
    ("c-fat500-1", c_fat_graph, (500, 1), 4459),
    ("c-fat500-5", c_fat_graph, (500, 5), 23191),
    ("hamming6-2", hamming_graph, (6, 2), 1824),
    ("hamming6-4", hamming_graph, (6, 4), 704),
    ("hamming8-2", hamming_graph, (8, 2), 31616),
    ("hamming8-4", hamming_graph, (8, 4), 20864),
]


def edge_set(graph):
    return set(map(frozenset, graph.edges))


@pytest.mark.parametrize(("name", "generate", "arguments", "edges"), DIMACS)
def test_sizes_are_the_published_ones(name, generate, arguments, edges):
    assert generate(*arguments).number_of_edges() == edges


@pytest.mark.instances
@pytest.mark.parametrize(("name", "generate", "arguments", "edges"), DIMACS)
def test_edges_are_those_of_the_dimacs_files(instances, name, generate, arguments, edges):
    generated = nx.relabel_nodes(generate(*arguments), lambda v: v + 1)
    assert edge_set(generated) == edge_set(read_graph(instances / f"{name}.clq"))


def test_u_graph_joins_exactly_the_close_points():
    graph = u_graph(150, 6, seed=3)
    radius, points = math.sqrt(6 / (150 * math.pi)), graph.nodes(data="pos")
    pairs = itertools.combinations(graph, 2)
    assert edge_set(graph) == {
        frozenset((u, v)) for u, v in pairs if math.dist(points[u], points[v]) <= radius
    }


def test_g_graph_has_the_mean_degree_and_can_hold_every_pair():
    assert 2 * g_graph(20_000, 3, seed=0).number_of_edges() / 20_000 == pytest.approx(3, rel=0.03)
    assert edge_set(g_graph(9, 8)) == edge_set(nx.complete_graph(9))


@pytest.mark.parametrize("generate", [g_graph, u_graph])
def test_a_seed_decides_the_graph(generate):
    assert edge_set(generate(80, 4, seed=1)) == edge_set(generate(80, 4, seed=1))
    assert edge_set(generate(80, 4, seed=1)) != edge_set(generate(80, 4, seed=2))


@pytest.mark.parametrize("n", [0, 1])
def test_tiny_graphs_have_no_edges(n):
    for graph in (c_fat_graph(n, 1), g_graph(n, 0), u_graph(n, 2)):
        assert (len(graph), graph.number_of_edges()) == (n, 0)


def test_perturbing_inserts_and_deletes_at_the_given_rates():
    graph = nx.relabel_nodes(g_graph(200, 100, seed=0), lambda v: (v, "x"))
    before = edge_set(graph)
    after = edge_set(perturb_edges(graph, insert=0.3, delete=0.1, seed=1))
    assert len(before - after) / len(before) == pytest.approx(0.1, abs=0.02)
    assert len(after - before) / (19900 - len(before)) == pytest.approx(0.3, abs=0.02)
    assert edge_set(graph) == before
    assert edge_set(perturb_edges(graph, insert=1, delete=1)) == edge_set(nx.complement(graph))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: c_fat_graph(10, 0), "c must"),
        (lambda: hamming_graph(40, 2), "at most 14"),
        (lambda: g_graph(5, 7), "mean_degree"),
        (lambda: u_graph(-1, 2), "n must"),
        (lambda: perturb_edges(nx.Graph(), delete=2), "delete"),
    ],
)
def test_bad_parameters_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
