"""What readers and writers of files share: sources, tables, errors, labels as JSON, atomic writes."""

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
from dwave_persist._files.table import Table, split_cells

__all__ = [
    "REDUCTION_MAGIC",
    "FileFormatError",
    "PathOrFile",
    "Source",
    "Table",
    "atomic_write",
    "decode_label",
    "encode_label",
    "open_source",
    "quote",
    "split_cells",
]
