"""Formats with a ``p`` line: DIMACS graphs, as text and as bitmaps, and qbsolv's QUBOs."""

import itertools
import re
from dataclasses import replace

import numpy as np

from dwave_persist._files import Source, Table, quote
from dwave_persist._readers.listing import Listing, Options

__all__ = ["is_dimacs_binary", "problem_line", "read_dimacs", "read_dimacs_binary", "read_qbsolv"]

_BINARY_START = re.compile(rb"(\d{1,9})[ \t\r]*\n")
_PROBLEMS = {"mis": "independent_set", "mwis": "independent_set"} | dict.fromkeys(
    ("mwvc", "mvc", "vc"), "vertex_cover"
)
_OTHER_PROBLEMS = ("cnf", "wcnf", "sat", "qubo", "min", "max", "asn")


def problem_line(table: Table) -> int | None:
    """The first line of the form ``p <kind> <number> <number>``, if any."""
    lines = table.tagged("p")
    lines = lines[table.widths[lines] >= 3]
    last = table.starts[lines] + table.widths[lines] - 1
    ends_in_counts = np.isfinite(table.values[last]) & np.isfinite(table.values[last - 1])
    lines = lines[np.isnan(table.column(lines, 0)) & ends_in_counts]
    return int(lines[0]) if len(lines) else None


def _read_header(table: Table, counts: int, expected: str) -> tuple[int, str, list[int], np.ndarray]:
    """The ``p`` line, its kind, its last ``counts`` numbers, and the lines of data below it."""
    line = problem_line(table)
    if line is None:
        raise table.source.error(f"there is no line {expected}")
    above = table.filled[table.filled < line]
    is_data = np.isin(table.tags[above], list(b"\0aen")) & table.has_pair(above)
    table.require(~is_data, above, f"the line {expected} before any data")
    table.require(table.widths[[line]] == (3 if counts == 2 else 5), np.array([line]), expected)
    sizes = table.sizes(line, table.row(line)[-counts:], expected)
    below = table.filled[(table.filled > line) & (table.tags[table.filled] != ord("c"))]
    untagged = below[table.tags[below] == 0]
    wordy = untagged[np.isnan(table.column(untagged, 0))]
    comments = list(itertools.takewhile(lambda line: table.line(line)[:1] in "cC", wordy))  # such as "c----"
    below = below[~np.isin(below, comments)] if comments else below
    return line, "".join(table.cells(line)[1:2]).lower(), sizes, below


def _read_graph_header(table: Table, options: Options) -> tuple[int, int, int, np.ndarray]:
    line, kind, (n, m), below = _read_header(table, 2, "'p edge <vertices> <edges>'")
    if kind in _OTHER_PROBLEMS:
        raise table.error(line, f"this is a DIMACS {quote(kind)} problem, not a graph")
    table.check_vertex_count(line, n, options.max_vertices)
    return line, n, m, below


def _graph_listing(table: Table, n: int, row: np.ndarray, col: np.ndarray, below: np.ndarray) -> Listing:
    """Adds the vertex weights of the ``n`` lines."""
    lines = below[table.tags[below] == ord("n")]
    weights = None
    if len(lines):
        table.require_numbers(lines, "'n <vertex> <weight>'", (2,))
        vertices = table.positions(table.column(lines, 0), lines, 1, n)
        weights = np.ones(n)
        weights[vertices] = table.column(lines, 1)
        table.require(weights[vertices] == table.column(lines, 1), lines, "one weight for each vertex")
    problem = next((_PROBLEMS[suffix] for suffix in table.source.suffixes if suffix in _PROBLEMS), "clique")
    return Listing(table.source, range(1, n + 1), row, col, vertex_weights=weights, problem=problem)


def read_dimacs(table: Table, options: Options) -> Listing:
    header, n, m, below = _read_graph_header(table, options)
    tags = table.tags[below]
    # d, v and x describe how a geometric graph was made. The PACE challenges leave out the e.
    table.require(np.isin(tags, list(b"\0aendvx")), below, "'e <vertex> <vertex>'")
    lines = below[np.isin(tags, list(b"\0ae"))]
    width = table.require_numbers(lines, "'e <vertex> <vertex>', with a weight on all lines or none", (2, 3))
    row, col = (table.positions(table.column(lines, i), lines, 1, n) for i in (0, 1))
    listing = _graph_listing(table, n, row, col, below)
    # Published files count each edge once or twice, and list it once or twice.
    if m not in (len(lines), 2 * len(lines)) and m != len(listing.graph(Options()).row):
        table.check_entry_count(header, m, len(lines), "edges")
    return replace(listing, values=table.column(lines, 2) if width == 3 else None, lines=lines)


def is_dimacs_binary(data: bytes) -> bool:
    start = _BINARY_START.match(data)
    if start is None:
        return False
    preamble = data[start.end() : start.end() + int(start[1])]
    is_text = re.search(rb"(?m)^[eE]\s+\d", data[: start.end() + int(start[1]) + 100])
    return re.search(rb"(?mi)^p\s+\w+\s+\d", preamble) is not None and not is_text


def read_dimacs_binary(source: Source, options: Options) -> Listing:
    """The length of a text preamble, the preamble, then the lower triangle as bits, rows in whole bytes."""
    start = _BINARY_START.match(source.data)
    if start is None:
        raise source.error("expected the length of the preamble", 1)
    end = start.end() + int(start[1])
    table = Table(source, b"\n" + source.data[start.end() : end], " ")
    header, n, m, below = _read_graph_header(table, options)
    row_starts = np.r_[0, np.cumsum(np.arange(n) // 8 + 1)]
    bitmap = np.frombuffer(source.data[end:], np.uint8)
    table.check_entry_count(header, int(row_starts[-1]), len(bitmap), "bytes of adjacency bits")
    bits = np.flatnonzero(np.unpackbits(bitmap))
    row = np.repeat(np.arange(n), np.diff(np.searchsorted(bits, 8 * row_starts)))
    col = bits - 8 * row_starts[row]
    if (col > row).any():
        raise source.error(f"the adjacency bits of vertex {row[(col > row).argmax()] + 1} are damaged")
    if m != 2 * len(row):
        table.check_entry_count(header, m, len(row), "edges")
    return _graph_listing(table, n, row, col, below)


def read_qbsolv(table: Table, options: Options) -> Listing:
    expected = "'p qubo <topology> <variables> <diagonal entries> <couplers>'"
    header, _, (n, diagonal, couplers), lines = _read_header(table, 3, expected)
    table.check_vertex_count(header, n, options.max_vertices)
    expected = "'<variable> <variable> <value>'"
    table.require(table.tags[lines] == 0, lines, expected)
    table.require_numbers(lines, expected, (3,))
    row, col = (table.positions(table.column(lines, i), lines, 0, n) for i in (0, 1))
    table.check_entry_count(header, diagonal + couplers, len(lines), "entries")
    return Listing(
        table.source, range(n), row, col, table.column(lines, 2), lines, repeats="sum", problem="qubo"
    )
