"""The file format of stored reductions, which docs/files.md specifies.

The checksum catches accidents. A file with a valid checksum is still not trusted: every length and index
is checked before dimod or the C core sees it.
"""

import hashlib
import json
import math
import os
import struct
from fractions import Fraction
from typing import IO, Any

import dimod
import numpy as np
from dimod.variables import Variables

from dwave_persist._files import (
    REDUCTION_MAGIC,
    Source,
    atomic_write,
    decode_label,
    encode_label,
    open_source,
    quote,
)
from dwave_persist._model import ModelArrays, label_array, power_of_two, round_down, round_up
from dwave_persist._native.engine import STEP_FIELDS
from dwave_persist._reduction.reduced_model import ReducedModel, WayBack

__all__ = ["load", "save"]

VERSION = 1
_PREFIX = struct.Struct("<12sIQQ")  # magic, version, bytes of header, bytes of arrays
_CHECKSUM_BYTES = 32
#: In file order: name, type, the count in the header that gives its length, and items for each count.
_ARRAYS = [
    ("linear", "<f8", "variables", 1),
    ("quadratic", "<f8", "couplings", 1),
    ("reduced_linear", "<f8", "reduced_variables", 1),
    ("reduced_quadratic", "<f8", "reduced_couplings", 1),
    ("rows", "<i4", "couplings", 1),
    ("columns", "<i4", "couplings", 1),
    ("reduced_rows", "<i4", "reduced_couplings", 1),
    ("reduced_columns", "<i4", "reduced_couplings", 1),
    ("remaining", "<i4", "reduced_variables", 1),
    ("aliases", "<i4", "variables", 1),
    ("expansion", "<i4", "expansion_steps", STEP_FIELDS),
    ("projection", "<i4", "projection_steps", STEP_FIELDS),
]


def save(
    found: ReducedModel, bqm: dimod.BinaryQuadraticModel, file: str | os.PathLike[str] | IO[bytes]
) -> None:
    if not isinstance(file, str | os.PathLike) and not hasattr(file, "write"):
        raise TypeError(f"expected a path or a binary file object, not {type(file).__name__}")
    content = _encode(found, bqm)
    if isinstance(file, str | os.PathLike):
        with atomic_write(file) as stream:
            stream.write(content)
    else:
        file.write(content)


def _encode(found: ReducedModel, bqm: dimod.BinaryQuadraticModel) -> bytes:
    original = found.original
    if bqm.vartype is not original.vartype or list(bqm.variables) != original.labels_at(
        found.way_back.remaining
    ):
        raise ValueError("the variables or vartype of reduction.bqm have been changed; change a copy instead")
    linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    reduced = {"linear": linear, "rows": rows, "columns": columns, "quadratic": quadratic}
    arrays = (
        vars(original)
        | found.way_back._asdict()
        | vars(found)
        | {f"reduced_{name}": array for name, array in reduced.items()}
    )
    header = {
        "vartype": original.vartype.name,
        "counts": {count: len(arrays[name]) for name, _, count, _ in _ARRAYS},
        "offset": float(original.offset).hex(),
        "reduced_offset": float(offset).hex(),
        "lower_bound": round_down(found.lower_bound).hex(),
        "error_bound": round_up(found.error_bound).hex(),
        "rules": [[rule, removed, found.seconds[rule]] for rule, removed in found.removed.items()],
        "labels": None if original.variables.is_range else list(map(encode_label, original.variables)),
    }
    text = json.dumps(header, separators=(",", ":")).encode()
    body = b"".join(np.asarray(arrays[name], dtype).tobytes() for name, dtype, _, _ in _ARRAYS)
    return seal(text, body)


def seal(header: bytes, body: bytes) -> bytes:
    """Puts the prefix and the checksum around a header and its arrays."""
    content = _PREFIX.pack(REDUCTION_MAGIC, VERSION, len(header), len(body)) + header + body
    return content + hashlib.sha256(content).digest()


def unseal(source: Source) -> tuple[bytes, memoryview]:
    data = memoryview(source.data)
    if not data or not REDUCTION_MAGIC.startswith(source.data[: len(REDUCTION_MAGIC)]):
        if source.data[1:10] == REDUCTION_MAGIC[1:10]:
            raise source.error("the stored reduction was copied as text, which changed its bytes")
        raise source.error("this is not a stored reduction")
    if len(data) < _PREFIX.size:
        raise source.error("the stored reduction is cut short")
    _, version, header_size, body_size = _PREFIX.unpack_from(data)
    if version > VERSION:
        raise source.error(
            f"the file has format version {version}, and this dwave-persist reads up to version {VERSION}; "
            "upgrade dwave-persist"
        )
    body_start = _PREFIX.size + header_size
    size = body_start + body_size + _CHECKSUM_BYTES
    if len(data) != size:
        fault = "cut short" if len(data) < size else "too long"
        raise source.error(f"the stored reduction is {fault}: it has {len(data):,} bytes, not {size:,}")
    if version < 1 or hashlib.sha256(data[:-_CHECKSUM_BYTES]).digest() != data[-_CHECKSUM_BYTES:]:
        raise source.error("the stored reduction is corrupt: its checksum does not match")
    return bytes(data[_PREFIX.size : body_start]), data[body_start:-_CHECKSUM_BYTES]


def load(file: str | os.PathLike[str] | IO[bytes]) -> ReducedModel:
    source = open_source(file)
    header, body = unseal(source)
    try:
        return _decode(json.loads(header), body)
    except _InconsistentError as error:
        raise source.error(f"the stored reduction is corrupt: {error}") from None
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        raise source.error(
            f"the stored reduction is corrupt: its header is invalid ({quote(error)})"
        ) from None


class _InconsistentError(Exception):
    pass


def _require(holds: Any, fault: str) -> None:
    if not np.all(holds):
        raise _InconsistentError(fault)


def _decode(header: dict[str, Any], body: memoryview) -> ReducedModel:
    arrays = _split_arrays(header["counts"], body)
    n = len(arrays["linear"])
    labels = header["labels"]
    _require(labels is None or isinstance(labels, list), "the labels are not a list")
    variables = Variables(range(n) if labels is None else map(decode_label, labels))
    _require(
        len(variables) == n and (labels is None or len(labels) == n), "the labels do not match the model"
    )
    vartype = {"SPIN": dimod.SPIN, "BINARY": dimod.BINARY}[header["vartype"]]
    offset, reduced_offset, lower_bound, error_bound = (
        float.fromhex(header[name]) for name in ("offset", "reduced_offset", "lower_bound", "error_bound")
    )
    _require(lower_bound < math.inf and error_bound >= 0, "a bound is not a number")
    parts = ("linear", "rows", "columns", "quadratic")
    whole, reduced = [arrays[part] for part in parts], [arrays[f"reduced_{part}"] for part in parts]
    _check_model(offset, *whole)
    _check_model(reduced_offset, *reduced)
    remaining, aliases = arrays["remaining"], arrays["aliases"]
    expansion, projection = (arrays[name].reshape(-1, STEP_FIELDS) for name in ("expansion", "projection"))
    _check_aliases(remaining, aliases)
    _check_steps(n, remaining, expansion, projection)
    rules = header["rules"]
    _require(
        [str(rule).isidentifier() and 0 <= removed <= n for rule, removed, _ in rules], "a rule is invalid"
    )

    original = ModelArrays(
        label_array(variables), vartype, whole[0], whole[1], whole[2], whole[3], Fraction(offset)
    )
    linear, rows, columns, quadratic = reduced
    remainder = ModelArrays(
        original.labels[remaining], vartype, linear, rows, columns, quadratic, Fraction(reduced_offset)
    )
    removed = {str(rule): int(count) for rule, count, _ in rules}
    seconds = {str(rule): float(time) for rule, _, time in rules}
    bounds = _as_fraction(lower_bound), _as_fraction(error_bound)
    way_back = WayBack(n, original.is_spin, remaining, expansion, projection)
    return ReducedModel(original, remainder, way_back, aliases, *bounds, removed, seconds)


def _as_fraction(bound: float) -> Fraction:
    """An infinite bound becomes a number that is rounded to it again."""
    return Fraction(bound) if math.isfinite(bound) else power_of_two(1024) * (1 if bound > 0 else -1)


def _split_arrays(counts: dict[str, Any], body: memoryview) -> dict[str, np.ndarray]:
    arrays, start = {}, 0
    for name, dtype, count, width in _ARRAYS:
        _require(type(counts[count]) is int and counts[count] >= 0, f"the number of {count} is invalid")
        stop = start + counts[count] * width * np.dtype(dtype).itemsize
        _require(stop <= len(body), "the arrays are shorter than the header says")
        # The copy is aligned, writable and in this machine's byte order.
        arrays[name] = np.frombuffer(body[start:stop], dtype).astype(dtype[1:])
        start = stop
    _require(start == len(body), "the arrays are longer than the header says")
    return arrays


def _within(indices: np.ndarray, end: int) -> bool:
    return indices.size == 0 or (indices.min() >= 0 and indices.max() < end)


def _check_model(offset: float, *arrays: np.ndarray) -> None:
    linear, rows, columns, quadratic = arrays
    _require(
        [math.isfinite(offset), np.isfinite(linear).all(), np.isfinite(quadratic).all()],
        "a bias is not finite",
    )
    _require(_within(rows, len(linear)) and _within(columns, len(linear)), "a coupling is out of range")
    _require(rows != columns, "a variable is coupled to itself")


def _check_aliases(remaining: np.ndarray, aliases: np.ndarray) -> None:
    n = len(aliases)
    stays = aliases == 2 * np.arange(n)
    _require(
        np.array_equal(remaining, np.flatnonzero(stays)), "the remaining variables do not match the aliases"
    )
    leaders = aliases[aliases != -1] >> 1
    _require(
        _within(leaders, n + 1) and np.r_[stays, True][leaders].all(), "an alias follows a removed variable"
    )


def _check_steps(n: int, remaining: np.ndarray, expansion: np.ndarray, projection: np.ndarray) -> None:
    for steps in (expansion, projection):
        in_range = _within(steps[:, 0], n) and _within(steps[:, 1:4], n + 1) and _within(steps[:, 4], 16)
        _require(in_range, "a step is out of range")
    _require(_within(projection[:, 3], n), "a step is out of range")
    # The step that gives each variable its value; -1 for those that have one from the start.
    step_of = np.full(n + 1, len(expansion))
    step_of[expansion[:, 0]] = np.arange(len(expansion))
    step_of[remaining] = step_of[n] = -1
    is_complete = len(expansion) + len(remaining) == n and step_of.max() < len(expansion)
    _require(is_complete, "the steps do not set each removed variable once")
    _require(
        step_of[expansion[:, 1:4]] < np.arange(len(expansion))[:, None], "a step reads a variable too early"
    )
