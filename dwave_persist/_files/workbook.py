"""A sheet of an Excel workbook as CSV, so that the readers of text apply to it."""

import io
from contextlib import closing
from typing import Any

from dwave_persist._files.source import Source

__all__ = ["sheet_as_csv"]

_Row = tuple[int, dict[int, Any]]  # its number, and its cells that are not empty, by column
#: Two cells far apart would otherwise stand for billions of empty ones.
_MAX_EMPTY_CELLS = 10**8


def sheet_as_csv(source: Source, index: int | None = None) -> bytes:
    """UTF-8 with commas, a line for each row. ``index`` counts the sheets that are not empty, from 1."""
    try:
        import openpyxl
    except ImportError:
        raise source.error(
            'a workbook needs openpyxl: pip install "dwave-persist[xlsx]", or save the sheet as CSV'
        ) from None

    def load(results: bool) -> Any:
        data = io.BytesIO(source.data)
        return closing(openpyxl.load_workbook(data, read_only=True, data_only=results, keep_links=False))

    with source.damage("workbook"):
        with load(results=False) as book:
            sheets = [sheet for sheet in book.worksheets if any(map(_filled, _values(sheet)))]
            sheet = sheets[source.choose(len(sheets), index, "sheets")]
            rows = _rows(sheet)
        formulas = [(i, j) for i, cells in rows for j, value in cells.items() if _is_formula(value)]
        if formulas:
            with load(results=True) as book:
                rows = _rows(book[sheet.title])
            results = dict(rows)
            for i, j in formulas:
                if j not in results.get(i, ()):
                    raise source.error("a formula has no stored result; open the workbook and save it", i)
    return _as_csv(source, rows)


def _values(sheet: Any) -> Any:
    sheet.reset_dimensions()  # the stated ones may be wrong, and would cut or pad the rows
    return sheet.iter_rows(values_only=True)


def _filled(values: tuple[Any, ...]) -> dict[int, Any]:
    return {j: value for j, value in enumerate(values) if value is not None}


def _rows(sheet: Any) -> list[_Row]:
    return [(i, cells) for i, values in enumerate(_values(sheet), 1) if (cells := _filled(values))]


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _as_csv(source: Source, rows: list[_Row]) -> bytes:
    columns = range(min(min(cells) for _, cells in rows), max(max(cells) for _, cells in rows) + 1)
    if len(rows) * len(columns) - sum(len(cells) for _, cells in rows) > _MAX_EMPTY_CELLS:
        raise source.error(f"the sheet has more than {_MAX_EMPTY_CELLS:,} empty cells; list its entries")
    lines = [""] * rows[-1][0]
    for i, cells in rows:
        lines[i - 1] = ",".join(_cell(cells[j]) if j in cells else "" for j in columns)
    return Source(source.path, "", "\n".join(lines).encode("utf-8-sig", "replace")).text()


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return repr(value + 0)  # TRUE is 1
    text = " ".join(str(value).splitlines()).replace('"', '""')
    return f'"{text}"'
