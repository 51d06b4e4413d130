"""NumPy's ``.npy`` format, without its pickles."""

import io
import math

import numpy as np
from numpy.lib import format as npy

from dwave_persist._files.source import Source

__all__ = ["NPY_MAGIC", "load_array"]

NPY_MAGIC = b"\x93NUMPY"


def load_array(source: Source, data: bytes | None = None) -> np.ndarray:
    """The array in ``data``, by default the whole source. Nothing is allocated for a claimed shape."""
    stream = io.BytesIO(data := source.data if data is None else data)
    with source.damage("NumPy array"):
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(stream) < (2,) else npy.read_array_header_2_0
        )
        shape, by_column, dtype = read_header(stream)
        if dtype.hasobject:
            raise source.error("the array holds pickled objects, which could run code; save it as floats")
        if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
            raise ValueError("its size does not match its shape")
        return np.frombuffer(data, dtype, offset=stream.tell()).reshape(
            shape, order="F" if by_column else "C"
        )
