"""The variables that a file must give values for, and the names by which it may call them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import dimod
import numpy as np

from dwave_persist._cli.numbering import PREFIXES, numbered_labels
from dwave_persist._cli.samples.writing import column_name
from dwave_persist._files import Source, quote

__all__ = ["Columns", "Target", "bits_of", "value_of"]

_BITS = re.compile(r"[01]{2,}|[+-]{2,}")
_TOLERANCE = 1e-5  # MIP solvers report 0.9999999 for 1


class Columns(NamedTuple):
    """Where a file has variable 0, variable 1, and so on; and whether it calls them by those numbers."""

    positions: Sequence[int]
    by_number: bool


def value_of(cell: str) -> float:
    """NaN if the cell holds no number."""
    text = cell.strip().lstrip("'").lower().replace(",", ".")
    try:
        return float({"true": "1", "false": "0"}.get(text, text))
    except ValueError:
        return np.nan


def bits_of(cell: str) -> str | None:
    """A string such as 0110 or -++- as zeros and ones. Spreadsheets may put an apostrophe before it."""
    text = cell.strip().lstrip("'")
    return text.replace("+", "1").replace("-", "0") if _BITS.fullmatch(text) else None


class Target:
    """What remains of a model, as the samples in ``source`` must describe it."""

    def __init__(self, bqm: dimod.BinaryQuadraticModel, source: Source) -> None:
        self.labels, self.vartype, self.source = numbered_labels(bqm), bqm.vartype, source
        self.size = len(self.labels)

    @cached_property
    def _spellings(self) -> list[list[str]]:
        """The labels in each way that a file may have them, the most exact first."""
        written = [_plain(column_name(label)) for label in self.labels]
        plain = [_plain(str(label)) for label in self.labels]
        return [names for names in (written, plain) if len(set(names)) == self.size]

    @cached_property
    def _known_names(self) -> set[str]:
        numbers = (f"{prefix}{i}" for prefix in PREFIXES for i in range(self.size))
        return {*numbers, *(name for names in self._spellings for name in names)}

    def is_name(self, name: str) -> bool:
        return _plain(name) in self._known_names

    def columns(self, names: Sequence[str], line: int | None = None) -> Columns | None:
        """Finds the variables among the names: by label, with any others beside them, or else by number."""
        if len(names) < self.size:
            return None
        names = list(map(_plain, names))
        for fold in (str, str.casefold):
            given = list(map(fold, names))
            for prefix in PREFIXES:
                numbered = {name for name in given if re.fullmatch(prefix + r"\d+", name)}
                wanted = [f"{prefix}{i}" for i in range(self.size)]
                if numbered == set(wanted) and not self._has_other_labels(given, wanted):
                    return Columns(self._positions(given, wanted, line), True)
            for spelling in self._spellings:
                wanted = list(map(fold, spelling))
                if len(set(wanted)) == self.size and set(wanted) <= set(given):
                    return Columns(self._positions(given, wanted, line), False)
        return None

    def _has_other_labels(self, given: list[str], numbers: list[str]) -> bool:
        others = set(given) - set(numbers)
        return bool(self._spellings) and not others.isdisjoint(self._spellings[0])

    def _positions(self, given: list[str], wanted: list[str], line: int | None) -> list[int]:
        mentions, position = Counter(given), {name: i for i, name in enumerate(given)}
        for name in wanted:
            if mentions[name] > 1:
                raise self.source.error(f"the variable {quote(name)} is named twice", line)
        return [position[name] for name in wanted]

    def missing_from(self, names: Iterable[str]) -> str:
        """Names a variable that is not among the names, in the way that they seem to go by."""
        given = set(map(_plain, names))
        numbers = ([f"{prefix}{i}" for i in range(self.size)] for prefix in PREFIXES)
        closest = max([*self._spellings[::-1], *numbers], key=lambda wanted: len(given.intersection(wanted)))
        absent = [name for name in closest if name not in given]
        hint = "; the names are not UTF-8, so pass encoding= with their code page, such as cp1252"
        return quote(absent[0] if absent else self.labels[0]) + hint * any("\ufffd" in name for name in given)

    def sample_set(
        self,
        values: np.ndarray,
        by_number: bool,
        counts: np.ndarray | None = None,
        line_of: Callable[[int], int] | None = None,
    ) -> dimod.SampleSet:
        """Checks a matrix with a column for each variable. Numbered spins were written as bits."""
        with np.errstate(invalid="ignore"):
            whole = np.rint(values)
            is_whole = np.abs(values - whole) <= _TOLERANCE
        low = -1 if self.vartype is dimod.SPIN and (not by_number or (whole == -1).any()) else 0
        is_good = is_whole & ((whole == 1) | (whole == low))
        if not is_good.all():
            row, column = np.unravel_index(is_good.argmin(), is_good.shape)
            name, value = column if by_number else quote(self.labels[column]), values[row, column]
            cause = f"expected values that are {low} or 1, but variable {name} "
            cause += "has no number" if np.isnan(value) else f"is {value:g}"
            if line_of is None:
                raise self.source.error(f"{cause} in sample {row + 1}")
            raise self.source.error(cause, line_of(int(row)))
        states = np.where(whole == 1, np.int8(1), np.int8(min(self.vartype.value)))
        occurrences = np.ones(len(values), int) if counts is None else counts.astype(int)
        return dimod.SampleSet.from_samples(
            (states, self.labels),
            self.vartype,
            np.zeros(len(values)),
            num_occurrences=occurrences,
            sort_labels=False,
        )

    def wrong_length(self, found: str, line: int | None = None) -> Exception:
        return self.source.error(
            f"expected a value for each of the {self.size:,} variables that remain, found {found}", line
        )


def _plain(name: str) -> str:
    return name.strip() if name.isascii() else unicodedata.normalize("NFC", name.strip())
