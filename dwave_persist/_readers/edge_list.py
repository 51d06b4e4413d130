"""Formats with one pair on each line and no counts: SNAP and CSV edge lists, and dimod's COO."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from dwave_persist._files import Table, quote
from dwave_persist._readers.columns import Columns, choose_columns, named_ends, not_numbered, to_float
from dwave_persist._readers.listing import Listing, Options
from dwave_persist._readers.named_list import read_named, read_rows

__all__ = ["declared_vartype", "read_coo", "read_edge_list", "without_attribute_dicts"]

_VARTYPE = re.compile(rb'(?im)^[ \t"]*#.*?vartype[ \t]*[:=][ \t]*(?:vartype\.)?(\w+)')
_OFFSET = re.compile(rb"(?im)^#[ \t]*offset[ \t]*=[ \t]*(\S+)")
_ATTRIBUTES = re.compile(rb"(?m)\{(?:'.*)?\}[ \t]*$")
_WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([^,)}]+)")
_EXACT_INTEGERS = 2.0**53


def without_attribute_dicts(text: bytes) -> bytes:
    """NetworkX ends each line with ``{}`` or ``{'weight': 2}``; this leaves the weight alone, if any."""
    if b"}" not in text or _ATTRIBUTES.search(text, max(len(text) - 4096, 0)) is None:
        return text
    if _WEIGHT_ATTRIBUTE.search(text) is None:
        return _ATTRIBUTES.sub(b"", text)
    return _ATTRIBUTES.sub(lambda found: (_WEIGHT_ATTRIBUTE.findall(found[0]) or [b"1"])[0], text)


def declared_vartype(table: Table) -> str | None:
    found = _VARTYPE.search(table.text, 0, 1 << 12)
    return None if found is None else found[1].decode().upper()


def read_coo(table: Table, options: Options) -> Listing:
    vartype = declared_vartype(table)
    if vartype not in (None, "SPIN", "BINARY"):
        raise table.source.error(f"the vartype is {quote(vartype)}, not SPIN or BINARY")
    found = _OFFSET.search(table.text, 0, 1 << 12)
    offset = 0.0 if found is None else to_float(found[1].decode("latin-1"))
    if math.isnan(offset):
        raise table.source.error("the offset is not a finite number")
    if vartype is not None and not len(table.filled):
        nothing = np.zeros(0, np.int64)
        listing = Listing(table.source, [], nothing, nothing, np.zeros(0))
    else:
        listing = read_edge_list(table, options)
    problem = {"SPIN": "ising", "BINARY": "qubo", None: None}[vartype]
    return replace(listing, repeats="sum", offset=offset, problem=problem)


def read_edge_list(table: Table, options: Options) -> Listing:
    lines = table.filled
    if not len(lines):
        raise table.source.error("the file holds no data")
    is_pair = (table.tags[lines] == 0) & table.has_pair(lines)
    start = int(is_pair.argmax())
    if options.text_labels or not is_pair.any() or 2 * is_pair.sum() < len(lines) - min(start, 5):
        return read_named(table, options)
    cells = table.line(lines[start]).split("\t")
    if table.delimiter == " " and len(cells) > 3 and all(cells[:2]):
        # Further columns may be empty or hold blanks, which would shift the ones after them.
        return read_edge_list(Table(table.source, table.text, "\t"), options)
    if options.header and start == 0:
        start = 1
    titles, lines = lines[:start], lines[start:]
    if not len(lines):
        raise table.source.error("the file holds no data below its header")
    width = int(table.widths[lines[0]])
    names = _header_above(table, titles, width, options)
    columns = choose_columns(table, int(lines[0]), names, max(width, len(names)), options)
    ends = _read_ends(table, lines, columns, width, options)
    if np.abs(ends).max() >= _EXACT_INTEGERS:
        return read_rows(table, [(i, table.cells(i)) for i in lines.tolist()], columns, long_numbers=True)
    values = None if columns.weight is None else table.column(lines, columns.weight)
    if values is not None and np.isnan(values).any():
        hint = "; pass weights=False if this column holds no weights" if np.isnan(values).all() else ""
        raise table.not_a_number(lines[np.isnan(values).argmax()], columns.weight or 0, hint)
    labels, positions = _number_vertices(ends.astype(np.int64))
    return Listing(table.source, labels, positions[0], positions[1], values, lines)


def _header_above(table: Table, titles: np.ndarray, width: int, options: Options) -> list[str]:
    """The column names among the lines above the first pair of numbers, if there are any."""
    rows = [table.cells(line) for line in titles]
    for line, cells in zip(titles, rows, strict=True):
        # A title may hold a number, but then it must not look like an edge with a slip in it.
        is_number = [not math.isnan(to_float(cell)) for cell in cells]
        like_edge = sum(is_number) >= width or (len(cells) <= width and any(is_number[:2]))
        if options.header is False or (options.header is None and like_edge):
            raise not_numbered(table, line)
    for cells in rows:
        if len(cells) >= width and named_ends(cells):
            return cells
    alike = [line for line, cells in zip(titles, rows, strict=True) if len(cells) == width]
    if len(alike) > 1 and options.header is None:  # only one of them can be the header
        raise not_numbered(table, alike[0])
    could_be_prose = table.delimiter == " " and width <= 3 and not isinstance(options.weights, str)
    return rows[-1] if rows and (options.header or (len(rows[-1]) == width and not could_be_prose)) else []


def _read_ends(table: Table, lines: np.ndarray, columns: Columns, width: int, options: Options) -> np.ndarray:
    if table.tags[lines].any():
        raise not_numbered(table, lines[table.tags[lines].argmax()])
    table.require(table.widths[lines] >= columns.needed, lines, f"at least {columns.needed} columns")
    if options.weights is True and width <= 3:
        table.require(table.widths[lines] == width, lines, f"{width} columns, as on line {lines[0] + 1}")
    table.check_decimal_marks(lines)
    ends = np.stack([table.column(lines, columns.first), table.column(lines, columns.second)])
    whole = (ends == np.floor(ends)).all(axis=0)
    if not whole.all():
        raise not_numbered(table, lines[whole.argmin()])
    return ends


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
