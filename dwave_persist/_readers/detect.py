"""Works out a file's format: from a mark in it if it has one, then from its name, then from its shape."""

import re
from dataclasses import replace

import numpy as np

from dwave_persist._files import NPY_MAGIC, Source, Table, container_of
from dwave_persist._readers.counted import fits_orlib
from dwave_persist._readers.dimacs import is_dimacs_binary, problem_line
from dwave_persist._readers.foreign import refuse_foreign_bytes, refuse_foreign_text
from dwave_persist._readers.lp import is_lp
from dwave_persist._readers.matrix import is_matrix
from dwave_persist._readers.matrix_market import find_banner, has_size_line
from dwave_persist._readers.metis import fits_metis
from dwave_persist._readers.networkx_files import is_gml, is_graph6, is_graphml
from dwave_persist._readers.options import Request
from dwave_persist._readers.qplib import is_qplib
from dwave_persist._readers.stated import stated_format, stated_problem

__all__ = ["detect_binary", "detect_document", "detect_table"]

_BY_SUFFIX = {
    suffix: name
    for name, suffixes in {
        "dimacs": "clq col mis dimacs",
        "qbsolv": "qubo",
        "rudy": "mc rudy rud gset",
        "biqmac": "sparse",
        "qs": "qs",
        "qubist": "qh qubist",
        "metis": "metis chaco",
        "mtx": "mtx",
        "coo": "coo",
        "edgelist": "edges edgelist el wel csv tsv",
    }.items()
    for suffix in suffixes.split()
}
_DOCUMENT_BY_SUFFIX = {
    "lp": "lp",
    "qplib": "qplib",
    "gml": "gml",
    "graphml": "graphml",
    "g6": "graph6",
    "s6": "graph6",
}
_LIST_SUFFIXES = {"edges", "edgelist", "el", "wel", "coo", "qubo"}
#: From this many lines on, a first row that counts them outweighs a name that promises no header.
_TOO_MANY_FOR_CHANCE = 10


def detect_binary(source: Source) -> str | None:
    """The formats that are not text."""
    if source.data.startswith(b"DIMOD"):
        return "dimod"
    if source.data.startswith(NPY_MAGIC):
        return "npy"
    refuse_foreign_bytes(source)
    return "dimacs-binary" if is_dimacs_binary(source.data) else container_of(source)


def detect_document(source: Source, text: bytes, head: bytes) -> str | None:
    """The formats that are text, but no table. ``"json"`` stands for all that are JSON."""
    marks = {"graphml": is_graphml, "gml": is_gml, "lp": is_lp, "qplib": is_qplib, "graph6": is_graph6}
    for name, has_mark in marks.items():
        if has_mark(head):
            return name
    refuse_foreign_text(source, text, head)
    if re.match(rb'\s*(?:\{|\[\s*[\[{"])', head):
        return "json"
    return _DOCUMENT_BY_SUFFIX.get("".join(source.suffixes[:1]))


def detect_table(table: Table, request: Request) -> str:
    if find_banner(table):
        return "mtx"
    stated, vartype = stated_format(table), stated_problem(table)
    if stated is not None and (stated != "qs" or table.widths[table.body[:1]].tolist() == [2]):
        return "coo" if stated == "edgelist" and vartype else stated
    line = problem_line(table) if vartype is None else None
    if line is not None:
        return "qbsolv" if "".join(table.cells(line)[1:2]).lower() == "qubo" else "dimacs"
    by_name = "coo" if vartype else _by_name(table)
    if by_name not in (None, "edgelist", "coo"):
        return by_name
    if (
        not len(table.body)
        and 2 * len(lines := table.tagged("e")) > len(table.filled) > 3
        and table.has_pair(lines).all()
    ):
        return "dimacs"  # without its p line, as the reader will say
    listed = by_name or "edgelist"
    if request.ends is not None:
        return listed
    is_plain = request.header is None and not request.text_labels and isinstance(request.weights, bool)
    is_numeric = len(table.body) > 0 and 2 * len(table.body) >= len(table.filled) - 5
    if by_name != "coo" and is_numeric and fits_orlib(table):
        return "orlib"
    could_be_counted = is_plain and is_numeric and by_name != "coo"
    is_metis = could_be_counted and fits_metis(table)
    prefers_list = vartype is not None or not _LIST_SUFFIXES.isdisjoint(table.source.suffixes[:2])
    if not is_metis and is_matrix(
        table, replace(request, problem=request.problem or vartype), listed, prefers_list
    ):
        return "matrix"
    if not could_be_counted:
        return listed
    if not is_metis and has_size_line(table, exactly=True):
        if table.widths[table.body[1]] == 2:
            return "mtx"
        if len(table.body) > 2 and (
            request.poses_model or request.problem == "vertex_cover"
        ):  # elsewhere it is a harmless self-loop
            cause = (
                "this line could give a matrix's sizes or be an entry; pass format='mtx' or format='edgelist'"
            )
            raise table.error(table.body[0], cause)
    name = _by_shape(table, by_name, is_metis)
    return _counted_format(table, request) if name == "rudy" else name


def _by_name(table: Table) -> str | None:
    """Files are also called .mtx and .qubo when they lack those formats' headers."""
    name = next((_BY_SUFFIX[suffix] for suffix in table.source.suffixes[:2] if suffix in _BY_SUFFIX), None)
    if name == "mtx" and not has_size_line(table):
        return "edgelist"
    if name == "qbsolv" and len(table.body) and not len(table.tagged("pc")):
        return "coo" if table.widths[table.body[0]] > 2 else None
    return name


def _counted_format(table: Table, request: Request) -> str:
    """Rudy, Biq Mac and qubist files look alike, but only a model has a use for the diagonal."""
    if request.problem == "qubo":
        return "biqmac"
    if request.wants_model and request.problem is None:
        lines = table.body[1:][table.widths[table.body[1:]] == 3]
        loops = lines[table.column(lines, 0) == table.column(lines, 1)]
        if len(loops):
            raise table.error(
                loops[0],
                "this diagonal entry suggests a model, but the file does not say which; pass "
                "problem='ising' if its variables are spins, as in qubist, problem='qubo' if they are 0 or "
                "1, as in Biq Mac, or problem='cut' if this is a self-loop",
            )
    return "rudy"


def _by_shape(table: Table, by_name: str | None, is_metis: bool) -> str:
    named_graph = "graph" in table.source.suffixes
    header, lines = table.row(table.body[0]), table.body[1:]
    widths = table.widths[lines]
    if not len(lines):
        return "rudy" if by_name is None and len(header) == 2 and header[0] > 0 == header[1] else "edgelist"
    usual = int(np.bincount(np.minimum(widths, 8)).argmax())
    uniform = bool((widths == widths[0]).all())
    mostly_uniform = 2 <= usual < 8 and 5 * np.count_nonzero(widths == usual) >= 4 * len(widths)
    counted = len(header) == 2 and header[1] == len(lines) and uniform and usual in (2, 3)
    if counted:
        ends = np.r_[table.column(lines, 0), table.column(lines, 1)]
        counted = bool(((ends >= 0) & (ends <= header[0])).all())
    fits = {
        "metis": is_metis,
        "rudy": counted,
        "edgelist": uniform and usual == len(header),
    }
    fitting = [name for name, does in fits.items() if does]
    if counted and len(lines) >= _TOO_MANY_FOR_CHANCE:
        by_name = None
    for preferred in (by_name, "metis" if named_graph else None):
        if preferred in fitting:
            return preferred
    if len(fitting) > 1:
        choices = [f"format={name!r}" for name in fitting] + ["header=True to skip it"] * fits["edgelist"]
        raise table.error(
            table.body[0], f"this line could be a header or an edge; pass {' or '.join(choices)}"
        )
    if fitting:
        return fitting[0]
    # Nothing fits. Choose the reader whose complaint is most likely to be to the point.
    if by_name is None and mostly_uniform and len(header) == 2 and usual == 3:
        return "rudy"
    if by_name or (not named_graph and (mostly_uniform or len(lines) < 10 or header[0] < len(lines))):
        return "edgelist"
    return "metis"
