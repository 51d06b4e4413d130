"""Formats with a ``p`` line: DIMACS graphs, as text and as bitmaps, and qbsolv's QUBOs."""

import itertools
import re
from dataclasses import replace

import numpy as np

from dwave_persist._files import Source, Table, quote
from dwave_persist._readers.counted import first_number
from dwave_persist._readers.listing import Listing, line_finder
from dwave_persist._readers.options import Request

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


def _read_graph_header(table: Table, request: Request) -> tuple[int, int, int, np.ndarray]:
    line, kind, (n, m), below = _read_header(table, 2, "'p edge <vertices> <edges>'")
    if kind in _OTHER_PROBLEMS:
        raise table.error(line, f"this is a DIMACS {quote(kind)} problem, not a graph")
    request.check_vertex_count(table.source, n, table.number(line))
    return line, n, m, below


def _weight_lines(table: Table, below: np.ndarray) -> np.ndarray:
    """``n <vertex> <weight>``. Vertex-cover files write ``v``, which after a ``d`` line gives a position."""
    tags = table.tags[below]
    lines = below[tags == ord("n")]
    if not len(lines) and ord("d") not in tags and (table.widths[below[tags == ord("v")]] == 2).all():
        lines = below[tags == ord("v")]
    table.require_numbers(lines, "'n <vertex> <weight>'", (2,))
    return lines


def _graph_listing(
    table: Table, labels: range, row: np.ndarray, col: np.ndarray, lines: np.ndarray
) -> Listing:
    """Adds the vertex weights that are on the lines."""
    n, weights = len(labels), None
    if len(lines):
        vertices = table.positions(table.column(lines, 0), lines, labels.start, n)
        weights = np.ones(n)
        weights[vertices] = table.column(lines, 1)
        table.require(weights[vertices] == table.column(lines, 1), lines, "one weight for each vertex")
    problem = next((_PROBLEMS[suffix] for suffix in table.source.suffixes if suffix in _PROBLEMS), "clique")
    return Listing(table.source, labels, row, col, vertex_weights=weights, problem=problem)


def read_dimacs(table: Table, request: Request) -> Listing:
    header, n, m, below = _read_graph_header(table, request)
    tags = table.tags[below]
    # d, v and x describe how a geometric graph was made. The PACE challenges leave out the e.
    table.require(np.isin(tags, list(b"\0aendvx")), below, "'e <vertex> <vertex>'")
    lines = below[np.isin(tags, list(b"\0ae"))]
    width = table.require_numbers(lines, "'e <vertex> <vertex>', with a weight on all lines or none", (2, 3))
    ends, weighted = [table.column(lines, i) for i in (0, 1)], _weight_lines(table, below)
    first = first_number(request, n, *ends, table.column(weighted, 0))
    row, col = (table.positions(ids, lines, first, n) for ids in ends)
    listing = _graph_listing(table, range(first, first + n), row, col, weighted)
    # Published files count each edge once or twice, and list it once or twice.
    if m not in (len(lines), 2 * len(lines)) and m != len(listing.graph(Request()).row):
        table.check_entry_count(header, m, len(lines), "edges")
    values = table.column(lines, 2) if width == 3 else None
    return replace(listing, values=values, line_of=line_finder(table, lines))


def is_dimacs_binary(data: bytes) -> bool:
    start = _BINARY_START.match(data)
    if start is None:
        return False
    preamble = data[start.end() : start.end() + int(start[1])]
    is_text = re.search(rb"(?m)^[eE]\s+\d", data[: start.end() + int(start[1]) + 100])
    return re.search(rb"(?mi)^p\s+\w+\s+\d", preamble) is not None and not is_text


def read_dimacs_binary(source: Source, request: Request) -> Listing:
    """The length of a text preamble, the preamble, then the lower triangle as bits, rows in whole bytes."""
    start = _BINARY_START.match(source.data)
    if start is None:
        raise source.error("expected the length of the preamble", 1)
    end = start.end() + int(start[1])
    table = Table(source, b"\n" + source.data[start.end() : end], " ")
    header, n, m, below = _read_graph_header(table, request)
    bitmap, (blocks, rest) = np.frombuffer(source.data[end:], np.uint8), divmod(n, 8)
    table.check_entry_count(
        header, (blocks + 1) * (4 * blocks + rest), len(bitmap), "bytes of adjacency bits"
    )
    row_starts = np.r_[0, np.cumsum(np.arange(n) // 8 + 1)]
    bits = np.flatnonzero(np.unpackbits(bitmap))
    row = np.repeat(np.arange(n), np.diff(np.searchsorted(bits, 8 * row_starts)))
    col = bits - 8 * row_starts[row]
    if (col > row).any():
        raise source.error(f"the adjacency bits of vertex {row[(col > row).argmax()] + 1} are damaged")
    if m != 2 * len(row):
        table.check_entry_count(header, m, len(row), "edges")
    return _graph_listing(table, range(1, n + 1), row, col, _weight_lines(table, below))


def read_qbsolv(table: Table, request: Request) -> Listing:
    expected = "'p qubo <topology> <variables> <diagonal entries> <couplers>'"
    header, _, (n, diagonal, couplers), lines = _read_header(table, 3, expected)
    request.check_vertex_count(table.source, n, table.number(header))
    expected = "'<variable> <variable> <value>'"
    table.require(table.tags[lines] == 0, lines, expected)
    table.require_numbers(lines, expected, (3,))
    ends = [table.column(lines, i) for i in (0, 1)]
    first = first_number(request, n, *ends, usual=0)
    row, col = (table.positions(ids, lines, first, n) for ids in ends)
    table.check_entry_count(header, diagonal + couplers, len(lines), "entries")
    labels = range(first, first + n)
    return Listing(table.source, labels, row, col, table.column(lines, 2), repeats="sum", problem="qubo")
