"""What a file lists, before it is taken as a graph or as a model."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import dimod
import numpy as np

from dwave_persist._graph_arrays import GraphArrays, build_bqm
from dwave_persist.io._source import Source, quote

__all__ = ["MAX_VERTICES", "Listing", "Options", "Repeats"]

Repeats = Literal["sum", "first"]

MAX_VERTICES = 10_000_000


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

    def graph(self, options: Options) -> GraphArrays:
        weighted = options.weights is not False
        values = self.values if weighted else None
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

    def _distinct(
        self, wanted: np.ndarray, values: np.ndarray | None, repeats: str
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """One entry for each unordered pair, sorted, which is the order that dimod takes fastest."""
        keys = (np.minimum(self.row, self.col) << 32 | np.maximum(self.row, self.col))[wanted]
        if values is None and repeats == "sum" and self.values is None and self.repeats != "sum":
            values = np.ones(len(wanted))
        if values is None:
            keys.sort()
        else:
            order = np.argsort(keys)
            keys, entries = keys[order], np.flatnonzero(wanted)[order]
        is_first = np.ones(len(keys), bool)
        np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
        if values is not None:
            values = values[entries] if is_first.all() else self._join(values, entries, is_first, repeats)
        keys = keys[is_first]
        return keys >> 32, keys & 0xFFFFFFFF, values

    def _join(
        self, values: np.ndarray, entries: np.ndarray, is_first: np.ndarray, repeats: str
    ) -> np.ndarray:
        """One value for each run of entries that name the same pair."""
        starts, run = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        if repeats == "sum":
            # Adding in the order of the file rounds alike on every machine, whatever the sort did with ties.
            in_file_order = np.argsort(entries)
            return self._finite(np.bincount(run[in_file_order], values[entries[in_file_order]]))
        earliest = np.minimum.reduceat(entries, starts)
        if repeats != "first":
            clash = (
                entries != earliest[run] if repeats == "refuse" else values[entries] != values[earliest[run]]
            )
            if clash.any():
                at = np.flatnonzero(clash)[entries[clash].argmin()]
                raise self._repeated(values, int(earliest[run[at]]), int(entries[at]))
        return values[earliest]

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
