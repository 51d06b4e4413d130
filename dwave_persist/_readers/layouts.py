"""Finds a square matrix among the lines of a text."""

import re
from collections.abc import Iterator

import numpy as np

from dwave_persist._files import WEIGHT_NAMES, Table, named_ends, plain_name
from dwave_persist._readers.column_sample import counts_up, is_number
from dwave_persist._readers.grid import (
    Grid,
    cell_names,
    cell_widths,
    labelled_both_ways,
    row_values,
    with_row_labels,
)
from dwave_persist._readers.options import Request

__all__ = ["find_grid"]

_MAX_TITLES = 10


def find_grid(table: Table, request: Request, is_stated: bool) -> Grid | None:
    """``is_stated``: the caller or a comment says that this is a matrix."""
    lines = table.filled
    if len(lines) > table.widths.max(initial=0) + 1000:
        return None
    if table.delimiter == " ":
        tagged = table.tagged("c").tolist()
        lines = np.setdiff1d(lines, [line for line in tagged if row_values(table, line, 1) is None])
    if not 0 < len(lines) <= cell_widths(table, lines).max(initial=0) + _MAX_TITLES:
        return None
    if request.header is not False:
        for at in range(min(len(lines) - 1, _MAX_TITLES)):
            if (grid := labelled_both_ways(table, lines[at], lines[at + 1 :])) is not None:
                return grid
    if (is_stated or request.weights is True) and _is_square_with_slips(table, lines):
        return Grid(lines, is_certain=True)
    skip = int(row_values(table, lines[-1], 0) is None and not is_number(table.first_cell(lines[-1])))
    starts = (at for at, line in enumerate(lines[: _MAX_TITLES + 1]) if _starts_rows(table, line, skip))
    if (start := next(starts, None)) is None:
        return None
    rows = lines[start:]
    header = cell_names(table, lines[start - 1]) if start and request.header is not False else []
    if len(header) == 2 and is_number(header[1]) and not is_number(header[0]):  # such as "offset,4"
        header = []
    if not is_stated and _heads_list(header):
        return None
    least = 1 if is_stated or request.poses_model else 3  # smaller graphs are far more often lists
    if skip:
        return with_row_labels(table, lines[:start], rows, header, 1 if is_stated else 3)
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


def _is_square_with_slips(table: Table, lines: np.ndarray) -> bool:
    """A few words among the numbers make a faulty matrix, and not a header or a list of names."""
    n = len(lines)
    if n < 4 or (cell_widths(table, lines) != n).any():
        return False
    words = np.array([np.r_[[True] * bool(table.tags[i]), np.isnan(table.row(i))] for i in lines], bool)
    are_scattered = 3 * words.sum() <= n * n and 2 * max(words.sum(0).max(), words.sum(1).max()) <= n
    return bool(are_scattered) and any(row_values(table, line, 0) is None for line in lines)


def _heads_list(header: list[str]) -> bool:
    """u, v, w and R's V1, V2, V3 are as good for a matrix."""
    words = [name for name in map(plain_name, header) if not re.fullmatch(r"[a-z]?|v\d+", name)]
    return bool(words) and (named_ends(header) is not None or any(word in WEIGHT_NAMES for word in words[:4]))


def _starts_rows(table: Table, line: int, skip: int) -> bool:
    values = row_values(table, line, skip)
    return values is not None and len(values) > 0 and (not skip or table.first_cell(line) != "")


def _look_like_labels(table: Table, first_row: int, words: list[str]) -> bool:
    """Between blanks, a title may have as many words as the matrix has columns."""
    is_short = all(len(word) <= 2 or word[-1].isdigit() for word in words)
    return bool(table.above(first_row).strip()) and (
        is_short or len(words) > 8 or b"\t" in table.above(first_row)
    )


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
        yield Grid(rows[1:], cell_names(table, rows[0]))
    if (n >= 3 or (n == 2 and header[:1] == [""])) and counts_up(index := table.column(rows, 0)):
        labels = header[-n:] if len(header) in (n, n + 1) else [str(int(i)) for i in index]
        yield Grid(rows, labels, 1)


def _is_square(table: Table, grid: Grid, least: int) -> bool:
    """Rows may lack the cells of one triangle, or end in empty cells."""
    n, widths = len(grid.rows), cell_widths(table, grid.rows) - grid.skip
    if widths.max() != n or widths.min() == n:
        return bool(widths.max() == n)
    steps = np.arange(1, n + 1)
    if n > least and ((widths == steps).all() or (table.delimiter == " " and (widths == steps[::-1]).all())):
        return True
    mark = table.delimiter.encode()
    return mark != b" " and all(
        table.raw(row).count(mark) >= n - 1 + grid.skip for row in grid.rows[widths < n]
    )
