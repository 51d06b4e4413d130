"""Formats with one pair on each line and no counts: SNAP and CSV edge lists, and dimod's COO."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from dwave_persist._files import FileFormatError, Table, named_ends, quote, split_cells
from dwave_persist._readers.columns import SAMPLE_ROWS, Columns, choose_columns
from dwave_persist._readers.listing import Listing, line_finder
from dwave_persist._readers.named_list import read_named, read_rows
from dwave_persist._readers.options import Request
from dwave_persist._readers.stated import stated_problem
from dwave_persist._readers.titles import header_above_numbers, not_numbered

__all__ = ["read_coo", "read_edge_list"]

_EXACT_INTEGERS = 2.0**53


def read_coo(table: Table, request: Request) -> Listing:
    problem = stated_problem(table)
    if problem is not None and not len(table.filled):
        nothing = np.zeros(0, np.int64)
        listing = Listing(table.source, [], nothing, nothing, np.zeros(0))
    else:
        listing = read_edge_list(table, request)
    return replace(listing, repeats="sum", problem=problem)


def read_edge_list(table: Table, request: Request) -> Listing:
    lines = table.filled
    if not len(table.widths):
        raise table.source.error("the file holds no data")
    is_pair = (table.tags[lines] == 0) & table.has_pair(lines)
    start = int(is_pair.argmax()) if is_pair.any() else 0
    has_names = request.text_labels or (request.comments is False and len(lines) < len(table.widths))
    if has_names or not is_pair.any() or 2 * is_pair.sum() < len(lines) - min(start, 5):
        return read_named(table, request)
    if table.delimiter == " " and not request.delimiter and _needs_tabs(table, lines, start):
        return read_edge_list(Table(table.source, table.text, "\t"), request)
    if request.header and start == 0:
        start = 1
    titles, lines = lines[:start], lines[start:]
    if not len(lines):
        raise table.source.error("the file holds no data below its header")
    names = header_above_numbers(table, titles, lines[0], request)
    sample = [
        table.cells(line, len(names)) or [""]
        for line in lines[: SAMPLE_ROWS if table.widths[lines[0]] > 2 else 1]
    ]
    columns = choose_columns(table, int(lines[0]), names, sample, request)
    _check_widths(table, lines, columns, bool(names), request)
    ends = np.stack([table.column(lines, columns.first), table.column(lines, columns.second)])
    whole = (ends == np.floor(ends)).all(axis=0)
    if not whole.all():
        if columns[:2] != (0, 1) and 2 * np.isnan(ends).any(axis=0).sum() > len(lines):
            return read_named(table, request)
        raise not_numbered(table, lines[whole.argmin()], columns.needed)
    if len(table.widths) - lines[0] > len(lines):
        skipped = np.setdiff1d(np.arange(lines[0], len(table.widths)), lines)
        request.note(f"lines like {quote(table.line(skipped[0]))} are taken as comments")
    if max(-(low := ends.min()), ends.max()) >= _EXACT_INTEGERS:
        return read_rows(table, [(i, table.cells(i)) for i in lines.tolist()], columns, long_numbers=True)
    if low < 0:
        request.note("some vertices have negative numbers; if this is a matrix, it is not square")
    values = _read_weights(table, lines, columns, request)
    labels, positions = _number_vertices(ends.astype(np.int64))
    return Listing(table.source, labels, positions[0], positions[1], values, line_finder(table, lines))


def _needs_tabs(table: Table, lines: np.ndarray, start: int) -> bool:
    """Whether cells may be empty or hold blanks, which would shift the ones after them."""
    cells = table.line(lines[start]).split("\t")
    if len(cells) > 3 and all(cells[:2]):
        return True
    header = table.raw(lines[start - 1]).decode(errors="replace") if start else ""
    if len(cells) < 2 or header.count("\t") != len(cells) - 1 or not all(cells):
        return False
    return header.startswith("\t") or named_ends(split_cells(header, "\t")) is not None


def _check_widths(
    table: Table, lines: np.ndarray, columns: Columns, has_header: bool, request: Request
) -> None:
    widths = table.widths[lines]
    if table.tags[lines].any():
        raise not_numbered(table, lines[table.tags[lines].argmax()], widths[0])
    table.require(widths >= columns.needed, lines, f"at least {columns.needed} columns")
    if request.weights is True and not (has_header and (columns.width > 3 or columns.weight is None)):
        table.require(widths == widths[0], lines, f"{widths[0]} columns, as on line {table.number(lines[0])}")
    elif has_header and request.weights is not False:
        table.require(widths <= columns.width, lines, f"no more than {columns.width} columns")


def _read_weights(table: Table, lines: np.ndarray, columns: Columns, request: Request) -> np.ndarray | None:
    values = None if columns.weight is None else table.column(lines, columns.weight)
    if values is not None and np.isnan(values).any():
        is_words = np.isnan(values).all() and not request.poses_model
        hint = "; pass weights=False if this column holds no weights" * bool(is_words)
        raise table.not_a_number(lines[np.isnan(values).argmax()], columns.weight or 0, hint)
    try:
        table.check_decimal_marks(lines)
    except FileFormatError:  # the columns that are not used may write their numbers in any way
        rows = [table.cells(line) for line in lines.tolist()]
        for column in (column for column in columns[:3] if column is not None):
            table.numbers([(cells[column : column + 1] or [""])[0] for cells in rows], lines)
    return values


def _number_vertices(ids: np.ndarray) -> tuple[Sequence[Hashable], np.ndarray]:
    """The distinct ids in ascending order, and where each id is among them."""
    low, high = int(ids.min()), int(ids.max())
    if high - low > 4 * ids.size:
        labels, positions = np.unique(ids, return_inverse=True)
        return labels.tolist(), positions.reshape(ids.shape)
    ids -= low
    present = np.zeros(high - low + 1, bool)
    present[ids] = True
    if present.all():
        return range(low, high + 1), ids
    return (np.flatnonzero(present) + low).tolist(), (np.cumsum(present) - 1)[ids]
