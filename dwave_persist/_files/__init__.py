"""What every reader and writer of files shares: sources, errors, labels as JSON, atomic writes."""

from dwave_persist._files.atomic import atomic_write
from dwave_persist._files.labels import decode_label, encode_label
from dwave_persist._files.source import (
    REDUCTION_MAGIC,
    FileFormatError,
    PathOrFile,
    Source,
    open_source,
    quote,
)

__all__ = [
    "REDUCTION_MAGIC",
    "FileFormatError",
    "PathOrFile",
    "Source",
    "atomic_write",
    "decode_label",
    "encode_label",
    "open_source",
    "quote",
]
