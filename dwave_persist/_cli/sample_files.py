"""Samples as CSV and as JSON."""

import csv
import io
import json
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import dimod
import numpy as np

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import number, printable
from dwave_persist._files import PathOrFile, Source, Table, open_source, quote

__all__ = ["SAMPLE_SUFFIXES", "read_sample_file", "sample_file"]

SAMPLE_SUFFIXES = (".csv", ".json")
_VECTORS = ("energy", "num_occurrences")


def sample_file(samples: dimod.SampleSet, kind: str) -> bytes:
    if kind == ".json":
        # What a sampler puts in info need not be JSON.
        plain = dimod.SampleSet(samples.record, samples.variables, {}, samples.vartype)
        try:
            return json.dumps(samples.to_serializable(pack_samples=False)).encode()
        except TypeError:
            return json.dumps(plain.to_serializable(pack_samples=False)).encode()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*_labels_by_column(samples.variables), *_VECTORS])
    record = samples.record
    for row, energy, count in zip(record.sample, record.energy, record.num_occurrences, strict=True):
        writer.writerow([*row.tolist(), number(energy), count])
    return text.getvalue().encode()


def _labels_by_column(labels: Iterable[Hashable]) -> dict[str, Hashable]:
    """An apostrophe marks a name as text: not a spreadsheet formula, a comment or a data vector."""
    columns: dict[str, Hashable] = {}
    for label in labels:
        name = printable(str(label))
        if isinstance(label, str) and (
            name.lstrip().startswith(tuple("=+-@'#%/")) or name in (*_VECTORS, "")
        ):
            name = f"'{name}"
        if name in columns:
            raise CommandError(
                f"the variables {columns[name]!r} and {label!r} look alike in CSV; use dimod's JSON"
            )
        columns[name] = label
    return columns


def read_sample_file(file: PathOrFile, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
    """Reads samples of ``bqm``. Columns for other variables, and energies, are ignored."""
    source = open_source(file)
    text = source.text()
    if text.lstrip().startswith((b"{", b"[")):
        return _read_json(source, text, bqm)
    return _read_csv(Table(source, text), bqm)


def _read_json(source: Source, text: bytes, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
    try:
        content: Any = json.loads(text)
        if isinstance(content, dict) and content.get("type") == "SampleSet":
            return dimod.SampleSet.from_serializable(content)
        rows = [content] if isinstance(content, dict) else content
        names = [str(v) for v in bqm.variables]
        if len(set(names)) < len(names) or not all(isinstance(row, dict) for row in rows):
            raise TypeError(
                "expected a SampleSet, or objects of variable: value for variables with distinct names"
            )
        values = np.array([[row[name] for name in names] for row in rows], float)
    except json.JSONDecodeError as error:
        raise source.error(f"invalid JSON: {error.msg}", error.lineno) from None
    except KeyError as error:
        raise source.error(f"there is no value for {quote(error.args[0])}") from None
    except (ValueError, TypeError, IndexError, AttributeError, OverflowError, RecursionError) as error:
        raise source.error(f"the samples are damaged: {error}") from None
    return _sample_set(values.reshape(len(rows), len(names)), np.ones(len(rows)), bqm)


def _read_csv(table: Table, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
    if not len(table.filled):
        raise table.source.error("the file holds no data")
    header, lines = table.filled[0], table.filled[1:]
    text = unicodedata.normalize("NFC", table.line(header))
    delimiter = (
        "\t" if "\t" in text else "," if len(lines) and table.widths[lines[0]] == 1 else table.delimiter
    )
    names = [
        name.strip() for name in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    ]
    if table.delimiter == " ":  # blanks do not mark the unnamed index column that pandas writes first
        names = [""] * table.text.split(b"\n", header + 1)[header].startswith(b"\t") + names
    position = {name: i for i, name in enumerate(names)}
    wanted = []
    for name, label in _labels_by_column(bqm.variables).items():
        found = position.get(name.strip(), position.get(str(label)))
        if found is None:
            raise table.error(header, f"the header has no column for the variable {quote(label)}")
        wanted.append(found)
    mentions = Counter(names)
    if any(mentions[names[i]] > 1 for i in wanted):
        raise table.error(header, "the header names a variable twice")
    table.require(
        (table.widths[lines] == len(names)) & (table.tags[lines] == 0), lines, f"{len(names)} numbers"
    )
    cells = table.values[table.starts[lines, None] + np.arange(len(names))]
    values = cells[:, wanted]
    allowed = sorted(bqm.vartype.value)
    table.require(
        np.asarray(np.isin(values, allowed).all(axis=1)), lines, f"values that are {allowed[0]} or 1"
    )
    counts = cells[:, position["num_occurrences"]] if "num_occurrences" in position else np.ones(len(lines))
    table.require(
        (counts >= 0) & (counts < 2**53) & (counts == np.floor(counts)), lines, "a whole num_occurrences"
    )
    return _sample_set(values, counts, bqm)


def _sample_set(values: np.ndarray, counts: np.ndarray, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
    samples = values, list(bqm.variables)
    return dimod.SampleSet.from_samples(
        samples, bqm.vartype, np.zeros(len(values)), num_occurrences=counts.astype(int), sort_labels=False
    )
