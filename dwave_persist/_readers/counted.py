"""Formats with a line ``n m`` above their entries: rudy, Biq Mac, QOBLIB, qubist and OR-Library."""

from dataclasses import replace

import numpy as np

from dwave_persist._files import Table
from dwave_persist._readers.listing import Listing, line_finder
from dwave_persist._readers.options import Request

__all__ = [
    "first_number",
    "fits_orlib",
    "read_biqmac",
    "read_counts",
    "read_entries",
    "read_orlib",
    "read_qubist",
    "read_rudy",
]

_MODEL_HEADER = "'<variables> <entries>'"


def read_counts(
    table: Table, request: Request, expected: str, widths: tuple[int, ...], body: np.ndarray | None = None
) -> tuple[int, list[int], np.ndarray]:
    """The header's line, its counts, of which the first is that of the vertices, and the lines below it."""
    body = table.body if body is None else body
    if not len(body):
        raise table.source.error(f"there is no header line {expected}")
    header, lines = int(body[0]), body[1:]
    table.require_numbers(body[:1], expected, widths)
    counts = table.sizes(header, table.row(header), expected)
    request.check_vertex_count(table.source, counts[0], table.number(header))
    lines = lines[table.tags[lines] != ord("c")]
    table.require(table.tags[lines] == 0, lines, "numbers")
    return header, counts, lines


def first_number(request: Request, count: int, *ids: np.ndarray, usual: int = 1) -> int:
    """0 or 1: the format's usual first vertex, unless the ids only fit the other."""
    low = min(part.min(initial=np.inf) for part in ids)
    if low != 1 - usual and (usual or low < 1):
        return usual
    high = max(part.max(initial=0) for part in ids)
    if not (high < count if usual else high == count):
        return usual
    request.note(f"the vertices are numbered from {1 - usual}")
    return 1 - usual


def read_entries(
    table: Table,
    request: Request,
    counted: tuple[int, list[int], np.ndarray],
    widths: tuple[int, ...],
    usual: int = 1,
) -> Listing:
    """The lines ``i j [value]`` of what ``read_counts`` found."""
    header, (n, *_, m), lines = counted
    expected = "two vertices and a value" if widths[0] == 3 else "two vertices"
    if len(widths) > 1:
        expected += ", or no value on any line"
    width = table.require_numbers(lines, expected, widths)
    ends = [table.column(lines, i) for i in (0, 1)]
    first = first_number(request, n, *ends, usual=usual)
    row, col = (table.positions(ids, lines, first, n) for ids in ends)
    table.check_entry_count(header, m, len(lines), "entries")
    values = table.column(lines, 2) if width == 3 else None
    return Listing(table.source, range(first, first + n), row, col, values, line_finder(table, lines))


def read_rudy(table: Table, request: Request) -> Listing:
    listing = read_entries(table, request, read_counts(table, request, "'<vertices> <edges>'", (2,)), (3, 2))
    return replace(listing, repeats="equal" if listing.values is None else "sum", problem="cut")


def read_biqmac(table: Table, request: Request, body: np.ndarray | None = None) -> Listing:
    """Also QOBLIB's ``.qs``, which adds an offset in a comment."""
    listing = read_entries(table, request, read_counts(table, request, _MODEL_HEADER, (2,), body), (3,))
    return replace(listing, mirrored=True, problem="qubo")


def read_qubist(table: Table, request: Request) -> Listing:
    """The header counts a chip's qubits, of which the model uses those that it lists."""
    listing = read_entries(table, request, read_counts(table, request, _MODEL_HEADER, (2,)), (3,), usual=0)
    used = np.union1d(listing.row, listing.col)
    labels = [listing.labels[i] for i in used.tolist()]
    row, col = np.searchsorted(used, listing.row), np.searchsorted(used, listing.col)
    return replace(listing, labels=labels, row=row, col=col, repeats="sum", problem="ising")


def fits_orlib(table: Table) -> bool:
    widths = table.widths[table.body]
    if len(widths) < 3 or widths[:3].tolist() != [1, 2, 3] or widths.max() > 3:
        return False
    # Three such lines could also be the lower triangle of a matrix.
    return len(widths) > 3 or table.row(table.body[0])[0] == table.row(table.body[1])[1] == 1


def read_orlib(table: Table, request: Request) -> Listing:
    """The number of problems, then each as in Biq Mac. Beasley's objectives are to be maximised."""
    header, (count,), lines = read_counts(table, request, "'<problems>'", (1,))
    starts = np.flatnonzero(table.widths[lines] == 2)
    table.require(table.widths[lines[:1]] == 2, lines, _MODEL_HEADER)
    table.check_entry_count(header, count, len(starts), "problems")
    chosen = table.source.choose(count, request.index, "OR-Library problems")
    return replace(read_biqmac(table, request, np.split(lines, starts[1:])[chosen]), maximize=True)
