"""The files of samples that ``expand`` reads, and those that it refuses."""

import csv
import io
import json
import sys

import dimod
import numpy as np
import pytest
from cli_support import WEAK

from dwave_persist import Reduction, reduce_bqm


def test_expand_reads_csv_and_plain_json(run, folder, monkeypatch):
    run("reduce", "model.coo", *WEAK, "--save", "r")
    reduction = Reduction.from_file("r")
    sample = {v: 1 - 2 * (v % 2) for v in reversed(reduction.bqm.variables)}
    expected = reduction.expand(sample)
    table = pandas_style(sample)
    for content in (
        table,
        table.replace(",", ";"),
        table.replace(",", "\t"),
        json.dumps([sample]),
        json.dumps(sample),
    ):
        (folder / "samples").write_text(content, encoding="utf-16")
        report = run("expand", "r", "samples", "--json")
        assert dict(zip(report["variables"], report["samples"][0], strict=True)) == expected.first.sample
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(table.encode())))
    (row,) = csv.DictReader(io.StringIO(run("expand", "r", "-")))
    assert (float(row["energy"]), row["num_occurrences"]) == (expected.first.energy, "4")


def pandas_style(sample):
    names, values = (",".join(map(str, part)) for part in (sample, sample.values()))
    return f",{names},energy,num_occurrences\n0,{values},0.0,4\n"


def test_expand_needs_samples_only_if_something_remains(run):
    run("reduce", "model.coo", *WEAK, "--save", "r")
    assert "give a file" in run("expand", "r", status=1)
    reduce_bqm(dimod.BQM({"a": 1}, {}, 0, "SPIN")).to_file("r")
    assert run("expand", "r") == "a,energy,num_occurrences\n-1,-1,1\n"


@pytest.fixture
def expand(run, folder):
    """Expands a file through a reduction that keeps the variables c, a and b, in that order."""

    def expand(content, *flags, labels="cab", vartype="SPIN", status=0):
        bqm = dimod.BQM(dict.fromkeys(labels, 1), {}, 0, vartype)
        reduce_bqm(bqm, rules=[]).to_file("r")
        (folder / "samples").write_bytes(content if isinstance(content, bytes) else content.encode())
        report = run("expand", "r", "samples", "--json", *flags, status=status)
        if status:
            return report
        order = [report["variables"].index(label) for label in labels]
        rows = ["".join("01"[row[i] > 0] for i in order) for row in report["samples"]]
        return [row for row, count in zip(rows, report["num_occurrences"], strict=True) for _ in range(count)]

    return expand


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "100\n011\n",
        "+--\r\n-++\r\n",
        '# from the annealer\nbits\n\'100\n\n"011"\n',
        "energy,bits\n-1.5,100\n2,011\n",
        "1 0 0\n0 1 1",
        "+1,-1,-1,\n-1,1,1,\n",
        "1.000000e+00\t-0.0\t1e-9\n0\t0.9999999\t1\n",
        "1,0;-1,0;\u22121\n-1;1;1\n",
        "Monday\nTrue False False  # best\nFALSE TRUE TRUE\n",
        "[1 0\n 0]\n[0 1 1]",
        "[[1. 0. 0.]\n [0. 1. 1.]]",
        "(1, 0, 0)\n(0, 1, 1)\n",
        "[[1, -1, -1], [-1, 1, 1]]",
        '["100", "011"]',
        '{"a": -1, "b": -1, "c": 1}\n{"c": -1, "b": 1, "a": 1}\n',
        "a,b,c,\n-1,-1,1,\n1,1,-1,\n,,,\n",
        "sep=;\na;b;c\n-1;-1;1\n1;1;-1\n",
        'Results, 2 reads\n\n"A"|"B"|"C"|note\n-1|-1|1|"best, so far"\n1|1|-1|\n',
        "# a b c\n-1 -1 1\n1 1 -1\n",
        "a,b,c\n-1,-1,1\na,b,c\n1,1,-1\n",
        "   a  b  c energy num_oc.\n0 -1 -1 +1 -1.0 1\n1 +1 +1 -1 1.0 1\n"
        "['SPIN', 2 rows, 2 samples, 3 variables]",
        ",2,1,0\n0,0,0,1\n1,1,1,0\n",
        "```\n100\n011\n```\n",
        "// two reads\n[[1, 0, 0], [0, 1, 1]]",
        "10 sweeps\nb a c\n-1 -1 1\n1 1 -1\n",
        "x1,x0,x2\n0,1,0\n1,0,1\n",
        npy([[True, False, False], [False, True, True]]),
    ],
)
def test_two_samples_in_many_forms(expand, content):
    assert expand(content) == ["100", "011"]


@pytest.mark.parametrize(
    "content",
    [
        "100",
        "1\n0\n0\n",
        "[1, 0, 0]",
        npy([1, -1, -1]),
        "# Objective value = -1\nx0 1\nx2 -0\nx1 0\n",
        "solution status: optimal solution found\nobjective value: -1\nx0  1 \t(obj:2)\n"
        "quadobjvar -3 (obj:1)\n",
        "variable,value\na,-1\nb,-1\nc,1\n",
        ",0\n0,1\n1,0\n2,0\n",
        "3 bits,  find Min, SubMatrix= 47\n100\n-1.00000 Energy of solution\n"
        "0 Number of Partitioned calls, 1 output sample\n 0.01 seconds of classic cpu time\n",
    ],
)
def test_one_sample_in_many_forms(expand, content):
    assert expand(content) == ["100"]


def test_a_sheet_of_a_workbook(expand):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [("a", "b", "c"), (-1, -1, 1)]:
        book.active.append(row)
    book.create_sheet().append(["011"])
    book.save(stream := io.BytesIO())
    assert "--index" in expand(stream.getvalue(), status=1)
    assert [expand(stream.getvalue(), "--index", index) for index in "12"] == [["100"], ["011"]]


def test_counts_are_kept_or_said_to_be_dropped(expand, run):
    assert expand("bits num_occurrences\n100 2\n") == ["100", "100"]
    assert len(expand("bits;num_occurrences\n100;1.200\n")) == 1200
    assert expand("100 2\n") == ["100"]
    assert "only the bit strings" in run.stderr


def test_labels_that_are_numbers_are_not_taken_for_positions(expand):
    assert expand("1,2,5\n1,0,0\n", labels=[5, 1, 2], vartype="BINARY") == ["010"]
    assert expand("0,1,2\n1,0,0\n", labels=[5, 1, 2], vartype="BINARY") == ["100"]
    assert expand("0,1,2,3,4,5\n0,0,1,0,0,0\n", labels=[5, 1, 2], vartype="BINARY") == ["001"]


def test_a_first_row_that_could_be_names_or_a_sample_gets_a_word(expand, run):
    for labels, rows, flag, otherwise in [
        ([0, 1], ["11"], "--no-header", ["01", "11"]),
        ("ab", ["01", "11"], "--header", ["11"]),
    ]:
        assert expand("0,1\n1,1\n", labels=labels) == rows
        assert flag in run.stderr
        assert expand("0,1\n1,1\n", flag, labels=labels) == otherwise
        assert run.stderr == ""


def test_a_vector_with_its_energy_is_not_taken_for_a_header(expand):
    assert "found 3" in expand("1,0,-3.5\n1,0,-2\n", labels="ab", status=1)


def test_the_options_of_the_other_readers_apply(expand):
    content = "é:ü\n1:-1\n".encode("cp1252")
    assert "--encoding" in expand(content, "--delimiter", ":", labels="üé", status=1)
    assert expand(content, "--delimiter", ":", "--encoding", "cp1252", labels="üé") == ["01"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,c,d\n1,1,1\n", "line 1: the header has no column for the variable 'b'"),
        ("a,c\n1,1\n", "line 1: the header has no column for the variable 'b'"),
        ("# a c d\n1 1 1\n", "line 1: the header has no column for the variable 'b'"),
        ("p,q,r\n1,1,1\n", "delete the line"),
        ("1,2,3\n1,1,1\n", "line 1"),
        ("a,b,c,a\n1,1,1,1\n", "twice"),
        ("a,b,c\n1,1,1\n1,0,1\n", "line 3: expected values that are -1 or 1, but variable 'b' is 0"),
        ("a,b,c\n1,1,1\n1,1\n", "line 3: expected 3 numbers"),
        ("a,b,c\n1,,1\n", "variable 'b' has no number"),
        ("a,b,c\n1,1,1,1\n", "line 2: expected 3 numbers"),
        ("a;b;c;num_occurrences\n1;1;1;1,000\n", "a whole num_occurrences"),
        ("1 0 -1\n", "expected values that are -1 or 1"),
        ("1 0 0.5\n", "variable 2 is 0.5"),
        ("1 x 0\n1 0 0\n", "line 1"),
        ("1o0\n100\n", "line 1"),
        ("11\n100\n", "line 1: expected a value for each of the 3 variables"),
        ("100\n11\n", "line 2: expected a value for each of the 3 variables"),
        ("1001\n", "3 variables that remain, found 4"),
        ("1 0 0 1\n", "3 variables that remain, found 4"),
        ("x0 1\nx1 0\n", "no value for 'x2'"),
        ("objective value: 1\ny 1\n", "'y' is not a variable"),
        ('{"a": 1, "c": 1}', "no value for 'b'"),
        ('{"a": 1, "b": 7, "c": 1}', "variable 'b' is 7"),
        ('{"100": 12}', "Qiskit"),
        ('{"a": 1,', "invalid JSON"),
        ("[[1, 1]]", "found 2 in sample 1"),
        ('{"type": "SampleSet"}', "cannot be read"),
        (npy([{}, {}, {}]), "pickled"),
        (npy([1, 0]), "found 2"),
        ("", "no data"),
    ],
)
def test_expand_refuses_bad_samples(expand, folder, content, cause):
    message = expand(content, "-o", "out.csv", status=1)
    assert message.startswith("dwave-persist: error: samples")
    assert cause in message
    assert not (folder / "out.csv").exists()


def test_spins_are_not_guessed_to_be_bits(expand):
    assert "0 or 1" in expand("1 -1 1\n", vartype="BINARY", status=1)
