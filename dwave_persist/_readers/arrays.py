"""Square matrices as arrays: NumPy's ``.npy`` and ``.npz``, and SciPy's sparse ``.npz``."""

import io
import zipfile
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

import numpy as np

from dwave_persist._files import Source, container_of, load_array, quote
from dwave_persist._readers.listing import Listing
from dwave_persist._readers.options import VARTYPES, Request

__all__ = ["matrix_listing", "read_npy", "read_npz"]

_EXTRAS = ("offset", "constant", "scale", "vartype", "labels", "variables")


def matrix_listing(
    source: Source,
    matrix: np.ndarray,
    labels: Sequence[Hashable] | None = None,
    line_of_row: Callable[[int], int] | None = None,
) -> Listing:
    """A zero is no entry. Without labels, the rows are numbered from 0."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        remedy = "; write a list of edges as text, by numpy.savetxt" * (matrix.shape[1:] in [(2,), (3,)])
        raise source.error(f"the array has the shape {matrix.shape}, but must be a square matrix{remedy}")
    _check_real(source, matrix)
    row, col = np.nonzero(matrix)
    line_of = None if line_of_row is None else lambda entry: line_of_row(int(row[entry]))
    return Listing(source, labels or range(len(matrix)), row, col, _finite(source, matrix[row, col]), line_of)


def _check_real(source: Source, values: np.ndarray) -> None:
    if values.dtype.kind not in "biuf":
        raise source.error(f"the array holds {quote(values.dtype)}, not real numbers")


def _finite(source: Source, values: np.ndarray) -> np.ndarray:
    _check_real(source, values)
    with np.errstate(over="ignore", invalid="ignore"):
        values = values.astype(np.float64)
    if not np.isfinite(values).all():
        raise source.error("the array holds NaN or an infinity")
    return values


def read_npy(source: Source, request: Request) -> Listing:
    source.choose(1, request.index, "matrices")
    return matrix_listing(source, load_array(source))


def read_npz(source: Source, request: Request) -> Listing:
    """Beside the matrix there may be arrays called offset, scale, vartype and labels."""
    if container_of(source) != "npz":
        raise source.error("this is no zip archive of NumPy arrays")
    with source.damage("archive of arrays"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        arrays = {name[:-4]: load_array(source, archive.read(name)) for name in archive.namelist()}
    if {"format", "shape", "data"} <= arrays.keys():
        source.choose(1, request.index, "matrices")
        return _read_sparse(source, arrays, request)
    extras = {name.lower(): arrays.pop(name) for name in list(arrays) if name.lower() in _EXTRAS}
    square = [name for name, array in arrays.items() if array.ndim == 2 and len(array) == len(array.T)]
    if not square:
        raise source.error(f"none of the arrays, {quote(', '.join(arrays))}, is a square matrix")
    name = square[source.choose(len(square), request.index, f"matrices, {quote(', '.join(square))}")]
    if others := [other for other in arrays if other not in square]:
        cause = f"beside the matrix {quote(name)} there is {quote(', '.join(others))}"
        if request.index is None:
            raise source.error(
                f"{cause}; put any linear biases on the diagonal, "
                "or pass index=1 if the matrix is all that counts"
            )
        request.warn(f"{cause}, which is left out")
    return _with_extras(matrix_listing(source, arrays[name]), extras)


def _with_extras(listing: Listing, extras: dict[str, np.ndarray]) -> Listing:
    source = listing.source
    with source.damage("offset, scale, vartype or list of labels"):
        for name, array in extras.items():
            if name == "vartype":
                problems = {vartype: problem for problem, vartype in VARTYPES.items()}
                listing = replace(listing, problem=problems[array.astype(str).item().upper()])
            elif name == "scale":
                listing = replace(listing, scale=_finite(source, array).item())
            elif name in ("offset", "constant"):
                listing = replace(listing, offset=listing.offset + _finite(source, array).item())
            elif array.dtype.kind not in "iuU" or not len(set(array.tolist())) == len(array) == len(
                listing.labels
            ):
                raise ValueError("each row needs a label of its own")
            else:
                listing = replace(listing, labels=array.tolist())
    return listing


def _read_sparse(source: Source, arrays: dict[str, np.ndarray], request: Request) -> Listing:
    import scipy.sparse

    with source.damage("sparse matrix"):
        shape = tuple(map(int, arrays["shape"]))
        if len(shape) != 2 or shape[0] != shape[1]:
            raise source.error(f"the array has the shape {shape}, but must be a square matrix")
        request.check_vertex_count(source, shape[0])
        _check_real(source, arrays["data"])
        matrix = scipy.sparse.load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):  # SciPy's C++ trusts the indices
            matrix.check_format(full_check=True)
            if (np.diff(matrix.indptr) < 0).any():
                raise ValueError("rows out of order")
        matrix = matrix.tocoo()
        matrix.data = _finite(source, matrix.data)
        matrix.sum_duplicates()
    used = matrix.data != 0
    row, col = matrix.row[used].astype(np.int64), matrix.col[used].astype(np.int64)
    return Listing(source, range(shape[0]), row, col, _finite(source, matrix.data[used]))
