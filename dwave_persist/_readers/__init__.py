"""The readers behind ``dwave_persist.io`` and the command: one module for each family of formats."""

from dwave_persist._readers.content import Content
from dwave_persist._readers.flags import with_flags
from dwave_persist._readers.options import GRAPH_PROBLEMS, MAX_VERTICES, PROBLEMS, Options, Repeats
from dwave_persist._readers.reading import FORMATS, read_content

__all__ = [
    "FORMATS",
    "GRAPH_PROBLEMS",
    "MAX_VERTICES",
    "PROBLEMS",
    "Content",
    "Options",
    "Repeats",
    "read_content",
    "with_flags",
]
