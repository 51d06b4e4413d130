"""Dense and sparse matrices read as x'Qx or as adjacency, and small edge lists stay edge lists."""

import io
import json
import sys

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.sparse
from reading_support import edges_of, energies, minimum, xqx

from dwave_persist.io import FileFormatError, read_bqm, read_graph

NAMES = ["a", "c", "New York", "#ai", "C#", "x|y", "u", "v", "Lee, A"]


def some_matrix(n, shape):
    matrix = np.random.default_rng(n).integers(-9, 10, (n, n)) / 2
    matrix[0, 0] = -1.5
    return {
        "full": matrix,
        "upper": np.triu(matrix),
        "lower": np.tril(matrix),
        "symmetric": matrix + matrix.T,
    }[shape]


def table(rows, mark=","):
    def cell(value):
        return f'"{value}"' if isinstance(value, str) and set(value) & set(f"#{mark}") else str(value)

    return "".join(mark.join(map(cell, row)) + "\n" for row in rows)


def labelled(matrix, names):
    return [[name, *row] for name, row in zip(names, matrix.tolist(), strict=True)]


def saved(save, *arguments, **keywords):
    save(stream := io.BytesIO(), *arguments, **keywords)
    return stream.getvalue()


def workbook(*sheets, corner=(1, 1)):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for i, row in enumerate(rows, corner[0]):
            for j, value in enumerate(row, corner[1]):
                sheet.cell(i, j, None if value == "" else value)
    return saved(book.save)


UNLABELLED = {
    "csv": lambda q: table(q),
    "semicolons and decimal commas": lambda q: table(q, ";").replace(".", ","),
    "tabs": lambda q: table(q, "\t"),
    "savetxt": lambda q: saved(np.savetxt, q, header="a QUBO"),
    "title": lambda q: "My small QUBO\n" + table(q, " "),
    "size": lambda q: f"{len(q)}\n" + table(q, " "),
    "both sizes": lambda q: f"{len(q)} {len(q)}\n" + table(q, " "),
    "pandas": lambda q: table([["", *range(len(q))], *labelled(q, range(len(q)))]),
    "pandas with tabs": lambda q: table([["", *range(len(q))], *labelled(q, range(len(q)))], "\t"),
    "pandas without index": lambda q: table([range(len(q)), *q]),
    "json": lambda q: json.dumps(q.tolist(), indent=1),
    "print": str,
    "repr": repr,
    "npy": lambda q: saved(np.save, q),
    "npy by column": lambda q: saved(np.save, np.asfortranarray(q.astype(">f4"))),
    "npz": lambda q: saved(np.savez_compressed, q),
    "csr": lambda q: saved(scipy.sparse.save_npz, scipy.sparse.csr_array(q)),
    "coo": lambda q: saved(scipy.sparse.save_npz, scipy.sparse.coo_matrix(q)),
    "xlsx": lambda q: workbook(q.tolist(), corner=(3, 2)),
}
LABELLED = {
    "pandas": lambda q, names: table([["", *names], *labelled(q, names)]),
    "named corner": lambda q, names: table([["variable", *names], *labelled(q, names)], ";"),
    "tabs": lambda q, names: table([["", *names], *labelled(q, names)], "\t"),
    "R": lambda q, names: table([names, *labelled(q, names)], " "),
    "rows in another order": lambda q, names: table([["", *names], *labelled(q, names)[::-1]]),
    "header only": lambda q, names: table([names, *q]),
    "header and index": lambda q, names: table([["", *names], *labelled(q, range(len(q)))]),
    "xlsx": lambda q, names: workbook([["Costs"], ["", *names], *labelled(q, names)]),
}


@pytest.mark.parametrize("save", UNLABELLED.values(), ids=UNLABELLED)
def test_a_matrix_is_the_qubo_xqx(write, save):
    for n, shape in [(2, "upper"), (3, "upper"), (3, "full"), (4, "lower"), (6, "symmetric"), (7, "full")]:
        matrix = some_matrix(n, shape)
        assert energies(read_bqm(write("q", save(matrix)), problem="qubo"), range(n)) == xqx(matrix), (
            n,
            shape,
        )


@pytest.mark.parametrize("save", LABELLED.values(), ids=LABELLED)
def test_labels_name_the_variables(write, save):
    for n in (2, 3, 4, 9):
        matrix = some_matrix(n, "full")
        bqm = read_bqm(write("q", save(matrix, NAMES[:n])), problem="qubo")
        assert energies(bqm, NAMES[:n]) == xqx(matrix), n


@pytest.mark.parametrize("save", UNLABELLED.values(), ids=UNLABELLED)
def test_a_matrix_is_a_graph_by_adjacency(write, save):
    for graph in (nx.complete_graph(4), nx.path_graph(5), nx.gnp_random_graph(12, 0.3, seed=1)):
        matrix = nx.to_numpy_array(graph, dtype=int)
        for form in (matrix, np.triu(matrix)):
            read = read_graph(write("g", save(form)))
            assert (list(read), edges_of(read)) == (list(graph), edges_of(graph))


@pytest.mark.parametrize(
    "text",
    [
        "-1,2,3,0\n,-2,0,1\n,,4,5\n,,,-6\n",
        "-1 2 3 0\n-2 0 1\n4 5\n-6\n",
        "-1\n2 -2\n3 0 4\n0 1 5 -6\n",
        "-1,,,\n2,-2,,\n3,0,4,\n0,1,5,-6\n",
        ",0,1,2,3\n0,-1,2,3,\n1,,-2,,1\n2,,,4,5\n3,,,,-6\n",
        "0,-1,2,3,0\n1,0,-2,0,1\n2,0,0,4,5\n3,0,0,0,-6\n",
        "a,-1,2,3,0\nb,0,-2,0,1\nc,0,0,4,5\nd,0,0,0,-6\n",
    ],
)
def test_triangles_empty_cells_and_row_labels(write, text):
    matrix = [[-1, 2, 3, 0], [0, -2, 0, 1], [0, 0, 4, 5], [0, 0, 0, -6]]
    assert energies(read_bqm(write("q.txt", text), problem="qubo")) == xqx(matrix)


def test_an_empty_diagonal_is_no_corner_of_labels(write):
    assert edges_of(read_graph(write("g.csv", ",2,3\n2,,4\n3,4,\n"))) == {(0, 1): 2, (0, 2): 3, (1, 2): 4}
    assert edges_of(read_graph(write("g.csv", ",1,1\n1,,1\n1,1,\n"))) == edges_of(nx.complete_graph(3))


@pytest.mark.parametrize(
    "text",
    [
        "False,True,True\nTrue,False,True\nTrue,True,False\n",
        "A = [0 1 1; 1 0 1; 1 1 0];",
        '"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,1\n"3",1,1,0\n',
        ",A,B,C\na,0,1,1\nb,1,0,1\nc,1,1,0\n",
    ],
)
def test_a_triangle_as_other_programs_write_it(write, text):
    assert nx.is_isomorphic(read_graph(write("g", text)), nx.complete_graph(3))


def test_three_by_three(write):
    assert minimum(read_bqm(write("q.csv", "-1,2,0\n0,-1,2\n0,0,-1\n"), problem="qubo")) == -2
    assert minimum(read_bqm(write("g.csv", "0,1,1\n1,0,1\n1,1,0\n"), problem="clique")) == -3
    for rows in (
        [(1, 2, 1), (2, 3, 1), (1, 3, 1)],
        [(1, 2, 3), (2, 3, 4), (3, 4, 5)],
        [(0, 1, 1), (1, 2, 0), (0, 2, 0)],
    ):
        assert edges_of(read_graph(write("g.csv", table(rows)))) == {(u, v): w for u, v, w in rows}
    assert energies(read_bqm(write("q", "0 0 -1\n0 1 2\n1 1 -1\n"), problem="qubo")) == [0, -1, -1, 0]


def test_a_three_by_three_that_could_be_either_gets_a_question(write):
    text = "0 1 2\n0 2 3\n0 0 -1\n"
    with pytest.raises(FileFormatError, match="format='matrix' or format='edgelist'"):
        read_bqm(write("q", text), problem="qubo")
    assert energies(read_bqm(write("q", text), problem="qubo", format="matrix")) == xqx(
        np.loadtxt(io.StringIO(text))
    )
    listed = read_bqm(write("q", text), problem="qubo", format="edgelist")
    assert energies(listed) == xqx([[-1, 2, 3], [0, 0, 0], [0, 0, 0]])
    assert (
        read_bqm(write("q", "# vartype=BINARY\n" + text))
        == read_bqm(write("q.coo", text), problem="qubo")
        == listed
    )


def test_a_matrix_may_state_its_vartype_and_offset(write):
    text = "# format=matrix\n# vartype=SPIN\n# offset=0.5\n1 2 1\n0 3 1\n0 0 1\n"
    arrays = saved(np.savez, Q=np.loadtxt(io.StringIO(text)), offset=0.5, vartype="SPIN")
    for bqm in (read_bqm(write("q", text)), read_bqm(write("q", arrays))):
        assert (bqm.vartype.name, bqm.energy({0: 1, 1: -1, 2: 1})) == ("SPIN", 1 - 3 + 1 - 2 + 1 - 1 + 0.5)


def test_index_chooses_among_sheets_and_arrays(write):
    first, second = some_matrix(4, "full"), some_matrix(5, "upper")
    for content in (workbook(first.tolist(), second.tolist()), saved(np.savez, first, second)):
        with pytest.raises(FileFormatError, match="index=1 up to index=2"):
            read_bqm(write("q", content), problem="qubo")
        assert energies(read_bqm(write("q", content), problem="qubo", index=2)) == xqx(second)


def test_a_sheet_may_hold_an_edge_list(write):
    rows = [["Source", "Target", "Weight"], ["Lee, A", '"K"', 2], ["#ai", "Lee, A", 0.5]]
    assert edges_of(read_graph(write("g.xlsx", workbook(rows)))) == {
        ('"K"', "Lee, A"): 2,
        ("#ai", "Lee, A"): 0.5,
    }


def test_a_workbook_without_openpyxl_names_the_extra(write, monkeypatch):
    path = write("q.xlsx", workbook([[1]]))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(FileFormatError, match=r"dwave-persist\[xlsx\]"):
        read_graph(path)


def damaged_csr():
    arrays = dict(np.load(io.BytesIO(UNLABELLED["csr"](np.eye(3)))))
    return saved(np.savez, **arrays | {"indices": np.array([0, 1, 10**6])})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table(some_matrix(5, "full")[:4]), "no square matrix"),
        (table(np.ones((7, 5), int)), "no square matrix"),
        ("d,c,b,a,\n1.5,0,2,-1,a\n0,2,-1,0,b\n1,-3,0,0,c\n-2,0,0,4,d\n", "no square matrix"),
        (",a,b,c\na,1,2,3\nb,4,5,6\n", "3 labels but 2 rows"),
        (",0,1,2\n0,1,2,3\n1,4,5,6\n", "3 labels but 2 rows"),
        (",a,b\nx,1,2\ny,3,4\n", "no column is called 'x'"),
        (",a,b\na,1,2\nb,3,x\n", "'x' is not a finite number"),
        (",a,a\na,1,2\na,3,4\n", "label of its own"),
        ("-1,2,3,4\n0,,1,1\n0,0,1,1\n1,0,0,1\n", "column 2 is empty"),
        (workbook([[-1, "=1+1"], [0, 1]]), "formula has no stored result"),
        (saved(np.save, np.ones((5, 3))), r"shape \(5, 3\)"),
        (saved(np.save, np.eye(2) * 1j), "not real numbers"),
        (saved(np.save, np.full((2, 2), np.nan)), "NaN"),
        (saved(np.save, np.array([{}])), "pickled"),
        (saved(np.save, np.eye(4))[:-8], "cut short"),
        (saved(np.savez, J=np.eye(2), h=np.ones(2)), "there is 'h'"),
        (damaged_csr(), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_no_whole_matrix_is_refused(write, content, cause):
    for problem in ("qubo", "clique"):
        with pytest.raises(FileFormatError, match=cause):
            read_bqm(write("q", content), problem=problem)
