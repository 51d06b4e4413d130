"""Reads samples of any form into the matrix that the C core takes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import dimod
import numpy as np
from dimod.variables import Variables

__all__ = ["SampleMatrix", "as_labelled_array", "read_samples", "sorted_columns"]


@dataclass(frozen=True)
class SampleMatrix:
    values: np.ndarray  #: int8, C-contiguous, one column for each variable asked for
    info: dict[str, Any]
    vectors: dict[str, np.ndarray]  #: all data vectors but the energy


def as_labelled_array(samples: Any) -> tuple[np.ndarray, Variables]:
    """Like ``dimod.as_samples``, which mixes up the values of dicts whose keys come in different orders."""
    if isinstance(samples, Iterator):
        samples = list(samples)
    if isinstance(samples, Sequence) and samples and all(isinstance(row, Mapping) for row in samples):
        labels = list(samples[0])
        if any(row.keys() != samples[0].keys() for row in samples):
            raise ValueError("the samples do not all have the same variables")
        samples = [{label: row[label] for label in labels} for row in samples]
    return dimod.as_samples(samples, labels_type=Variables)


def sorted_columns(labels: Any) -> tuple[np.ndarray, Any]:
    """The order of the columns, and their labels: sorted if possible, as by dimod's samplers, but faster."""
    if not (isinstance(labels, range) and labels.step > 0) and not getattr(labels, "is_range", False):
        listed = list(labels)
        with suppress(TypeError, ValueError):
            order = sorted(range(len(listed)), key=listed.__getitem__)
            return np.array(order, np.int32), [listed[i] for i in order]
    return np.arange(len(labels), dtype=np.int32), labels


def read_samples(samples: Any, wanted: list[Hashable], vartypes: Iterable[dimod.Vartype]) -> SampleMatrix:
    """Picks the wanted columns by label. Values must be those of a SampleSet's vartype, else of one given."""
    info, vectors = {}, {}
    if isinstance(samples, dimod.SampleSet):
        values, labels, vartypes = samples.record.sample, samples.variables, [samples.vartype]
        info = dict(samples.info)
        vectors = {name: vector for name, vector in samples.data_vectors.items() if name != "energy"}
    else:
        values, labels = as_labelled_array(samples)
    if not len(values):
        return SampleMatrix(np.empty((0, len(wanted)), np.int8), info, vectors)

    given = list(labels)
    if given != wanted:
        column = {label: i for i, label in enumerate(given)}
        try:
            values = values.take(np.array([column[label] for label in wanted], np.intp), axis=1)
        except KeyError as missing:
            raise ValueError(f"the samples have no value for variable {missing.args[0]!r}") from None
    _require_values_of(values, wanted, list(vartypes))
    return SampleMatrix(np.ascontiguousarray(values, np.int8), info, vectors)


def _require_values_of(values: np.ndarray, labels: list[Hashable], vartypes: list[dimod.Vartype]) -> None:
    def misfits(vartype: dimod.Vartype) -> np.ndarray:
        return (values != 1) & (values != (-1 if vartype is dimod.SPIN else 0))

    if all(misfits(vartype).any() for vartype in vartypes):
        row, column = np.argwhere(misfits(vartypes[0]))[0]
        raise ValueError(
            f"variable {labels[column]!r} is {values[row, column]} in sample {row}, "
            f"which is not a {vartypes[0].name} value"
        )
