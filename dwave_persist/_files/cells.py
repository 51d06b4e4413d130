"""Which mark separates the cells of a text, and a line's cells as text."""

import csv
import itertools
import re
from collections import Counter

import numpy as np

from dwave_persist._files.headers import named_ends
from dwave_persist._files.source import Source
from dwave_persist._native.text import WORD, tokenize

__all__ = ["delimiter_named", "find_delimiter", "first_lines", "split_cells", "without_long_gaps"]

_SAMPLE_BYTES = 1 << 16
_MARKS = "\t;|,"
_NAMES = {"\t": "tab", " ": "space", ",": "comma", ";": "semicolon", "|": "bar"}
_BY_NAME = {name: mark for mark, name in _NAMES.items()} | {"\\t": "\t", "blank": " ", "pipe": "|"}
_NOT_DATA = re.compile(r'\s*("?(#+|%+|//+)(\s|"|$)|#|%|//|[cC]\s|$)')
_QUOTED = re.compile(r'"[^"]*"')
_COMMENT_MARKS = ("#", "%", "//")
#: Lines such as "a b 0,5" and "sp|P1 sp|P2", which blanks split as well as the mark does.
_MARKS_WITHIN_WORDS = re.compile(r"\s*([^\s,;|]+\s+){2}[-+]?\d+,\d+\s*|\s*\w\S*\|\w\S*\s+\w\S*\|\w.*")
_PLAIN_COMMENT = re.compile(r"(#+|%+|//+)(\s|$)")


def delimiter_named(text: str) -> str:
    """The mark that a user means by ``text``. A blank stands for any run of blanks and tabs."""
    mark = _BY_NAME.get(text.lower(), text) if isinstance(text, str) else ""
    if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '\0\n\r".+-':
        raise ValueError(f"delimiter must be one punctuation mark, 'tab' or 'space', not {text!r}")
    return mark


def split_cells(line: str, delimiter: str, names: int = 2) -> list[str]:
    """The cells of a line as text, without quotes, a comment, or empty cells at the end.

    The first ``names`` cells may start like a comment, as ``#ai`` does, and so may any in quotes.
    """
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
        for i, cell in enumerate(cells):
            is_name = f'"{cell}"' in line or (i < names and not _PLAIN_COMMENT.match(cell))
            if cell.startswith(_COMMENT_MARKS) and not is_name:
                del cells[i:]
                break
    while cells and not cells[-1]:
        cells.pop()
    return cells


def first_lines(text: bytes) -> bytes:
    """The start of a text, however many blank lines precede it."""
    for start in range(0, len(text), _SAMPLE_BYTES):
        if not text[start : start + _SAMPLE_BYTES].isspace():
            return text[start : start + 2 * _SAMPLE_BYTES].lstrip(b"\n")
    return b""


def without_long_gaps(text: bytes) -> bytes:
    """For parsers that would spend time or memory on millions of blank lines."""
    blocks = (text[start : start + _SAMPLE_BYTES] for start in range(0, len(text), _SAMPLE_BYTES))
    return b"".join(b"\n" if block.isspace() and b"\n" in block else block for block in blocks)


def _last_lines(text: bytes) -> bytes:
    """The end of a text in whole lines, however many blank lines follow it."""
    for stop in range(len(text), 0, -_SAMPLE_BYTES):
        if not text[max(stop - _SAMPLE_BYTES, 0) : stop].isspace():
            return text[text.rfind(b"\n", 0, max(stop - 2 * _SAMPLE_BYTES, 0)) + 1 : stop]
    return b""


def _data_lines(text: bytes, count: int, from_end: bool = False) -> list[str]:
    lines = text.decode("latin-1").split("\n")[:: -1 if from_end else 1]
    data = itertools.islice(
        itertools.filterfalse(_NOT_DATA.match, (line.strip(" ")[: 1 << 20] for line in filter(None, lines))),
        count,
    )
    return list(data)[:: -1 if from_end else 1]


def find_delimiter(source: Source, text: bytes) -> str:
    """By a mark that splits the lines into numbers, then by the header, the suffix, and the marks' counts.

    The last lines are the sample, as the first may be prose.
    """
    lines = _data_lines(_last_lines(text), 200, from_end=True)
    if _are_numbers(lines, " "):
        return " "
    bare = [_QUOTED.sub("_", line).split(" # ")[0] for line in lines]
    marks = [mark for mark in _MARKS if 3 * sum(mark in line for line in bare) > len(bare)]
    for mark in marks:
        if _are_numbers(lines, mark):
            return mark
    for line in _data_lines(first_lines(text), 5):
        for mark in [*marks, " "]:
            cells = split_cells(line, mark)
            if named_ends(cells) and (mark != " " or not any(mark in line for mark in marks)):
                return mark
    return _guess(source, bare, marks)


def _are_numbers(lines: list[str], mark: str) -> bool:
    tokens = tokenize("\n".join(lines).encode("latin-1"), mark)
    return 2 * int(np.count_nonzero((tokens.widths >= 2) & (tokens.flags & WORD == 0))) >= max(len(lines), 1)


def _guess(source: Source, lines: list[str], marks: list[str]) -> str:
    suffix = next((suffix for suffix in source.suffixes[:2] if suffix in ("csv", "tsv", "tab")), None)
    pads = any(re.search(r"[,;|]\t|\t[,;|]", line) for line in lines[-1:])
    if "\t" in marks and not pads and (suffix in ("tsv", "tab") or _is_steady(lines, "\t")):
        return "\t"
    marks = [mark for mark in marks if mark != "\t"]
    steady = [mark for mark in marks if _is_steady(lines, mark)]
    widths = {len(line.split()) for line in lines}
    if not steady:
        by_blanks = len(widths) == 1 and min(widths) > 1 and suffix != "csv"
        return " " if by_blanks or not marks else "," if suffix == "csv" and "," in marks else marks[0]
    if suffix != "csv" and widths in ({2}, {3}) and all(map(_MARKS_WITHIN_WORDS.fullmatch, lines)):
        steady.append(" ")
    if len(steady) > 1 and "," in steady:
        if not any(re.search(r"(?<!\d),(?! )|,(?![\d ])", line) for line in lines):
            steady.remove(",")  # as in 0,5 and "Lee, A"
        elif suffix == "csv" and ";" not in steady:
            return ","
    if len(steady) > 1:
        choices = " or ".join(f"delimiter={_NAMES[mark]!r}" for mark in steady)
        raise source.error(f"more than one mark could separate the cells; pass {choices}")
    return steady[0]


def _is_steady(lines: list[str], mark: str) -> bool:
    """Whether nearly every line, below any titles, has the mark equally often."""
    counts = [line.count(mark) for line in lines]
    titles = next((i for i, count in enumerate(counts[:3]) if count), 0)
    count, often = Counter(counts[titles:]).most_common(1)[0]
    return count > 0 and 10 * often >= 9 * (len(counts) - titles)
