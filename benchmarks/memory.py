"""Peak memory beside Ocean's, and growth at ten times the size. Needs Linux with glibc."""

import argparse
import ctypes
import gc
import multiprocessing
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import dwave.preprocessing

from benchmarks._common import print_table
from benchmarks.workloads import NAMES, workload
from dwave_persist import reduce_bqm, roof_duality

CALLS = {
    "ours": partial(roof_duality, strict=False),
    "ocean": partial(dwave.preprocessing.roof_duality, strict=False),
    "reduce": reduce_bqm,
}


class Usage(NamedTuple):
    megabytes: float
    seconds: float


def resident_megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def usage_here(call: Callable[[Any], object], build: Callable[[], Any]) -> Usage:
    bqm = build()
    call(workload("dense", 1e-3))  # pages in the code
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed memory unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets this process's peak
    before, start = resident_megabytes("VmRSS"), time.perf_counter()
    call(bqm)
    seconds = time.perf_counter() - start
    return Usage(resident_megabytes("VmHWM") - before, seconds)


def usage_in_new_process(call: Callable[[Any], object], build: Callable[[], Any]) -> Usage:
    """What ``call(build())`` takes, without the building. Both must be picklable."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(usage_here, call, build).result()


def measure(call: str, name: str, scale: float = 1) -> Usage:
    return usage_in_new_process(CALLS[call], partial(workload, name, scale))


def peak_rows() -> Iterator[list[str]]:
    for name in NAMES:
        row = [name, *(f"{measure(call, name).megabytes:.1f}" for call in CALLS)]
        if name == "pegasus":
            yield [*row, "", ""]
            continue
        small, large = measure("reduce", name), measure("reduce", name, 10)
        yield [*row, f"{large.seconds / small.seconds:.1f}", f"{large.megabytes / small.megabytes:.1f}"]


def largest_rows() -> Iterator[list[str]]:
    for name in ("grid_glass", "dense"):
        usages = [measure(call, name, 20.1) for call in ("ours", "reduce")]
        yield [name, *(f"{usage.seconds:.1f} s, {usage.megabytes:.0f} MB" for usage in usages)]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    header = ["Model", "`roof_duality`, MB", "Ocean, MB", "`reduce_bqm`, MB", "Time ratio", "Memory ratio"]
    print_table(header, peak_rows(), name="peak-memory")
    print_table(
        ["Ten million couplings", "`roof_duality`", "`reduce_bqm`"], largest_rows(), name="largest-models"
    )


if __name__ == "__main__":
    main()
