"""A damaged or ambiguous file gets a message that names the file, the line and the cause."""

import gzip
import json
import pickle

import dimod
import pytest

from dwave_persist._files import unpacking
from dwave_persist.io import FileFormatError, read_bqm, read_graph

BANNER = "%%MatrixMarket matrix coordinate real general\n"
HUGE = 10**12
FAULTS = [
    ("g.txt", "", None, "no data"),
    ("g.txt", "# only a comment\n", None, "no data"),
    ("g.txt", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "binary data"),
    ("g.txt", "1 2\n".encode("utf-16")[:-1], None, "not valid utf-16"),
    ("g.txt", '<?xml version="1.0"?>\n<graphml>', None, "XML"),
    ("g.txt", "1 2\n2 3\n3\n4 5\n", 3, "2 columns"),
    ("g.txt", "1 2\n2 3\n3 4x\n4 5\n", 3, "text_labels"),
    ("g.txt", "l 2\n2 3\n3 4\n4 5\n", 1, "whole vertex numbers"),
    ("g.tsv", "\t2\n2\t3\n3\t4\n", 1, "whole vertex numbers"),
    ("g.tsv", "#N/A\t2\n2\t3\n3\t4\n", 1, "whole vertex numbers"),
    ("g.tsv", "about 1\t2\n2\t3\n3\t4\n", 1, "whole vertex numbers"),
    ("g.csv", "source,target,weight\n1,2,\n2,3,\n", 2, "at least 3 columns"),
    ("g.csv", "source,target,weight\n1,2,\n2,3,1\n3,4,1\n", 2, "3 columns"),
    ("g.txt", "a b\nb c\nc d\n1 2\n", 1, "text_labels"),
    ("g.edges", "13 12\n" + "".join(f"{v} {v + 1}\n" for v in range(12)), 1, "header=True"),
    ("g.txt", "1 2\n2 3.5\n", 2, "whole vertex numbers"),
    ("g.txt", "1 2 1\n2 3 nan\n", 2, "'nan' is not a finite number"),
    ("g.txt", "1 2 1\n2 3 1e999\n", 2, "'1e999' is not a finite number"),
    ("g.txt", "1 2 1 7\n2 3 1 8\n", 1, "4 columns"),
    ("g.txt", "1 2 1\n2 3 1\n2 1 5\n", 3, "5 here and 1 on line 1"),
    ("g.txt", "4 4\n2 4\n1 3\n2 4\n1 3\n", 1, "format='metis' or format='rudy' or format='edgelist'"),
    ("g.csv", "1;2;1,234\n2;3;5\n", 1, "comma"),
    ("g.csv", "1,2,1\n2,,1\n3,4,1\n", 2, "whole vertex numbers"),
    ("g.csv", "source,target,time\n1,2,1700000000\n", 2, "which holds the weights"),
    ("g.csv", "person,friend\nann,bob\nbob,eve\n", 1, "header=True"),
    ("g.csv", "source,target,weight\nann,bob,heavy\n", 2, "'heavy'"),
    ("g.csv", "ann,bob\nbob,Zoë\n".encode("cp1252"), 2, "encoding="),
    ("g.clq", "e 1 2\n", None, "no line 'p edge"),
    ("g.clq", "e 1 2\np edge 2 1\n", 1, "before any data"),
    ("g.clq", "p edge 3 1\ne 1 4\n", 2, "vertex 4 is not one of the numbers 1 to 3"),
    ("g.clq", "p edge 3 1\ne 0 3\n", 2, "vertex 0"),
    ("g.clq", "p edge 3 3\ne 1 2\n", 1, "promises 3 edges, but there are 1"),
    ("g.clq", "p edge 3 1\nq 1 2\n", 2, "expected 'e"),
    ("g.clq", "p edge 3 1\ne 1 2\np edge 3 1\n", 3, "expected 'e"),
    ("g.clq", "p edge -3 1\n", 1, "expected 'p edge"),
    ("g.clq", "p edge 3 0\nn 1 2\nn 1 3\n", 2, "one weight"),
    ("g.clq", "p cnf 3 1\n1 2 0\n", 1, "not a graph"),
    ("g.clq", f"p edge {HUGE} 0\n", 1, "limit is 10,000,000"),
    ("g.clq", f"p edge 5 {HUGE}\n", 1, "cut short"),
    ("g.clq.b", b"11\np edge 3 1\n\0\x80", 2, "cut short"),
    ("g.clq.b", b"11\np edge 3 1\n\x40\0\0", None, "damaged"),
    ("g.txt", "3 3\n1 2 1\n2 3 1\n", 1, "cut short"),
    ("g.mc", "3 2\n1 2 1\n2 3\n", 3, "expected two vertices and a value"),
    ("g.mc", f"{HUGE} 1\n1 2 1\n", 1, "limit"),
    ("g.graph", "3 2\n2\n1 3\n1\n", 3, "vertex 2 lists 3 as a neighbour, but 3 does not list 2"),
    ("g.graph", "3 2\n2\n1 3\n", 1, "cut short"),
    ("g.graph", "2 1 1\n2 5\n1 6\n", 3, "6 here and 5 on line 2"),
    ("g.graph", "2 1 1\n2 5\n1\n", 3, "weights"),
    ("g.graph", f"{HUGE} 1\n2\n1\n", 1, "limit"),
    ("g.mtx", "2 2 3\n1 2 1\n", 1, "cut short"),
    ("g.mtx", BANNER + "2 3 1\n1 2 1\n", 2, "square"),
    ("g.mtx", BANNER.replace("real", "complex") + "2 2 0\n", 1, "'complex'"),
    ("g.mtx", BANNER + f"{HUGE} {HUGE} 0\n", 2, "limit"),
    ("m.sparse", "2 2\n1 2 3\n2 1 4\n", 3, "repeats="),
    ("m.sparse", "2 1\n1 2 1.7e308\n", None, "more than a float"),
    ("m.qubo", "p qubo 0 2 1 1\n0 0 1\n0 2 1\n", 3, "numbers 0 to 1"),
    ("m.qubo", "p qubo 0 2 1 1\n0 0 1\n", 1, "cut short"),
    ("m.qubo", f"p qubo 0 {HUGE} 0 0\n", 1, "limit"),
    ("m.coo", f"# vartype=SPIN\n0 {2**63} 1\n", None, "text_labels=True"),
    ("m.coo", "# vartype=INTEGER\n0 1 1\n", None, "SPIN or BINARY"),
    ("m.json", '{\n"type": }', 2, "invalid JSON"),
    ("m.json", '{"nodes": []}', None, "to_serializable"),
    ("m.cqm", dimod.ConstrainedQuadraticModel().to_file().read(), None, "another kind"),
    ("g.gz", gzip.compress(b"1 2\n" * 100)[:-9], None, "cut short"),
    ("g.zst", b"\x28\xb5\x2f\xfd", None, "Zstandard"),
]


@pytest.mark.parametrize(("name", "content", "line", "cause"), FAULTS, ids=range(len(FAULTS)))
def test_faults_are_located_and_named(write, name, content, line, cause):
    path = write(name, content)
    with pytest.raises(FileFormatError) as caught:
        read_graph(path)
    assert cause in caught.value.cause
    assert str(caught.value).startswith(f"{path}: " if line is None else f"{path}, line {line}: ")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("g.txt", "1 2\n2 3\n", {}, "pass problem="),
        ("g.txt", "2 2\n1 1 3\n1 2 1\n", {}, "problem='ising' .* problem='qubo' .* problem='cut'"),
        ("g.txt", "1 2\n2 3\n", {"problem": "qubo"}, "needs a coefficient"),
        ("m.qubo", "p qubo 0 1 0 0\n", {"problem": "cut"}, "poses the problem 'qubo'"),
        ("g.mc", "2 1\n1 2 1\n", {"maximize": True}, "QUBO and Ising files"),
        ("g.mc", "2 1\n1 2 1\n", {"weights": 3}, "only an edge list"),
        ("g.mc", "2 1\n1 2 1\n", {"max_vertices": 1}, "limit is 1;"),
        ("g.txt", f"1 {2**63}\n", {"problem": "cut"}, "text_labels=True"),
        ("g.mc", "", {"format": "dot"}, "unknown format"),
        ("g.mc", "", {"problem": "tsp"}, "unknown problem"),
        ("g.mc", "", {"repeats": "max"}, "repeats must"),
        ("g.mc", "", {"weights": 0}, "weights must"),
        ("g.mc", "1", {"encoding": "klingon"}, "unknown encoding"),
    ],
)
def test_a_model_is_not_made_on_a_guess(write, name, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read_bqm(write(name, text), **options)


def test_format_settles_an_ambiguous_file(write):
    path = write("g.txt", "4 4\n2 4\n1 3\n2 4\n1 3\n")
    assert read_graph(path, format="METIS").number_of_edges() == 4
    assert read_graph(path, format="edgelist").number_of_edges() == 2
    assert list(read_graph(write("g.txt", "3 2\n0 1\n1 2\n"), header=True)) == [0, 1, 2]


def test_unpacking_stops_at_the_limit(write, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(FileFormatError, match="limit of 1,000 bytes"):
        read_graph(write("g.gz", gzip.compress(b"1 2\n" * 1000)))


def test_control_characters_of_a_file_do_not_reach_the_terminal(write):
    with pytest.raises(FileFormatError) as caught:
        read_graph(write("g.mc", "2 1\n1 2 \x1b[2J" + "x" * 10_000))
    assert caught.value.cause.isprintable()
    assert len(caught.value.cause) < 200


def test_a_truncated_dimod_file_is_refused(write):
    data = dimod.BQM({"a": 1}, {"ab": 2, "bc": 3}, 4, "SPIN").to_file().read().rstrip()
    for size in range(8, len(data)):
        with pytest.raises(FileFormatError):
            read_bqm(write("m.bqm", data[:size]))


@pytest.mark.parametrize("index", [-1, 2**31 - 1, 2**70, 0.5])
def test_a_bad_index_never_reaches_dimod(write, index):
    model = dimod.BQM({}, {"ab": 2}, 0, "SPIN").to_serializable() | {"quadratic_head": [index]}
    with pytest.raises(FileFormatError, match="index out of range"):
        read_bqm(write("m.json", json.dumps(model)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["1e308 1e308\n", "e 1e308 1e308\np edge 2 1\n", "p edge 1e308 1e308\n"])
def test_huge_numbers_are_refused_without_a_warning(write, text):
    with pytest.raises(FileFormatError):
        read_graph(write("g.txt", text))
