"""Memory follows the data in a file, and what is past a limit is refused with the remedy."""

import gzip
import io
import tracemalloc
import zipfile
from contextlib import contextmanager

import numpy as np
import pytest
from reading_support import edges_of, minimum

from dwave_persist._files import unpacking
from dwave_persist._readers import Options, read_content
from dwave_persist.io import FileFormatError, read_bqm, read_graph


@contextmanager
def allocating_under(size):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < size
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("filler", [b"\n", b"\r\n", b"#\n", b",,\n"])
@pytest.mark.parametrize("ends", [(1, 2, 3), ("a", "b", "c")])
def test_blank_lines_cost_no_more_than_their_bytes(write, monkeypatch, filler, ends):
    monkeypatch.setattr("dwave_persist._native.text._CHUNK", 1 << 16)
    gap, (u, v, w) = filler * (1_000_000 // len(filler)), ends
    path = write(
        "g.csv", b"source,target\n%s%s\n%s%s\n" % (gap, f"{u},{v}".encode(), gap, f"{v},{w}".encode())
    )
    with allocating_under(12_000_000):
        assert edges_of(read_graph(path)) == {(u, v): 1, (v, w): 1}


def test_line_numbers_count_the_blank_lines(write):
    with pytest.raises(FileFormatError) as caught:
        read_graph(write("g.clq", "\n" * 200_000 + "p edge 2 1\n\n# x\ne 1 3\n" + "\n" * 200_000))
    assert caught.value.line == 200_004


def test_data_that_grows_like_no_real_file_is_not_unpacked_whole(write, monkeypatch):
    monkeypatch.setattr(unpacking, "_ALWAYS_UNPACKED_BYTES", 1 << 20)
    path = write("g.gz", gzip.compress(b"\n" * (1 << 22)) * 100)
    with allocating_under(30_000_000), pytest.raises(FileFormatError, match="200 times its size; unpack it"):
        read_graph(path)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("q.npy", bytes(1 << 21))
    with pytest.raises(FileFormatError, match="200 times its size; save the matrix"):
        read_graph(write("q.npz", stream.getvalue()))


def claimed_npy():
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)}
    np.lib.format.write_array_header_1_0(stream := io.BytesIO(), header)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "problem", "remedy"),
    [
        ("p edge 19999 1\ne 1 2\n", "clique", "dwave-persist clique"),
        ("p edge 30000 1\ne 1 2\n", "clique", "dwave-persist clique"),
        ("9999999 1\n1 2 1\n", None, "max_vertices="),
        (":~~??~~~~", None, "max_vertices="),
        ("T\nLBN\nminimize\n9999999\n1.0\n0\n0\n1e308\n", "qubo", "max_vertices="),
        (b"17\np edge 9999999 1\n\0", None, "cut short"),
        (claimed_npy(), "qubo", "cut short"),
        ("1 2 1e308\n2 3 1e308\n", "cut", "scale them down"),
    ],
    ids=range(8),
)
def test_claims_are_refused_before_they_cost_anything(write, content, problem, remedy):
    path = write("g", content)
    with allocating_under(30_000_000), pytest.raises(FileFormatError, match=remedy):
        read_bqm(path, problem=problem) if problem else read_graph(path)


def test_a_model_keeps_its_isolated_vertices_without_storing_their_labels(write):
    path = write("g.mc", "600000 2\n1 2 5\n600000 7 -1\n")
    bqm = read_bqm(path)
    assert bqm.variables[1] == 1, "dimod stores no label that equals its position"
    assert (len(bqm), bqm.quadratic[1, 2], bqm.quadratic[7, 600_000], 0 in bqm.variables) == (
        600_000,
        5,
        -1,
        False,
    )


@pytest.mark.parametrize(
    ("problem", "energy"), [("cut", -1), ("clique", -9), ("independent_set", -600_007), ("vertex_cover", 1)]
)
def test_leaving_out_isolated_vertices_keeps_the_optimum(write, problem, energy):
    content = read_content(
        write("g", "p edge 600000 1\nn 77 9\ne 5 8\n"), Options(), problem
    ).without_isolated()
    assert (minimum(content.model()), len(content.model()) + content.left_out) == (energy, 600_000)
    assert "isolated" in content.notes[0]
