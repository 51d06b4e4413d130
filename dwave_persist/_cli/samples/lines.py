"""Cuts the text of a table of samples into cells."""

import csv
import re
from collections.abc import Iterator
from functools import cached_property

from dwave_persist._files import delimiter_named

__all__ = ["Line", "delimiters_of", "lines_of"]

_MARKS = "\t;|,"
_SEP_LINE = re.compile(r'\A\s*"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"\s*(#+|%+|//)")
_FILLED = re.compile(r"[^\n]+")
_REMARK = re.compile(r"\s+(#|%|//).*")
#: What qbsolv prints around its bit string, dimod below a sample set, and Excel above a table.
_NOT_DATA = re.compile(
    r"\s*(\d+ bits,|\S+ (Energy of solution|Number of Partitioned|seconds of classic)"
    r"""|\['(SPIN|BINARY)', \d+ rows|"?sep=.|[\s,;|"]*$)"""
)
_LINES_SEEN = 20


class Line:
    """A line that is not blank."""

    def __init__(self, found: re.Match[str], delimiter: str) -> None:
        self._found, self.text, self.delimiter = found, found[0], delimiter
        self.is_comment = _COMMENT.match(self.text) is not None

    @property
    def number(self) -> int:
        return self._found.string.count("\n", 0, self._found.start()) + 1

    @cached_property
    def names(self) -> list[str]:
        """The cells, if the line is a header: a name may hold the mark of a comment."""
        return _without_empty_end(self._split(self.text))

    @property
    def commented_names(self) -> list[str]:
        """``numpy.savetxt`` writes its header as a comment."""
        return _without_empty_end(self._split(_COMMENT.sub("", self.text, 1)))

    def all_cells(self) -> list[str]:
        has_remark = "#" in self.text or "%" in self.text or "//" in self.text
        return self._split(_REMARK.sub("", self.text) if has_remark and '"' not in self.text else self.text)

    def cells(self) -> list[str]:
        return _without_empty_end(self.all_cells())

    def _split(self, text: str) -> list[str]:
        if '"' in text:
            text = text.replace("\t", " ").strip() if self.delimiter == " " else text
            try:
                return next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True))
            except csv.Error:  # a cell of enormous length
                text = text.replace('"', "")
        return text.split(None if self.delimiter == " " else self.delimiter)


def _without_empty_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def _filled(text: str) -> Iterator[re.Match[str]]:
    return (found for found in _FILLED.finditer(text.rstrip("\n")) if not _NOT_DATA.match(found[0]))


def lines_of(text: str, delimiter: str) -> list[Line]:
    return [Line(found, delimiter) for found in _filled(text)]


def delimiters_of(text: str, given: str | None) -> list[str]:
    """Those that are worth a try, the likeliest first. The last lines tell, as names may hold any mark."""
    if given is not None:
        return [delimiter_named(given)]
    if stated := _SEP_LINE.match(text):
        return [stated[1]]
    rows = [line.text for line in lines_of(text, " ") if not line.is_comment]
    rows = [_REMARK.sub("", row) for row in (rows[1:] or rows)[-_LINES_SEEN:]]
    marks = [mark for mark in _MARKS if 2 * sum(mark in row for row in rows) >= len(rows) > 0]
    has_blanks = any(len(row.split()) > 1 for row in rows[-1:])
    return [*marks[:1], *" " * has_blanks] or [",", " "]
