"""Each format reads to the right graph or model, however the file was saved."""

import bz2
import csv
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import dimod
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from dimod.serialization import coo

from dwave_persist import formulations
from dwave_persist.io import read_bqm, read_graph

EDGES = {(1, 2): 0.5, (1, 3): -2, (2, 3): 4, (3, 5): 1}
PLAIN = dict.fromkeys(EDGES)
QUBO = dimod.BQM({1: -3, 2: 0, 3: 1.5}, {(1, 2): 4, (2, 3): -1}, 0, "BINARY")
GRAPH_FILES = {
    "g.clq": ("c a graph, small\np edge 5 4\nc-----\ne 1 2\ne 1 3\ne 2 3\ne 3 5\n", PLAIN, 5),
    "g.mc": ("5 4\n1 2 0.5\n1 3 -2\n2 3 4\n3 5 1\n", EDGES, 5),
    "g.graph": ("% comment\n5 4\n2 3\n1 3\n1 2 5\n\n3\n", PLAIN, 5),
    "weighted.graph": ("5 4 1\n2 0.5 3 -2\n1 0.5 3 4\n1 -2 2 4 5 1\n\n3 1\n", EDGES, 5),
    "g.mtx": (
        "%%MatrixMarket matrix coordinate real symmetric\n5 5 4\n2 1 .5\n3 1 -2\n3 2 4\n5 3 1\n",
        EDGES,
        5,
    ),
    "snap.txt": ("# FromNodeId ToNodeId\n1 2\n2 1\n1 3\n3 3\n2 3\n3 5\n", PLAIN, 4),
    "g.wel": ("1 2 5e-1\n1 3 -2\n2 3 +4.0\n3 5 1\n", EDGES, 4),
    "g.csv": ("source,target,weight\n1,2,0.5\n1,3,-2\n2,3,4\n3,5,1\n", EDGES, 4),
}
MODEL_FILES = {
    "m.sparse": "3 4\n1 1 -3\n1 2 2\n2 3 -0.5\n3 3 1.5\n",
    "m.coo": "# vartype=BINARY\n1 1 -3\n1 2 1\n2 1 3\n2 3 -1\n3 3 15e-1\n",
}


def zipped(text, name="data"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.html", "about")
        archive.writestr(name, text)
    return buffer.getvalue()


SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "padded": lambda text: "  " + text.replace(" ", "   ").replace("\n", " \n  "),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").replace(" -", " \u2212"),
    "double spaced": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no blank lines": lambda text: text.replace("\n\n", "\n").rstrip(),
    "title": lambda text: "Exported on 3 May, by Zoë\n\n" + text,
    "title in a code page": lambda text: ("Zoë's graph no. 7\n" + text).encode("cp1252"),
    "upper case": str.upper,
    "dos end mark": lambda text: text + "\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode()),
}


def weights_of(graph):
    return {tuple(sorted((u, v))): weight for u, v, weight in graph.edges(data="weight")}


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_the_way_a_file_was_saved_does_not_matter(write, save):
    for name, (text, edges, vertices) in GRAPH_FILES.items():
        for path in (write(name, save(text)), write(name.upper(), save(text)), write("data", save(text))):
            graph = read_graph(path)
            assert (weights_of(graph), len(graph)) == (edges, vertices), name
    for name, text in MODEL_FILES.items():
        assert read_bqm(write(name, save(text))) == QUBO, name
    qbsolv = "c maximise\np qubo 0 4 2 2\n1 1 -3\n3 3 1.5\nc couplers\n1 2 4\n2 3 -1\n"
    assert read_bqm(write("data", save(qbsolv))) == QUBO + dimod.BQM({0: 0}, {}, 0, "BINARY")


@pytest.mark.parametrize(
    "text",
    [
        "from;to;weight\n1;2;0,5\n1;3;-2\n2;3;4\n3;5;1\n;;\n",
        '"1","2","0.5"\n"1","3","-2"\n"2","3","4"\n"3","5","1"\n',
        "1, 2, 0.5,\n1, 3, -2,\n2, 3, 4,\n3, 5, 1,\n",
        "1|2|0.5\n1|3|-2\n2|3|4\n3|5|1\n",
        "1.0 2.0 0.5 # first\n1.0 3.0 -2.0\n2.0 3.0 0.4D+01\n3.0 5.0 1.0\n",
        ",source,target,weight\n0,1,2,0.5\n1,1,3,-2\n2,2,3,4\n3,3,5,1\n",
        "Source,Target,Type,Weight\n1,2,Undirected,0.5\n1,3,Undirected,-2\n2,3,,4\n3,5,x,1\n",
        "from\tto\troad\tweight\n1\t2\tRoute 66\t0.5\n1\t3\t\t-2\n2\t3\tA 1\t4\n3\t5\tB\t1\n",
        "\tsource\ttarget\tweight\n0\t1\t2\t0.5\n1\t1\t3\t-2\n2\t2\t3\t4\n3\t3\t5\t1\n",
        "1\t\t2\t\t0.5\n1\t\t3\t\t-2\n2\t\t3\t\t4\n3\t\t5\t\t1\n",
        "u v w\n1 2 0.5\n1 3 -2\n2 3 4\n3 5 1\n",
        "1 2 {'weight': 0.5}\n1 3 {'a': 1, 'weight': -2}\n2 3 {'weight': np.float64(4.0)}\n3 5 {}\n",
    ],
)
def test_edge_lists_from_spreadsheets_and_libraries(write, text):
    assert weights_of(read_graph(write("edges.txt", text))) == EDGES


def test_the_name_inside_an_archive_tells_the_format(write):
    text = MODEL_FILES["m.sparse"].encode()
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        member = tarfile.TarInfo("folder/m.sparse")
        member.size = len(text)
        archive.addfile(member, io.BytesIO(text))
    assert read_bqm(write("a.tgz", buffer.getvalue())) == QUBO
    assert read_bqm(write("a.zip", zipped(text, "m.sparse"))) == QUBO
    assert read_bqm(write("m.sparse.gz", gzip.compress(text))) == QUBO


def test_open_files_are_read_too():
    text, edges, _ = GRAPH_FILES["g.mc"]
    assert (
        weights_of(read_graph(io.StringIO(text)))
        == weights_of(read_graph(io.BytesIO(text.encode())))
        == edges
    )


def test_dimacs_bitmap(write):
    graph = nx.relabel_nodes(nx.gnp_random_graph(21, 0.4, seed=1), lambda v: v + 1)
    preamble = f"c bits\np edge 21 {graph.number_of_edges()}\n".encode()
    rows = [np.packbits([graph.has_edge(u, v) for v in range(1, u + 1)]).tobytes() for u in range(1, 22)]
    assert nx.utils.graphs_equal(
        read_graph(write("g", b"%d\n" % len(preamble) + preamble + b"".join(rows))), graph
    )


@pytest.mark.parametrize("header", ["p col 3 2", "p edge 3 4", "p tw 3 2"])
@pytest.mark.parametrize("edges", ["e 1 2\ne 2 3", "e 1 2\ne 2 1\ne 2 3\ne 3 2", "1 2\n2 3"])
def test_dimacs_edges_may_be_counted_or_listed_twice(write, header, edges):
    assert set(read_graph(write("g", f"{header}\n{edges}")).edges) == {(1, 2), (2, 3)}


@pytest.mark.parametrize(
    ("name", "text"),
    [("g.clq", "p edge 3 1\nn 1 5\nn 3 2\ne 1 2\n"), ("g.graph", "3 1 110 2\n9 5 0 2\n9 1 0 1\n9 2 0\n")],
)
@pytest.mark.filterwarnings("ignore:.*only the first is used")
def test_vertex_weights_reach_the_model(write, name, text):
    path = write(name, text)
    assert dict(read_graph(path).nodes(data="weight")) == {1: 5, 2: 1, 3: 2}
    assert read_bqm(path, problem="clique") == formulations.clique_qubo(read_graph(path), weight="weight")
    assert read_bqm(path, problem="clique", weights=False) == formulations.clique_qubo(read_graph(path))


@pytest.mark.parametrize(
    ("problem", "formulate"),
    [
        ("cut", formulations.max_cut_ising),
        ("clique", formulations.clique_qubo),
        ("independent-set", formulations.independent_set_qubo),
    ],
)
def test_a_graph_becomes_the_model_of_its_formulation(write, problem, formulate):
    for name, (text, _, _) in GRAPH_FILES.items():
        assert read_bqm(write(name, text), problem=problem) == formulate(read_graph(write(name, text)))


def test_default_problems(write):
    for name, problem in [("g.mc", "cut"), ("g.clq", "clique"), ("g.mis", "independent_set")]:
        path = write(name, GRAPH_FILES[name.replace("mis", "clq")][0])
        assert read_bqm(path) == read_bqm(path, problem=problem)


def test_maximize_negates(write):
    assert read_bqm(write("m.sparse", MODEL_FILES["m.sparse"]), maximize=True) == -QUBO


def test_a_model_file_gives_the_graph_of_its_couplings(write):
    graph = read_graph(write("m.sparse", MODEL_FILES["m.sparse"]))
    assert weights_of(graph) == {(1, 2): 4, (2, 3): -1}
    assert dict(graph.nodes(data="weight")) == dict(QUBO.linear)


@pytest.mark.parametrize("store", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_a_matrix_written_by_scipy_is_the_qubo_xqx(tmp_path, store, symmetry):
    rng = np.random.default_rng(0)
    matrix = rng.integers(-3, 4, (6, 6)) / 4
    matrix = matrix + matrix.T if symmetry == "symmetric" else matrix
    scipy.io.mmwrite(tmp_path / "q.mtx", store(matrix), symmetry=symmetry)
    states = rng.integers(0, 2, (30, 6))
    energies = read_bqm(tmp_path / "q.mtx", problem="qubo").energies((states, range(1, 7)))
    assert energies.tolist() == [x @ matrix @ x for x in states]


@pytest.mark.parametrize("labels", [range(5), [4, 2, 0, 1, 3], ["a", (1, ("b", 2)), 0, 2.5, "é"], []])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_dimod_files_round_trip(write, labels, dtype, vartype):
    bqm = dimod.BQM(dimod.generators.gnp_random_bqm(list(labels), 0.6, vartype, random_state=1), dtype=dtype)
    for content in (bqm.to_file().read(), bqm.to_file(version=1).read(), json.dumps(bqm.to_serializable())):
        assert read_bqm(write("model", content)) == bqm


def test_coo_as_dimod_writes_it(write):
    bqm = dimod.BQM({0: 1, 7: -0.5, 2: 0}, {(0, 7): 2, (7, 2): -1.25}, 0, "SPIN")
    assert read_bqm(write("m", coo.dumps(bqm, vartype_header=True))) == bqm
    assert read_bqm(write("m", coo.dumps(bqm)), problem="ising") == bqm


def test_vertices_with_names(write):
    expected = {("New York", "Zürich"): 2, ("Bern, CH", "Zürich"): 1}
    text = 'Routes\nfrom,to,cost\nNew York,Zürich,2\n"Bern, CH",Zürich,1\n'
    assert weights_of(read_graph(write("g.csv", text))) == expected
    assert weights_of(read_graph(write("g.csv", text.encode("cp1252")), encoding="cp1252")) == expected
    decomposed = "from;to;weight\nNew York;Zürich;2,0\nBern, CH;Zu\u0308rich;1\n"
    assert weights_of(read_graph(write("g.csv", decomposed))) == expected
    assert weights_of(read_graph(write("g.csv", text.encode("utf-16")), encoding="cp1252")) == expected
    assert weights_of(read_graph(io.StringIO(text), encoding="cp1252")) == expected
    assert set(read_graph(write("g.txt", "a b\nb c\nc d\ne a\n"))) == set("abcde")
    assert set(read_graph(write("g.txt", "New York\tOslo\nOslo\tRome\n"))) == {"New York", "Oslo", "Rome"}
    assert set(read_graph(write("g.txt", "007 7\n7 x\n"), text_labels=True)) == {"007", "7", "x"}


def test_vertex_numbers_too_long_for_a_float_stay_distinct(write):
    big = 10**20
    assert list(read_graph(write("g.txt", f"{big} {big + 1}\n{big + 1} 3\n"))) == [big, big + 1, 3]


def test_options_choose_the_weights_and_join_repeats(write):
    path = write("g.csv", "a,b,time,length\n1,2,100,3\n2,1,200,4\n")
    assert weights_of(read_graph(path, weights=False)) == {(1, 2): None}
    assert weights_of(read_graph(path, weights=False, repeats="sum")) == {(1, 2): 2}
    assert weights_of(read_graph(path, weights="length", repeats="sum")) == {(1, 2): 7}
    assert weights_of(read_graph(path, weights=3, repeats="first")) == {(1, 2): 100}
    assert weights_of(read_graph(write("g.mc", "2 2\n1 2 3\n2 1 3\n"))) == {(1, 2): 6}
    assert weights_of(read_graph(write("g.csv", "0,1\n5,6\n"), header=True)) == {(5, 6): None}
    metis = write("g.graph", GRAPH_FILES["weighted.graph"][0])
    assert weights_of(read_graph(metis, repeats="sum")) == EDGES


@pytest.mark.instances
def test_public_files_have_their_listed_sizes(instances):
    with open(instances / "index.tsv") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    assert rows
    for row in rows:
        data = io.BytesIO((instances / row["file"]).read_bytes())
        if row["format"] in ("qbsolv", "biqmac-sparse"):
            bqm = read_bqm(instances / row["file"])
            assert bqm == read_bqm(data, problem="qubo")
            sizes = len(bqm), bqm.num_interactions + np.count_nonzero(list(bqm.linear.values()))
        else:
            graph = read_graph(instances / row["file"])
            assert read_bqm(data, problem="cut") == formulations.max_cut_ising(graph), (
                "found without its name"
            )
            sizes = len(graph), graph.number_of_edges()
        assert sizes == (int(row["vertices"]), int(row["edges"])), row["file"]


@pytest.mark.instances
def test_two_publications_of_one_qubo_agree(instances):
    qbsolv = read_bqm(instances / "bqp50_1.qubo", maximize=True)
    assert qbsolv.relabel_variables({v: v + 1 for v in range(50)}) == read_bqm(instances / "bqp50-1.sparse")


def test_a_large_file_with_repeats_matches_networkx(write):
    rng = np.random.default_rng(0)
    entries = rng.integers([1, 1, -9], [30_000, 30_000, 9], (20_000, 3)).tolist()
    entries += [[v, u, w + 1] for u, v, w in entries[::7]]
    path = write("g.mc", f"30000 {len(entries)}\n" + "".join(f"{u} {v} {w}\n" for u, v, w in entries))
    expected = nx.empty_graph(range(1, 30_001), nx.MultiGraph)
    expected.add_weighted_edges_from(entries)
    assert read_bqm(path, problem="cut") == formulations.max_cut_ising(expected)
    assert formulations.max_cut_ising(read_graph(path)) == formulations.max_cut_ising(expected)
