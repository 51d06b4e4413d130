"""Which columns of an edge list hold the ends of an edge, and which its weight."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dwave_persist._files import WEIGHT_NAMES, FileFormatError, Table, named_ends, plain_name, quote
from dwave_persist._readers.options import Request

__all__ = ["SAMPLE_ROWS", "Columns", "choose_columns", "counts_up", "is_id_name", "is_number", "to_float"]

#: The first rows show what a column holds.
SAMPLE_ROWS = 300
_ID_NAME = re.compile(r"(edge|link|arc|row|line)?(id|idx|index|no|nr|num|number|key)?|unnamed0")


class Columns(NamedTuple):
    first: int
    second: int
    weight: int | None
    width: int  # the most cells that a row may have

    @property
    def needed(self) -> int:
        return max(self.first, self.second, self.weight or 0) + 1


@dataclass(frozen=True)
class _Sample:
    """The first rows, from ``line`` on, as columns of text. ``names`` is empty if there is no header."""

    table: Table
    line: int
    names: list[str]
    columns: list[list[str]]

    def error(self, cause: str) -> FileFormatError:
        return self.table.error(self.line, cause)

    def name(self, i: int) -> str:
        return plain_name(self.names[i]) if i < len(self.names) else ""

    def title(self, i: int) -> str:
        return quote(self.names[i]) if self.name(i) else str(i + 1)

    def values(self, i: int) -> set[str]:
        return set(self.columns[i]) - {""}

    def is_numeric(self, i: int) -> bool:
        return 2 * sum(map(is_number, self.columns[i])) >= sum(map(bool, self.columns[i])) > 0

    def is_distinct(self, i: int) -> bool:
        return len(self.values(i)) == len(self.columns[i])

    def counts_up(self, i: int) -> bool:
        return counts_up(np.array([to_float(cell) for cell in self.columns[i]]))

    def overlap(self, i: int, j: int) -> bool:
        return bool(self.values(i) & self.values(j))

    def find(self, column: int | str) -> int:
        if isinstance(column, int):
            if column > len(self.columns):
                raise self.error(
                    f"there are only {len(self.columns)} columns, so there is no column {column}"
                )
            return column - 1
        if column in self.names:
            return self.names.index(column)
        plain = [plain_name(name) for name in self.names]
        if plain_name(column) not in plain:
            raise self.error(f"no header above this line has a column called {quote(column)}")
        return plain.index(plain_name(column))


def choose_columns(
    table: Table, line: int, names: list[str], rows: list[list[str]], request: Request
) -> Columns:
    """``rows`` are the first ones, from ``line`` on."""
    if names and len(rows[0]) > len(names):
        names = _widened(table, line, names, rows, request)
    width = max(len(names), len(rows[0]), 2)
    sample = _Sample(
        table, line, names, [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]
    )
    if request.ends is not None:
        first, second = map(sample.find, request.ends)
        if first == second:
            raise sample.error(f"both ends are column {first + 1}")
    else:
        first, second = named_ends(names) or _likely_ends(sample, request)
    others = [i for i in range(width) if i not in (first, second) and (sample.name(i) or sample.values(i))]
    others = [i for i in others if not _is_id(sample, i, min(first, second))]
    weight = _weight_column(sample, others, request)
    if weight in (first, second):
        raise sample.error(f"column {(weight or 0) + 1} holds vertices, so it cannot hold the weights")
    weight = None if request.ignores_edge_weights else weight
    if request.weights is True and (unused := [sample.title(i) for i in others if i != weight]):
        request.note(f"columns that are not used: {', '.join(unused[:9])}")
    return Columns(first, second, weight, width)


def _widened(table: Table, line: int, names: list[str], rows: list[list[str]], request: Request) -> list[str]:
    """The names of a header that is shorter than the rows. R leaves out that of the rows' own names."""
    has_weight = any(plain_name(name) in WEIGHT_NAMES for name in names)
    if len(rows[0]) == len(names) + 1 and counts_up(np.array([to_float(row[0]) for row in rows])):
        if table.line(line).startswith('"') and not table.line(line).endswith('"'):
            return ["", *names]
        if not is_number(rows[0][-1]) or (has_weight and table.delimiter != ","):
            return ["", *names]
        is_path = all(to_float(row[1]) == to_float(row[0]) + 1 for row in rows[:-1] if len(row) > 1)
        if not has_weight and not is_path and request.ends is None:
            raise table.error(
                line, "the first column could number the rows; pass ends='2,3' if so, or else ends='1,2'"
            )
    if request.weights is True and request.ends is None and (has_weight or not is_number(rows[0][-1])):
        raise table.error(
            line,
            f"this row has {len(rows[0])} cells and the header {len(names)}; "
            "put quotes around a cell that holds the delimiter",
        )
    return names


def _is_id(sample: _Sample, i: int, first_end: int) -> bool:
    if not sample.name(i):
        return i == 0 < first_end and (bool(sample.names) or not sample.is_numeric(i) or sample.counts_up(i))
    return is_id_name(sample.name(i))


def _likely_ends(sample: _Sample, request: Request) -> tuple[int, int]:
    """The first two columns that are neither an id nor weights, unless the data speaks against them."""
    candidates = [i for i in range(len(sample.columns)) if sample.name(i) not in WEIGHT_NAMES]
    if not isinstance(request.weights, bool) and sample.find(request.weights) > 1:
        candidates = [i for i in candidates if i != sample.find(request.weights)]
    if len(candidates) < 2:
        return 0, 1
    if (
        sample.names
        and candidates[0] == 0
        and len(candidates) > 2
        and is_id_name(sample.name(0))
        and sample.is_distinct(0)
    ):
        stems = {re.sub(r"(\d|[abij])$", "", sample.name(i)) for i in candidates[1:3]}
        if sample.name(0) in ("id", "key") and len(stems) > 1 and not sample.overlap(*candidates[1:3]):
            raise _which_ends(sample, candidates[1], candidates[2])
        return candidates[1], candidates[2]
    first, second, *rest = candidates
    if rest and request.weights is True and request.format is None:
        _refuse_matrix(sample)
    for i in rest:
        if not sample.is_numeric(i):  # words that are also vertices, or words beside a running number
            if request.weights is True and sample.overlap(i, first):
                raise _which_ends(sample, first, i)
            if (
                sample.overlap(i, second) and (request.weights is True or not sample.overlap(first, second))
            ) or (
                i == rest[0]
                and sample.counts_up(first)
                and sample.is_numeric(first) != sample.is_numeric(second)
            ):
                raise _which_ends(sample, second, i)
        elif (
            i == rest[0]
            and request.weights is True
            and (sample.names or len(rest) > 1)
            and len(sample.values(i)) > 1
        ):
            apart = not sample.overlap(first, second) or (not sample.names and sample.is_distinct(first))
            if apart and sample.overlap(second, i):
                raise _which_ends(sample, second, i)
    return first, second


def _which_ends(sample: _Sample, first: int, second: int) -> FileFormatError:
    return sample.error(
        f"it is not clear which columns hold the two ends of an edge; name them, as in "
        f"ends='{first + 1},{second + 1}' or ends='1,2'"
    )


def _refuse_matrix(sample: _Sample) -> None:
    """Its first two columns would pass for edges."""
    width = len(sample.columns)
    if width < 4 or not all(sample.is_numeric(i) for i in range(1, width)):
        return
    pairs = [frozenset(pair) for pair in zip(*sample.columns[:2], strict=True)]
    is_odd = any(
        not to_float(cell) >= 0 or to_float(cell) % 1 for cell in itertools.chain(*sample.columns[:2])
    )
    if (
        is_odd
        or (width > 6 and not sample.names)
        or 3 * len({pair for pair in pairs if len(pair) == 2}) <= 2 * len(pairs)
    ):
        raise sample.error(
            f"this table has {width:,} columns, but not as many rows, so it is no square matrix; "
            "if it is a list, name the columns of the two ends, as in ends='1,2'"
        )


def _weight_column(sample: _Sample, others: list[int], request: Request) -> int | None:
    if not isinstance(request.weights, bool):
        return sample.find(request.weights)
    if not request.weights or not others or request.ignores_edge_weights:
        return None
    for name in WEIGHT_NAMES:
        for i in others:
            if sample.name(i) == name:
                return i
    if len(others) == 1 and not sample.name(others[0]):
        return others[0]
    numeric = [i for i in others if sample.is_numeric(i)]
    if sample.names and not any(re.search(r"\d", cell) for i in others for cell in sample.values(i)):
        return None
    found = (
        f"columns called {quote(', '.join(sample.names))}"
        if sample.names
        else f"{len(sample.columns)} columns"
    )
    choices = [f"say which holds the weights, as in weights={i + 1}" for i in numeric[:1]]
    choices += ["pass weights=False if none holds weights"] * (not request.poses_model)
    raise sample.error(f"there are {found}; {', or '.join(choices) or 'none holds plain numbers'}")


def is_id_name(name: str) -> bool:
    return _ID_NAME.fullmatch(plain_name(name)) is not None


def counts_up(values: np.ndarray | Sequence[float]) -> bool:
    """Whether the values are 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def is_number(cell: str) -> bool:
    return not math.isnan(to_float(cell.replace(",", ".")))


def to_float(cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) and "_" not in cell else math.nan
