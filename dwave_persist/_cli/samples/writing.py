"""Writes samples as CSV and as JSON."""

import csv
import io
import json
from collections.abc import Hashable, Iterable

import dimod
import numpy as np

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import number, printable

__all__ = ["SAMPLE_SUFFIXES", "column_name", "sample_file"]

SAMPLE_SUFFIXES = (".csv", ".json")
_VECTORS = ("energy", "num_occurrences")


def sample_file(samples: dimod.SampleSet, kind: str) -> bytes:
    return _json(samples) if kind == ".json" else _csv(samples)


def column_name(label: Hashable) -> str:
    """An apostrophe marks a name as text: not a spreadsheet formula, a comment or a data vector."""
    name = printable(str(label))
    is_misleading = name.lstrip().startswith(tuple("=+-@'#%/")) or name in (*_VECTORS, "")
    return f"'{name}" if isinstance(label, str) and is_misleading else name


def _json(samples: dimod.SampleSet) -> bytes:
    try:
        return json.dumps(samples.to_serializable(pack_samples=False)).encode()
    except TypeError:  # what a sampler puts in info need not be JSON
        plain = dimod.SampleSet(samples.record, samples.variables, {}, samples.vartype)
        return json.dumps(plain.to_serializable(pack_samples=False)).encode()


def _csv(samples: dimod.SampleSet) -> bytes:
    csv.writer(header := io.StringIO(), lineterminator="\n").writerow([*_names(samples.variables), *_VECTORS])
    lines, record = [header.getvalue().encode()], samples.record
    cells = np.array([b"-1," if samples.vartype is dimod.SPIN else b"0,", b"1,"])
    for row, energy, count in zip(record.sample, record.energy, record.num_occurrences, strict=True):
        values = cells.take(row > 0).tobytes().replace(b"\0", b"")
        lines.append(values + f"{number(energy)},{count}\n".encode())
    return b"".join(lines)


def _names(labels: Iterable[Hashable]) -> Iterable[str]:
    seen: dict[str, Hashable] = {}
    for label in labels:
        if (name := column_name(label)) in seen:
            raise CommandError(f"the variables {seen[name]!r} and {label!r} look alike in CSV; write .json")
        seen[name] = label
    return seen
