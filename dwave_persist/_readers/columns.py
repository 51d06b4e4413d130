"""Which columns of an edge list hold the ends of an edge, and which its weight."""

import re
from typing import NamedTuple

import numpy as np

from dwave_persist._files import WEIGHT_NAMES, Table, named_ends, plain_name, quote
from dwave_persist._readers.column_sample import Sample, counts_up, is_id_name, is_number, to_float
from dwave_persist._readers.ends import likely_ends
from dwave_persist._readers.options import Request

__all__ = ["SAMPLE_ROWS", "Columns", "choose_columns"]

#: The first rows show what a column holds.
SAMPLE_ROWS = 300


class Columns(NamedTuple):
    first: int
    second: int
    weight: int | None
    width: int  # the most cells that a row may have

    @property
    def needed(self) -> int:
        return max(self.first, self.second, self.weight or 0) + 1


def choose_columns(
    table: Table, line: int, names: list[str], rows: list[list[str]], request: Request
) -> Columns:
    """``rows`` are the first ones, from ``line`` on."""
    if names and len(rows[0]) > len(names):
        names = _widened(table, line, names, rows, request)
    width = max(len(names), len(rows[0]), 2)
    sample = Sample(
        table, line, names, [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]
    )
    if request.ends is not None:
        first, second = map(sample.find, request.ends)
        if first == second:
            raise sample.error(f"both ends are column {first + 1}")
    else:
        first, second = named_ends(names) or likely_ends(sample, request)
    others = [i for i in range(width) if i not in (first, second) and (sample.name(i) or sample.values(i))]
    others = [
        i
        for i in others
        if not _is_id(sample, i, min(first, second)) and not (first < i < second and sample.is_arrow(i))
    ]
    if request.poses_model and list(map(sample.name, range(3))) == ["i", "j", "k"] and len(others) > 1:
        raise sample.error("these are terms in three variables; dimod.make_quadratic turns them into a QUBO")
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


def _is_id(sample: Sample, i: int, first_end: int) -> bool:
    if not sample.name(i):
        return i == 0 < first_end and (bool(sample.names) or not sample.is_numeric(i) or sample.counts_up(i))
    return is_id_name(sample.name(i))


def _weight_column(sample: Sample, others: list[int], request: Request) -> int | None:
    if not isinstance(request.weights, bool):
        return sample.find(request.weights)
    if not request.weights or not others or request.ignores_edge_weights:
        return None
    for name in WEIGHT_NAMES:
        for i in others:
            if sample.name(i) == name:
                return i
    has_digits = any(re.search(r"\d", cell) for i in others for cell in sample.values(i))
    if len(others) == 1 and not sample.name(others[0]) and has_digits:
        return others[0]
    numeric = [i for i in others if sample.is_numeric(i)]
    if (sample.names or request.ends) and not has_digits:
        return None
    found = (
        f"columns called {quote(', '.join(sample.names))}"
        if sample.names
        else f"{len(sample.columns)} columns"
    )
    choices = [f"say which holds the weights, as in weights={i + 1}" for i in numeric[:1]]
    choices += ["pass weights=False if none holds weights"] * (not request.poses_model)
    raise sample.error(f"there are {found}; {', or '.join(choices) or 'none holds plain numbers'}")
