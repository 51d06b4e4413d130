"""Works out a file's format: from a mark in it if it has one, then from its name, then from its shape."""

import re

import numpy as np

from dwave_persist._files import REDUCTION_MAGIC, Source, Table
from dwave_persist._readers.counted import find_banner, fits_metis
from dwave_persist._readers.dimacs import is_dimacs_binary, problem_line
from dwave_persist._readers.edge_list import declared_vartype
from dwave_persist._readers.listing import Options

__all__ = ["detect_binary", "detect_text"]

_BY_SUFFIX = {
    suffix: name
    for name, suffixes in {
        "dimacs": "clq col mis dimacs",
        "qbsolv": "qubo",
        "rudy": "mc rudy rud gset",
        "biqmac": "sparse",
        "metis": "metis chaco",
        "mtx": "mtx",
        "coo": "coo",
        "edgelist": "edges edgelist el wel csv tsv",
    }.items()
    for suffix in suffixes.split()
}
#: From this many lines on, a first row that counts them outweighs a name that promises no header.
_TOO_MANY_FOR_CHANCE = 10
_FOREIGN = re.compile(
    rb"(?i)\s*(<\?xml|<graphml|<gexf|<!doctype|<html|\*vertices|graph\s*\[|(di)?graph\b.*\{)"
)


def detect_binary(source: Source) -> str | None:
    """The formats that are not lines of text."""
    if source.data.startswith(b"DIMOD"):
        return "dimod"
    if source.data.startswith(REDUCTION_MAGIC):
        raise source.error(
            "this is a stored reduction; Reduction.from_file and 'dwave-persist expand' read it"
        )
    if is_dimacs_binary(source.data):
        return "dimacs-binary"
    start = source.data[:256].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if _FOREIGN.match(start):
        raise source.error(
            "this looks like XML, HTML, GML, DOT or Pajek; NetworkX has readers for such graphs"
        )
    return "dimod-json" if start.startswith(b"{") else None


def detect_text(table: Table, options: Options, problem: str | None, wants_model: bool) -> str:
    """``problem`` is what the caller says the file describes, which settles some doubts."""
    if find_banner(table):
        return "mtx"
    if declared_vartype(table):
        return "coo"
    line = problem_line(table)
    if line is not None:
        return "qbsolv" if "".join(table.cells(line)[1:2]).lower() == "qubo" else "dimacs"
    suffixes = table.source.suffixes
    by_name = next((_BY_SUFFIX[suffix] for suffix in suffixes[:2] if suffix in _BY_SUFFIX), None)
    if by_name not in (None, "edgelist"):
        return by_name
    if 2 * len(table.tagged("e")) > len(table.filled) > 3 and not len(table.body):
        lines = table.tagged("e")
        if (table.widths[lines] >= 2).all() and not np.isnan(table.column(lines, 0)).any():
            return "dimacs"  # without its p line, as the reader will say
    has_list_options = (
        options.header is not None or options.text_labels or not isinstance(options.weights, bool)
    )
    if has_list_options or 2 * len(table.body) < len(table.filled) - 5 or not len(table.body):
        return "edgelist"
    name = _by_shape(table, by_name, "graph" in suffixes)
    if name != "rudy" or problem in ("cut", "clique", "independent_set"):
        return name
    # Rudy and Biq Mac sparse files look alike, but only a QUBO has a use for the diagonal.
    if problem == "qubo":
        return "biqmac"
    lines = table.body[1:][table.widths[table.body[1:]] == 3]
    loops = lines[table.column(lines, 0) == table.column(lines, 1)]
    if wants_model and problem is None and len(loops):
        raise table.error(
            loops[0],
            "this diagonal entry could belong to a Biq Mac QUBO or be a self-loop of a Max-Cut graph; pass "
            "format='biqmac' or format='rudy'",
        )
    return name


def _by_shape(table: Table, by_name: str | None, named_graph: bool) -> str:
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
        "metis": fits_metis(table),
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
