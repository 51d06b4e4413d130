"""Models whose constraints are penalties: what is left beside Ocean, and what the rule "groups" costs."""

import csv
import multiprocessing
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path

import dimod

from benchmarks import _peers
from benchmarks._common import best_time, parser_with_instances, print_table, read_targets
from benchmarks.applications import application
from benchmarks.choices import one_hot_qubo
from benchmarks.memory import usage_in_new_process
from benchmarks.workloads import NAMES, workload
from dwave_persist import RULES, Reduction, reduce_bqm

TOLERANCE = 1e-5  #: of the listed minima that are decimals
OTHER_RULES = [rule for rule in RULES if rule != "groups"]


def build(folder: Path, row: dict[str, str]) -> dimod.BinaryQuadraticModel:
    if row["seed"]:
        return application(row["model"], int(row["seed"]))
    return one_hot_qubo(folder / row["model"], float(row["penalty"]), int(row["colours"] or 0))


def left_by_ocean(bqm: dimod.BinaryQuadraticModel) -> int | None:
    """In a process of its own, as it can corrupt the heap; None if that died."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("fork")) as pool:
        try:
            return pool.submit(_peers.ocean, bqm).result()[1]
        except BrokenProcessPool:
            return None


def faults(row: dict[str, str], reduction: Reduction) -> Iterator[str]:
    if len(reduction.bqm) > int(row["must_reach"]):
        yield f"leaves more than {row['must_reach']} variables"
    if not row["min_energy"]:
        return
    if reduction.lower_bound > float(row["min_energy"]) + TOLERANCE:
        yield "has a bound above the minimum"
    if not reduction.bqm.variables and abs(reduction.bqm.offset - float(row["min_energy"])) > TOLERANCE:
        yield "misses the minimum"


def model_rows(folder: Path, found: list[str]) -> Iterator[list[object]]:
    with open(folder / "targets.tsv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    totals, total_seconds, solved = [0] * 4, 0.0, 0
    for row in rows:
        bqm = build(folder, row)
        seconds, reduction = best_time(partial(reduce_bqm, bqm), 1)
        found += [f"{row['model']} {fault}" for fault in faults(row, reduction)]
        ocean, without = left_by_ocean(bqm), len(reduce_bqm(bqm, rules=OTHER_RULES).bqm)
        counts = [len(bqm), len(bqm) if ocean is None else ocean, without, len(reduction.bqm)]
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        total_seconds, solved = total_seconds + seconds, solved + (not counts[-1])
        shown = [counts[0], "crashes" if ocean is None else ocean, *counts[2:]]
        name = row["model"] if row["seed"] else Path(Path(row["model"]).stem).stem
        yield [name, *shown, f"{reduction.lower_bound:.7g}", f"{seconds:.2f}"]
    yield [
        f"**Total, {solved} solved**",
        *(f"**{total}**" for total in totals),
        "",
        f"**{total_seconds:.1f}**",
    ]


def growth_rows() -> Iterator[list[object]]:
    for side in (30, 95):
        usage = usage_in_new_process(reduce_bqm, partial(application, "segmentation", side=side))
        yield [4 * side**2, f"{usage.seconds:.3f}", f"{usage.megabytes:.1f}"]


def cost_rows(folder: Path) -> Iterator[list[object]]:
    sets = {
        "Public graphs and QUBOs": (target.load() for target in read_targets(folder)),
        "Workloads": map(workload, NAMES),
    }
    for name, models in sets.items():
        without = with_groups = 0.0
        for bqm in models:
            without += best_time(partial(reduce_bqm, bqm, rules=OTHER_RULES))[0]
            with_groups += best_time(partial(reduce_bqm, bqm))[0]
        yield [name, f"{without:.2f}", f"{with_groups:.2f}", f"{with_groups / without:.2f}"]


def main() -> None:
    parser = parser_with_instances(__doc__)
    parser.add_argument(
        "--choices", type=Path, required=True, help="folder of the one-hot files and targets.tsv"
    )
    options = parser.parse_args()
    found: list[str] = []
    header = ["Model", "Variables", "Ocean", "Other rules", "All rules", "Bound", "s"]
    print_table(header, model_rows(options.choices, found), name="penalties")
    print_table(["Variables", "s", "MB"], growth_rows(), name="penalties-growth")
    header = ["Models", "Other rules, s", "All rules, s", "Ratio"]
    print_table(header, cost_rows(options.instances), name="penalties-cost")
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
