"""What stands above the rows of an edge list: titles, a header, or a first row that only looks like one."""

import itertools
import re

import numpy as np

from dwave_persist._files import (
    WEIGHT_NAMES,
    FileFormatError,
    Table,
    named_ends,
    plain_name,
    quote,
    split_cells,
)
from dwave_persist._readers.column_sample import is_id_name, is_number
from dwave_persist._readers.options import Request

__all__ = ["Row", "commented_header", "header_above_numbers", "not_numbered", "take_header"]

Row = tuple[int, list[str]]  # a line and its cells

_MAX_TITLES = 5
_MISSING = ("", "na", "nan", "null", "none", "inf")


def not_numbered(table: Table, line: int, width: int = 2) -> FileFormatError:
    """Names are only suggested for a line that would then be an edge like the others, of ``width`` cells."""
    cells = table.cells(line)
    advice = ["if this is a title, start it with #"] * (not all(map(is_number, cells)))
    if len(cells) >= width and all(cells[:2]):
        if not advice and len(cells) <= 3:
            advice = ["if these numbers are meant as names, pass text_labels=True"]
        elif advice and (len(cells) == width or table.delimiter != " "):
            advice.insert(0, "if vertices have names, pass text_labels=True")
    found = f"expected two whole vertex numbers, found {quote(table.line(line))}"
    return table.error(line, "; ".join([found, ", and ".join(advice)]).removesuffix("; "))


def _wants_names(request: Request) -> bool:
    return any(isinstance(column, str) for column in [request.weights, *(request.ends or ())])


def commented_header(table: Table, line: int, width: int, request: Request) -> list[str]:
    """The names in a comment directly above, if they say more than that the ends come first."""
    text = table.above(line).decode(errors="replace").strip()
    if not text.startswith(("#", "%")):
        return []
    names = split_cells(text.lstrip("#% "), table.delimiter)
    ends = named_ends(names)
    is_telling = ends is not None and ends[1] == ends[0] + 1 and (ends[0] > 0 or width > 3)
    return (
        names
        if len(names) == width and (is_telling or names[0] in ("", "id") or _wants_names(request))
        else []
    )


def header_above_numbers(table: Table, titles: np.ndarray, line: int, request: Request) -> list[str]:
    """The column names among the lines above ``line``, the first that starts with two numbers."""
    width = len(table.cells(line))
    rows = [(title, table.cells(title, width)) for title in titles.tolist()]
    rows = [row for row in rows if row[1]]
    at = next((i for i, (_, cells) in enumerate(rows) if len(cells) >= width - 1 and named_ends(cells)), None)
    for i, (title, cells) in enumerate(rows):
        # A title may hold a number, but then it must not look like an edge with a slip in it.
        numbers = list(map(is_number, cells))
        like_edge = sum(numbers) >= width or (len(cells) <= width and any(numbers[:2]))
        like_edge |= len(cells) == width > 2 and any(numbers[2:])
        below_header = at is not None and i > at and (len(cells) > 1 or table.delimiter != " ")
        if below_header and not re.search(r"\w", "".join(cells)):  # a rule, as in Markdown
            continue
        if (
            request.header is False
            or below_header
            or (like_edge and (not request.header or len(rows) > 1 < width == len(cells)))
        ):
            raise not_numbered(table, title, width)
    alike = [title for title, cells in rows if len(cells) == width]
    if at is None and len(alike) > 1 and (request.header is None or table.delimiter != " "):
        raise not_numbered(table, alike[0], width)  # only one of them can be the header
    if at is None and rows:
        last = rows[-1][1]
        could_be_prose = table.delimiter == " " and width <= 3 and not _wants_names(request)
        is_header = len(last) == width and (
            not could_be_prose or plain_name(last[0]) in ("id", "edgeid", "index")
        )
        if (
            is_header
            or (request.header and len(last) >= width)
            or (len(last) > width and table.delimiter != " " and _wants_names(request))
        ):
            at = len(rows) - 1
    for i, (title, cells) in enumerate(rows[:_MAX_TITLES]):
        if i != at or not named_ends(cells):
            request.note(f"{quote(table.line(title))} is taken as a {'header' if i == at else 'title'}")
    return rows[at][1] if at is not None else [] if rows else commented_header(table, line, width, request)


def take_header(table: Table, rows: list[Row], delimiter: str, request: Request) -> list[str]:
    """Removes the titles and the header from the rows of a list of names, and returns the header's cells."""
    if request.header is not False:
        headers = (i for i in range(min(len(rows), _MAX_TITLES)) if _is_header_below_titles(rows, i))
        wide = (i for i, (_, cells) in enumerate(rows[:_MAX_TITLES]) if len(cells) > 1)
        titles = next(itertools.chain(headers, wide), 0) or int(
            delimiter == " " and _stands_apart(table, rows)
        )
        for line, _ in rows[:titles]:
            request.note(f"{quote(table.line(line))} is taken as a title")
        del rows[:titles]
    if not _starts_with_header(table, rows, delimiter, request):
        return commented_header(table, rows[0][0], len(rows[0][1]), request)
    line, names = rows.pop(0)
    if rows and all(re.fullmatch(r":?(-{3,})?:?", cell) for cell in rows[0][1]):  # a rule, as in Markdown
        del rows[0]
    if not named_ends(names):
        request.note(f"{quote(table.line(line))} is taken as a header")
    elif len(names[0]) > 2:  # files that were joined repeat it
        rows[:] = [row for row in rows if row[1] != names]
    return names


def _recurs(names: list[str], rows: list[Row]) -> bool:
    wanted = set(names)
    return any(not wanted.isdisjoint(cells[:2]) for _, cells in rows)


def _stands_apart(table: Table, rows: list[Row]) -> bool:
    """Whether the first row is words that never recur, with the only blank line below it."""
    if (
        len(rows) < 3
        or named_ends(rows[0][1])
        or any(len(word) < 2 or not word.isalpha() for word in rows[0][1])
    ):
        return False
    gaps = [not table.above(line).strip() for line, _ in rows[1:50]]
    return gaps[0] and not any(gaps[1:]) and not _recurs(rows[0][1], rows[1:])


def _is_header_below_titles(rows: list[Row], at: int) -> bool:
    """Vertices may be called start and end too, and the rows above them are then edges."""
    names = rows[at][1]
    if not named_ends(names) or any(map(is_number, names)):
        return False
    alike = [cells for _, cells in rows[:at] if len(cells) == len(names)]
    return not alike or (
        len(names[0]) > 1 and len(alike) == 1 and not _recurs([*alike[0], *names], rows[at + 1 :])
    )


def _starts_with_header(table: Table, rows: list[Row], delimiter: str, request: Request) -> bool:
    if request.header is not None:
        return request.header
    (line, first), rest = rows[0], rows[1:]
    if _wants_names(request):
        return not commented_header(table, line, len(first), request)
    second = rest[0][1] if rest else []
    above_numbers = [
        name
        for name, cell in zip(first[2:], second[2:], strict=False)
        if is_number(cell) and not is_number(name)
    ]
    above_numbers = [name for name in above_numbers if plain_name(name) not in _MISSING]
    is_named = named_ends(first) is not None
    if above_numbers and (is_named or any(plain_name(name) in WEIGHT_NAMES for name in above_numbers)):
        return True
    if len(first) > 2 and is_id_name(first[0]) and second and (not first[0] or is_number(second[0])):
        return True
    if any(map(is_number, first[2:])):
        return False
    if _recurs(first[:2], rest):
        if (
            is_named
            and len(first[0]) > 2
            and not _recurs(first[:2], [row for row in rest if row[1] != first])
        ):
            return True
        is_unclear = bool(above_numbers) or (is_named and len(first[0]) > 2)
    elif is_named or above_numbers:
        return True
    else:
        shares = any(cells[2:3] == first[2:3] for _, cells in rest) if len(first) > 2 else False
        # Between blanks a header is rare, unless its words differ in kind from names such as a and n1.
        codes = [len(cell) == 1 or cell[-1].isdigit() for _, cells in rows[:50] for cell in cells[:2] if cell]
        differs = len(rest) > 1 and not any(codes[:2]) and all(codes[2:])
        is_unclear = (delimiter != " " or differs) and len(first) > 1 and bool(rest) and not shares
        if rest and not is_unclear and not any(map(is_number, first)):
            request.note(f"{quote(table.line(line))} is taken as an edge; header=True takes it as a header")
    if is_unclear:
        raise table.error(
            line, f"{quote(table.line(line))} could be a header or an edge; pass header=True or header=False"
        )
    return False
