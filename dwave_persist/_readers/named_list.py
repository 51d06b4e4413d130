"""Edge lists whose vertices do not fit a float: names, and very long numbers."""

import math
import re
import unicodedata
from collections.abc import Hashable

import numpy as np

from dwave_persist._files import Table, quote, split_cells
from dwave_persist._readers.columns import Columns, choose_columns, named_ends, not_numbered, to_float
from dwave_persist._readers.listing import Listing, Options

__all__ = ["read_named", "read_rows"]


def read_named(table: Table, options: Options) -> Listing:
    """Vertices with names. These take a Python loop, as each name has to be looked up."""
    try:
        text = unicodedata.normalize("NFC", table.text.decode())
    except UnicodeDecodeError as error:
        line = table.text.count(b"\n", 0, error.start)
        raise table.error(line, "the text is not UTF-8; name its encoding, as in encoding='cp1252'") from None
    delimiter = "\t" if table.delimiter == " " and "\t" in table.line(table.filled[-1]) else table.delimiter
    rows = [(i, cells) for i, line in enumerate(text.split("\n")) if (cells := split_cells(line, delimiter))]
    if options.header is not False:
        # Titles are what stands above a recognised header, or else the first lines of a single cell.
        headers = [i for i, (_, cells) in enumerate(rows[:5]) if named_ends(cells) and len(cells[0]) != 1]
        del rows[: (headers or [i for i, (_, cells) in enumerate(rows[:5]) if len(cells) > 1] or [0])[0]]
    if not rows:
        raise table.source.error("the file holds no data")
    names = rows.pop(0)[1] if _starts_with_header(table, rows, delimiter, options) else []
    if not rows:
        raise table.source.error("the file holds no data below its header")
    line, width = rows[0][0], len(rows[0][1])
    columns = choose_columns(table, line, names, max(width, len(names)), options)
    if options.weights is True and not names:
        lines = np.array([i for i, _ in rows])
        table.require(
            np.array([len(cells) == width for _, cells in rows]),
            lines,
            f"{width} columns, as on line {line + 1}",
        )
    return read_rows(table, rows, columns, long_numbers=False)


def _starts_with_header(
    table: Table, rows: list[tuple[int, list[str]]], delimiter: str, options: Options
) -> bool:
    if options.header is not None:
        return options.header
    line, first = rows[0]
    ends = set(first[:2])
    if not any(ends.intersection(cells[:2]) for _, cells in rows[1:]):
        if named_ends(first):
            return True
        if len(first) == 2 and delimiter != " " and len(rows) > 1:
            cause = (
                f"{quote(table.line(line))} could be a header or an edge; pass header=True or header=False"
            )
            raise table.error(line, cause)
    is_word = [math.isnan(to_float(cells[2])) for _, cells in rows[:2] if len(cells) > 2]
    return is_word == [True, False]


def read_rows(
    table: Table, rows: list[tuple[int, list[str]]], columns: Columns, long_numbers: bool
) -> Listing:
    position: dict[Hashable, int] = {}
    ends = []
    for line, cells in rows:
        if len(cells) < columns.needed or not (cells[columns.first] and cells[columns.second]):
            expected = "two vertices" if columns.weight is None else "two vertices and a weight"
            raise table.error(line, f"expected {expected}, found {quote(table.line(line))}")
        for cell in (cells[columns.first], cells[columns.second]):
            if long_numbers and not re.fullmatch(r"[+-]?[0-9]+", cell):
                raise not_numbered(table, line)
            ends.append(position.setdefault(int(cell) if long_numbers else cell, len(position)))
    row, col = np.array(ends, np.int64).reshape(-1, 2).T
    lines = np.array([line for line, _ in rows])
    weights = (
        None if columns.weight is None else table.numbers([cells[columns.weight] for _, cells in rows], lines)
    )
    return Listing(table.source, list(position), row, col, weights, lines)
