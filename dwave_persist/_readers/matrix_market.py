"""Matrix Market, also as Network Repository publishes it: without the banner or the line of sizes."""

import re
from dataclasses import replace

import numpy as np

from dwave_persist._files import Table, quote
from dwave_persist._readers.counted import read_counts, read_entries
from dwave_persist._readers.edge_list import read_edge_list
from dwave_persist._readers.listing import Listing, line_finder
from dwave_persist._readers.options import Request

__all__ = ["find_banner", "has_size_line", "read_matrix_market"]

_BANNER = re.compile(rb'(?im)^[ \t"]*%+[ \t]*MatrixMarket\b(.*)')
_ALLOWED = ["matrix", "coordinate array", "real double integer pattern", "general symmetric"]


def find_banner(table: Table) -> re.Match[bytes] | None:
    return _BANNER.search(table.head, 0, 1 << 12)


def has_size_line(table: Table, exactly: bool = False) -> bool:
    """Whether the first line is ``rows columns entries`` rather than an entry.

    ``exactly`` asks for a square and the right count. Otherwise a file that is cut short counts too.
    """
    if not len(table.body) or table.widths[table.body[0]] != 3:
        return False
    (rows, columns, count), lines = table.row(table.body[0]).tolist(), table.body[1:]
    if exactly and (rows != columns or count != len(lines) or not count):
        return False
    lines = lines[table.has_pair(lines)]
    if len(lines) and (table.widths[lines] == 2).all():
        return True
    bounds = all(table.column(lines, i).max(initial=0) <= size for i, size in enumerate([rows, columns]))
    if exactly or count != int(count) or count < len(lines):
        return exactly and bounds
    if rows == columns:
        return bounds or (count == len(lines) and rows > 1)
    return bounds and find_banner(table) is not None


def read_matrix_market(table: Table, request: Request) -> Listing:
    _, storage, field, symmetry = _banner_words(table, request)
    mirrored = symmetry == "symmetric"
    if storage == "coordinate" and len(table.body) and not has_size_line(table):
        request.note("there is no line of sizes, so the vertices are those that the entries name")
        return replace(read_edge_list(table, request), mirrored=mirrored)
    expected = "'<rows> <columns>'" if storage == "array" else "'<rows> <columns> <entries>'"
    header, (n, columns, *_), lines = counted = read_counts(
        table, request, expected, (2 if storage == "array" else 3,)
    )
    if n != columns:
        raise table.error(header, f"the matrix has {n:,} rows and {columns:,} columns, but must be square")
    if storage == "coordinate":
        listing = read_entries(table, request, counted, (2,) if field == "pattern" else (3, 2))
        return replace(listing, mirrored=mirrored)
    table.require_numbers(lines, "one value", (1,))
    table.check_entry_count(header, n * (n + 1) // 2 if mirrored else n * n, len(lines), "values")
    col, row = np.triu_indices(n) if mirrored else np.indices((n, n)).reshape(2, -1)
    values = table.column(lines, 0)
    used = values != 0
    line_of = line_finder(table, lines[used])
    return Listing(
        table.source, range(1, n + 1), row[used], col[used], values[used], line_of, mirrored=mirrored
    )


def _banner_words(table: Table, request: Request) -> list[str]:
    banner = find_banner(table)
    if banner is None:
        if request.poses_model:
            request.note("no banner says that the matrix is symmetric, so each entry counts once")
        return ["matrix", "coordinate", "real", "general"]
    words = [*re.findall(r"[\w-]+", banner[1].decode("latin-1").lower()), "", "", "", ""][:4]
    for word, choices in zip(words, map(str.split, _ALLOWED), strict=True):
        if word not in choices:
            line = table.text.count(b"\n", 0, table.text.find(banner[0])) + 1
            raise table.source.error(
                f"the banner has {quote(word)} where it needs {' or '.join(choices)}", line
            )
    return words
