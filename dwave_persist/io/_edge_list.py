"""Formats with one pair on each line and no counts: SNAP and CSV edge lists, and dimod's COO."""

import math
import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dwave_persist.io._listing import Listing, Options
from dwave_persist.io._source import quote
from dwave_persist.io._table import Table, split_cells

__all__ = ["declared_vartype", "read_coo", "read_edge_list", "without_attribute_dicts"]

_VARTYPE = re.compile(rb'(?im)^[ \t"]*#.*?vartype[ \t]*[:=][ \t]*(?:vartype\.)?(\w+)')
_OFFSET = re.compile(rb"(?im)^#[ \t]*offset[ \t]*=[ \t]*(\S+)")
_ATTRIBUTES = re.compile(rb"(?m)\{(?:'.*)?\}[ \t]*$")
_WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([^,)}]+)")
_FIRST_END = re.compile(r"(source|src|from|start|tail)(node|vertex)?(id)?|(node|vertex|id|v)(1|a)|u|i|row")
_SECOND_END = re.compile(
    r"(target|dst|dest|destination|to|end|head)(node|vertex)?(id)?|(node|vertex|id|v)(2|b)|v|j|col"
)
_WEIGHT_NAMES = ("weight", "weights", "edgeweight", "w", "value", "bias", "coupling", "cost", "capacity")
_EXACT_INTEGERS = 2.0**53


class _Columns(NamedTuple):
    first: int
    second: int
    weight: int | None

    @property
    def needed(self) -> int:
        return max(self.first, self.second, self.weight or 0) + 1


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
    offset = 0.0 if found is None else _to_float(found[1].decode("latin-1"))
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
    is_pair = (table.tags[lines] == 0) & (table.widths[lines] >= 2)
    is_pair[is_pair] = ~np.isnan(table.column(lines[is_pair], 0) + table.column(lines[is_pair], 1))
    start = int(is_pair.argmax())
    if options.text_labels or not is_pair.any() or 2 * is_pair.sum() < len(lines) - min(start, 5):
        return _read_named(table, options)
    if options.header and start == 0:
        start = 1
    titles, lines = lines[:start], lines[start:]
    if not len(lines):
        raise table.source.error("the file holds no data below its header")
    width = int(table.widths[lines[0]])
    names = _header_above(table, titles, width, options)
    columns = _choose_columns(table, int(lines[0]), names, max(width, len(names)), options)
    ends = _read_ends(table, lines, columns, width, options)
    if np.abs(ends).max() >= _EXACT_INTEGERS:
        return _read_rows(table, [(i, table.cells(i)) for i in lines.tolist()], columns, long_numbers=True)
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
        is_number = [not math.isnan(_to_float(cell)) for cell in cells]
        like_edge = sum(is_number) >= width or (len(cells) <= width and any(is_number[:2]))
        if options.header is False or (options.header is None and like_edge):
            raise _not_numbered(table, line)
    for cells in rows:
        if len(cells) >= width and _named_ends(cells):
            return cells
    alike = [line for line, cells in zip(titles, rows, strict=True) if len(cells) == width]
    if len(alike) > 1 and options.header is None:  # only one of them can be the header
        raise _not_numbered(table, alike[0])
    could_be_prose = table.delimiter == " " and width <= 3 and not isinstance(options.weights, str)
    return rows[-1] if rows and (options.header or (len(rows[-1]) == width and not could_be_prose)) else []


def _read_ends(
    table: Table, lines: np.ndarray, columns: _Columns, width: int, options: Options
) -> np.ndarray:
    if table.tags[lines].any():
        raise _not_numbered(table, lines[table.tags[lines].argmax()])
    if options.weights is True and width <= 3:
        table.require(table.widths[lines] == width, lines, f"{width} columns, as on line {lines[0] + 1}")
    table.require(table.widths[lines] >= columns.needed, lines, f"at least {columns.needed} columns")
    table.check_decimal_marks(lines)
    ends = np.stack([table.column(lines, columns.first), table.column(lines, columns.second)])
    whole = (ends == np.floor(ends)).all(axis=0)
    if not whole.all():
        raise _not_numbered(table, lines[whole.argmin()])
    return ends


def _not_numbered(table: Table, line: int) -> Exception:
    return table.error(
        line,
        f"expected two whole vertex numbers, found {quote(table.line(line))}; if vertices have names, pass "
        "text_labels=True, and if this is a title, start it with #",
    )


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


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls by usual names for the two ends of an edge."""
    first, second = (
        [i for i, name in enumerate(names) if end.fullmatch(_plain(name))]
        for end in (_FIRST_END, _SECOND_END)
    )
    return (first[0], second[0]) if first and second else None


def _choose_columns(table: Table, line: int, names: list[str], width: int, options: Options) -> _Columns:
    first, second = _named_ends(names) or (0, 1)
    plain, weights = [_plain(name) for name in names], options.weights
    others = [i for i in range(width) if i not in (first, second) and (not names or any(plain[i : i + 1]))]
    if names and not plain[0] and first == 0:
        raise table.error(
            line, "the first column has no name; call the columns of the ends source and target"
        )
    if weights is False or (weights is True and not others):
        return _Columns(first, second, None)
    if weights is True:
        named = [i for i in others if names and plain[i] in _WEIGHT_NAMES]
        if named or (not names and width == 3):
            return _Columns(first, second, (named or others)[0])
        found = f"columns called {quote(', '.join(names))}" if names else f"{width} columns"
        raise table.error(
            line, f"there are {found}; say which holds the weights, as in weights=3, or pass weights=False"
        )
    if isinstance(weights, str) and _plain(weights) not in plain:
        raise table.error(line, f"no header above this line has a column called {quote(weights)}")
    column = plain.index(_plain(weights)) if isinstance(weights, str) else weights - 1
    if column in (first, second):
        raise table.error(line, f"column {column + 1} holds vertices, so it cannot hold the weights")
    return _Columns(first, second, column)


def _read_named(table: Table, options: Options) -> Listing:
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
        headers = [i for i, (_, cells) in enumerate(rows[:5]) if _named_ends(cells) and len(cells[0]) != 1]
        del rows[: (headers or [i for i, (_, cells) in enumerate(rows[:5]) if len(cells) > 1] or [0])[0]]
    if not rows:
        raise table.source.error("the file holds no data")
    names = rows.pop(0)[1] if _starts_with_header(table, rows, delimiter, options) else []
    if not rows:
        raise table.source.error("the file holds no data below its header")
    line, width = rows[0][0], len(rows[0][1])
    columns = _choose_columns(table, line, names, max(width, len(names)), options)
    if options.weights is True and not names:
        lines = np.array([i for i, _ in rows])
        table.require(
            np.array([len(cells) == width for _, cells in rows]),
            lines,
            f"{width} columns, as on line {line + 1}",
        )
    return _read_rows(table, rows, columns, long_numbers=False)


def _starts_with_header(
    table: Table, rows: list[tuple[int, list[str]]], delimiter: str, options: Options
) -> bool:
    if options.header is not None:
        return options.header
    line, first = rows[0]
    ends = set(first[:2])
    if not any(ends.intersection(cells[:2]) for _, cells in rows[1:]):
        if _named_ends(first):
            return True
        if len(first) == 2 and delimiter != " " and len(rows) > 1:
            cause = (
                f"{quote(table.line(line))} could be a header or an edge; pass header=True or header=False"
            )
            raise table.error(line, cause)
    is_word = [math.isnan(_to_float(cells[2])) for _, cells in rows[:2] if len(cells) > 2]
    return is_word == [True, False]


def _read_rows(
    table: Table, rows: list[tuple[int, list[str]]], columns: _Columns, long_numbers: bool
) -> Listing:
    position: dict[Hashable, int] = {}
    ends = []
    for line, cells in rows:
        if len(cells) < columns.needed or not (cells[columns.first] and cells[columns.second]):
            expected = "two vertices" if columns.weight is None else "two vertices and a weight"
            raise table.error(line, f"expected {expected}, found {quote(table.line(line))}")
        for cell in (cells[columns.first], cells[columns.second]):
            if long_numbers and not re.fullmatch(r"[+-]?[0-9]+", cell):
                raise _not_numbered(table, line)
            ends.append(position.setdefault(int(cell) if long_numbers else cell, len(position)))
    row, col = np.array(ends, np.int64).reshape(-1, 2).T
    lines = np.array([line for line, _ in rows])
    weights = (
        None if columns.weight is None else table.numbers([cells[columns.weight] for _, cells in rows], lines)
    )
    return Listing(table.source, list(position), row, col, weights, lines)


def _to_float(cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) and "_" not in cell else math.nan
