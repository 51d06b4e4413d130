"""Edge lists whose vertices do not fit a float: names, and very long numbers."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from dwave_persist._files import Table, named_ends, quote, split_cells
from dwave_persist._readers.columns import SAMPLE_ROWS, Columns, choose_columns
from dwave_persist._readers.listing import Listing, as_numbers, line_finder
from dwave_persist._readers.options import Request
from dwave_persist._readers.titles import Row, not_numbered, take_header

__all__ = ["read_named", "read_rows"]


def read_named(table: Table, request: Request) -> Listing:
    """Vertices with names. These take a Python loop, as each name has to be looked up."""
    by_tabs = table.delimiter == " " and not request.delimiter and "\t" in table.line(len(table.widths) - 1)
    delimiter = "\t" if by_tabs else table.delimiter
    lines = _decoded(table, delimiter)
    rows = [(i, cells) for i, line in enumerate(lines) if (cells := split_cells(line, delimiter))]
    if len(table.filled) < len(lines):
        rows = _without_comments(table, rows, delimiter, request)
    if not rows:
        raise table.source.error("the file holds no data")
    names = take_header(table, rows, delimiter, request)
    if not rows:
        raise table.source.error("the file holds no data below its header")
    if len(names) > 2 and re.search(rb"[#%]|//", table.text):
        rows = [(i, split_cells(lines[i], delimiter, len(names))) for i, _ in rows]
    line, width = rows[0][0], len(rows[0][1])
    if request.weights is True and not names:
        _require(
            table,
            rows,
            [len(cells) == width for _, cells in rows],
            f"{width} columns, as on line {table.number(line)}",
        )
    columns = choose_columns(table, line, names, [cells for _, cells in rows[:SAMPLE_ROWS]], request)
    if names and (request.weights is True or delimiter != " "):
        expected = f"{columns.width} columns, with quotes around a name that holds the delimiter"
        _require(table, rows, [len(cells) <= columns.width for _, cells in rows], expected)
    listing = read_rows(table, rows, columns, long_numbers=False)
    if columns[:2] in [(0, 1), named_ends(names)] or request.text_labels:
        return listing
    return replace(listing, labels=as_numbers(list(map(str, listing.labels))))


def _require(table: Table, rows: list[Row], good: list[bool], expected: str) -> None:
    if not all(good):
        table.require(np.array(good), np.array([line for line, _ in rows]), expected)


def _decoded(table: Table, delimiter: str) -> list[str]:
    lines = []
    for line, raw in enumerate(table.raw_lines()):
        try:
            lines.append(raw.decode())
        except UnicodeDecodeError:
            raise table.error(
                line, "the text is not UTF-8; name its encoding, as in encoding='cp1252'"
            ) from None
    if b'"' in table.text:
        unclosed = re.compile(rf'(?:^|{re.escape(delimiter)}) *"[^"]*$')
        for line, text in enumerate(lines):
            if text.count('"') % 2 and unclosed.search(text) and not re.search(r"(?:^|\s)[#%]", text):
                raise table.error(line, "a quote is not closed on this line, and a cell cannot span two")
    return lines if table.text.isascii() else [unicodedata.normalize("NFC", line) for line in lines]


def _without_comments(table: Table, rows: list[Row], delimiter: str, request: Request) -> list[Row]:
    """Decides for each line like ``#ai,ml`` whether it is a comment or an edge."""
    if request.comments is False:
        return rows
    filled = set(table.filled.tolist())
    plain = [row for row in rows if row[0] in filled]
    if request.comments:
        return plain
    widths = Counter(len(cells) for _, cells in (plain or rows)[::-1])
    width = max(widths, key=widths.__getitem__, default=0)
    top = next((line for line, cells in plain if len(cells) == width), len(table.widths))
    unclear = [(line, cells) for line, cells in rows if line not in filled and len(cells) == width]
    known = {cell for _, cells in plain for cell in cells[:2]}
    known.update(cell for _, cells in unclear for cell in cells[1:2] if cell.startswith(("#", "%", "//")))
    is_all_names = (
        any(cells[1:2] and cells[1].startswith(("#", "%")) for _, cells in unclear) and len(plain) <= 1
    )
    for line, cells in unclear:
        bare = [cells[0].lstrip("#%/ "), *cells[1:]]
        if cells[0] in known or is_all_names or (table.line(line).startswith('"') and line > top):
            filled.add(line)
        elif bare[0] in known:
            request.note("lines that start with a comment mark and a vertex's name are taken as comments")
        elif not named_ends(bare) and (not known.isdisjoint(cells[1:2]) or (delimiter != " " and line > top)):
            cause = f"{quote(table.line(line))} could be a comment or an edge"
            raise table.error(line, f"{cause}; pass comments=True or comments=False")
    return [row for row in rows if row[0] in filled]


def read_rows(table: Table, rows: list[Row], columns: Columns, long_numbers: bool) -> Listing:
    position: dict[Hashable, int] = {}
    ends, needed, (first, second, weight, _) = [], columns.needed, columns
    for line, cells in rows:
        if len(cells) < needed or not (cells[first] and cells[second]):
            expected = "two vertices" if weight is None else "two vertices and a weight"
            raise table.error(line, f"expected {expected}, found {quote(table.line(line))}")
        for cell in (cells[first], cells[second]):
            if long_numbers and not re.fullmatch(r"[+-]?[0-9]+", cell):
                raise not_numbered(table, line)
            ends.append(position.setdefault(int(cell) if long_numbers else cell, len(position)))
    row, col = np.array(ends, np.int64).reshape(-1, 2).T
    lines = np.array([line for line, _ in rows])
    weights = None if weight is None else table.numbers([cells[weight] for _, cells in rows], lines)
    return Listing(table.source, list(position), row, col, weights, line_finder(table, lines))
