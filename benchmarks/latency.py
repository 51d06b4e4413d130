"""Long thin models at two sizes, expansion, import time, and the answer to Ctrl-C."""

import _thread
import argparse
import math
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator

import dimod
import numpy as np

from benchmarks._common import best_time, print_table
from benchmarks.workloads import workload
from dwave_persist import reduce_bqm, roof_duality

TIME_IMPORT = (
    "import dimod, time; t = time.perf_counter(); from dwave_persist import *; print(time.perf_counter() - t)"
)


def thin_model(shape: str, size: int) -> dimod.BinaryQuadraticModel:
    """Couplings far stronger than the fields, so that flow has to travel far."""
    rng = np.random.default_rng(0)
    nodes = rng.permutation(size) if "shuffled" in shape else np.arange(size)
    if shape == "star":
        rows, columns = nodes[1:], np.zeros(size - 1, int)
    elif shape == "nested triangles":
        rings = nodes[: size // 3 * 3].reshape(-1, 3)
        rows, columns = (
            np.r_[rings.ravel(), rings[1:].ravel()],
            np.r_[np.roll(rings, 1, 1).ravel(), rings[:-1].ravel()],
        )
    else:
        rows, columns = nodes[1:], nodes[:-1]
    couplings = rng.choice([-1000.0, 1000.0], len(rows))
    fields = rng.integers(-3, 4, size)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(fields, (rows, columns, couplings), 0, "SPIN")


def thin_rows() -> Iterator[list[object]]:
    for shape in ("star", "path", "shuffled path", "nested triangles"):
        models = thin_model(shape, 100_000), thin_model(shape, 1_000_000)
        (small, _), (large, reduction) = (best_time(lambda bqm=bqm: reduce_bqm(bqm), 2) for bqm in models)
        yield [shape, f"{small:.3f}", f"{large:.2f}", f"{large / small:.0f}", len(reduction.bqm)]


def seconds_to_expand() -> float:
    reduction = reduce_bqm(
        dimod.generators.ran_r(9, dimod.to_networkx_graph(workload("sparse_int", 0.05)), seed=0)
    )
    spins = 2 * np.random.default_rng(0).integers(0, 2, (10_000, len(reduction.bqm)), np.int8) - 1
    samples = dimod.SampleSet.from_samples((spins, reduction.bqm.variables), "SPIN", energy=np.zeros(10_000))
    return best_time(lambda: reduction.expand(samples))[0]


def seconds_to_stop(call: Callable[[], object], delay: float) -> float:
    """From the moment the signal is due until the call has raised; NaN if it ended before."""
    timer = threading.Timer(delay, _thread.interrupt_main)
    due = time.perf_counter() + delay
    try:
        timer.start()
        call()
        timer.cancel()
    except KeyboardInterrupt:
        return time.perf_counter() - due
    return math.nan


def other_rows() -> Iterator[list[str]]:
    yield ["Expand 10,000 reads of 10,000 variables", f"{seconds_to_expand():.3f}"]
    imports = [float(subprocess.check_output([sys.executable, "-c", TIME_IMPORT])) for _ in range(5)]
    yield ["Import after dimod", f"{min(imports):.3f}"]
    bqm = workload("independent_set", 10)
    for function in (roof_duality, reduce_bqm):
        total = best_time(lambda function=function: function(bqm), 1)[0]
        delays = np.linspace(0.02, 0.9, 8) * total
        waits = [seconds_to_stop(lambda function=function: function(bqm), delay) for delay in delays]
        yield [f"Longest wait after Ctrl-C in `{function.__name__}`", f"{np.nanmax(waits):.3f}"]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table(
        ["Shape", "100,000 variables, s", "1,000,000 variables, s", "Ratio", "Left"],
        thin_rows(),
        name="thin-models",
    )
    print_table(["Operation", "s"], other_rows(), name="other-waits")


if __name__ == "__main__":
    main()
