"""The one array form of a model.

A state is an array with a value for each variable. Any positive value, or True, stands for 1.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import dimod
import numpy as np
from dimod.variables import Variables

from dwave_persist._model.building import build_bqm
from dwave_persist._model.numbers import as_integers, in_safe_dtype, nearest_floats, over_common_unit

__all__ = ["TOO_LARGE", "IntegerTerms", "ModelArrays"]

_ZERO = Fraction(0)
TOO_LARGE = "a coefficient of the reduced model is too large for a float; scale the model down"


class IntegerTerms(NamedTuple):
    """A model's coefficients as multiples of ``unit``."""

    values: np.ndarray  #: linear, then quadratic; int64 if eight times their sum fits, else Python's integers
    unit: Fraction
    dropped: Fraction = _ZERO  #: bounds what was cut off fractions that have no usable common denominator

    @classmethod
    def of(cls, coefficients: Sequence[Fraction]) -> "IntegerTerms":
        return cls(*over_common_unit(coefficients))


@dataclass(frozen=True, eq=False)
class ModelArrays:
    """A snapshot of a model, whose arrays are never written to. Indices are positions in ``labels``.

    ``linear`` and ``quadratic`` are finite. They are the coefficients themselves, or the nearest floats if
    there are ``exact`` ones. Whatever is returned as a ``Fraction`` is exact.
    """

    labels: np.ndarray  #: of integers or of objects
    vartype: dimod.Vartype
    linear: np.ndarray  #: float64
    rows: np.ndarray  #: int32; each pair of distinct variables is listed at most once
    columns: np.ndarray
    quadratic: np.ndarray
    offset: Fraction
    exact: IntegerTerms | None = None

    @classmethod
    def from_integers(
        cls,
        labels: np.ndarray,
        vartype: dimod.Vartype,
        rows: np.ndarray,
        columns: np.ndarray,
        terms: IntegerTerms,
        offset: Fraction = _ZERO,
    ) -> Self:
        """Raises ``OverflowError`` if a coefficient is past the range of floats."""
        terms = IntegerTerms(in_safe_dtype(terms.values), terms.unit, terms.dropped)
        try:
            floats = nearest_floats(terms.values, terms.unit)
        except OverflowError:
            raise OverflowError(TOO_LARGE) from None
        rows, columns = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
        return cls(
            labels, vartype, floats[: len(labels)], rows, columns, floats[len(labels) :], offset, terms
        )

    def __len__(self) -> int:
        return len(self.linear)

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves out what is cached."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    @property
    def is_spin(self) -> bool:
        return self.vartype is dimod.SPIN

    @property
    def has_range_labels(self) -> bool:
        """Whether each variable's label is its position."""
        return self.labels.dtype != object and np.array_equal(self.labels, np.arange(len(self)))

    @cached_property
    def variables(self) -> Variables:
        """The labels, for look-up by label."""
        return Variables(range(len(self)) if self.has_range_labels else self.labels.tolist())

    def labels_at(self, positions: np.ndarray) -> list[Hashable]:
        return self.labels[positions].tolist()

    def spins_of(self, fixed: Mapping[Hashable, int]) -> np.ndarray | None:
        """For each variable, +1 or -1 if ``fixed`` gives it a value, else 0. None if it gives none."""
        if not fixed:
            return None
        spins = np.zeros(len(self), np.int8)
        spins[[self.variables.index(v) for v in fixed]] = [1 if x > 0 else -1 for x in fixed.values()]
        return spins

    def values(self, states: np.ndarray) -> np.ndarray:
        """States as int8, in the model's vartype."""
        return np.where(states > 0, np.int8(1), np.int8(-1 if self.is_spin else 0))

    def to_bqm(self, *, labelled: bool = True) -> dimod.BinaryQuadraticModel:
        """In float64, without zero couplings. The variables are the labels, or else their positions."""
        try:
            offset = float(self.offset)
        except OverflowError:
            raise OverflowError(TOO_LARGE) from None
        couplings = self.rows, self.columns, self.quadratic
        if not self.quadratic.all():
            kept = self.quadratic != 0
            couplings = self.rows[kept], self.columns[kept], self.quadratic[kept]
        labels = self.labels.tolist() if labelled else range(len(self))
        return build_bqm(labels, self.linear, *couplings, self.vartype, offset)

    def to_exact_bqm(self) -> dimod.BinaryQuadraticModel:
        """Of dtype ``object``, all in fractions: dimod's energies fail on a mix with integers."""
        terms = self.coefficients()
        bqm = dimod.BinaryQuadraticModel(self.vartype, dtype=object)
        bqm.add_linear_from(zip(self.labels.tolist(), terms[: len(self)], strict=True))
        ends = self.labels_at(self.rows), self.labels_at(self.columns)
        bqm.add_quadratic_from(zip(*ends, terms[len(self) :], strict=True))
        bqm.offset = self.offset
        return bqm

    # Exact arithmetic

    @cached_property
    def integers(self) -> IntegerTerms:
        """The coefficients as integers, whether they came as floats or not."""
        return self.exact or IntegerTerms(*as_integers(np.concatenate([self.linear, self.quadratic])))

    def coefficients(self) -> list[Fraction]:
        """The linear, then the quadratic ones."""
        values, unit, _ = self.integers
        return [value * unit for value in values.tolist()]

    def energy(self, state: np.ndarray) -> Fraction:
        high = state > 0
        terms, first, second = self.integers, high[self.rows], high[self.columns]
        if self.is_spin:
            total = self._sum - 2 * int(terms.values[np.concatenate([~high, first ^ second])].sum())
        else:
            total = int(terms.values[np.concatenate([high, first & second])].sum())
        return self.offset + total * terms.unit

    @cached_property
    def _sum(self) -> int:
        return int(self.integers.values.sum())

    def termwise_bound(self) -> Fraction:
        """The sum of each term's minimum."""
        values, unit, dropped = self.integers
        negative = int(values[values < 0].sum())
        return self.offset + (2 * negative - self._sum if self.is_spin else negative) * unit - dropped

    def energy_step(self) -> Fraction:
        """The greatest number that divides every difference between two energies; 0 if there is none."""
        values, unit, dropped = self.integers
        if self.is_spin:  # the binary form's coefficients
            linear, quadratic = values[: len(self)].copy(), values[len(self) :]
            np.subtract.at(linear, self.rows, quadratic)
            np.subtract.at(linear, self.columns, quadratic)
            values = np.concatenate([2 * linear, 4 * quadratic])
        return _ZERO if dropped else abs(int(np.gcd.reduce(values, initial=0))) * unit

    # The graph, and parts of it

    def coupling_strengths(self) -> np.ndarray:
        """The sum of the absolute couplings at each variable, in floats."""
        sizes = np.abs(self.quadratic)
        return np.bincount(self.rows, sizes, len(self)) + np.bincount(self.columns, sizes, len(self))

    def components(self) -> np.ndarray:
        """The number of each variable's connected component, counted from 0."""
        from scipy.sparse import csgraph, csr_array  # slow to import

        graph = csr_array((np.ones(len(self.rows)), (self.rows, self.columns)), (len(self), len(self)))
        return csgraph.connected_components(graph, directed=False)[1]

    def without_zeros(self) -> "ModelArrays":
        """The same model, with no coupling that is zero."""
        quadratic = self.quadratic if self.exact is None else self.exact.values[len(self) :]
        kept = np.flatnonzero(quadratic)
        if len(kept) == len(quadratic):
            return self
        return replace(self.part(np.arange(len(self)), kept), offset=self.offset)

    def part(self, positions: np.ndarray, couplings: np.ndarray) -> "ModelArrays":
        """Some variables, and some of the couplings among them, by index. The offset is left out.

        It takes time in proportion to the part, not to the model.
        """
        place = np.empty(len(self), np.int32)
        place[positions] = np.arange(len(positions))
        exact = self.exact
        if exact is not None:
            exact = exact._replace(values=exact.values[np.concatenate([positions, len(self) + couplings])])
        ends = place[self.rows[couplings]], place[self.columns[couplings]]
        linear, quadratic = self.linear[positions], self.quadratic[couplings]
        return ModelArrays(self.labels[positions], self.vartype, linear, *ends, quadratic, _ZERO, exact)

    def separated(self, group: np.ndarray) -> list[tuple[np.ndarray, "ModelArrays"]]:
        """The positions and the :meth:`part` of each group. No coupling may join two groups."""
        count = int(group.max(initial=-1)) + 1
        pairs = zip(_by_group(group, count), _by_group(group[self.rows], count), strict=True)
        return [(members, self.part(members, couplings)) for members, couplings in pairs]


def _by_group(group: np.ndarray, count: int) -> list[np.ndarray]:
    return np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group, minlength=count)))[:count]
