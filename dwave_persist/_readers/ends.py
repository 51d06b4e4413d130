"""Which columns hold the two ends of an edge, where no header says so."""

import itertools
import re

from dwave_persist._files import WEIGHT_NAMES, FileFormatError
from dwave_persist._readers.column_sample import Sample, is_id_name, to_float
from dwave_persist._readers.options import Request

__all__ = ["likely_ends"]


def likely_ends(sample: Sample, request: Request) -> tuple[int, int]:
    """The first two columns that are neither an id nor weights, unless the data speaks against them."""
    columns = range(len(sample.columns))
    weights = [i for i in columns if sample.name(i) in WEIGHT_NAMES and (i > 1 or sample.is_numeric(i))]
    weights = [i for i in weights if (i, sample.name(i)) != (1, "w")]  # as in the edge v, w
    if not isinstance(request.weights, bool):
        weights.append(sample.find(request.weights))
    candidates = [i for i in columns if i not in weights]
    if len(candidates) < 2 and sample.name(weights[0]) == "weight":
        raise sample.error("the header has only one column of vertices beside the weights")
    if len(candidates) < 2 or (candidates[:2] == [0, 1] and 2 in weights):
        return 0, 1
    first, second, *rest = candidates
    if rest and sample.is_arrow(second):
        return first, rest[0]
    if rest and request.weights is True and request.format is None and not weights:
        _refuse_matrix(sample)
        if all(cell.endswith(":") for cell in sample.columns[first]):
            raise sample.error("this looks like an adjacency list; write its edges one to a line")
    if sample.names and first == 0 and rest and is_id_name(sample.name(0)) and sample.is_distinct(0):
        stems = {re.sub(r"(\d|[abij])$", "", sample.name(i)) for i in (second, rest[0])}
        if sample.name(0) in ("id", "key") and len(stems) > 1 and not sample.overlap(second, rest[0]):
            raise _which_ends(sample, second, rest[0])  # an id may be that of a vertex
        return second, rest[0]
    for i in rest:
        if not sample.is_numeric(i) and request.weights is True and not sample.overlap(second, i):
            is_varied = (
                i == rest[0] and not sample.names and len(sample.values(i)) > len(sample.values(second))
            )
            if is_varied or sample.overlap(first, i):  # as in "ann likes bob"
                raise _which_ends(sample, first, i)
        if _rivals(sample, first, second, i, i == rest[0], request.weights is True):
            raise _which_ends(sample, second, i)
    return first, second


def _rivals(sample: Sample, first: int, second: int, other: int, is_next: bool, is_default: bool) -> bool:
    """Whether ``second`` and ``other`` could as well be the ends. Two ends share vertices, as a rule."""
    shares, are_apart = sample.overlap(second, other), not sample.overlap(first, second)
    if not sample.is_numeric(other):
        after_number = is_next and sample.counts_up(first) and not sample.is_numeric(second)
        return after_number or (shares and (is_default or are_apart))
    if is_next and sample.is_numeric(second) and re.fullmatch("[A-Za-z]", "".join(sample.values(first))):
        return len(sample.columns[first]) > 1  # a letter that tags each line
    if not (is_next and is_default and shares and len(sample.values(other)) > 1):
        return False
    if sample.names:
        return are_apart
    return len(sample.columns) > 3 and (
        are_apart or sample.is_distinct(first)
    )  # of three, the last is a weight


def _which_ends(sample: Sample, first: int, second: int) -> FileFormatError:
    return sample.error(
        f"it is not clear which columns hold the two ends of an edge; name them, as in "
        f"ends='{first + 1},{second + 1}' or ends='1,2'"
    )


def _refuse_matrix(sample: Sample) -> None:
    """Its first two columns would pass for edges."""
    width = len(sample.columns)
    for i in range(width):
        if len(labels := sample.values(i)) > 2 and labels <= set(sample.names) and not sample.is_numeric(i):
            raise sample.error(
                f"column {i + 1} repeats the header, as in a matrix; that needs its labels in the first "
                "column, and a row for each of the other columns"
            )
    # A last column may hold labels or totals.
    if width < 4 or not all(
        sample.is_numeric(i) or not sample.values(i) for i in range(1, max(width - 1, 4))
    ):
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
            "if it lists pairs, name the columns of the two ends, as in ends='1,2'"
        )
