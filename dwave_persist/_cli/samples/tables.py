"""Reads samples from text: rows under a header, plain vectors, bit strings, or a line for each variable."""

import functools
import math
import re
from collections.abc import Sequence

import dimod
import numpy as np

from dwave_persist._cli.output import warn
from dwave_persist._cli.samples.lines import Line, delimiters_of, lines_of
from dwave_persist._cli.samples.listings import read_listing, read_scip_solution
from dwave_persist._cli.samples.target import Columns, Target, bits_of, value_of
from dwave_persist._files import FileFormatError, quote

__all__ = ["read_table"]

_COUNT_NAMES = ("num_occurrences", "num_oc.", "num occurrences")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([., ]\d{3})+")
_value = functools.lru_cache(maxsize=256)(value_of)


def read_table(text: str, target: Target, header: bool | None, delimiter: str | None) -> dimod.SampleSet:
    errors = []
    for mark in delimiters_of(text, delimiter):
        try:
            return _read(lines_of(text, mark), target, header)
        except FileFormatError as error:
            errors.append(error)
    raise errors[0]


def _read(lines: list[Line], target: Target, header: bool | None) -> dimod.SampleSet:
    rows = [line for line in lines if not line.is_comment]
    if not rows:
        raise target.source.error("the file holds no data")
    if any(row.text.startswith("objective value:") for row in rows[:2]):
        return read_scip_solution(rows, target)
    last = rows[-1].cells()
    is_listing = len(last) == 2 and target.is_name(last[0]) and not bits_of(last[1])
    if is_listing and math.isnan(_value(last[0])):
        return read_listing(rows, target)

    if header is not False and (samples := _by_header(lines, target, bool(header))) is not None:
        return samples
    start = next((i for i, line in enumerate(lines) if not line.is_comment and _is_data(line, target)), None)
    if is_listing and target.size != 2 and len(rows) >= target.size > 1:
        return read_listing(rows, target)
    if start is None:
        raise _unknown_header(rows[0], rows[0].names, target)
    body = [row for row in lines[start:] if not row.is_comment]
    if header and start == 0:
        raise _unknown_header(body[0], body[0].names, target)
    return _without_header(lines[start - 1] if start else None, body, target)


def _by_header(lines: list[Line], target: Target, is_certain: bool) -> dimod.SampleSet | None:
    """None if no line above the first sample names all the variables."""
    for i, line in enumerate(lines):
        for names in [line.commented_names, line.names] if line.is_comment else [line.names]:
            if len(names) < target.size:
                continue
            if (columns := target.columns(names, line.number)) is None:
                continue
            body = [row for row in lines[i + 1 :] if not row.is_comment]
            if line.is_comment and not (
                body and len(body[0].cells()) == len(names) and _is_data(body[0], target)
            ):
                continue
            if is_certain or _is_header(line, columns, body, target):
                return _under_header(line, names, columns, body, target)
        if not line.is_comment and sum(_value(cell) in (-1, 0, 1) for cell in line.names) >= target.size:
            break
    return None


def _is_data(line: Line, target: Target) -> bool:
    """Whether a line is more likely a sample, good or bad, than a title or names."""
    cells = line.cells()
    numbers = sum(not math.isnan(_value(cell)) for cell in cells)
    has_bits = any(map(_resembles_bits, cells))
    return (
        has_bits
        or numbers >= target.size
        or 2 * numbers > len(cells)
        or (numbers > 0 and _value(cells[0]) in (-1, 0, 1))
    )


def _resembles_bits(cell: str) -> bool:
    return bits_of(cell) is not None or (
        cell[:1] in "01" and 3 * sum(map(cell.count, "01")) >= 2 * len(cell) > 2
    )


def _is_header(line: Line, columns: Columns, body: list[Line], target: Target) -> bool:
    """Where one or two variables remain, the names 0 and 1 could be a sample."""
    values = list(map(_value, line.names))
    if any(map(math.isnan, values)) or not all(values[i] in (-1, 0, 1) for i in columns.positions):
        return True
    is_header = bool(body) and {name.strip() for name in line.names} >= set(map(str, target.labels))
    if body:
        taken, flag = ("the header", "--no-header") if is_header else ("a sample", "--header")
        warn(f"{target.source.path}: line {line.number} is taken as {taken}; {flag} says otherwise")
    return is_header


def _under_header(
    header: Line, names: list[str], columns: Columns, body: list[Line], target: Target
) -> dimod.SampleSet:
    if not all(_value(name) in (-1, 0, 1) for name in names):  # files that were joined repeat it
        body = [line for line in body if line.text != header.text]
    # Blanks do not mark the unnamed column of row numbers that pandas and dimod print first.
    is_indented = header.delimiter == " " and header.text[0].isspace()
    skip = int(is_indented and all(len(line.cells()) == len(names) + 1 for line in body))
    values, counted = np.empty((len(body), target.size)), _count_column(names, columns.positions)
    counts = np.ones(len(body))
    for i, line in enumerate(body):
        cells = line.all_cells()[skip:]
        if len(cells) < len(names) or any(map(str.strip, cells[len(names) :])):
            raise target.source.error(f"expected {len(names)} numbers, found {quote(line.text)}", line.number)
        values[i] = [_value(cells[j]) for j in columns.positions]
        counts[i] = _count(cells, counted, line, target)
    return target.sample_set(values, columns.by_number, counts, lambda row: body[row].number)


def _count_column(names: list[str], taken: Sequence[int]) -> int | None:
    found = (i for i, name in enumerate(names) if name.strip().lower() in _COUNT_NAMES and i not in taken)
    return next(found, None)


def _count(cells: list[str], column: int | None, line: Line, target: Target) -> float:
    cell = "1" if column is None else "".join(cells[column : column + 1]).strip()
    count = _value(re.sub(r"\D", "", cell) if _THOUSANDS.fullmatch(cell) else cell)
    if not (0 <= count < 2**53 and count.is_integer()) or re.fullmatch(
        r"\d{1,3}[.,]000", cell
    ):  # or is it one?
        raise target.source.error(f"expected a whole num_occurrences, found {quote(cell)}", line.number)
    return count


def _without_header(above: Line | None, body: list[Line], target: Target) -> dimod.SampleSet:
    first = body[0].cells()
    names = [] if above is None else above.commented_names if above.is_comment else above.names
    strings = [i for i, cell in enumerate(first) if len(bits_of(cell) or "") == target.size]
    is_vector = sum(_value(cell) in (-1, 0, 1) for cell in first if not bits_of(cell)) >= target.size
    if len(strings) == 1 and not is_vector and not any(map(target.is_name, names)):
        return _bit_strings(names if len(names) == len(first) else [], strings[0], body, target)
    if (
        len(body) == target.size > 1
        and all(len(line.cells()) == 1 for line in body)
        and not bits_of(first[0])
    ):
        column = np.array([[_value(line.cells()[0]) for line in body]])
        return target.sample_set(column, by_number=True)
    # Names that are not ours may stand for another order.
    is_ours = sum(map(target.is_name, names)) * 2 >= len(names) > 1
    if above and (is_ours or (not above.is_comment and len(names) >= len(first))):
        raise _unknown_header(above, names, target)
    values = np.empty((len(body), target.size))
    for i, line in enumerate(body):
        if len(cells := line.cells()) != target.size:
            count = len(bits_of(cells[0]) or "0") if len(cells) == 1 else len(cells)
            raise target.wrong_length(f"{count:,}: {quote(line.text)}", line.number)
        values[i] = list(map(_value, cells))
    return target.sample_set(values, True, line_of=lambda row: body[row].number)


def _unknown_header(line: Line, names: list[str], target: Target) -> Exception:
    cause = f"the header has no column for the variable {target.missing_from(names)}"
    if len(names) == target.size and "\ufffd" not in line.text and not any(map(target.is_name, names)):
        cause += "; delete the line if the columns are in the order of the model that was written"
    return target.source.error(cause, line.number)


def _bit_strings(names: list[str], column: int, body: list[Line], target: Target) -> dimod.SampleSet:
    values, counts = np.empty((len(body), target.size)), np.ones(len(body))
    counted = _count_column(names, [column])
    for i, line in enumerate(body):
        cells = line.cells()
        bits = bits_of(cells[column]) if column < len(cells) else None
        if bits is None or len(bits) != target.size:
            raise target.wrong_length(quote(line.text), line.number)
        values[i] = np.frombuffer(bits.encode(), np.uint8) - ord("0")
        counts[i] = _count(cells, counted, line, target)
    if counted is None and len(body[0].cells()) > 1:
        warn(f"{target.source.path}: only the bit strings are read; counts need the header num_occurrences")
    return target.sample_set(values, True, counts)
