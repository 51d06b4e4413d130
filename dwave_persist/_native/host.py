"""What every call into C shares: array pointers, Ctrl-C, progress and error codes."""

import threading
from collections.abc import Callable
from types import TracebackType
from typing import Any

import numpy as np

try:
    from dwave_persist._native._core import ffi, lib
except ModuleNotFoundError as missing:
    raise ImportError(
        f"the C core beside {__file__} is not built: run `pip install -e .` in the checkout, "
        "or leave the checkout to use an installed copy"
    ) from missing

__all__ = ["check", "ffi", "lib", "make_host", "pointer", "struct", "this_thread"]


class _ThreadState(threading.local):
    """A callback runs on the thread that called into C, so its state can be kept per thread."""

    pending_error: BaseException | None = None
    on_progress: Callable[[int], None] | None = None
    #: Lets tests fail allocations: gets the size, and returns whether to grant it.
    may_allocate: Callable[[int], bool] | None = None


this_thread = _ThreadState()


def _keep_error(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    this_thread.pending_error = error


# Entering Python runs its signal handlers, so Ctrl-C surfaces here as an exception.
@ffi.def_extern(error=1, onerror=_keep_error)
def dp_python_poll(user: Any, progress: int) -> int:
    if this_thread.on_progress is not None:
        this_thread.on_progress(progress)
    return 0


@ffi.def_extern(error=0, onerror=_keep_error)
def dp_python_may_allocate(user: Any, size: int) -> int:
    return this_thread.may_allocate is None or this_thread.may_allocate(size)


def make_host() -> Any:
    """A ``dp_host`` that lets Ctrl-C through."""
    gate = ffi.NULL if this_thread.may_allocate is None else lib.dp_python_may_allocate
    return ffi.new("dp_host *", (lib.dp_python_poll, gate, ffi.NULL))


def check(status: int) -> None:
    """Raises the exception that a ``dp_status`` stands for."""
    if status == lib.DP_OK:
        return
    error, this_thread.pending_error = this_thread.pending_error, None
    if error is not None:
        raise error
    if status == lib.DP_NO_MEMORY:
        raise MemoryError("dwave_persist ran out of memory")
    if status == lib.DP_TOO_LARGE:
        raise OverflowError("the problem is too large for the 32-bit indices of dwave_persist")
    raise ValueError("dwave_persist's core was given inconsistent data")


_ARRAY_TYPES = {
    np.dtype(name): ffi.typeof(f"{c_name}[]")
    for name, c_name in [
        ("int8", "int8_t"),
        ("uint8", "uint8_t"),
        ("int32", "int32_t"),
        ("uint32", "uint32_t"),
        ("int64", "int64_t"),
        ("uint64", "uint64_t"),
        ("float64", "double"),
    ]
}


def pointer(array: np.ndarray, c_type: str | None = None) -> Any:
    """A typed pointer into an array. It keeps the array alive while it lives itself.

    An array that C could not read in place is copied: Dask, for one, unpickles arrays at any address.
    So one that C writes to must be a new one.
    """
    if not (array.flags.aligned and array.flags.c_contiguous):
        array = array.copy()
    return ffi.from_buffer(c_type or _ARRAY_TYPES[array.dtype], array)


def struct(c_type: str, *fields: Any) -> Any:
    """A pointer to a new struct, which keeps alive what its fields point to."""
    # The destructor only holds the fields. One written in Python would swallow a Ctrl-C that arrives in it.
    return ffi.gc(ffi.new(c_type, fields), {None: fields}.get)
