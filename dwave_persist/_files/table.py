"""A text file as lines of numbers, and the checks that every text format needs."""

import csv
import re
from functools import cached_property

import numpy as np

from dwave_persist._files.source import FileFormatError, Source, quote
from dwave_persist._native.text import COMMA, POINT, UNCLEAR_COMMA, WORD, tokenize

__all__ = ["Table", "split_cells"]

_SAMPLE_BYTES = 1 << 16
_NOT_DATA = re.compile(rb'\s*"?(#|%|//|[cC]\s|$)')


class Table:
    """The tokens of a text. Lines are counted from 0 here, and from 1 in messages.

    Attributes:
        widths: The number of cells on each line, apart from its tag.
        tags: The letter that a line starts with, as in DIMACS, or 0.
        filled: The lines that are neither blank nor comments.
    """

    def __init__(self, source: Source, text: bytes, delimiter: str | None = None) -> None:
        self.source, self.text = source, text
        self.delimiter = delimiter or _find_delimiter(text)
        self.values, self.widths, self.tags, self._flags = tokenize(text, self.delimiter)
        self.starts = np.cumsum(self.widths) - self.widths
        self.filled = np.flatnonzero((self.widths > 0) | (self.tags > 0))

    def error(self, line: int, cause: str) -> FileFormatError:
        return self.source.error(cause, int(line) + 1)

    def line(self, line: int) -> str:
        start, stop = self._line_ends[line : line + 2]
        return (
            self.text[start + 1 : stop]
            .decode(errors="replace")
            .strip(" " if self.delimiter == "\t" else None)
        )

    def cells(self, line: int) -> list[str]:
        return split_cells(self.line(line), self.delimiter)

    @cached_property
    def _line_ends(self) -> np.ndarray:
        return np.r_[-1, np.flatnonzero(np.frombuffer(self.text, np.uint8) == ord("\n")), len(self.text)]

    def tagged(self, letters: str) -> np.ndarray:
        return np.flatnonzero(np.isin(self.tags, list(letters.encode())))

    @cached_property
    def body(self) -> np.ndarray:
        """The filled lines from the first that holds numbers only. Those above it are titles."""
        numeric = (self.tags[self.filled] == 0) & (self._flags[self.filled] & WORD == 0)
        return self.filled[numeric.argmax() :] if numeric.any() else self.filled[:0]

    def row(self, line: int) -> np.ndarray:
        return self.values[self.starts[line] :][: self.widths[line]]

    def column(self, lines: np.ndarray, index: int) -> np.ndarray:
        """A cell of each line. The lines must ascend and be wide enough."""
        if len(lines) > 1 and lines[-1] - lines[0] == len(lines) - 1:
            widths = self.widths[lines[0] : lines[-1] + 1]
            if widths.min() == widths.max():  # the usual case needs no copy
                return self.values[self.starts[lines[0]] + index :: widths[0]][: len(lines)]
        return self.values[self.starts[lines] + index]

    def has_pair(self, lines: np.ndarray) -> np.ndarray:
        """Whether each line's first two cells, after any tag, are numbers."""
        found = self.widths[lines] >= 2
        wide = lines[found]
        found[found] = ~(np.isnan(self.column(wide, 0)) | np.isnan(self.column(wide, 1)))
        return found

    def require(self, good: np.ndarray, lines: np.ndarray, expected: str) -> None:
        """Reports the first of the lines that is not good."""
        if not good.all():
            line = lines[good.argmin()]
            raise self.error(line, f"expected {expected}, found {quote(self.line(line))}")

    def require_numbers(self, lines: np.ndarray, expected: str, widths: tuple[int, ...] = ()) -> int:
        """Checks that the lines hold numbers only, and all as many: one of ``widths``, if any are given.

        Returns:
            The first line's width, or the first of ``widths`` if there is no line.
        """
        width = int(self.widths[lines[0]]) if len(lines) else (*widths, 0)[0]
        flags = self._flags[lines]
        if widths:
            self.require(self.widths[lines] == (width if width in widths else widths[0]), lines, expected)
        if (flags & WORD).any():
            line = lines[(flags & WORD).argmax()]
            raise self.not_a_number(line, int(np.isnan(self.row(line)).argmax()))
        self.check_decimal_marks(lines)
        return width

    def not_a_number(self, line: int, index: int, hint: str = "") -> FileFormatError:
        cells = self.cells(line)[bool(self.tags[line]) + index :]
        cell = quote(cells[0]) if cells and cells[0] else "an empty cell"
        return self.error(line, f"{cell} is not a finite number{hint}")

    def numbers(self, cells: list[str], lines: np.ndarray) -> np.ndarray:
        """The values of cells that were cut out as text, one from each of the lines."""
        tokens = tokenize("\n".join(f"0\0{cell}" for cell in cells).encode(), "\0")
        good = (tokens.widths == 2) & (tokens.flags & WORD == 0)
        if not good.all():
            raise self.error(lines[good.argmin()], f"{quote(cells[good.argmin()])} is not a finite number")
        self.check_decimal_marks(lines, tokens.flags)
        return tokens.values[1::2]

    def check_decimal_marks(self, lines: np.ndarray, flags: np.ndarray | None = None) -> None:
        """A comma is a decimal mark if no number has a point, and one cannot be a group of thousands."""
        flags = self._flags[lines] if flags is None else flags
        seen = int(np.bitwise_or.reduce(flags))
        if seen & (COMMA | UNCLEAR_COMMA) and (seen & POINT or not seen & COMMA):
            expected = "numbers with a decimal point and no commas, as a comma here could mean two things"
            self.require(flags & (COMMA | UNCLEAR_COMMA) == 0, lines, expected)

    def sizes(self, line: int, values: np.ndarray, expected: str) -> list[int]:
        """The counts in a header."""
        self.require(
            np.array([((values >= 0) & (values == np.floor(values))).all()]), np.array([line]), expected
        )
        return [int(value) for value in values]

    def check_vertex_count(self, line: int, count: int, limit: int) -> None:
        if count > limit:
            raise self.error(
                line,
                f"the header claims {count:,} vertices, and the limit is {limit:,}; max_vertices= raises it",
            )

    def check_entry_count(self, line: int, promised: int, found: int, what: str) -> None:
        if promised != found:
            hint = "; is the file cut short?" if found < promised else ""
            raise self.error(line, f"the header promises {promised:,} {what}, but there are {found:,}{hint}")

    def positions(self, ids: np.ndarray, lines: np.ndarray, first: int, count: int) -> np.ndarray:
        """Vertex numbers, which run from ``first``, as positions from 0. ``lines`` has one item for each."""
        good = (ids >= first) & (ids < first + count) & (ids == np.floor(ids))
        if not good.all():
            bad = good.argmin()
            cause = f"vertex {ids[bad]:.16g} is not one of the numbers {first} to {first + count - 1}"
            raise self.error(lines[bad], cause)
        return ids.astype(np.int64) - first


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a line as text, without quotes, a comment, or empty cells at the end."""
    if '"' not in line:
        cells = line.split(None if delimiter == " " else delimiter)
    else:
        line = line.replace("\t", " ") if delimiter == " " else line
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell of enormous length
            cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    if "#" in line or "%" in line or "//" in line:
        comments = (i for i, cell in enumerate(cells) if cell.startswith(("#", "%", "//")))
        del cells[next(comments, len(cells)) :]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find_delimiter(text: bytes) -> str:
    """A mark that many of the last lines have, or else a blank. The first lines may be prose."""
    lines = [line.split(b" #")[0] for line in text[-_SAMPLE_BYTES:].split(b"\n") if not _NOT_DATA.match(line)]
    sample = b"\n".join(lines)
    by_blanks = tokenize(sample, " ")
    if 2 * np.count_nonzero((by_blanks.widths >= 2) & (by_blanks.flags & WORD == 0)) >= max(len(lines), 1):
        return " "
    for mark in ";|,":
        if 3 * sum(mark.encode() in line for line in lines) > len(lines):
            return mark
    return " "
