"""The first rows of an edge list, and what they show of each column."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dwave_persist._files import FileFormatError, Table, plain_name, quote

__all__ = ["Sample", "counts_up", "is_id_name", "is_number", "to_float"]

_ID_NAME = re.compile(r"(edge|link|arc|row|line)?(id|idx|index|no|nr|num|number|key)?|unnamed0")


@dataclass(frozen=True)
class Sample:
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

    def is_arrow(self, i: int) -> bool:
        return bool(self.values(i)) and all(re.fullmatch(r"<?[-=]+>?", cell) for cell in self.values(i))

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
