"""dimod's binary and JSON files.

dimod's own loaders hand the indices in a file to C++ unchecked, so a damaged file can crash the process.
Here dimod parses the header and the labels, and the arrays are checked before a model is built.
"""

import io
from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np
from dimod.serialization.fileview import VariablesSection, read_header
from dimod.variables import iter_deserialize_variables

from dwave_persist._files import FileFormatError, Source, quote
from dwave_persist._readers.foreign import cqm_advice
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import Request

__all__ = ["checked_model", "read_dimod", "read_dimod_json"]

MAGIC = b"DIMODBQM"
_DAMAGE = (ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError, RecursionError)


def read_dimod(source: Source, request: Request) -> Listing:
    import struct

    if source.data.startswith(b"DIMOD") and not source.data.startswith(MAGIC):
        remedy = f"; {cqm_advice('ConstrainedQuadraticModel.from_file')}" * source.data.startswith(
            b"DIMODCQM"
        )
        raise source.error(f"this dimod file holds another kind of model than a binary quadratic one{remedy}")
    try:
        return _read_binary(source, io.BytesIO(source.data))
    except FileFormatError:
        raise
    except (*_DAMAGE, struct.error) as error:
        raise source.error(f"the dimod file is damaged or cut short ({quote(error)})") from None


def _read_binary(source: Source, stream: io.BytesIO) -> Listing:
    header, version = read_header(stream, MAGIC)
    if version >= (3, 0):
        raise source.error(f"version {version[0]} of dimod's file format is not supported")
    n, m = header["shape"]
    bias, index, start = header["dtype"], header["itype"], header["ntype"]
    if bias not in ("float32", "float64") or not {index, start} <= {"int32", "int64", "uint32", "uint64"}:
        raise ValueError("unknown number type")

    def take(count: int, dtype: Any) -> np.ndarray:
        size = count * np.dtype(dtype).itemsize
        if not 0 <= size <= len(source.data) - stream.tell():
            raise ValueError("too few bytes")
        return np.frombuffer(stream.read(size), dtype)

    offset = take(1, bias)[0]
    linear = take(n, [("start", start), ("bias", bias)])
    quadratic = take(2 * m, [("other", index), ("bias", bias)])
    starts = np.r_[linear["start"].astype(np.int64), 2 * m]
    if starts[0] != 0 or starts.min() < 0 or (np.diff(starts) < 0).any():
        raise ValueError("rows out of order")
    row, col = np.repeat(np.arange(n), np.diff(starts)), quadratic["other"].astype(np.int64)
    if not np.array_equal(np.sort(row << 32 | col), np.sort(col << 32 | row)) or (row == col).any():
        raise ValueError("rows that do not match")
    labels: Sequence[Hashable] = range(n)
    if header["variables"]:
        labels = list(
            VariablesSection.load(stream)
            if version >= (2, 0)
            else iter_deserialize_variables(header["variables"])
        )
    once = row > col
    couplings = row[once], col[once], quadratic["bias"][once]
    return checked_model(source, labels, linear["bias"], couplings, offset, header["vartype"])


def read_dimod_json(source: Source, model: Any, request: Request) -> Listing:
    try:
        if not isinstance(model, dict) or model.get("type") != "BinaryQuadraticModel":
            raise source.error("this JSON is not the result of BinaryQuadraticModel.to_serializable()")
        if not model["version"]["bqm_schema"].startswith("3."):
            raise source.error("only version 3 of dimod's JSON schema is supported")
        labels = list(iter_deserialize_variables(model["variable_labels"]))
        row, col = (np.array(model[key] or np.zeros(0, int)) for key in ("quadratic_head", "quadratic_tail"))
        couplings = row, col, np.array(model["quadratic_biases"], float)
        linear = np.array(model["linear_biases"], float)
        return checked_model(
            source, labels, linear, couplings, float(model["offset"]), model["variable_type"]
        )
    except FileFormatError:
        raise
    except _DAMAGE as error:
        raise source.error(f"the model in this JSON is damaged ({quote(error)})") from None


def checked_model(
    source: Source,
    labels: Sequence[Hashable],
    linear: np.ndarray,
    couplings: tuple[np.ndarray, np.ndarray, np.ndarray],
    offset: float,
    vartype: str,
) -> Listing:
    """Raises ``ValueError`` for arrays that do not belong together."""
    row, col, values = couplings
    n = len(labels)
    if linear.shape != (n,) or len(dimod.variables.Variables(labels)) != n or len(set(labels) - {None}) != n:
        raise ValueError("labels that do not match the biases")
    if not row.shape == col.shape == values.shape == (len(values),):
        raise ValueError("arrays of different lengths")
    if any(ends.dtype.kind != "i" or ((ends < 0) | (ends >= n)).any() for ends in (row, col)):
        raise ValueError("an index out of range")
    with np.errstate(invalid="ignore"):  # widening a signalling NaN
        values, offset = np.r_[linear, values].astype(np.float64), float(offset)
    if not (np.isfinite(values).all() and np.isfinite(offset)):
        raise source.error("the model has a bias that is NaN or infinite")
    problem = {"SPIN": "ising", "BINARY": "qubo"}[vartype]
    row, col = np.r_[np.arange(n), row], np.r_[np.arange(n), col]
    return Listing(source, labels, row, col, values, repeats="sum", offset=offset, problem=problem)
