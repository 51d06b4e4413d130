"""Edge lists as people keep them: no row, name or weight is lost."""

import networkx as nx
import pytest
from reading_support import edges_of, minimum

from dwave_persist.io import read_bqm, read_graph

PATH = {(5, 7): 1, (7, 9): 1, (2, 9): 1}
WEIGHTED = {(5, 7): 3, (7, 9): 0.5, (2, 9): 4}
NAMED = {("ann", "bob"): 1, ("bob", "eve"): 1}


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("g.tsv", "source\ttarget\nLee, A\tKim\nLee, A\tIto\n", {("Kim", "Lee, A"): 1, ("Ito", "Lee, A"): 1}),
        ("g.txt", "Lee, A\tKim, B\nLee, A\tIto, C\n", {("Kim, B", "Lee, A"): 1, ("Ito, C", "Lee, A"): 1}),
        ("g.txt", "from;to\nLee, A;Kim\nLee, A;Ito\n", {("Kim", "Lee, A"): 1, ("Ito", "Lee, A"): 1}),
        ("g.csv", "a|x,b|y\nb|y,c|z\n", {("a|x", "b|y"): 1, ("b|y", "c|z"): 1}),
        ("g.txt", "source,target\na;x,b|y\nb|y,a;z\n", {("a;x", "b|y"): 1, ("a;z", "b|y"): 1}),
        ("g.txt", "source target\na|x b,y\nb,y c|z\n", {("a|x", "b,y"): 1, ("b,y", "c|z"): 1}),
        ("g.csv", "a;b;0,5\nb;c;1,5\n", {("a", "b"): 0.5, ("b", "c"): 1.5}),
        ("g.txt", "a b 0,5\nb c 1,5\n", {("a", "b"): 0.5, ("b", "c"): 1.5}),
        ("g.csv", "sep=;\na,1;b,2\nb,2;c,3\n", {("a,1", "b,2"): 1, ("b,2", "c,3"): 1}),
        ("g.csv", 'source,target\n"#ai",ml\n"#ai",nlp\n', {("#ai", "ml"): 1, ("#ai", "nlp"): 1}),
        ("g.csv", "source,target\n#ai,ml\nnlp,#ai\n", {("#ai", "ml"): 1, ("#ai", "nlp"): 1}),
        ("g.csv", "source,target\n#ai,#ml\n#ml,#nlp\n", {("#ai", "#ml"): 1, ("#ml", "#nlp"): 1}),
        ("g.csv", "source,target\nC#,F#\nF#,Route #5\n", {("C#", "F#"): 1, ("F#", "Route #5"): 1}),
        ("g.csv", "source,target\nann,bob\n#ann,eve\n# a, b\nbob,eve\n", NAMED),
        ("g.txt", "#my friends\nann bob # old\nbob eve\n", NAMED),
        ("g.csv", "source,target\nann,bob\nsource,target\nbob,eve\n", NAMED),
        ("g.csv", "source,target,type\nann,bob,friend\nbob,eve,foe\n", NAMED),
        ("g.csv", "id,person,friend\n1,ann,bob\n2,bob,eve\n", NAMED),
        ("g.csv", ",person,friend\n0,ann,bob\n1,bob,eve\n", NAMED),
        ("g.csv", '"from" "to"\n"1" "ann" "bob"\n"2" "bob" "eve"\n', NAMED),
        ("g.txt", "a b\nstart end\nb start\n", {("a", "b"): 1, ("end", "start"): 1, ("b", "start"): 1}),
        ("g.csv", "id,a,b\n1,5,7\n2,7,9\n3,9,2\n", PATH),
        ("g.txt", "id a b\n1 5 7\n2 7 9\n3 9 2\n", PATH),
        ("g.csv", "#,a,b\n1,5,7\n2,7,9\n3,9,2\n", PATH),
        ("g.csv", "Edge ID,a,b\ne1,5,7\ne2,7,9\ne3,9,2\n", PATH),
        ("g.csv", "id,source,target\n1,5,7\n2,7,9\n3,9,2\n", PATH),
        ("g.tsv", "\ta\tb\n0\t5\t7\n1\t7\t9\n2\t9\t2\n", PATH),
        ("g.txt", '"from" "to"\n"1" 5 7\n"2" 7 9\n"3" 9 2\n', PATH),
        ("g.txt", "# id source target\n1 5 7\n2 7 9\n3 9 2\n", PATH),
        ("g.mtx", "5 7\n7 9\n9 2\n", PATH),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n7 5\n9 7\n9 2\n", PATH),
        ("g.mtx", "%%MatrixMarket matrix coordinate real symmetric\n7 5 3\n9 7 .5\n9 2 4\n", WEIGHTED),
        ("g.mtx", "9 9 3\n7 5 3\n9 7 .5\n9 2 4\n", WEIGHTED),
        ("g.csv", "id,friend,weight\n5,7,3\n7,9,0.5\n9,2,4\n", WEIGHTED),
        ("g.csv", "weight,a,b\n3,5,7\n4,9,2\n0.5,7,9\n", WEIGHTED),
        ("g.csv", "source,target\n5,7,3\n7,9,0.5\n9,2,4\n", WEIGHTED),
        ("g.csv", "source,target,\n5,7,3\n7,9,0.5\n9,2,4\n", WEIGHTED),
        ("g.csv", "source,target,colour,weight\n5,7,#f00,3\n7,9,Route #5,0.5\n9,2,,4\n", WEIGHTED),
        ("g.csv", "from;to;weight;day\n5;7;3;1.2\n7;9;0,5;3.4\n9;2;4;5.6\n", WEIGHTED),
        ("g.csv", "source,target\nann,bob,2\nbob,eve,3\n", {("ann", "bob"): 2, ("bob", "eve"): 3}),
        ("g.txt", "5 -> 7\n7 -> 9\n9 -> 2\n", PATH),
        ("g.md", "```\n| from | to |\n|---|---|\n| ann | bob |\n| bob | eve |\n```\n", NAMED),
        ("g.txt", "Old friends\n\nann bob\nbob eve\n", NAMED),
        ("g.csv", "v,w,weight,day\n5,7,3,1\n7,9,0.5,1\n9,2,4,2\n", WEIGHTED),
        ("g.csv", "u,v,w\n5,7,3\n7,9,0.5\n9,2,4\n", WEIGHTED),
        ("g.json", "[[5, 7], [7, 9], [9, 2]]", PATH),
    ],
)
def test_every_row_name_and_weight_is_kept(write, name, text, edges):
    assert edges_of(read_graph(write(name, text))) == edges


@pytest.mark.parametrize("data", [True, False])
@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
def test_networkx_lists_with_tuples_for_vertices(tmp_path, data, delimiter):
    graph = nx.grid_2d_graph(2, 3)
    nx.write_edgelist(graph, tmp_path / "g.edgelist", data=data, delimiter=delimiter)
    assert edges_of(read_graph(tmp_path / "g.edgelist")) == edges_of(nx.relabel_nodes(graph, str))


def test_an_attribute_that_is_not_used_is_reported(write):
    path = write("g.edgelist", "5 7 {'km': 3}\n7 9 {'km': 0.5}\n9 2 {'km': 4}\n")
    with pytest.warns(UserWarning, match="weights='km'"):
        assert edges_of(read_graph(path)) == PATH
    assert edges_of(read_graph(path, weights="km")) == WEIGHTED


def test_options_name_the_delimiter_and_the_ends(write):
    path = write("g.txt", "km:day:a:b\n3:Mo:5:7\n0.5:Tu:7:9\n4:We:9:2\n")
    for ends in [("a", "b"), (3, 4), "a, b", "3,4"]:
        assert edges_of(read_graph(path, delimiter=":", ends=ends, weights="km")) == WEIGHTED
    assert edges_of(read_graph(write("g.csv", "a,b c\nc d\n"), delimiter="space")) == {
        ("a,b", "c"): 1,
        ("c", "d"): 1,
    }


@pytest.mark.parametrize(
    "options", [{"delimiter": "ab"}, {"ends": (1, 1)}, {"ends": "a"}, {"ends": (0, 1)}, {"index": 0}]
)
def test_bad_options_are_named(write, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read_graph(write("g", "1 2\n"), **options)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,year\nA,B,1999\nB,C,2001\nA,C,2001\n",
        "source,target,weight\nA,B,heavy\nB,C,\nC,A,2\nB,A,3\n",
        "1,2,friend\n2,3,foe\n1,3,foe\n",
        "1 2 1 1700\n2 3 1 1800\n1 3 1 1900\n3 4 1 2000\n1 2 1 2100\n",
    ],
)
def test_a_clique_needs_no_word_on_edge_weights(write, text):
    assert minimum(read_bqm(write("g.txt", text), problem="clique")) == -3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.clq", "p edge 3 2\ne 0 1\ne 1 2\n"),
        ("g.txt", "3 2\n0 1 1\n1 2 1\n"),
        ("g.graph", "3 2\n1\n0 2\n1\n"),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n0 1\n1 2\n"),
    ],
)
def test_counted_files_may_number_from_zero(write, name, text):
    graph = read_graph(write(name, text))
    assert (list(graph), edges_of(graph)) == ([0, 1, 2], {(0, 1): 1, (1, 2): 1})
