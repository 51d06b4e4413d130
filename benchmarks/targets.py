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


def default_rows(targets: list[Target], found: list[str]) -> Iterator[list[object]]:
    totals = [0.0] * 9
    for target in targets:
        bqm = target.load()
        seconds, reduction = best_time(lambda bqm=bqm: reduce_bqm(bqm))
        found += [f"{target.name} {fault}" for fault in faults(target, reduction)]
        (ocean_seconds, ocean_left), (hare_seconds, hare_left) = _peers.ocean(bqm), _peers.fasthare(bqm)
        qpbo_left = target.columns["qpbo_probe_left"]
        counts = [len(bqm), ocean_left, hare_left, len(bqm) if qpbo_left == "none" else int(qpbo_left)]
        figures = [*counts, target.must_reach, len(reduction.bqm)]
        figures += [1000 * ocean_seconds, 1000 * hare_seconds, 1000 * seconds]
        totals = [total + figure for total, figure in zip(totals, figures, strict=True)]
        yield [target.name, target.problem, *(f"{figure:.0f}" for figure in figures)]
    yield ["**Total**", "", *(f"**{total:.0f}**" for total in totals)]


def probing_rows(targets: list[Target]) -> Iterator[list[object]]:
    ratios = []
    for target in targets:
        listed = target.columns["qpbo_probe_ms"]
        if float(listed.lstrip(">")) < SLOW_PROBING_MS:
            continue
        bqm = target.load()
        seconds, reduction = best_time(
            lambda bqm=bqm: reduce_bqm(bqm, rules=["roof_duality", "probing"], effort=math.inf), 1
        )
        ratios.append(float(listed.lstrip(">")) / (1000 * seconds))
        left = target.columns["qpbo_probe_left"], len(reduction.bqm)
        yield [target.name, *left, listed, f"{1000 * seconds:.0f}", f"{ratios[-1]:.1f}"]
    yield ["Geometric mean", "", "", "", "", f"**{geometric_mean(ratios):.1f}**"]


def main() -> None:
    targets = read_targets(parser_with_instances(__doc__).parse_args().instances)
    found: list[str] = []
    header = ["File", "Problem", "Variables", "Ocean", "FastHare", "QPBO probing", "Target", "Ours"]
    print_table([*header, "Ocean, ms", "FastHare, ms", "Ours, ms"], default_rows(targets, found))
    print_table(
        ["File", "QPBO left", "Ours left", "QPBO, ms", "Ours, ms", "QPBO / ours"], probing_rows(targets)
    )
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
