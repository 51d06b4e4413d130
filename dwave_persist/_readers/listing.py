"""What a file lists, before it is taken as a graph or as a model."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import dimod
import numpy as np

from dwave_persist._files import Source, quote
from dwave_persist._model import GraphArrays, build_bqm

__all__ = ["MAX_VERTICES", "Listing", "Options", "Repeats"]

Repeats = Literal["sum", "first"]

MAX_VERTICES = 10_000_000
_BLOCK_BITS = 13
_BLOCK_MASK = (1 << _BLOCK_BITS) - 1


@dataclass(frozen=True)
class Options:
    """The keywords that ``read_graph`` and ``read_bqm`` share."""

    format: str | None = None
    weights: bool | int | str = True
    repeats: Repeats | None = None
    header: bool | None = None
    text_labels: bool = False
    encoding: str | None = None
    max_vertices: int = MAX_VERTICES
    index: int | None = None
    delimiter: str | None = None
    ends: str | Sequence[int | str] | None = None

    def __post_init__(self) -> None:
        if self.repeats not in (None, *get_args(Repeats)):
            raise ValueError(f"repeats must be 'sum', 'first' or None, not {self.repeats!r}")
        if not isinstance(self.weights, bool | str) and not (
            isinstance(self.weights, int) and self.weights > 0
        ):
            raise ValueError(
                f"weights must be True, False, or a column's name or number from 1, not {self.weights!r}"
            )


@dataclass(frozen=True)
class Listing:
    """Entries (row, col, value) as a file gives them, with the diagonal and repeats.

    Attributes:
        lines: The line of each entry, counted from 0.
        repeats: What a repeated pair means in this format. ``"equal"``: the same edge, so the values
            must agree. ``"refuse"``: nobody can tell.
        mirrored: The file holds one triangle of a symmetric matrix.
        problem: What the file is known or documented to describe.
    """

    source: Source
    labels: Sequence[Hashable]
    row: np.ndarray
    col: np.ndarray
    values: np.ndarray | None = None
    lines: np.ndarray | None = None
    vertex_weights: np.ndarray | None = None
    repeats: Literal["sum", "first", "equal", "refuse"] = "equal"
    mirrored: bool = False
    offset: float = 0.0
    problem: str | None = None
    maximize: bool = False
    notes: tuple[str, ...] = ()

    def graph(self, options: Options) -> GraphArrays:
        weighted = options.weights is not False
        values = self.values if weighted else None
        if values is None and options.repeats == "sum":
            values = np.ones(len(self.row))
        row, col, values = self._distinct(self.row != self.col, values, options.repeats or self.repeats)
        return GraphArrays(self.labels, row, col, values, self.vertex_weights if weighted else None)

    def model(self, vartype: str, options: Options) -> dimod.BinaryQuadraticModel:
        """The diagonal holds the linear biases, and the other entries the couplings."""
        if self.values is None or options.weights is False:
            raise self.source.error(
                "a QUBO or Ising model needs a coefficient for each entry, and there is none"
            )
        # Q[i, j] and Q[j, i] are two terms of x'Qx, unless only one triangle is meant to be there.
        repeats = options.repeats or ("refuse" if self.mirrored else "sum")
        row, col, values = self._distinct(np.ones(len(self.row), bool), self.values, repeats)
        assert values is not None
        diagonal = row == col
        linear = np.zeros(len(self.labels))
        linear[row[diagonal]] = values[diagonal]
        with np.errstate(over="ignore"):
            couplings = self._finite(values[~diagonal] * (2 if self.mirrored else 1))
        return build_bqm(self.labels, linear, row[~diagonal], col[~diagonal], couplings, vartype, self.offset)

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
                raise self._repeated(values, int(earliest[run[clash.argmax()]]), int(later[clash.argmax()]))
        return self._finite(joined)

    def _repeated(self, values: np.ndarray, first: int, second: int) -> Exception:
        assert self.lines is not None
        ends = [self.labels[self.row[second]], self.labels[self.col[second]]]
        pair = " and ".join(quote(end) if isinstance(end, str) else str(end) for end in ends)
        return self.source.error(
            f"the pair {pair} has the value {values[second]:.15g} here and {values[first]:.15g} on line "
            f"{self.lines[first] + 1}; pass repeats='sum' or repeats='first', or weights=False if these are "
            "not weights",
            int(self.lines[second]) + 1,
        )

    def _finite(self, values: np.ndarray) -> np.ndarray:
        if not np.isfinite(values).all():
            raise self.source.error("the entries of one pair add up to more than a float can hold")
        return values


def _pack(row: np.ndarray, col: np.ndarray) -> np.ndarray:
    """A key for each unordered pair: the high bits of the larger end, the smaller end, the low bits.

    Sorted by it, each vertex meets its neighbours in ascending order, so dimod only appends, and one end
    stays within a block of vertices that fits the cache.
    """
    larger = np.maximum(row, col)
    return (larger >> _BLOCK_BITS << 32 | np.minimum(row, col)) << _BLOCK_BITS | larger & _BLOCK_MASK


def _unpack(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return keys >> _BLOCK_BITS & 0xFFFFFFFF, keys >> (32 + _BLOCK_BITS) << _BLOCK_BITS | keys & _BLOCK_MASK
