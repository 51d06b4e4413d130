"""A file's bytes and its text, and the error that names it."""

import codecs
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO

__all__ = ["REDUCTION_MAGIC", "FileFormatError", "PathOrFile", "Source", "quote"]

PathOrFile = str | os.PathLike[str] | IO[bytes] | IO[str]

#: How a stored reduction starts. As in PNG, the first byte and the line end show a transfer in text mode.
REDUCTION_MAGIC = b"\x89DWPERSIST\r\n"
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
#: What word processors and web pages put in place of plain characters.
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\u00a0": " ", "\u202f": " ", "\u2212": "-"}
#: The # of a spreadsheet's error value, which must not turn its row into a comment.
_ERROR_CELL = re.compile(rb"#(?=N/A\b|NAME\?|(?:REF|DIV/0|VALUE|NUM|NULL)!)")


class FileFormatError(ValueError):
    """A file is damaged, ambiguous or too large. The message names the file, the line and the cause.

    Attributes:
        path: The file's name.
        line: The number of the line at fault, counted from 1, or ``None`` if no one line is.
        cause: What is wrong.
    """

    def __init__(self, path: str, line: int | None, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path, self.line, self.cause = path, line, cause

    def __str__(self) -> str:
        return f"{self.path}{'' if self.line is None else f', line {self.line}'}: {self.cause}"


def quote(text: object) -> str:
    """A piece of a file, made short and safe to print."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:40] + "...")


@dataclass(frozen=True)
class Source:
    """A file's content after unpacking. ``inner_name`` is what it would be called unpacked."""

    path: str
    inner_name: str
    data: bytes

    def error(self, cause: str, line: int | None = None) -> FileFormatError:
        return FileFormatError(self.path, line, cause)

    @property
    def suffixes(self) -> list[str]:
        """In lower case, the last one first."""
        return os.path.basename(self.inner_name).lower().split(".")[:0:-1]

    @contextmanager
    def damage(self, what: str) -> Iterator[None]:
        """Turns whatever another library's parser raises into our error. Each has its own, and several."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (FileFormatError, MemoryError):
            raise
        except Exception as error:
            detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            detail = "".join(c if c.isprintable() else " " for c in detail[:100])
            raise self.error(f"the {what} is damaged or cut short ({detail})") from None

    def choose(self, count: int, index: int | None, things: str) -> int:
        """Which of several things in the file to read, from 0. ``index`` counts from 1."""
        if (index is None and count > 1) or (index or 1) > count:
            advice = f"; choose one with index=1 up to index={count}" if count > 1 else ""
            held = f"{count:,} {things}" if count > 1 else f"one problem, so there is no number {index}"
            raise self.error(f"the file holds {held}{advice}" if count else "the file holds no data")
        return (index or 1) - 1

    def text(self, encoding: str | None = None) -> bytes:
        """The content with LF line ends, in UTF-8 if its encoding is marked or given.

        Other bytes pass through, so a comment in some code page does no harm.
        """
        data = self.data
        encoding = None if data.startswith(codecs.BOM_UTF8) else _marked_encoding(data) or encoding
        if encoding is not None:
            try:
                data = data.decode(encoding).encode()
            except UnicodeError as error:
                raise self.error(f"the text is not valid {encoding}: {error}") from None
            except LookupError:
                raise ValueError(f"unknown encoding {encoding!r}") from None
        if b"\0" in data:
            raise self.error("this is binary data, in no format that can be read")
        if not data.isascii():
            for fancy, plain in _LOOKALIKES.items():
                data = data.replace(fancy.encode(), plain.encode())
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"#" in data:
            data = _ERROR_CELL.sub(b"", data)
        return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    even, odd = data[:200:2], data[1:200:2]
    for zeros, others, encoding in [(odd, even, "utf-16-le"), (even, odd, "utf-16-be")]:
        if zeros.count(0) > len(zeros) // 2 and others.count(0) <= len(others) // 10:
            return encoding
    return None
