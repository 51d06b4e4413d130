"""Dask unpickles arrays in place, at whatever address they have in a message."""

import gc
import pickle
from fractions import Fraction

import dimod
import numpy as np
import pytest

from dwave_persist import reduce_bqm
from dwave_persist._native.host import ffi, pointer, struct
from dwave_persist._native.split import NativeSearch


def at_odd_addresses(value):
    buffers = []
    head = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(head, buffers=[memoryview(bytearray(1) + buffer.raw())[1:] for buffer in buffers])


@pytest.mark.parametrize("dtype", [np.int32, np.uint64, np.float64])
def test_c_is_given_an_aligned_copy(dtype):
    array = at_odd_addresses(np.arange(5, dtype=dtype))
    address = pointer(array)
    assert not array.flags.aligned
    assert int(ffi.cast("uintptr_t", address)) % array.itemsize == 0 and list(address) == [0, 1, 2, 3, 4]


def test_a_struct_keeps_such_a_copy_alive():
    samples = struct("dp_samples *", ffi.NULL, pointer(at_odd_addresses(np.arange(9, dtype=np.int32))), 9)
    gc.collect()
    reusers = [np.full(9, -1, np.int32) for _ in range(100)]
    assert [samples.variables[i] for i in range(9)] == list(range(9)) != reusers[0].tolist()


@pytest.mark.parametrize(("bias", "dtype"), [(0.5, float), (Fraction(1, 3), object)])
def test_a_reduction_expands(bias, dtype):
    bqm = dimod.BQM({0: bias}, {(i, i + 1): -bias for i in range(6)}, 0, "SPIN", dtype=dtype)
    first = at_odd_addresses(reduce_bqm(bqm)).expand({}).first
    assert set(first.sample.values()) == {-1} and first.energy == pytest.approx(-7 * float(bias))


def test_the_clique_search_reads_a_bit_matrix():
    triangle_with_tail = np.array([[0b0110], [0b0101], [0b1011], [0b0100]], np.uint64)
    with NativeSearch(at_odd_addresses(triangle_with_tail), None, "full", 1) as search:
        while (piece := search.next_piece()) is not None:
            search.answer(piece, np.ones(len(piece.vertices)))
        assert sorted(search.state().clique) == [0, 1, 2]
