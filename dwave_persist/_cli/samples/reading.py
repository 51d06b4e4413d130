"""Tells the kinds of sample file apart, and reads those that are JSON or NumPy's."""

import json
import re
from typing import Any

import dimod
import numpy as np

from dwave_persist._cli.samples.tables import read_table
from dwave_persist._cli.samples.target import Target, bits_of, value_of
from dwave_persist._files import (
    NPY_MAGIC,
    FileFormatError,
    PathOrFile,
    container_of,
    load_array,
    open_source,
    sheet_as_csv,
)

__all__ = ["read_sample_file"]

_DAMAGE = (
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    AttributeError,
    OverflowError,
    RecursionError,
)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # of Markdown
_COMMENT = re.compile(r"^[ \t]*(#|//).*", re.MULTILINE)
#: Vectors as NumPy or Python prints them, which may run over several lines.
_PRINTED = re.compile(r"[\[(][\[\]()\d\s.,+-]*[\])]")
_VECTOR = re.compile(r"[\[(]([^\[\]()]*)[\])]")


def read_sample_file(
    file: PathOrFile,
    bqm: dimod.BinaryQuadraticModel,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    index: int | None = None,
) -> dimod.SampleSet:
    """Reads samples of ``bqm``. Columns for other variables, and energies, are ignored."""
    source = open_source(file)
    target = Target(bqm, source)
    try:
        if source.data.startswith(NPY_MAGIC):
            return _from_array(load_array(source), target)
        if container_of(source) == "xlsx":
            return read_table(sheet_as_csv(source, index).decode(), target, header, ",")
        text = _FENCE.sub("", source.text(encoding).decode(errors="replace"))
        bare = _COMMENT.sub("", text)
        if bare.lstrip().startswith(("{", "[", "(")) and (content := _parsed(bare)) is not None:
            return _from_json(content, target)
    except FileFormatError:
        raise
    except json.JSONDecodeError as error:
        raise source.error(f"invalid JSON: {error.msg}", error.lineno) from None
    except _DAMAGE as error:
        raise source.error(f"the samples cannot be read: {error}") from None
    return read_table(text, target, header, delimiter)


def _parsed(text: str) -> Any:
    """JSON, a JSON value on each line, or printed vectors. None for a table that starts with a bracket."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if _PRINTED.fullmatch(text.strip()):
            return [list(map(value_of, part.replace(",", " ").split())) for part in _VECTOR.findall(text)]
        if text.lstrip().startswith("("):
            return None
        try:
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        except json.JSONDecodeError:
            raise error from None


def _from_array(array: np.ndarray, target: Target) -> dimod.SampleSet:
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise target.source.error("expected a vector of numbers, or a matrix with a sample in each row")
    if array.shape in [(target.size,), (target.size, 1)]:
        array = array.reshape(1, -1)
    if array.ndim == 1 or array.shape[1] != target.size:
        raise target.wrong_length(str(array.shape[-1]))
    return target.sample_set(array.astype(float), by_number=True)


def _from_json(content: Any, target: Target) -> dimod.SampleSet:
    if isinstance(content, dict) and content.get("type") == "SampleSet":
        return _relabelled(dimod.SampleSet.from_serializable(content), target)
    is_one_vector = isinstance(content, list) and content and not isinstance(content[0], dict | list | str)
    rows = [content] if is_one_vector or isinstance(content, dict) else content
    values, by_number = np.empty((len(rows), target.size)), True
    for i, row in enumerate(rows):
        if isinstance(row, dict):
            columns = target.columns(list(row))
            if columns is None:
                raise _incomplete(row, target)
            cells = list(row.values())
            row, by_number = [cells[j] for j in columns.positions], by_number and columns.by_number
        elif isinstance(row, str):
            row = list(bits_of(row) or row)
        if len(row) != target.size:
            raise target.wrong_length(f"{len(row):,} in sample {i + 1}")
        values[i] = [cell if isinstance(cell, int | float) else value_of(str(cell)) for cell in row]
    return target.sample_set(values, by_number)


def _incomplete(row: dict[str, Any], target: Target) -> Exception:
    if row and all(len(bits_of(key) or "") == target.size for key in row):
        return target.source.error(
            "these are counts of bit strings, whose order of bits differs between tools; list the strings, "
            "with variable 0 at the left (Qiskit has it at the right)"
        )
    return target.source.error(f"there is no value for {target.missing_from(row)}")


def _relabelled(samples: dimod.SampleSet, target: Target) -> dimod.SampleSet:
    """A sample set states its vartype, and its other vectors and its info are kept."""
    if not len(samples) or all(label in samples.variables for label in target.labels):
        return samples
    names = list(map(str, samples.variables))
    columns = target.columns(names)
    if columns is None:
        raise target.source.error(f"the samples have no value for variable {target.missing_from(names)}")
    labels: list[Any] = [object() for _ in names]
    for label, position in zip(target.labels, columns.positions, strict=True):
        labels[position] = label
    return dimod.SampleSet(samples.record, labels, samples.info, samples.vartype)
