"""What a caller asks of the readers, and what they have to say in return."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from dwave_persist._files import Source, delimiter_named

__all__ = [
    "GRAPH_PROBLEMS",
    "MAX_UNMENTIONED",
    "MAX_VERTICES",
    "PROBLEMS",
    "VARTYPES",
    "Options",
    "Repeats",
    "Request",
]

Repeats = Literal["sum", "first"]

MAX_VERTICES = 10_000_000
#: The most vertices that may each take memory although no entry mentions them.
MAX_UNMENTIONED = 500_000
VARTYPES = {"qubo": "BINARY", "ising": "SPIN"}
GRAPH_PROBLEMS = ("cut", "clique", "independent_set", "vertex_cover")
PROBLEMS = (*GRAPH_PROBLEMS, *VARTYPES)


@dataclass(frozen=True)
class Options:
    """The keywords that ``read_graph`` and ``read_bqm`` share."""

    format: str | None = None
    weights: bool | int | str = True
    repeats: Repeats | None = None
    header: bool | None = None
    text_labels: bool = False
    encoding: str | None = None
    max_vertices: int | None = None
    index: int | None = None
    delimiter: str | None = None
    ends: str | Sequence[int | str] | None = None
    comments: bool | None = None

    def __post_init__(self) -> None:
        if self.repeats not in (None, *get_args(Repeats)):
            raise ValueError(f"repeats must be 'sum', 'first' or None, not {self.repeats!r}")
        if not isinstance(self.weights, bool) and not _is_column(self.weights):
            raise ValueError(
                f"weights must be True, False, or a column's name or number from 1, not {self.weights!r}"
            )
        if self.index is not None and operator.index(self.index) < 1:
            raise ValueError(f"index counts from 1, so it cannot be {self.index}")
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", delimiter_named(self.delimiter))
        if self.ends is not None:
            object.__setattr__(self, "ends", _two_columns(self.ends))


def _is_column(column: object) -> bool:
    return isinstance(column, str) or (type(column) is int and column > 0)


def _two_columns(ends: str | Sequence[int | str]) -> tuple[int | str, ...]:
    columns = tuple(ends) if isinstance(ends, tuple | list) else ()
    if isinstance(ends, str):
        columns = tuple(int(part) if part.isdecimal() else part for part in map(str.strip, ends.split(",")))
    if len(columns) != 2 or not all(map(_is_column, columns)) or columns[0] == columns[1]:
        raise ValueError(f"ends must be two columns, by name or by number from 1, not {ends!r}")
    return columns


@dataclass(frozen=True)
class Request(Options):
    """One reading of a file.

    Attributes:
        problem: What the caller says that the file poses.
        wants_model: Whether the problem will matter.
        notes: How the file was understood, each with whether it is worth a warning.
    """

    problem: str | None = None
    wants_model: bool = False
    notes: dict[str, bool] = field(default_factory=dict)

    @property
    def poses_model(self) -> bool:
        return self.problem in VARTYPES

    @property
    def ignores_edge_weights(self) -> bool:
        return self.problem in GRAPH_PROBLEMS and self.problem != "cut"

    def note(self, text: str) -> None:
        self.notes[text] = False

    def warn(self, text: str) -> None:
        """For data that is left out, which a caller of the library should hear of too."""
        self.notes[text] = True

    def check_vertex_count(self, source: Source, count: int, line: int | None = None) -> None:
        limit = MAX_VERTICES if self.max_vertices is None else self.max_vertices
        if count > limit:
            cause = (
                f"the header claims {count:,} vertices, and the limit is {limit:,}; max_vertices= raises it"
            )
            raise source.error(cause, line)

    def check_unmentioned(self, source: Source, count: int) -> None:
        if count > MAX_UNMENTIONED and self.max_vertices is None:
            raise source.error(
                f"the header claims some {count:,} vertices that no entry mentions, and the limit is "
                f"{MAX_UNMENTIONED:,}; correct it, or vouch for them with max_vertices={MAX_VERTICES}"
            )
