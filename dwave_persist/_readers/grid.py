"""Where a matrix stands in a text, and how the labels of its rows match those of its columns."""

import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from dwave_persist._files import FileFormatError, Table, quote
from dwave_persist._readers.column_sample import counts_up

__all__ = ["Grid", "cell_names", "cell_widths", "labelled_both_ways", "row_values", "with_row_labels"]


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


def cell_widths(table: Table, lines: np.ndarray) -> np.ndarray:
    return table.widths[lines] + (table.tags[lines] > 0)


def cell_names(table: Table, line: int) -> list[str]:
    return [_name(cell) for cell in table.cells(line, table.widths[line] + 1)]


def _name(cell: str) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFC", cell))


def labelled_both_ways(table: Table, line: int, rows: np.ndarray) -> Grid | None:
    n, width = len(rows), int(cell_widths(table, rows).max())
    if table.widths[line] > n and not table.tags[line] and not np.isnan(table.row(line)[0]):
        return None  # a number in the corner: a symmetric matrix, too, has its first row as its first column
    header = cell_names(table, line) if table.widths[line] + 1 >= n else []
    if len(header) < max(n, 2) or len(header) < width - 1:
        return None
    firsts = [_name(table.first_cell(row)) for row in rows]
    corner, labels = (header[0], header[1:]) if len(header) > n else (None, header)
    by_case = {label.casefold(): label for label in firsts}
    if len(by_case) == n:  # a header in capitals
        labels = [by_case.get(label.casefold(), label) for label in labels]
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
        raise _lacks_rows(table, labels, firsts)
    if sorted(labels) != sorted(firsts) or (len(position) < n and corner != ""):
        return None
    if corner != "" and (n < 2 or width != n + 1 or row_values(table, rows[0], 1) is None):
        return None
    if corner != "" and is_numeric and (labels != firsts or (n == 2 and labels != ["0", "1"])):
        return None  # it may be a list's first edge
    return Grid(rows[[position[label] for label in labels]], labels, 1, is_certain=True)


def _lacks_rows(table: Table, labels: list[str], firsts: list[str]) -> FileFormatError:
    lacking = quote(next((label for label in labels if label not in firsts), ""))
    return table.source.error(
        f"the matrix has {len(labels):,} labels but {len(firsts):,} rows, and none for {lacking}"
    )


def with_row_labels(
    table: Table, above: np.ndarray, rows: np.ndarray, header: list[str], least: int
) -> Grid | None:
    n, width = len(rows), int(cell_widths(table, rows).max()) - 1
    firsts = [_name(table.first_cell(row)) for row in rows]
    if len(set(firsts)) < n or width < 2:
        return None
    is_header = len(header) in (width, width + 1) and (
        table.delimiter != " " or len(set(header) & set(firsts)) > 1
    )
    if is_header and (not header[0] or width > 3 or set(firsts) <= set(header)):
        strays = [name for name in firsts if name not in header[-width:]]
        if not strays:
            raise _lacks_rows(table, header[-width:], firsts)
        if len(strays) < n or width == n:
            cause = (
                f"no column is called {quote(strays[0])}, but a matrix's rows and columns share their labels"
            )
            raise table.error(rows[firsts.index(strays[0])], cause)
    if is_header or not width == n >= least:
        return None
    for line in above:
        if len(set(cell_names(table, line)) & set(firsts)) > 1:
            raise table.error(
                line, f"expected a label for each of the matrix's {n:,} rows, directly above them"
            )
    return Grid(rows, firsts, 1, is_certain=n != 3)
