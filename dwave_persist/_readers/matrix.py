"""Dense matrices as text, and whether a square table of numbers is one or a list of edges."""

import re
from dataclasses import replace

import numpy as np

from dwave_persist._files import FileFormatError, Table, named_ends, quote
from dwave_persist._readers.arrays import matrix_listing
from dwave_persist._readers.grid import Grid, row_values
from dwave_persist._readers.layouts import find_grid
from dwave_persist._readers.listing import Listing, as_numbers, line_finder
from dwave_persist._readers.options import Request
from dwave_persist._readers.stated import stated_problem

__all__ = ["is_matrix", "read_matrix"]

#: A larger table is not a list of edges that has as many columns as lines by chance.
_MAX_DOUBTFUL = 8


def read_matrix(table: Table, request: Request) -> Listing:
    grid = find_grid(table, request, is_stated=True)
    problem = stated_problem(table)
    if not len(table.filled) and problem:
        return replace(matrix_listing(table.source, np.zeros((0, 0))), problem=problem)
    if grid is None:
        lines = table.body if len(table.body) else table.filled
        if not len(lines):
            raise table.source.error("the file holds no data")
        width = table.require_numbers(lines, "numbers")
        table.require(table.widths[lines] == width, lines, f"{width:,} numbers, as in the first row")
        raise table.source.error(
            f"the matrix has {len(lines):,} rows and {width:,} columns, but must be square"
        )
    matrix, labels = _values(table, grid), grid.labels
    if labels is not None:
        if len(set(labels)) < len(labels) or not all(labels):
            raise table.source.error("each row and column of the matrix needs a label of its own")
        if any("\ufffd" in label for label in labels):
            raise table.source.error("the labels are not UTF-8; name their encoding, as in encoding='cp1252'")
    elif grid.rows[0] > table.filled[0] and not grid.is_counted:
        request.note(
            f"{quote(table.line(grid.rows[0] - 1))} is taken as a title; header=True takes it as labels"
        )
    names = labels if labels is None or request.text_labels else as_numbers(labels)
    return replace(
        matrix_listing(table.source, matrix, names, line_finder(table, grid.rows)), problem=problem
    )


def _values(table: Table, grid: Grid) -> np.ndarray:
    n = len(grid.rows)
    matrix = np.full((n, n), np.nan)
    starts_on_diagonal = (
        table.delimiter == " " and table.widths[grid.rows[-1]] < table.widths[grid.rows[0]] - 1
    )
    starts_on_diagonal |= table.delimiter == " " and n == 2 and table.widths[grid.rows].tolist() == [2, 1]
    for i, line in enumerate(grid.rows.tolist()):
        values = row_values(table, line, grid.skip)
        if values is None:
            raise table.not_a_number(line, _first_word(table, line, grid.skip))
        start = i if starts_on_diagonal else 0
        is_whole = len(values) == n - start or (len(values) == i + 1 and not start)
        if not is_whole and (
            len(values) > n - start
            or table.raw(line).count(table.delimiter.encode()) < n - 1 + grid.skip
            or table.delimiter == " "
        ):
            raise table.error(line, f"expected {n - start:,} numbers, found {len(values):,}")
        matrix[i, start : start + len(values)] = values
    table.check_decimal_marks(grid.rows)
    empty = np.isnan(matrix)
    if empty.any() and not _are_zeros(matrix, empty, grid):
        i, j = np.argwhere(empty)[0]
        raise table.error(grid.rows[i], f"column {j + 1 + grid.skip} is empty; write 0 if that is meant")
    matrix[empty] = 0
    return matrix


def _first_word(table: Table, line: int, skip: int) -> int:
    """Its place among the line's values, where a tag has -1."""
    tag, values = bool(table.tags[line]), table.row(line)
    cells = table.cells(line, len(values) + 1)[tag:]
    words = (
        i for i, (cell, value) in enumerate(zip(cells, values, strict=False)) if cell and np.isnan(value)
    )
    return -1 if tag and not skip else next((i for i in words if i >= skip - tag), 0)


def _are_zeros(matrix: np.ndarray, empty: np.ndarray, grid: Grid) -> bool:
    """Empty cells are zeros if they fill the diagonal or a triangle, or if no zero is written out."""
    below = np.tri(len(matrix), k=-1, dtype=bool)
    rest = empty.copy()
    for part in (below, below.T, np.eye(len(matrix), dtype=bool)):
        if empty[part].all():
            rest[part] = False
    has_pattern = grid.labels is not None or (empty == empty.T).all() or empty[below].all()
    return not rest.any() or bool(has_pattern and not (matrix == 0).any() and empty.sum() > 1)


def is_matrix(table: Table, request: Request, listed: str, prefers_list: bool) -> bool:
    """Asks if it could as well be the format ``listed``, unless the name or a comment prefers that."""
    grid = find_grid(table, request, is_stated=False)
    if grid is None or grid.is_certain:
        return grid is not None
    n = len(grid.rows)
    try:
        matrix = _values(table, grid)
    except FileFormatError:  # the reader that is chosen will name the fault
        return n > 3 and request.weights is True
    names = grid.labels or re.findall(r"\w+", table.above(grid.rows[0]).decode("latin-1"))  # or a comment's
    ends = named_ends(names) if len(names) == n and names[0] != "V1" else None
    if ends is not None and _are_numbered(matrix[:, ends]):
        return False
    if n == 2 and request.poses_model and (grid.labels or grid.is_counted):
        return True
    verdict = _judge(matrix, request, prefers_list)
    if verdict is False and n == 3 and not (prefers_list or grid.is_counted or grid.labels):
        request.note("these 3 rows are read as a list of pairs; format='matrix' reads them as a matrix")
    if grid.is_counted and table.widths[grid.rows[0] - 1] == 1:
        return verdict is not False or request.poses_model
    if verdict is None and prefers_list:
        return False
    if verdict is None:
        listed = listed if not grid.is_counted else "biqmac" if request.problem == "qubo" else "rudy"
        raise table.error(
            grid.rows[0],
            f"these {n} rows could be a {n} by {n} matrix or a list of pairs; "
            f"pass format='matrix' or format={listed!r}",
        )
    return verdict


def _are_numbered(ends: np.ndarray) -> bool:
    return bool(((ends >= 0) & (ends == np.floor(ends))).all())


def _judge(matrix: np.ndarray, request: Request, prefers_list: bool) -> bool | None:
    """Whether a square table is a matrix, or None if either reading makes sense."""
    n, is_model = len(matrix), request.poses_model
    symmetric, hollow = bool((matrix == matrix.T).all()), not matrix.diagonal().any()
    if (
        n <= 2 and is_model
    ):  # as a list it would have no coefficients, which is the likelier slip for 1 2 / 2 3
        return not (n == 2 and _are_numbered(matrix - 1))
    if n <= 2:
        return None if n == 2 and symmetric and hollow and matrix[0, 1] not in (0, 1) else False
    triangular = not np.tril(matrix, -1).any() or not np.triu(matrix, 1).any()
    ends = matrix[:, :2]
    whole, numbered = _are_numbered(np.abs(ends)), _are_numbered(ends)
    pairs = {frozenset(pair) for pair in ends.tolist()}
    is_clean_list = numbered and len(pairs) == n and (is_model or all(len(pair) == 2 for pair in pairs))
    is_binary = bool(((matrix == 0) | (matrix == 1)).all())
    if request.weights is not True and n > 3 and numbered and not triangular:
        return not is_clean_list and (symmetric or hollow or is_binary)
    if n > 3:
        return (
            None
            if is_clean_list
            and n <= _MAX_DOUBTFUL
            and not (triangular or (symmetric and (hollow or is_model)))
            else True
        )
    if not isinstance(request.weights, bool) or (prefers_list and numbered):
        return False
    if is_model:
        return (
            True if not numbered else None if symmetric or triangular or len(np.unique(ends)) == 6 else False
        )
    if hollow and (symmetric or triangular):
        return True
    return (
        None if not is_clean_list and (symmetric or triangular or hollow or is_binary or not whole) else False
    )
