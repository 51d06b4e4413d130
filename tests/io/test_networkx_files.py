"""The formats that NetworkX writes read back as the same graph."""

import json

import networkx as nx
import pytest
from reading_support import edges_of

from dwave_persist import formulations
from dwave_persist.io import FileFormatError, read_bqm, read_graph


def node_link(graph, key="links"):
    nodes = [{"id": v, **data} for v, data in graph.nodes(data=True)]
    links = [{"source": u, "target": v, **data} for u, v, data in graph.edges(data=True)]
    return json.dumps({"directed": graph.is_directed(), "nodes": nodes, key: links})


WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "links": node_link,
    "edges": lambda graph: node_link(graph, "edges"),
}
each_format = pytest.mark.parametrize("text_of", WRITERS.values(), ids=WRITERS)


@each_format
@pytest.mark.parametrize("names", [[3, 1, 2, 0], ["Zoë", "Lee, A", "#ai", "<b>"]])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_vertices_edges_and_weights_survive(write, text_of, names, encoding):
    graph = nx.Graph()
    graph.add_nodes_from((v, {"weight": i + 1.5}) for i, v in enumerate(names))
    graph.add_weighted_edges_from([(names[0], names[1], 1e-7), (names[1], names[2], -2.0)])
    assert nx.utils.graphs_equal(read_graph(write("g", text_of(graph).encode(encoding))), graph)


@each_format
def test_parallel_edges_add_up_and_opposite_arcs_do_not(write, text_of):
    edges = [(0, 1, {"weight": 2}), (1, 0, {"weight": 2}), (1, 2, {})]
    multigraph = nx.MultiGraph(edges)
    assert read_bqm(write("g", text_of(multigraph)), problem="cut") == formulations.max_cut_ising(multigraph)
    assert edges_of(read_graph(write("g", text_of(nx.DiGraph(edges))))) == {(0, 1): 2, (1, 2): 1}


@each_format
def test_numbers_under_another_name_are_asked_about(write, text_of):
    path = write("g", text_of(nx.Graph([(0, 1, {"km": 7})])))
    with pytest.raises(FileFormatError, match="weights='km'"):
        read_graph(path)
    assert edges_of(read_graph(path, weights="km")) == {(0, 1): 7}
    assert read_bqm(path, problem="clique") == formulations.clique_qubo(nx.path_graph(2))


def test_gml_as_other_programs_write_it(write):
    edge = "edge [ source 1 target 2 value 1e-1 ]\n"
    text = f'Creator "x"\ngraph\n[\nnode [ id 1 label "a" ]\nnode [ id 2 label "a" ]\n{edge}{edge}]'
    assert edges_of(read_graph(write("g", text))) == {(1, 2): 0.2}


def test_graphml_without_a_namespace_and_with_a_default(write):
    text = (
        '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"><default>3</default></key>'
        '<graph edgedefault="undirected"><edge source="a" target="b"/></graph></graphml>'
    )
    assert edges_of(read_graph(write("g", text))) == {("a", "b"): 3}


def test_graphml_does_not_expand_entities(write):
    secret = write("secret", "x")
    text = f'<!DOCTYPE g [<!ENTITY e SYSTEM "{secret}">]><graphml><graph><node id="&e;"/></graph></graphml>'
    with pytest.raises(FileFormatError, match="entities"):
        read_graph(write("g", text))


def test_node_link_ends_must_be_ids(write):
    grid = nx.grid_2d_graph(2, 2)
    assert edges_of(read_graph(write("g", node_link(grid)))) == edges_of(grid)
    with pytest.raises(FileFormatError, match="no node's id"):
        read_graph(write("g", '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}'))


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [True, False])
def test_graph6_and_sparse6(write, encode, header):
    graphs = [nx.gnp_random_graph(n, 0.3, seed=n) for n in (9, 70)]
    for graph in graphs:
        assert nx.utils.graphs_equal(read_graph(write("g", encode(graph, header=header))), graph)
    both = write("g", b"".join(encode(graph, header=header) for graph in graphs))
    assert nx.utils.graphs_equal(read_graph(both, index=2), graphs[1])
    with pytest.raises(FileFormatError, match="2 graphs"):
        read_graph(both)
