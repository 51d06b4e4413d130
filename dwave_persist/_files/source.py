"""From a path or a file object to bytes: decompression, encodings and line ends."""

import codecs
import io
import os
import re
from dataclasses import dataclass
from typing import IO, Any

__all__ = ["REDUCTION_MAGIC", "FileFormatError", "PathOrFile", "Source", "open_source", "quote"]

PathOrFile = str | os.PathLike[str] | IO[bytes] | IO[str]

#: The most bytes that a compressed file may unpack to.
MAX_UNPACKED_BYTES = 2**32
#: How a stored reduction starts. As in PNG, the first byte and the line end show a transfer in text mode.
REDUCTION_MAGIC = b"\x89DWPERSIST\r\n"
_MAX_NESTING = 3
_PACKED = re.compile(
    rb"\x1f\x8b|BZh[1-9](1AY&SY|\x17rE)|\xfd7zXZ\0|PK\x03\x04|[^\x89].{256}ustar( *\0)", re.DOTALL
)
_PACKED_SUFFIX = re.compile(r"\.(gz|gzip|bz2|xz|lzma|zip|tar|tgz)$", re.IGNORECASE)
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
        return _ERROR_CELL.sub(b"", data).removesuffix(b"\x1a")  # the end-of-file mark of DOS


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


def open_source(file: PathOrFile) -> Source:
    if isinstance(file, str | os.PathLike):
        path = os.fsdecode(file)
        with open(path, "rb") as stream:
            data = stream.read()
    elif hasattr(file, "read"):
        name, content = getattr(file, "name", None), file.read()
        path = name if isinstance(name, str) else "<file>"
        if isinstance(content, str):  # the mark overrides any encoding=, as the text is decoded already
            content = content.encode("utf-8-sig", "surrogateescape")
        data = bytes(content)
    else:
        raise TypeError(f"expected a path or a file object, not {type(file).__name__}")
    source = Source(path, path, data)
    for _ in range(_MAX_NESTING):
        unpacked = _unpack(source)
        if unpacked is None:
            break
        source = unpacked
    return source


def _unpack(source: Source) -> Source | None:
    """Takes off one layer of compression or archiving, known by its first bytes."""
    data = source.data
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        raise source.error("Zstandard is not supported; unpack the file, or use gzip, bzip2, xz or zip")
    if not _PACKED.match(data):
        return None
    try:
        name, stream = _open_packed(source)
        pieces, size = [], 0
        while piece := stream.read(1 << 22):
            pieces.append(piece)
            size += len(piece)
            if size > MAX_UNPACKED_BYTES:
                raise source.error(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
    except (FileFormatError, MemoryError):
        raise
    except Exception as error:  # each library has its own errors, and several for each kind of damage
        raise source.error(f"the compressed data is damaged or cut short ({error})") from None
    return Source(source.path, name, b"".join(pieces))


def _open_packed(source: Source) -> tuple[str, Any]:
    import bz2
    import gzip
    import lzma
    import tarfile
    import zipfile

    stream = io.BytesIO(source.data)
    openers: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
    if source.data[:2] in openers:
        return _PACKED_SUFFIX.sub("", source.inner_name), openers[source.data[:2]](stream)
    if source.data.startswith(b"PK\3\4"):
        zipped = zipfile.ZipFile(stream)
        if "[Content_Types].xml" in zipped.namelist():
            raise source.error("this is an Office document; save the sheet as CSV")
        name = _only_member(source, [member.filename for member in zipped.infolist() if not member.is_dir()])
        return name, zipped.open(name)
    archive = tarfile.TarFile(fileobj=stream)
    name = _only_member(source, [member.name for member in archive if member.isfile()])
    return name, archive.extractfile(name)


def _only_member(source: Source, names: list[str]) -> str:
    names = [name for name in names if not os.path.basename(name).lower().startswith((".", "readme"))]
    if len(names) != 1:
        raise source.error(f"the archive holds {len(names)} data files; unpack it and name the one to read")
    return names[0]
