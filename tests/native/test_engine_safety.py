"""Failed allocations, Ctrl-C, threads, and sizes or indices out of range."""

import itertools
import math
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import dimod
import numpy as np
import pytest
from engine_support import core_with_fringe, fingerprint, from_arrays, grid_glass

from dwave_persist import reduce_bqm, roof_duality
from dwave_persist._native.host import ffi, lib, this_thread

SMALL = grid_glass(5, 6, fields=range(-2, 3))
WIDE = SMALL + dimod.BQM.from_ising({"tiny": 2.0**-70}, {})
FRINGED = core_with_fringe()


def expand_and_project():
    reduction = reduce_bqm(FRINGED, rules="dominance")
    return reduction.project(reduction.expand(dict.fromkeys(reduction.bqm.variables, 1)))


CALLS = {
    "roof duality": lambda: roof_duality(SMALL, strict=False),
    "all rules": lambda: fingerprint(reduce_bqm(SMALL)),
    "long rows": lambda: fingerprint(reduce_bqm(FRINGED, strict=True)),
    "probing in 128 bits": lambda: fingerprint(reduce_bqm(WIDE, rules=["symmetry", "probing"])),
    "elimination": lambda: fingerprint(reduce_bqm(SMALL, rules="elimination")),
    "expand and project": expand_and_project,
}


@pytest.mark.parametrize("name", CALLS)
def test_each_failed_allocation_gives_a_memory_error(name, monkeypatch):
    call, sizes = CALLS[name], []
    monkeypatch.setattr(this_thread, "may_allocate", lambda size: sizes.append(size) is None)
    expected = call()
    assert len(sizes) > 5
    for failing in range(len(sizes)):
        this_thread.may_allocate = lambda size, count=itertools.count(), at=failing: next(count) != at  # noqa: B008
        with pytest.raises(MemoryError):
            call()
    this_thread.may_allocate = None
    assert call() == expected


@pytest.fixture
def ctrl_c_raises():
    """A shell that starts the tests in the background makes Python ignore the signal."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("ctrl_c_raises")
def test_ctrl_c_stops_a_long_reduction():
    rows, columns = np.triu_indices(1500, 1)
    bqm = from_arrays(np.zeros(1500), rows, columns, np.ones(len(rows)))
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            reduce_bqm(bqm, rules=["probing"], strict=True, effort=math.inf, time_limit=30)
    finally:
        timer.cancel()
    assert reduce_bqm(SMALL).bqm.num_variables == 0


@pytest.mark.usefixtures("ctrl_c_raises")
@pytest.mark.parametrize("name", ["roof duality", "expand"])
def test_ctrl_c_is_noticed_inside_the_shorter_calls(name, monkeypatch):
    """One slow allocation makes a poll due, and the signal arrives during that poll."""
    bqm = grid_glass(200, 200)
    reduction, state = reduce_bqm(bqm, rules=[]), np.ones((1, bqm.num_variables), np.int8)
    count = itertools.count()
    monkeypatch.setattr(this_thread, "may_allocate", lambda size: next(count) != 1 or not time.sleep(0.1))
    monkeypatch.setattr(this_thread, "on_progress", lambda removed: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        roof_duality(bqm) if name == "roof duality" else reduction.expand(state)


def test_eight_threads_get_the_results_of_one():
    models = [grid_glass(16, 16, seed) for seed in range(8)] * 2
    shared = reduce_bqm(FRINGED)
    states = np.random.default_rng(0).choice((-1, 1), (200, shared.bqm.num_variables))

    def work(bqm):
        expanded = shared.expand((states, shared.bqm.variables))
        return fingerprint(reduce_bqm(bqm, effort=0.02)), roof_duality(bqm), expanded.record.tobytes()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, models)) == list(map(work, models))


@pytest.mark.parametrize("function", [reduce_bqm, roof_duality])
@pytest.mark.parametrize("size", ["num_variables", "num_interactions"])
def test_a_model_past_the_index_range_is_refused_before_it_is_read(function, size):
    class Huge(dimod.BinaryQuadraticModel):
        to_numpy_vectors = None

        def nbytes(self):
            return 2**35

    setattr(Huge, size, 2**31)
    with pytest.raises(OverflowError, match="too large"):
        function(Huge("SPIN"))


@pytest.mark.parametrize("sizes", [(lib.DP_MAX_VARIABLES + 1, 0), (2, lib.DP_MAX_COUPLINGS + 1), (2**40, 0)])
def test_the_c_core_refuses_such_sizes_too(sizes):
    model, result = ffi.new("dp_model *", sizes), ffi.new("dp_reduction *")
    assert lib.dp_roof_duality(ffi.NULL, model, 1, ffi.NULL, ffi.NULL) == lib.DP_TOO_LARGE
    assert lib.dp_reduce(ffi.NULL, model, ffi.new("dp_options *"), result) == lib.DP_TOO_LARGE


@pytest.mark.parametrize("index", [-1, 71, 2**31 - 1])
@pytest.mark.parametrize("field", range(4))
def test_a_damaged_step_is_refused_and_not_followed(field, index):
    reduction = reduce_bqm(FRINGED, rules="dominance")
    reduction._reduced.way_back.expansion[0, field] = index
    with pytest.raises(ValueError, match="inconsistent"):
        reduction.expand(dict.fromkeys(reduction.bqm.variables, 1))
