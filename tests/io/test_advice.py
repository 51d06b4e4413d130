"""Follows the options that each message advises, as a user would, and checks where they lead."""

import ast
import gzip
import pickle
import re

import pytest
from reading_support import edges_of, minimum

from dwave_persist._readers import with_flags
from dwave_persist.io import FileFormatError, read_bqm, read_graph

ADVICE = re.compile(r"\b(\w+)=('[^']*'|True|False|\d+)")


def outcomes(read, path, depth=3, **options):
    """The results at the end of every chain of advice."""
    try:
        return [read(path, **options)]
    except FileFormatError as error:
        advised = [(key, ast.literal_eval(value)) for key, value in ADVICE.findall(error.cause)]
    steps = [{key: value} for key, value in advised if key not in options and depth]
    return [result for step in steps for result in outcomes(read, path, depth - 1, **options, **step)]


def cut_weights(path, **options):
    return sorted(read_bqm(path, problem="cut", **options).quadratic.values())


@pytest.mark.parametrize(
    ("name", "text", "options", "weights"),
    [
        ("g.csv", "source,target,weight\nHub,Depot,100\n1,2,1\n2,3,1\n", {}, [1, 1, 100]),
        ("g.csv", "source,target,weight\nHub,Depot,100\n1,2,1\n2,3,1\n", {"header": True}, [1, 1, 100]),
        ("g.txt", "Hub Depot 100\n1 2 1\n2 3 1\n", {}, [1, 1, 100]),
        ("g.csv", "source,target\nHub,Depot\n1,2\n2,3\n", {}, [1, 1, 1]),
        ("g.csv", "1,2,5\n2,3,6\n3,x,7\n4,5,8\n", {}, [5, 6, 7, 8]),
        ("g.txt", "3 3\n0 1 5\n1 2 -7\n0 2 2\n", {"header": True}, [-7, 2, 5]),
        ("g.csv", "ann,bob,2\nbob,Zoë,3\n".encode("cp1252"), {}, [2, 3]),
        ("g.csv", ",a,ë\na,0,2\në,2,0\n".encode("cp1252"), {}, [2]),
    ],
)
def test_all_advice_leads_to_the_right_model(write, name, text, options, weights):
    results = outcomes(cut_weights, write(name, text), **options)
    assert results
    assert all(result == weights for result in results)


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("g.csv", "1,ann,bob\n2,bob,eve\n", {("ann", "bob"): 1, ("bob", "eve"): 1}),
        ("g.csv", "day,who,whom\nMo,ann,bob\nTu,bob,eve\n", {("ann", "bob"): 1, ("bob", "eve"): 1}),
        ("g.csv", "year,a,b\n1999,1,2\n1999,2,3\n", {(1, 2): 1, (2, 3): 1}),
        (
            "g.csv",
            "0,5,7,2\n1,7,9,3\n2,9,5,4\n3,1,5,1\n4,2,1,1\n",
            {(5, 7): 2, (7, 9): 3, (5, 9): 4, (1, 5): 1, (1, 2): 1},
        ),
        ("g.csv", "source,target\n#ai,ml\nml,nlp\n", {("#ai", "ml"): 1, ("ml", "nlp"): 1}),
        ("g.txt", "a|x b|y\nb|y c|z\n", {("a|x", "b|y"): 1, ("b|y", "c|z"): 1}),
        ("g.csv", "source,target\nsource,a\na,target\n", {("a", "source"): 1, ("a", "target"): 1}),
        ("g.sif", "a pp x\nb pp y\n", {("a", "x"): 1, ("b", "y"): 1}),
        ("g.txt", "e 1 2\ne 3 4\n", {(1, 2): 1, (3, 4): 1}),
        ("g.txt", "person friend\nn1 n2\nn2 n3\n", {("n1", "n2"): 1, ("n2", "n3"): 1}),
        ("g.csv", "0,5\n5,0\n", {(0, 1): 5}),
        ("g.csv", "1,1,1\n1,1,0\n1,0,1\n", {(0, 1): 1, (0, 2): 1}),
    ],
)
def test_what_has_two_readings_gets_a_question_with_the_right_answer(write, name, text, edges):
    with pytest.raises(FileFormatError):
        read_bqm(write(name, text), problem="clique")
    assert edges in [edges_of(graph) for graph in outcomes(read_graph, write(name, text))]


def test_a_counted_model_is_asked_for_its_vartype(write):
    results = outcomes(read_bqm, write("m.txt", "3 2\n1 1 1\n1 2 -1\n"))
    assert [(bqm.vartype.name, minimum(bqm)) for bqm in results] == [
        ("SPIN", -2),
        ("BINARY", -1),
        ("SPIN", -1),
    ]


def test_summing_both_triangles_does_not_double_them(write):
    path = write("m.sparse", "2 2\n1 2 3\n2 1 5\n")
    assert [bqm.quadratic[1, 2] for bqm in outcomes(read_bqm, path)] == [3 + 5, 2 * 3]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("NAME q\nROWS\n N obj\nCOLUMNS\n x obj -1\nENDATA\n", "MPS"),
        ("c soft\np wcnf 2 1\n3 1 0\n", "wcnf"),
        ("h 1 2 0\n3 -1 0\n2 -2 0\n", "wcnf"),
        ("* #variable= 2 #constraint= 0\nmin: -1 x1 +2 x1 x2;\n", "OPB"),
        ("MARKOV\n2\n2 2\n", "UAI"),
        ("NAME: a\nTYPE: TSP\nDIMENSION: 2\nNODE_COORD_SECTION\n1 5 5\n2 7 7\n", "TSPLIB"),
        ("*Network x\n*Vertices 2\n*Edges\n1 2\n", "Pajek"),
        ("// made by hand\ngraph G {\na -- b\n}\n", "DOT"),
        ('<?xml version="1.0"?>\n<gexf>', "GEXF"),
        ("<!DOCTYPE html>\n<html>", "HTML"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "Trivial Graph"),
        ("#script.py\n# GMT Mon Jan 1\n# \n0 1 2\n1 2 3\n", "adjacency list"),
        ("1: 2 3\n2: 1 3\n3: 1 2\n", "adjacency list"),
        ("(1),2,0,1\n0,(1),2,0\n0,0,(3),1\n4,0,0,(2)\n", "is not a finite number"),
        ("NaN,2,0,1\n0,-1,2,0\n0,0,3,1\n4,0,0,2\n", "'NaN' is not a finite number"),
        ("a,,b,c\n0,a,1,1\n1,b,0,1\n1,c,1,0\n", "header"),
        ("{(0, 0): -1, (0, 1): 2}", "Python dict"),
        ("(0, 0): -1\n(0, 1): 2\n", "Python dict"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 12\n", "Git LFS"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (gzip.compress(pickle.dumps({}), mtime=0), "pickle"),
        ("source,target\nLee, A,Kim\nKim,Ito\n", "quotes"),
        ("source,target\nKim,Ito\nLee, A,Kim\n", "quotes"),
        ("source,target,weight\n1,2,0,5\n2,3,1,5\n", "quotes"),
        ('source,target\n"Lee\nA",Kim\n', "quote"),
        ("1 2 3 4\n2 3\n3 4\n5 1\n6 1\n", "columns"),
        ("New York Boston\nBoston Denver\n", "columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "",
)
def test_what_cannot_be_read_is_named_and_no_advice_makes_it_readable(write, text, named):
    with pytest.raises(FileFormatError, match=named):
        read_bqm(write("data", text), problem="clique")
    assert outcomes(read_bqm, write("data", text), problem="clique") == []


def test_advice_is_reworded_for_a_shell_and_quotations_are_not():
    message = (
        "dimod's 'header=True'; pass ends='2,3', weights='a_b c', problem='vertex_cover' or comments=False"
    )
    assert with_flags(message) == (
        "dimod's 'header=True'; pass --ends 2,3, --weights 'a_b c', --problem vertex-cover or --no-comments"
    )
