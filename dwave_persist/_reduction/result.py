"""The result of a reduction: the smaller model, and the way back."""

import os
from collections.abc import Hashable
from functools import cached_property
from typing import IO, Any, Self

import dimod
import numpy as np

from dwave_persist._model import ModelArrays, SampleMatrix, read_samples, round_down, round_up, sorted_columns
from dwave_persist._reduction.core import expand_with_energies
from dwave_persist._reduction.reduced_model import ReducedModel

__all__ = ["Reduction"]

_ELIMINATED = -1


class Reduction:
    """A reduced model and the way back to the original. Made by :func:`reduce_bqm`, not directly.

    Each original variable is in exactly one of ``bqm.variables``, :attr:`fixed`, :attr:`merged` and
    :attr:`eliminated`. Printing a reduction shows what each rule did. It can be pickled.
    """

    def __init__(self, _reduced: ReducedModel, _bqm: dimod.BinaryQuadraticModel | None = None) -> None:
        self._reduced = _reduced
        self._bqm = _to_bqm(_reduced.remainder) if _bqm is None else _bqm

    @property
    def bqm(self) -> dimod.BinaryQuadraticModel:
        """What remains, in the original's vartype and labels, with no zero coupling.

        It is in float64. Only for a model of integers, fractions or decimals that rounding could harm is it
        of dtype ``object``, and exact.
        """
        return self._bqm

    @property
    def lower_bound(self) -> float:
        """An energy that is never above the original's minimum."""
        return round_down(self._reduced.lower_bound)

    @property
    def error_bound(self) -> float:
        """How far the best reduced state can be above the optimum, if bits had to be dropped; else 0.0.

        With 0.0 every decision was exact, and each coefficient of :attr:`bqm` is the nearest float.
        """
        return round_up(self._reduced.error_bound)

    @cached_property
    def fixed(self) -> dict[Hashable, int]:
        """The variables that were given a value, and those values."""
        aliases = self._reduced.aliases
        positions = np.flatnonzero(aliases >> 1 == len(aliases))
        low = -1 if self._reduced.original.vartype is dimod.SPIN else 0
        values = np.where(aliases[positions] & 1, low, 1)
        return dict(zip(self._reduced.original.labels_at(positions), values.tolist(), strict=True))

    @cached_property
    def merged(self) -> dict[Hashable, tuple[Hashable, int]]:
        """Maps a variable to the remaining one that it follows, and +1 if equal or -1 if opposite."""
        aliases = self._reduced.aliases
        leaders = aliases >> 1
        follows = (leaders != np.arange(len(aliases))) & (leaders != len(aliases)) & (aliases != _ELIMINATED)
        positions = np.flatnonzero(follows)
        signs = 1 - 2 * (aliases[positions] & 1)
        targets = zip(self._reduced.original.labels_at(leaders[positions]), signs.tolist(), strict=True)
        return dict(zip(self._reduced.original.labels_at(positions), targets, strict=True))

    @cached_property
    def eliminated(self) -> frozenset[Hashable]:
        """The variables whose values :meth:`expand` works out from the others."""
        return frozenset(
            self._reduced.original.labels_at(np.flatnonzero(self._reduced.aliases == _ELIMINATED))
        )

    def expand(self, samples: Any) -> dimod.SampleSet:
        """Turns samples of :attr:`bqm` into samples of the original, with the same energies.

        Args:
            samples: A ``SampleSet``, whose row order, info and data vectors are kept, or anything that
                ``dimod.as_samples`` takes. If no variable remains, pass ``{}``.

        Raises:
            ValueError: A remaining variable is missing, or has a value outside the vartype.
        """
        given = read_samples(samples, self._remaining_labels, [self._reduced.original.vartype])
        order, labels = self._columns
        values, energies = expand_with_energies(self._reduced, given.values, order)
        return self._sample_set(values, labels, energies, given)

    def project(self, samples: Any) -> dimod.SampleSet:
        """Turns states of the original into states of :attr:`bqm`, row by row, for warm starts.

        Remaining variables keep their values, except that a component which was pinned by its symmetry
        is first flipped to agree with the pin. Projecting an expanded sample gives it back.

        Args:
            samples: A ``SampleSet`` or samples-like, in either vartype. Values of removed variables are
                needed only where they were pinned.
        """
        original, way = self._reduced.original, self._reduced.way_back
        needed = np.union1d(way.remaining, way.projection[:, [0, 3]]).astype(np.int32)
        vartypes = [original.vartype, dimod.SPIN, dimod.BINARY]
        given = read_samples(samples, original.labels_at(needed), vartypes)
        values = way.replay(way.projection, given.values, needed, way.remaining)
        _, energies = expand_with_energies(self._reduced, values, needed[:0])
        return self._sample_set(values, self._remaining_labels, energies, given)

    def to_file(self, file: str | os.PathLike[str] | IO[bytes]) -> None:
        """Stores the reduction, so that :meth:`from_file` can expand samples in another process or release.

        Args:
            file: A path, which is replaced only once the whole file is written, or a binary file object.

        Raises:
            TypeError: A label is not a number, a string, bytes, or a tuple or frozenset of them.

        Example:
            >>> import dimod, io
            >>> from dwave_persist import Reduction, reduce_bqm
            >>> file = io.BytesIO()
            >>> reduce_bqm(dimod.BinaryQuadraticModel.from_ising({"a": 1}, {"ab": 1})).to_file(file)
            >>> Reduction.from_file(io.BytesIO(file.getvalue())).fixed
            {'a': -1, 'b': 1}
        """
        from dwave_persist._reduction.storage import save

        save(self._reduced, self._bqm, file)

    @classmethod
    def from_file(cls, file: str | os.PathLike[str] | IO[bytes]) -> Self:
        """Loads what :meth:`to_file` stored. The format holds data only, and loading it runs no code.

        Args:
            file: A path or a binary file object.

        Raises:
            dwave_persist.io.FileFormatError: The file is cut short, corrupt, or of a newer version.
        """
        from dwave_persist._reduction.storage import load

        return cls(load(file))

    def __getstate__(self) -> dict[str, Any]:
        from dwave_persist._reduction.pickling import to_state

        return to_state(self._reduced, self._bqm)

    def __setstate__(self, state: dict[str, Any]) -> None:
        from dwave_persist._reduction.pickling import from_state

        self._reduced, bqm = from_state(state)
        self._bqm = _to_bqm(self._reduced.remainder) if bqm is None else bqm

    def __repr__(self) -> str:
        return f"<Reduction of {len(self._reduced.original)} variables to {len(self._reduced.remainder)}>"

    def __str__(self) -> str:
        original, reduced = self._reduced.original, self._reduced
        lines = [
            f"{'':<14}{'before':>10}{'after':>12}",
            f"{'variables':<14}{len(original):>10}{len(reduced.remainder):>12}",
            f"{'couplings':<14}{len(original.quadratic):>10}{self.bqm.num_interactions:>12}",
            f"{'lower bound':<14}{self.lower_bound!r:>22}",
        ]
        if self.error_bound:
            lines.append(f"{'error bound':<14}{self.error_bound:>22.3g}")
        if reduced.groups:
            lines.append(f"{'groups found':<14}{reduced.groups:>22}")
        lines += ["", f"{'rule':<14}{'removed':>10}{'time':>12}"]
        for rule, removed in reduced.removed.items():
            lines.append(f"{rule:<14}{removed:>10}{1000 * reduced.seconds[rule]:>9.1f} ms")
        if reduced.out_of_budget and len(reduced.remainder):
            lines += ["", f"Stopped on the budget: {', '.join(reduced.out_of_budget)}. More effort may help."]
        return "\n".join(lines)

    @cached_property
    def _remaining_labels(self) -> list[Hashable]:
        return self._reduced.original.labels_at(self._reduced.way_back.remaining)

    @cached_property
    def _columns(self) -> tuple[np.ndarray, Any]:
        return sorted_columns(self._reduced.original.variables)

    def _sample_set(
        self, values: np.ndarray, labels: Any, energies: np.ndarray, given: SampleMatrix
    ) -> dimod.SampleSet:
        vectors = {"energy": energies, "num_occurrences": np.ones(len(values), int), **given.vectors}
        columns = {"sample": values, **vectors}
        record = np.recarray(len(values), [(name, a.dtype, a.shape[1:]) for name, a in columns.items()])
        for name, array in columns.items():
            record[name] = array
        return dimod.SampleSet(record, labels, given.info, self._reduced.original.vartype)


def _to_bqm(remainder: ModelArrays) -> dimod.BinaryQuadraticModel:
    return remainder.to_bqm() if remainder.exact is None else remainder.to_exact_bqm()


# Pickles name the public place, which does not move. Doctest then needs to be shown the class.
Reduction.__module__ = "dwave_persist"
__test__ = {"Reduction": Reduction}
