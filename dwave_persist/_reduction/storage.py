"""The file format of stored reductions, which docs/files.md specifies.

The checksum catches accidents. A file with a valid checksum is still not trusted: every length and index
is checked before dimod or the C core sees it.
"""

import hashlib
import json
import math
import os
import struct
from dataclasses import replace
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
from dwave_persist._model import (
    IntegerTerms,
    ModelArrays,
    export_model,
    label_array,
    power_of_two,
    round_down,
    round_up,
)
from dwave_persist._native.engine import STEP_FIELDS
from dwave_persist._reduction.consistency import (
    InconsistentError,
    check_aliases,
    check_model,
    check_steps,
    require,
)
from dwave_persist._reduction.reduced_model import ReducedModel, WayBack

__all__ = ["encode", "exact_bound", "load", "save", "still_fits"]

VERSION = 1
_PREFIX = struct.Struct("<12sIQQ")  # magic, version, bytes of header, bytes of arrays
_CHECKSUM_BYTES = 32
_PARTS = ("linear", "rows", "columns", "quadratic")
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
    if not still_fits(found, bqm):
        raise ValueError("the variables or vartype of reduction.bqm have been changed; change a copy instead")
    labels = None if found.original.has_range_labels else list(map(encode_label, found.original.labels))
    content = encode(replace(found, remainder=export_model(bqm)), labels)
    if isinstance(file, str | os.PathLike):
        with atomic_write(file) as stream:
            stream.write(content)
    else:
        file.write(content)


def still_fits(found: ReducedModel, bqm: dimod.BinaryQuadraticModel) -> bool:
    """Whether ``bqm``, which its owner may have changed, still has the remainder's variables and vartype."""
    labels = found.original.labels_at(found.way_back.remaining)
    return bqm.vartype is found.original.vartype and list(bqm.variables) == labels


def encode(found: ReducedModel, labels: list[Any] | None) -> bytes:
    original, remainder = found.original, found.remainder
    arrays = {"aliases": found.aliases, **found.way_back._asdict()}
    for part in _PARTS:
        arrays[part], arrays[f"reduced_{part}"] = getattr(original, part), getattr(remainder, part)
    header: dict[str, Any] = {
        "vartype": original.vartype.name,
        "counts": {count: len(arrays[name]) for name, _, count, _ in _ARRAYS},
        "offset": float(original.offset).hex(),
        "reduced_offset": float(remainder.offset).hex(),
        "lower_bound": round_down(found.lower_bound).hex(),
        "error_bound": round_up(found.error_bound).hex(),
        "rules": [[rule, removed, found.seconds[rule]] for rule, removed in found.removed.items()],
        "labels": labels,
        "out_of_budget": found.out_of_budget,
        "groups": found.groups,
    }
    for prefix, model in ("", original), ("reduced_", remainder):
        if model.exact is not None:
            numbers = [model.offset, *model.coefficients()]
            header[f"{prefix}exact"] = [f"{x.numerator:x}/{x.denominator:x}" for x in numbers]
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
    except InconsistentError as error:
        raise source.error(f"the stored reduction is corrupt: {error}") from None
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        raise source.error(
            f"the stored reduction is corrupt: its header is invalid ({quote(error)})"
        ) from None


def _decode(header: dict[str, Any], body: memoryview) -> ReducedModel:
    arrays = _split_arrays(header["counts"], body)
    n = len(arrays["linear"])
    labels = header["labels"]
    require(labels is None or isinstance(labels, list), "the labels are not a list")
    variables = Variables(range(n) if labels is None else map(decode_label, labels))
    require(len(variables) == n and (labels is None or len(labels) == n), "the labels do not match the model")
    lower_bound, error_bound = float.fromhex(header["lower_bound"]), float.fromhex(header["error_bound"])
    require(lower_bound < math.inf and error_bound >= 0, "a bound is not a number")
    remaining, aliases = arrays["remaining"], arrays["aliases"]
    expansion, projection = (arrays[name].reshape(-1, STEP_FIELDS) for name in ("expansion", "projection"))
    check_aliases(remaining, aliases)
    check_steps(n, remaining, expansion, projection)
    rules = header["rules"]
    require(
        [str(rule).isidentifier() and 0 <= removed <= n for rule, removed, _ in rules], "a rule is invalid"
    )

    out_of_budget = tuple(header.get("out_of_budget", ()))
    require(all(rule in [name for name, _, _ in rules] for rule in out_of_budget), "a rule is invalid")

    original = _read_model(header, arrays, "", label_array(variables))
    remainder = _read_model(header, arrays, "reduced_", original.labels[remaining])
    removed = {str(rule): int(count) for rule, count, _ in rules}
    seconds = {str(rule): float(time) for rule, _, time in rules}
    bounds = exact_bound(lower_bound), exact_bound(error_bound)
    way_back = WayBack(n, original.is_spin, remaining, expansion, projection)
    groups = header.get("groups", 0)
    require(type(groups) is int and 0 <= groups < 2**63, "the number of groups is invalid")
    return ReducedModel(
        original, remainder, way_back, aliases, *bounds, removed, seconds, out_of_budget, groups=groups
    )


def _read_model(
    header: dict[str, Any], arrays: dict[str, np.ndarray], prefix: str, labels: np.ndarray
) -> ModelArrays:
    vartype = {"SPIN": dimod.SPIN, "BINARY": dimod.BINARY}[header["vartype"]]
    linear, rows, columns, quadratic = (arrays[prefix + part] for part in _PARTS)
    offset = float.fromhex(header[f"{prefix}offset"])
    check_model(offset, linear, rows, columns, quadratic)
    if f"{prefix}exact" not in header:
        return ModelArrays(labels, vartype, linear, rows, columns, quadratic, Fraction(offset))
    pairs = (str(text).split("/") for text in header[f"{prefix}exact"])
    exact_offset, *terms = (Fraction(int(above, 16), int(below, 16)) for above, below in pairs)
    require(len(terms) == len(linear) + len(quadratic), "the exact biases do not match the model")
    require(float(exact_offset) == offset, "the exact offset does not match the model")
    return ModelArrays.from_integers(labels, vartype, rows, columns, IntegerTerms.of(terms), exact_offset)


def exact_bound(bound: float) -> Fraction:
    """An infinite bound becomes a number that is rounded to it again."""
    return Fraction(bound) if math.isfinite(bound) else power_of_two(1024) * (1 if bound > 0 else -1)


def _split_arrays(counts: dict[str, Any], body: memoryview) -> dict[str, np.ndarray]:
    arrays, start = {}, 0
    for name, dtype, count, width in _ARRAYS:
        require(type(counts[count]) is int and counts[count] >= 0, f"the number of {count} is invalid")
        stop = start + counts[count] * width * np.dtype(dtype).itemsize
        require(stop <= len(body), "the arrays are shorter than the header says")
        # The copy is aligned, writable and in this machine's byte order.
        arrays[name] = np.frombuffer(body[start:stop], dtype).astype(dtype[1:])
        start = stop
    require(start == len(body), "the arrays are longer than the header says")
    return arrays
