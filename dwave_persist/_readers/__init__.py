"""The readers behind ``dwave_persist.io`` and the command: one module for each family of formats."""

from dwave_persist._readers.content import FORMATS, GRAPH_PROBLEMS, PROBLEMS, Content, read_content
from dwave_persist._readers.flags import with_flags
from dwave_persist._readers.listing import MAX_VERTICES, Options, Repeats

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
