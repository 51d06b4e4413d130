"""From a path or a file object to bytes, through any layers of compression."""

import io
import os
import re
from typing import Any

from dwave_persist._files.source import PathOrFile, Source

__all__ = ["container_of", "open_source"]

#: The most bytes that a compressed file may unpack to.
MAX_UNPACKED_BYTES = 2**32
#: Past this size, unpacking stops if the data has grown by more than ``_MAX_GROWTH``, as real files do not.
_ALWAYS_UNPACKED_BYTES = 2**26
_MAX_GROWTH = 200
_MAX_NESTING = 3
_ZIP = b"PK\3\4"
_PACKED = re.compile(
    rb"\x1f\x8b|BZh[1-9](1AY&SY|\x17rE)|\xfd7zXZ\0|PK\x03\x04|[^\x89].{256}ustar( *\0)", re.DOTALL
)
_PACKED_SUFFIX = re.compile(r"\.(gz|gzip|bz2|xz|lzma|zip|tar|tgz)$", re.IGNORECASE)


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
            return source
        source = unpacked
    if _PACKED.match(source.data) and not container_of(source):
        raise source.error(f"it is packed more than {_MAX_NESTING} times over; unpack it first")
    return source


def container_of(source: Source) -> str | None:
    """``"xlsx"`` or ``"npz"``, for the zip archives that are formats of their own and so stay packed."""
    import zipfile

    if not source.data.startswith(_ZIP):
        return None
    with source.damage("compressed data"):
        members = zipfile.ZipFile(io.BytesIO(source.data)).infolist()
    names = [member.filename for member in members]
    if "xl/workbook.xml" in names:
        kind = "xlsx"
    elif "[Content_Types].xml" in names or "mimetype" in names:
        raise source.error("this is an Office document, but no .xlsx workbook; save it as .xlsx or CSV")
    elif names and all(name.endswith(".npy") for name in names):
        kind = "npz"
    else:
        return None
    # zipfile gives no more of a member than the size that the archive states.
    _check_growth(source, sum(member.file_size for member in members), len(source.data))
    return kind


def _unpack(source: Source) -> Source | None:
    """Takes off one layer of compression or archiving, known by its first bytes."""
    if source.data.startswith(b"\x28\xb5\x2f\xfd"):
        raise source.error("Zstandard is not supported; unpack the file, or use gzip, bzip2, xz or zip")
    if not _PACKED.match(source.data) or container_of(source):
        return None
    packed, unpacked = io.BytesIO(source.data), io.BytesIO()
    with source.damage("compressed data"):
        name, stream = _open_packed(source, packed)
        while piece := stream.read(1 << 22):
            unpacked.write(piece)
            _check_growth(source, unpacked.tell(), packed.tell())
    return Source(source.path, name, unpacked.getvalue())


def _check_growth(source: Source, size: int, consumed: int) -> None:
    """``consumed`` bytes have unpacked to ``size``. The rest is taken to be alike, so as to refuse early."""
    if size <= min(_ALWAYS_UNPACKED_BYTES, MAX_UNPACKED_BYTES):
        return
    if size * len(source.data) > MAX_UNPACKED_BYTES * consumed:
        limit = f"{MAX_UNPACKED_BYTES:,} bytes"
    elif size > _MAX_GROWTH * consumed:
        limit = f"{_MAX_GROWTH} times its size"
    else:
        return
    remedy = "unpack it first"
    if source.suffixes[:1] in (["npz"], ["xlsx"]):
        remedy = "save the matrix as .npy or as a sparse matrix"
    raise source.error(f"it unpacks to more than the limit of {limit}; {remedy}")


def _open_packed(source: Source, stream: io.BytesIO) -> tuple[str, Any]:
    import bz2
    import gzip
    import lzma
    import tarfile
    import zipfile

    openers: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
    if source.data[:2] in openers:
        return _PACKED_SUFFIX.sub("", source.inner_name), openers[source.data[:2]](stream)
    if source.data.startswith(_ZIP):
        zipped = zipfile.ZipFile(stream)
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
