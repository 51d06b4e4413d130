"""Peak memory beside Ocean's, and growth at ten times the size. Needs Linux with glibc."""

import argparse
import ctypes
import gc
import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import dwave.preprocessing

from benchmarks._common import print_table
from benchmarks.workloads import NAMES, workload
from dwave_persist import reduce_bqm, roof_duality

CALLS = {
    "ours": lambda bqm: roof_duality(bqm, strict=False),
    "ocean": lambda bqm: dwave.preprocessing.roof_duality(bqm, strict=False),
    "reduce": reduce_bqm,
}


class Usage(NamedTuple):
    megabytes: float
    seconds: float
    allowance: float  #: 100 bytes per coupling and 200 per variable, in megabytes


def resident_megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def measure_here(call: str, name: str, scale: float) -> Usage:
    bqm = workload(name, scale)
    CALLS[call](workload("dense", 1e-3))  # pages in the code
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed memory unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets this process's peak
    before, start = resident_megabytes("VmRSS"), time.perf_counter()
    CALLS[call](bqm)
    seconds = time.perf_counter() - start
    allowance = (100 * bqm.num_interactions + 200 * bqm.num_variables) / 1e6
    return Usage(resident_megabytes("VmHWM") - before, seconds, allowance)


def measure(call: str, name: str, scale: float = 1) -> Usage:
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(measure_here, call, name, scale).result()


def peak_rows() -> Iterator[list[str]]:
    for name in NAMES:
        usages = [measure(call, name) for call in CALLS]
        yield [name, f"{usages[0].allowance:.1f}", *(f"{usage.megabytes:.1f}" for usage in usages)]


def growth_rows() -> Iterator[list[str]]:
    for name in NAMES:
        if name != "pegasus":
            small, large = measure("reduce", name), measure("reduce", name, 10)
            ratios = large.seconds / small.seconds, large.megabytes / small.megabytes
            yield [name, f"{large.seconds:.1f}", f"{large.megabytes:.0f}", *(f"{r:.1f}" for r in ratios)]


def largest_rows() -> Iterator[list[str]]:
    for name in ("grid_glass", "dense"):
        for call in ("ours", "reduce"):
            usage = measure(call, name, 20.1)
            function = "`roof_duality`" if call == "ours" else "`reduce_bqm`"
            yield [name, function, f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}", f"{usage.allowance:.0f}"]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table(
        ["Model", "Allowance, MB", "`roof_duality`, MB", "Ocean, MB", "`reduce_bqm`, MB"], peak_rows()
    )
    print_table(["Model, ten times larger", "s", "MB", "Time ratio", "Memory ratio"], growth_rows())
    print_table(["Ten million couplings", "Call", "s", "MB", "Allowance, MB"], largest_rows())


if __name__ == "__main__":
    main()
