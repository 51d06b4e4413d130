"""QPLIB files whose variables are binary and that have no constraints."""

import re

import numpy as np

from dwave_persist._files import Source, Table, quote
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import Request

__all__ = ["is_qplib", "read_qplib"]

#: Letters for the kinds of objective, variables and constraints, then the sense.
_TYPE = re.compile(rb"(?im)^[ \t]*[LDCQ][CBMIG][NBLDCQ]\b.*\n\s*(?:[!#%].*\n\s*)*(?:min|max)imi[sz]e\b")


def is_qplib(head: bytes) -> bool:
    return _TYPE.search(head, 0, 1 << 12) is not None


class _Sections:
    """Takes lines in turn. Any text may follow the numbers on a line."""

    def __init__(self, table: Table, lines: np.ndarray) -> None:
        self.table, self.left = table, lines

    def take(self, count: int, width: int, what: str) -> tuple[np.ndarray, list[np.ndarray]]:
        if count > len(self.left):
            raise self.table.source.error(f"the file ends before {what}; is it cut short?")
        lines, self.left = self.left[:count], self.left[count:]
        self.table.require((self.table.widths[lines] >= width) & (self.table.tags[lines] == 0), lines, what)
        columns = [self.table.column(lines, i) for i in range(width)]
        wider = self.table.widths[lines] > width
        good = np.asarray(~np.isnan(columns).any(axis=0))
        good[wider] &= np.isnan(self.table.column(lines[wider], width))
        self.table.require(good, lines, what)
        self.table.check_decimal_marks(lines)
        return lines, columns

    def number(self, what: str) -> float:
        return float(self.take(1, 1, what)[1][0][0])

    def count(self, things: str) -> int:
        lines, (values,) = self.take(1, 1, f"the number of {things}")
        return self.table.sizes(lines[0], values, f"the number of {things}")[0]


def read_qplib(source: Source, text: bytes, request: Request) -> Listing:
    """The objective is half the sum of the quadratic terms as listed, plus the linear ones and a constant."""
    table = Table(source, text.replace(b"!", b"#"), " ")
    lines = table.filled[:50]
    words = [table.line(line)[:8].lower() for line in lines]
    at = next((i for i, word in enumerate(words) if i and re.match("(min|max)imi[sz]e", word)), None)
    if at is None or not re.match(r"[ldcq][cbmig][nbldcq]\b", words[at - 1]):
        raise table.source.error("expected QPLIB's type, such as QBN, and then minimize or maximize")
    kind = words[at - 1][:3].upper()
    if kind[2] not in "NB":
        raise table.error(
            lines[at - 1],
            f"this QPLIB problem, of type {quote(kind)}, has constraints; load QPLIB's .lp copy of it with "
            "dimod.lp.load, and make a model with penalties by dimod.cqm_to_bqm",
        )
    if kind[1] != "B":
        raise table.error(
            lines[at - 1], f"this QPLIB problem, of type {quote(kind)}, has variables that are not binary"
        )
    sections = _Sections(table, table.filled[at + 1 :])
    n = sections.count("variables")
    request.check_vertex_count(table.source, n)
    count = 0 if kind[0] == "L" else sections.count("quadratic terms")
    lines, (*ends, quadratic) = sections.take(count, 3, "a quadratic term '<variable> <variable> <value>'")
    row, col = (table.positions(ids, lines, 1, n) for ids in ends)
    default = sections.number("the default linear coefficient")
    lines, (ids, linear) = sections.take(
        sections.count("linear terms"), 2, "a linear term '<variable> <value>'"
    )
    listed = table.positions(ids, lines, 1, n)
    if len(np.unique(listed)) < len(listed):
        raise table.source.error("a variable has two linear coefficients")
    if default:
        request.check_unmentioned(table.source, n - len(listed) - 2 * count)
        others = np.setdiff1d(np.arange(n), listed)
        listed, linear = np.r_[listed, others], np.r_[linear, np.full(len(others), default)]
    offset = sections.number("the objective's constant")
    if not len(sections.left):  # the constant itself may have lost digits
        raise table.source.error("the file ends before the value for infinity; is it cut short?")
    entries = np.r_[row, listed], np.r_[col, listed], np.r_[quadratic / 2, linear]
    maximize = words[at].startswith("max")
    return Listing(
        table.source,
        range(1, n + 1),
        *entries,
        repeats="sum",
        offset=offset,
        problem="qubo",
        maximize=maximize,
    )
