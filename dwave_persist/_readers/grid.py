"""Finds a square matrix among the lines of a text, with its labels."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dwave_persist._files import WEIGHT_NAMES, Table, named_ends, plain_name, quote
from dwave_persist._readers.columns import counts_up, is_number
from dwave_persist._readers.options import Request

__all__ = ["Grid", "find_grid", "row_values"]

_MAX_TITLES = 10


class Grid(NamedTuple):
    """Where a matrix stands.

    Attributes:
        rows: Its lines, in the order of its columns.
        skip: 1 if each line starts with a label or an index, else 0.
        is_certain: The labels show that it is no list of edges.
        is_counted: A line above it gives its size.
    """

    rows: np.ndarray
    labels: list[str] | None = None
    skip: int = 0
    is_certain: bool = False
    is_counted: bool = False


def row_values(table: Table, line: int, skip: int) -> np.ndarray | None:
    """A line's cells after ``skip``, with NaN for the empty ones, or None if one is a word."""
    if table.tags[line] and not skip:
        return None
    values = table.row(line)[0 if table.tags[line] else skip :]
    gaps = np.flatnonzero(np.isnan(values))
    if len(gaps):
        cells = table.cells(line, len(values) + 1)[skip:]
        if gaps[-1] >= len(cells) or any(cells[i] for i in gaps.tolist()):
            return None
    return values


def find_grid(table: Table, request: Request, is_stated: bool) -> Grid | None:
    """``is_stated``: the caller or a comment says that this is a matrix."""
    lines = table.filled
    if len(lines) > table.widths.max(initial=0) + 1000:
        return None
    if table.delimiter == " ":
        tagged = table.tagged("c").tolist()
        lines = np.setdiff1d(lines, [line for line in tagged if row_values(table, line, 1) is None])
    if not 0 < len(lines) <= _widths(table, lines).max(initial=0) + _MAX_TITLES:
        return None
    if request.header is not False:
        for at in range(min(len(lines) - 1, _MAX_TITLES)):
            if (grid := _labelled_both_ways(table, lines[at], lines[at + 1 :])) is not None:
                return grid
    skip = int(row_values(table, lines[-1], 0) is None and not is_number(table.first_cell(lines[-1])))
    starts = (at for at, line in enumerate(lines[: _MAX_TITLES + 1]) if _starts_rows(table, line, skip))
    if (start := next(starts, None)) is None:
        return None
    rows = lines[start:]
    header = _names(table, lines[start - 1]) if start and request.header is not False else []
    if len(header) == 2 and is_number(header[1]) and not is_number(header[0]):  # such as "offset,4"
        header = []
    if not is_stated and (named_ends(header) or any(plain_name(name) in WEIGHT_NAMES[:3] for name in header)):
        return None
    least = 1 if is_stated or request.poses_model else 3  # smaller graphs are far more often lists
    if skip:
        return _with_row_labels(table, rows, header, 1 if is_stated else 3)
    if (
        header
        and table.delimiter == " "
        and not request.header
        and not _look_like_labels(table, rows[0], header)
    ):
        header = []
    return next(
        (grid for grid in _layouts(table, rows, header, request, least) if _is_square(table, grid, least)),
        None,
    )


def _widths(table: Table, lines: np.ndarray) -> np.ndarray:
    return table.widths[lines] + (table.tags[lines] > 0)


def _names(table: Table, line: int) -> list[str]:
    return [_name(cell) for cell in table.cells(line, table.widths[line] + 1)]


def _name(cell: str) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFC", cell))


def _starts_rows(table: Table, line: int, skip: int) -> bool:
    values = row_values(table, line, skip)
    return values is not None and len(values) > 0 and (not skip or table.first_cell(line) != "")


def _look_like_labels(table: Table, first_row: int, words: list[str]) -> bool:
    """Between blanks, a title may have as many words as the matrix has columns."""
    is_short = all(len(word) <= 2 or word[-1].isdigit() for word in words)
    return bool(table.above(first_row).strip()) and (
        is_short or len(words) > 8 or b"\t" in table.above(first_row)
    )


def _labelled_both_ways(table: Table, line: int, rows: np.ndarray) -> Grid | None:
    n, width = len(rows), int(_widths(table, rows).max())
    header = _names(table, line) if table.widths[line] + 1 >= n else []
    if len(header) < max(n, 2) or len(header) < width - 1:
        return None
    firsts = [_name(table.first_cell(row)) for row in rows]
    corner, labels = (header[0], header[1:]) if len(header) > n else (None, header)
    position = {label: i for i, label in enumerate(firsts)}
    is_numeric = bool(table.widths[line]) and not math.isnan(table.row(line)[-1])
    has_gaps = len(set(labels)) < len(labels) or table.widths[rows[-1]] <= len(labels)
    if corner == "" and is_numeric and has_gaps and not counts_up(table.row(line)[1:]):
        return None  # the corner is the first cell of an empty diagonal
    if (
        corner == ""
        and all(labels)
        and len(position) == n < len(labels)
        and position.keys() < set(labels[: n + 1])
    ):
        raise table.error(
            line, f"the matrix has {len(labels):,} labels but {n:,} rows; is the file cut short?"
        )
    if sorted(labels) != sorted(firsts) or (len(position) < n and corner != ""):
        return None
    if corner != "" and (n < 2 or width != n + 1 or row_values(table, rows[0], 1) is None):
        return None
    if corner != "" and is_numeric:  # it may be a list's first edge, or the first row of a symmetric matrix
        has_corner = corner is None or row_values(table, line, 0) is None
        if not has_corner or labels != firsts or (n == 2 and labels != ["0", "1"]):
            return None
    return Grid(rows[[position[label] for label in labels]], labels, 1, is_certain=True)


def _with_row_labels(table: Table, rows: np.ndarray, header: list[str], least: int) -> Grid | None:
    n, width = len(rows), int(_widths(table, rows).max()) - 1
    firsts = [_name(table.first_cell(row)) for row in rows]
    if len(set(firsts)) < n or width < 2:
        return None
    is_header = len(header) in (width, width + 1) and (
        table.delimiter != " " or len(set(header) & set(firsts)) > 1
    )
    if is_header and (not header[0] or width > 3 or set(firsts) <= set(header)):
        strays = [name for name in firsts if name not in header[-width:]]
        if not strays:
            raise table.source.error(
                f"the matrix has {width:,} labels but {n:,} rows; is the file cut short?"
            )
        if len(strays) < n or width == n:
            cause = (
                f"no column is called {quote(strays[0])}, but a matrix's rows and columns share their labels"
            )
            raise table.error(rows[firsts.index(strays[0])], cause)
    return Grid(rows, firsts, 1, is_certain=n != 3) if width == n >= least and not is_header else None


def _layouts(
    table: Table, rows: np.ndarray, header: list[str], request: Request, least: int
) -> Iterator[Grid]:
    """The ways in which rows of numbers could hold a matrix."""
    n, first = len(rows), table.row(rows[0])
    if not request.header or header:
        yield Grid(rows, header if len(header) == n and all(header) else None)
    if n > 1 and len(first) <= 2 and (first == n - 1).all():
        yield Grid(rows[1:], is_counted=True)
    if (
        len(first) == n - 1 >= max(least, 2)
        and request.header is not False
        and (request.header or counts_up(first))
    ):
        yield Grid(rows[1:], _names(table, rows[0]))
    if (n >= 3 or (n == 2 and header[:1] == [""])) and counts_up(index := table.column(rows, 0)):
        labels = header[-n:] if len(header) in (n, n + 1) else [str(int(i)) for i in index]
        yield Grid(rows, labels, 1)


def _is_square(table: Table, grid: Grid, least: int) -> bool:
    """Rows may lack the cells of one triangle, or end in empty cells."""
    n, widths = len(grid.rows), _widths(table, grid.rows) - grid.skip
    if widths.max() != n or widths.min() == n:
        return bool(widths.max() == n)
    steps = np.arange(1, n + 1)
    if n > least and ((widths == steps).all() or (table.delimiter == " " and (widths == steps[::-1]).all())):
        return True
    mark = table.delimiter.encode()
    return mark != b" " and all(
        table.raw(row).count(mark) >= n - 1 + grid.skip for row in grid.rows[widths < n]
    )
