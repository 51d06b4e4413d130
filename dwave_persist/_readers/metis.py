"""METIS and Chaco graphs: a line of counts, then a line of neighbours for each vertex."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dwave_persist._files import FileFormatError, Table, quote
from dwave_persist._readers.counted import first_number, read_counts
from dwave_persist._readers.listing import Listing, line_finder
from dwave_persist._readers.options import Request

__all__ = ["fits_metis", "read_metis"]


class _MetisLayout(NamedTuple):
    sizes: int  # cells at the start of a line for the vertex's size,
    weights: int  # then for its weights,
    step: int  # then for each neighbour

    @classmethod
    def of(cls, header: list[int]) -> "_MetisLayout | None":
        code, constraints = (*header[2:], 0, 0)[:2]
        if code not in (0, 1, 10, 11, 100, 101, 110, 111):
            return None
        return cls(code // 100, code // 10 % 10 * (constraints or 1), 1 + code % 10)


def fits_metis(table: Table) -> bool:
    """Whether the file has just as many numbers as its first line would promise in METIS.

    If its lines are all of one width, as in other formats, it must also be free of faults.
    """
    header, lines = table.row(table.body[0]), table.body[1:]
    if not 2 <= len(header) <= 4 or (header < 0).any() or (header != np.floor(header)).any():
        return False
    n, m, *_ = counts = [int(count) for count in header]
    layout = _MetisLayout.of(counts)
    if layout is None or not 0 < len(lines) <= n:
        return False
    widths = table.widths[lines]
    if int(widths.sum()) != n * (layout.sizes + layout.weights) + 2 * m * layout.step:
        return False
    try:
        return bool((widths != widths[0]).any() or read_metis(table, Request()))
    except FileFormatError:
        return False


def read_metis(table: Table, request: Request) -> Listing:
    expected = "'<vertices> <edges> [<format> [<weights per vertex>]]'"
    header, counts, lines = read_counts(table, request, expected, (2, 3, 4))
    n, m, layout = *counts[:2], _MetisLayout.of(counts)
    if layout is None or layout.weights > len(table.values):
        raise table.error(header, f"expected {expected}, found {quote(table.line(header))}")
    table.require_numbers(lines, "numbers")
    skipped = layout.sizes + layout.weights
    degrees, spare = np.divmod(table.widths[lines] - skipped, layout.step)
    table.require((degrees >= 0) & (spare == 0), lines, "the weights that the header's format calls for")

    owner = np.repeat(np.arange(len(lines)), degrees)
    within = np.arange(len(owner)) - (np.cumsum(degrees) - degrees)[owner]
    cells = (table.starts[lines] + skipped)[owner] + within * layout.step
    first = first_number(request, n, table.values[cells])
    col = table.positions(table.values[cells], lines[owner], first, n)
    table.check_entry_count(header, 2 * m, len(col), "neighbours, two for each edge")
    if skipped:
        table.check_entry_count(header, n, len(lines), "lines of vertices")
    row = owner if skipped else _vertices_of_lines(table, header, lines, col, n)[owner]
    _check_symmetry(table, lines[owner], row + first, col + first)
    values = table.values[cells + 1] if layout.step == 2 else None
    weights = table.column(lines, layout.sizes) if layout.weights else None
    if layout.weights > 1 and request.weights:
        request.warn(f"each vertex has {layout.weights} weights, and only the first is used")
    labels = range(first, first + n)
    listing = Listing(table.source, labels, row, col, values, line_finder(table, lines[owner]), weights)
    if request.repeats == "sum":  # an edge's second mention is no repeat
        once = row < col
        values = None if values is None else values[once]
        return replace(listing, row=row[once], col=col[once], values=values, line_of=None)
    return listing


def _vertices_of_lines(
    table: Table, header: int, lines: np.ndarray, neighbours: np.ndarray, n: int
) -> np.ndarray:
    """A blank line is an isolated vertex, but editors add and remove blank lines.

    The vertices that have neighbours are those that are neighbours, so the blank lines are not needed.
    """
    mentioned = np.flatnonzero(np.bincount(neighbours, minlength=n))
    if len(mentioned) == len(lines):
        return mentioned
    # The file is faulty. Go by position, so that the message points at the right place.
    vertices = table.lines_between(header, lines)
    table.require(vertices < n, lines, f"no more than {n:,} lines of vertices")
    return vertices


def _check_symmetry(table: Table, lines: np.ndarray, row: np.ndarray, col: np.ndarray) -> None:
    forward, backward = row << 32 | col, col << 32 | row
    if not np.array_equal(np.sort(forward), np.sort(backward)):
        lonely = ~np.isin(backward, forward)
        if not lonely.any():
            raise table.source.error("an edge is listed more often at one end than at the other")
        at = lonely.argmax()
        u, v = row[at], col[at]
        raise table.error(lines[at], f"vertex {u} lists {v} as a neighbour, but {v} does not list {u}")
