"""Formats that start with a line of counts: rudy, Biq Mac sparse, Matrix Market and METIS."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dwave_persist._files import FileFormatError, Table, quote
from dwave_persist._readers.listing import Listing, Options

__all__ = ["find_banner", "fits_metis", "read_biqmac", "read_matrix_market", "read_metis", "read_rudy"]

_BANNER = re.compile(rb'(?im)^[ \t"]*%+[ \t]*MatrixMarket\b(.*)')


def _read_counts(
    table: Table, options: Options, expected: str, widths: tuple[int, ...]
) -> tuple[int, list[int], np.ndarray]:
    """The header's line, its counts, of which the first is that of the vertices, and the lines below it."""
    if not len(table.body):
        raise table.source.error(f"there is no header line {expected}")
    header, lines = int(table.body[0]), table.body[1:]
    table.require_numbers(table.body[:1], expected, widths)
    counts = table.sizes(header, table.row(header), expected)
    table.check_vertex_count(header, counts[0], options.max_vertices)
    lines = lines[table.tags[lines] != ord("c")]
    table.require(table.tags[lines] == 0, lines, "numbers")
    return header, counts, lines


def _read_entries(
    table: Table, header: int, n: int, m: int, lines: np.ndarray, widths: tuple[int, ...]
) -> Listing:
    expected = "two vertices and a value" if widths[0] == 3 else "two vertices"
    if len(widths) > 1:
        expected += ", or no value on any line"
    width = table.require_numbers(lines, expected, widths)
    row, col = (table.positions(table.column(lines, i), lines, 1, n) for i in (0, 1))
    table.check_entry_count(header, m, len(lines), "entries")
    return Listing(
        table.source, range(1, n + 1), row, col, table.column(lines, 2) if width == 3 else None, lines
    )


def read_rudy(table: Table, options: Options) -> Listing:
    header, (n, m), lines = _read_counts(table, options, "'<vertices> <edges>'", (2,))
    listing = _read_entries(table, header, n, m, lines, (3, 2))
    return replace(listing, repeats="equal" if listing.values is None else "sum", problem="cut")


def read_biqmac(table: Table, options: Options) -> Listing:
    header, (n, m), lines = _read_counts(table, options, "'<variables> <entries>'", (2,))
    return replace(_read_entries(table, header, n, m, lines, (3,)), mirrored=True, problem="qubo")


def find_banner(table: Table) -> re.Match[bytes] | None:
    return _BANNER.search(table.text, 0, 1 << 12)


def read_matrix_market(table: Table, options: Options) -> Listing:
    banner = find_banner(table)
    if banner is None:
        raise table.source.error(
            "expected a banner such as '%%MatrixMarket matrix coordinate real general'", 1
        )
    words = re.findall(r"[\w-]+", banner[1].decode("latin-1").lower())
    allowed = ["matrix", "coordinate array", "real double integer pattern", "general symmetric"]
    for word, choices in zip([*words, "", "", "", ""], map(str.split, allowed), strict=False):
        if word not in choices:
            line = table.text.count(b"\n", 0, banner.start())
            raise table.error(line, f"the banner has {quote(word)} where it needs {' or '.join(choices)}")
    is_dense, mirrored = words[1] == "array", words[3] == "symmetric"
    expected = "'<rows> <columns>'" if is_dense else "'<rows> <columns> <entries>'"
    header, (n, columns, *m), lines = _read_counts(table, options, expected, (2 if is_dense else 3,))
    if n != columns:
        raise table.error(header, f"the matrix has {n:,} rows and {columns:,} columns, but must be square")
    if not is_dense:
        widths = (2 if words[2] == "pattern" else 3,)
        return replace(_read_entries(table, header, n, m[0], lines, widths), mirrored=mirrored)
    table.require_numbers(lines, "one value", (1,))
    table.check_entry_count(header, n * (n + 1) // 2 if mirrored else n * n, len(lines), "values")
    col, row = np.triu_indices(n) if mirrored else np.indices((n, n)).reshape(2, -1)
    values = table.column(lines, 0)
    used = values != 0
    return Listing(
        table.source, range(1, n + 1), row[used], col[used], values[used], lines[used], mirrored=mirrored
    )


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
        return bool((widths != widths[0]).any() or read_metis(table, Options()))
    except FileFormatError:
        return False


def read_metis(table: Table, options: Options) -> Listing:
    expected = "'<vertices> <edges> [<format> [<weights per vertex>]]'"
    header, counts, lines = _read_counts(table, options, expected, (2, 3, 4))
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
    col = table.positions(table.values[cells], lines[owner], 1, n)
    table.check_entry_count(header, 2 * m, len(col), "neighbours, two for each edge")
    if skipped:
        table.check_entry_count(header, n, len(lines), "lines of vertices")
    row = owner if skipped else _vertices_of_lines(table, header, lines, col, n)[owner]
    _check_symmetry(table, lines[owner], row, col)
    values = table.values[cells + 1] if layout.step == 2 else None
    weights = table.column(lines, layout.sizes) if layout.weights else None
    listing = Listing(table.source, range(1, n + 1), row, col, values, lines[owner], weights)
    if options.repeats == "sum":  # an edge's second mention is no repeat
        once = row < col
        values = None if values is None else values[once]
        return replace(listing, row=row[once], col=col[once], values=values, lines=lines[owner][once])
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
    is_comment = [text.lstrip().startswith((b"%", b"#")) for text in table.text.split(b"\n")]
    comments = np.cumsum(is_comment)
    vertices = lines - header - 1 - (comments[lines] - comments[header])
    table.require(vertices < n, lines, f"no more than {n:,} lines of vertices")
    return vertices


def _check_symmetry(table: Table, lines: np.ndarray, row: np.ndarray, col: np.ndarray) -> None:
    forward, backward = row << 32 | col, col << 32 | row
    if not np.array_equal(np.sort(forward), np.sort(backward)):
        lonely = ~np.isin(backward, forward)
        if not lonely.any():
            raise table.source.error("an edge is listed more often at one end than at the other")
        at = lonely.argmax()
        u, v = row[at] + 1, col[at] + 1
        raise table.error(lines[at], f"vertex {u} lists {v} as a neighbour, but {v} does not list {u}")
