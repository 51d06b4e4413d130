"""What a file lists, before it is taken as a graph or as a model."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

import dimod
import numpy as np

from dwave_persist._files import Source, Table, quote
from dwave_persist._model import GraphArrays, build_bqm
from dwave_persist._readers.options import Options, Request

__all__ = ["Listing", "as_numbers", "line_finder"]

_BLOCK_BITS = 13
_BLOCK_MASK = (1 << _BLOCK_BITS) - 1


@dataclass(frozen=True)
class Listing:
    """Entries (row, col, value) as a file gives them, with the diagonal and repeats.

    Attributes:
        line_of: Gives the number of an entry's line.
        repeats: What a repeated pair means in this format. ``"equal"``: the same edge, so the values
            must agree.
        mirrored: The file holds one triangle of a symmetric matrix.
        problem: What the file is known or documented to describe.
        maximize: The file, or its format, says that the objective is to be maximised.
        scale: The objective is ``scale * (terms + offset)``.
    """

    source: Source
    labels: Sequence[Hashable]
    row: np.ndarray
    col: np.ndarray
    values: np.ndarray | None = None
    line_of: Callable[[int], int] | None = None
    vertex_weights: np.ndarray | None = None
    repeats: Literal["sum", "first", "equal"] = "equal"
    mirrored: bool = False
    offset: float = 0.0
    problem: str | None = None
    maximize: bool = False
    scale: float = 1.0

    def graph(self, options: Options) -> GraphArrays:
        weighted = options.weights is not False
        values = self.values if weighted else None
        if values is None and options.repeats == "sum":
            values = np.ones(len(self.row))
        row, col, values = self._distinct(self.row != self.col, values, options.repeats or self.repeats)
        return GraphArrays(self.labels, row, col, values, self.vertex_weights if weighted else None)

    def model(self, vartype: str, request: Request) -> dimod.BinaryQuadraticModel:
        """The diagonal holds the linear biases, and the other entries the couplings."""
        if self.values is None or request.weights is False:
            hint = "; if this is a 2 by 2 matrix, pass format='matrix'" * (
                self.values is None and len(self.row) == 2
            )
            raise self.source.error(
                f"a QUBO or Ising model needs a coefficient for each entry, and there is none{hint}"
            )
        # Q[i, j] and Q[j, i] are two terms of x'Qx, unless only one triangle is meant to be there.
        repeats, twice = request.repeats or ("refuse" if self.mirrored else "sum"), self.mirrored
        if self.mirrored and repeats != "first" and self._has_both_triangles(repeats == "sum"):
            repeats, twice = "sum", False
            request.note("both triangles are listed, so each entry counts once")
        elif self.mirrored:
            request.note("one triangle is listed, so each entry off the diagonal counts twice")
        row, col, values = self._distinct(np.ones(len(self.row), bool), self.values, repeats)
        assert values is not None
        if len(row) < len(self.row) and repeats == "sum" and not self.mirrored:
            request.note("the entries for one pair, in either order, are added")
        for name, value, neutral in [("offset", self.offset, 0), ("scale", self.scale, 1)]:
            if value != neutral:
                request.note(f"the file's {name} of {value:.15g} is applied")
        diagonal = row == col
        linear = np.zeros(len(self.labels))
        with np.errstate(over="ignore"):
            linear[row[diagonal]] = self._finite(values[diagonal] * self.scale)
            if self.vertex_weights is not None:
                request.note("the weights of the vertices are linear biases")
                linear = self._finite(linear + self.vertex_weights * self.scale)
            couplings = self._finite(values[~diagonal] * self.scale * (2 if twice else 1))
            (offset,) = self._finite(np.array([self.offset]) * self.scale).tolist()
        return build_bqm(self.labels, linear, row[~diagonal], col[~diagonal], couplings, vartype, offset)

    def _has_both_triangles(self, in_part: bool) -> bool:
        """Whether each entry off the diagonal has its mirror image, once; or ``in_part``, whether any has."""
        assert self.values is not None
        upper, lower = (
            np.flatnonzero((self.values != 0) & side) for side in (self.row < self.col, self.row > self.col)
        )
        if not len(upper) or not len(lower):
            return False
        keys = _pack(self.row, self.col)
        if in_part:
            return bool(np.isin(keys[upper], keys[lower]).any())
        upper, lower = (side[np.argsort(keys[side])] for side in (upper, lower))
        return (
            np.array_equal(keys[upper], keys[lower])
            and np.array_equal(self.values[upper], self.values[lower])
            and bool(np.diff(keys[upper]).all())
        )

    def check_labels_fit_dimod(self) -> None:
        if not isinstance(self.labels, range) and any(
            type(v) is int and abs(v) >= 2**63 for v in self.labels
        ):
            raise self.source.error("a vertex number is too long for a label in dimod; pass text_labels=True")

    def _distinct(
        self, wanted: np.ndarray, values: np.ndarray | None, repeats: str
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """One entry for each unordered pair."""
        keys = _pack(self.row, self.col)[wanted]
        if values is None:
            keys.sort()
        else:
            order = np.argsort(keys)
            keys, entries = keys[order], np.flatnonzero(wanted)[order]
        is_first = np.ones(len(keys), bool)
        np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
        if values is not None:
            values = self._join(values, entries, is_first, repeats)
        return *_unpack(keys[is_first]), values

    def _join(
        self, values: np.ndarray, entries: np.ndarray, is_first: np.ndarray, repeats: str
    ) -> np.ndarray:
        """One value for each run of entries that name the same pair."""
        if is_first.all():
            return values[entries]
        earliest = np.minimum.reduceat(entries, np.flatnonzero(is_first))
        joined, run = values[earliest], np.cumsum(is_first) - 1
        is_repeat = entries != earliest[run]
        # In the order of the file, sums round alike on every machine, whatever the sort did with ties.
        packed = np.sort(entries[is_repeat] << 32 | run[is_repeat])
        later, run = packed >> 32, packed & 0xFFFFFFFF
        if repeats == "sum":
            with np.errstate(over="ignore", invalid="ignore"):
                np.add.at(joined, run, values[later])
        elif repeats != "first":
            clash = (values[later] != joined[run]) | (repeats == "refuse")
            if clash.any():
                at = clash.argmax()
                raise self._repeated(values, int(earliest[run[at]]), int(later[at]), repeats == "refuse")
        return self._finite(joined)

    def _repeated(self, values: np.ndarray, first: int, second: int, is_model: bool) -> Exception:
        ends = [self.labels[self.row[second]], self.labels[self.col[second]]]
        pair = " and ".join(quote(end) if isinstance(end, str | tuple) else str(end) for end in ends)
        places = (" here", f" on line {self.line_of(first)}") if self.line_of else ("", " too")
        return self.source.error(
            f"the pair {pair} has the value {values[second]:.15g}{places[0]} and {values[first]:.15g}"
            f"{places[1]}; pass repeats='sum' or repeats='first'"
            + ("" if is_model else ", or weights=False if these are not weights"),
            self.line_of(second) if self.line_of else None,
        )

    def _finite(self, values: np.ndarray) -> np.ndarray:
        if not np.isfinite(values).all():
            raise self.source.error("a coefficient, once added up and scaled, is more than a float can hold")
        return values


def line_finder(table: Table, lines: np.ndarray) -> Callable[[int], int]:
    """For ``Listing.line_of``. Lines are only counted when a message needs one."""
    number = table.number
    return lambda entry: number(lines[entry])


def as_numbers(names: list[str]) -> Sequence[Hashable]:
    """Names as integers if each is just how one is written, or else as they are."""
    if all(
        name.removeprefix("-").isdecimal() and len(name) < 19 and str(int(name)) == name for name in names
    ):
        return list(map(int, names))
    return names


def _pack(row: np.ndarray, col: np.ndarray) -> np.ndarray:
    """A key for each unordered pair: the high bits of the larger end, the smaller end, the low bits.

    Sorted by it, each vertex meets its neighbours in ascending order, so dimod only appends, and one end
    stays within a block of vertices that fits the cache.
    """
    larger = np.maximum(row, col)
    return (larger >> _BLOCK_BITS << 32 | np.minimum(row, col)) << _BLOCK_BITS | larger & _BLOCK_MASK


def _unpack(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return keys >> _BLOCK_BITS & 0xFFFFFFFF, keys >> (32 + _BLOCK_BITS) << _BLOCK_BITS | keys & _BLOCK_MASK
