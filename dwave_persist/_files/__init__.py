"""What readers and writers of files share: sources, tables, errors, labels as JSON, atomic writes."""

from dwave_persist._files.atomic import atomic_write
from dwave_persist._files.cells import delimiter_named, first_lines, split_cells, without_long_gaps
from dwave_persist._files.headers import WEIGHT_NAMES, named_ends, plain_name
from dwave_persist._files.labels import decode_label, encode_label
from dwave_persist._files.numpy_arrays import NPY_MAGIC, load_array
from dwave_persist._files.source import REDUCTION_MAGIC, FileFormatError, PathOrFile, Source, quote
from dwave_persist._files.table import Table
from dwave_persist._files.unpacking import container_of, open_source
from dwave_persist._files.workbook import sheet_as_csv

__all__ = [
    "NPY_MAGIC",
    "REDUCTION_MAGIC",
    "WEIGHT_NAMES",
    "FileFormatError",
    "PathOrFile",
    "Source",
    "Table",
    "atomic_write",
    "container_of",
    "decode_label",
    "delimiter_named",
    "encode_label",
    "first_lines",
    "load_array",
    "named_ends",
    "open_source",
    "plain_name",
    "quote",
    "sheet_as_csv",
    "split_cells",
    "without_long_gaps",
]
