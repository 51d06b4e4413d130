"""Variables left on the public instances, beside Ocean, FastHare and published figures for QPBO."""

import math
import sys
from collections.abc import Iterator
from statistics import geometric_mean

from benchmarks import _peers
from benchmarks._common import Target, best_time, parser_with_instances, print_table, read_targets
from dwave_persist import Reduction, reduce_bqm

# Some published optima are given to about eleven digits.
RELATIVE_TOLERANCE = 1e-10
SLOW_PROBING_MS = 100


def faults(target: Target, reduction: Reduction) -> Iterator[str]:
    if len(reduction.bqm) > target.must_reach:
        yield f"leaves more than {target.must_reach} variables"
    if target.min_energy is None:
        return
    slack = 0 if target.min_energy.is_integer() else RELATIVE_TOLERANCE * abs(target.min_energy)
    if reduction.lower_bound > target.min_energy + slack:
        yield "has a bound above the optimum"
    if not len(reduction.bqm) and abs(reduction.expand({}).first.energy - target.min_energy) > slack:
        yield "misses the optimum"


def measure_default(target: Target, found: list[str]) -> list[float]:
    bqm = target.load()
    seconds, reduction = best_time(lambda: reduce_bqm(bqm))
    found += [f"{target.name} {fault}" for fault in faults(target, reduction)]
    (ocean_seconds, ocean_left), (hare_seconds, hare_left) = _peers.ocean(bqm), _peers.fasthare(bqm)
    left = [len(bqm), ocean_left, hare_left, qpbo_left(target), len(reduction.bqm), not len(reduction.bqm)]
    return [*left, 1000 * ocean_seconds, 1000 * hare_seconds, 1000 * seconds]


def measure_probing(target: Target) -> list[float]:
    bqm = target.load()
    seconds, reduction = best_time(
        lambda: reduce_bqm(bqm, rules=["roof_duality", "probing"], effort=math.inf), 1
    )
    return [qpbo_left(target), len(reduction.bqm), qpbo_milliseconds(target), 1000 * seconds]


def qpbo_left(target: Target) -> int:
    left = target.columns["qpbo_probe_left"]
    return int(target.columns["variables"] if left == "none" else left)


def qpbo_milliseconds(target: Target) -> float:
    return float(target.columns["qpbo_probe_ms"].lstrip(">"))


def by_problem(rows: list[tuple[Target, list[float]]]) -> Iterator[tuple[str, list[list[float]]]]:
    for problem in sorted({target.problem for target, _ in rows}):
        yield problem.replace("_", " "), [row for target, row in rows if target.problem == problem]
    yield "**All**", [row for _, row in rows]


def totals(rows: list[list[float]]) -> list[str]:
    return [f"{sum(column):,.0f}" for column in zip(*rows, strict=True)]


def main() -> None:
    targets = read_targets(parser_with_instances(__doc__).parse_args().instances)
    found: list[str] = []
    header = [
        "Variables",
        "Ocean",
        "FastHare",
        "QPBO",
        "Ours",
        "Solved",
        "Ocean, ms",
        "FastHare, ms",
        "Ours, ms",
    ]
    rows = [(target, measure_default(target, found)) for target in targets]
    print_table(["File", *header], ([target.name, *totals([row])] for target, row in rows))
    summary = ([problem, len(group), *totals(group)] for problem, group in by_problem(rows))
    print_table(["Problem", "Models", *header], summary, name="variables-left")

    header = ["QPBO left", "Ours left", "QPBO, ms", "Ours, ms"]
    rows = [
        (target, measure_probing(target))
        for target in targets
        if qpbo_milliseconds(target) >= SLOW_PROBING_MS
    ]
    print_table(["File", *header], ([target.name, *totals([row])] for target, row in rows))
    summary = (
        [problem, len(group), *totals(group), f"{geometric_mean(row[2] / row[3] for row in group):.1f}"]
        for problem, group in by_problem(rows)
    )
    print_table(["Problem", "Models", *header, "QPBO / ours"], summary, name="probing-alone")
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
