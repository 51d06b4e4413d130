"""Which columns of an edge list hold the ends of an edge, and which its weight."""

import math
import re
from typing import NamedTuple

from dwave_persist._files import Table, quote
from dwave_persist._readers.listing import Options

__all__ = ["Columns", "choose_columns", "named_ends", "not_numbered", "to_float"]

_FIRST_END = re.compile(r"(source|src|from|start|tail)(node|vertex)?(id)?|(node|vertex|id|v)(1|a)|u|i|row")
_SECOND_END = re.compile(
    r"(target|dst|dest|destination|to|end|head)(node|vertex)?(id)?|(node|vertex|id|v)(2|b)|v|j|col"
)
_WEIGHT_NAMES = ("weight", "weights", "edgeweight", "w", "value", "bias", "coupling", "cost", "capacity")


class Columns(NamedTuple):
    first: int
    second: int
    weight: int | None

    @property
    def needed(self) -> int:
        return max(self.first, self.second, self.weight or 0) + 1


def choose_columns(table: Table, line: int, names: list[str], width: int, options: Options) -> Columns:
    first, second = named_ends(names) or (0, 1)
    plain, weights = [_plain(name) for name in names], options.weights
    others = [i for i in range(width) if i not in (first, second) and (not names or any(plain[i : i + 1]))]
    if names and not plain[0] and first == 0:
        raise table.error(
            line, "the first column has no name; call the columns of the ends source and target"
        )
    if weights is False or (weights is True and not others):
        return Columns(first, second, None)
    if weights is True:
        named = [i for i in others if names and plain[i] in _WEIGHT_NAMES]
        if named or (not names and width == 3):
            return Columns(first, second, (named or others)[0])
        found = f"columns called {quote(', '.join(names))}" if names else f"{width} columns"
        raise table.error(
            line, f"there are {found}; say which holds the weights, as in weights=3, or pass weights=False"
        )
    if isinstance(weights, str) and _plain(weights) not in plain:
        raise table.error(line, f"no header above this line has a column called {quote(weights)}")
    column = plain.index(_plain(weights)) if isinstance(weights, str) else weights - 1
    if column in (first, second):
        raise table.error(line, f"column {column + 1} holds vertices, so it cannot hold the weights")
    return Columns(first, second, column)


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls by usual names for the two ends of an edge."""
    first, second = (
        [i for i, name in enumerate(names) if end.fullmatch(_plain(name))]
        for end in (_FIRST_END, _SECOND_END)
    )
    return (first[0], second[0]) if first and second else None


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def not_numbered(table: Table, line: int) -> Exception:
    return table.error(
        line,
        f"expected two whole vertex numbers, found {quote(table.line(line))}; if vertices have names, pass "
        "text_labels=True, and if this is a title, start it with #",
    )


def to_float(cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) and "_" not in cell else math.nan
