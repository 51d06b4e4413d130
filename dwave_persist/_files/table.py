"""A text file as lines of numbers, and the checks that every text format needs."""

import itertools
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from dwave_persist._files.cells import find_delimiter, first_lines, split_cells
from dwave_persist._files.source import FileFormatError, Source, quote
from dwave_persist._native.text import COMMA, POINT, UNCLEAR_COMMA, UNCLEAR_COMMENT, WORD, tokenize

__all__ = ["Table"]

_MARGIN_BYTES = 1 << 19


class Table:
    """The tokens of a text. A line is an index among those that are neither blank nor plainly comments.

    Attributes:
        widths: The number of cells on each line, apart from its tag.
        tags: The letter that a line starts with, as in DIMACS, or 0.
        filled: The lines that have cells. The others start like a comment, but could be names.
    """

    def __init__(self, source: Source, text: bytes, delimiter: str | None = None) -> None:
        self.source, self.text = source, text
        self.delimiter = delimiter or find_delimiter(source, text)
        self.values, self._offsets, self.widths, self.tags, self._flags = tokenize(text, self.delimiter)
        self.starts = np.cumsum(self.widths) - self.widths
        self.filled = np.flatnonzero(self._flags != UNCLEAR_COMMENT)

    @property
    def number(self) -> Callable[[int], int]:
        """Gives a line's number in the file, from 1, and does not keep the tokens alive."""
        text, offsets = self.text, self._offsets
        return lambda line: text.count(b"\n", 0, offsets[line]) + 1

    def error(self, line: int, cause: str) -> FileFormatError:
        return self.source.error(cause, self.number(line))

    def raw(self, line: int) -> bytes:
        start = int(self._offsets[line])
        stop = self.text.find(b"\n", start)
        return self.text[start : None if stop < 0 else stop]

    def raw_lines(self) -> Iterator[bytes]:
        text = self.text + b"\n" * (not self.text.endswith(b"\n"))
        return (text[start : text.index(b"\n", start)] for start in self._offsets.tolist())

    def line(self, line: int) -> str:
        return self.raw(line).decode(errors="replace").strip(" " if self.delimiter == "\t" else None)

    def cells(self, line: int, names: int = 2) -> list[str]:
        return split_cells(self.line(line), self.delimiter, names)

    def first_cell(self, line: int) -> str:
        start = self.raw(line)[:1024].decode(errors="replace").strip(" " if self.delimiter == "\t" else None)
        if not start.lstrip().startswith('"'):
            start = start.partition(self.delimiter)[0]
        return "".join(split_cells(start, self.delimiter)[:1])

    def above(self, line: int) -> bytes:
        """The line of text directly above, even if it is blank or a comment."""
        stop = max(int(self._offsets[line]) - 1, 0)
        return self.text[self.text.rfind(b"\n", 0, stop) + 1 : stop]

    def lines_between(self, first: int, lines: np.ndarray) -> np.ndarray:
        """How many lines of text lie between ``first`` and each of the lines, comments apart."""
        bounds = self._offsets[np.r_[first, lines]].tolist()
        gaps = (self.text[start:stop].replace(b" ", b"") for start, stop in itertools.pairwise(bounds))
        return (
            np.cumsum([gap.count(b"\n") - gap.count(b"\n%") - gap.count(b"\n#") for gap in gaps], dtype=int)
            - 1
        )

    @cached_property
    def head(self) -> bytes:
        return first_lines(self.text)

    @cached_property
    def margins(self) -> bytes:
        """Where comments say something of the whole: all of a short text, else above and below the data."""
        if len(self.text) <= 2 * _MARGIN_BYTES or not len(self.filled):
            return self.text if len(self.filled) else self.head
        first, last = self._offsets[[(self.body if len(self.body) else self.filled)[0], -1]].tolist()
        above = self.text[max(first - _MARGIN_BYTES, 0) : first]
        return b"\n".join([self.head, above, self.text[last : last + _MARGIN_BYTES]])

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
        cells = self.cells(line, index + 2)[bool(self.tags[line]) + index :]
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
