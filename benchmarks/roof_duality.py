"""The speed of roof_duality beside Ocean's and thinqpbo, and of default reduce_bqm, on six models."""

import argparse
from collections.abc import Iterator
from statistics import geometric_mean

import dimod

from benchmarks import _peers
from benchmarks._common import best_time, print_table
from benchmarks.workloads import NAMES, workload
from dwave_persist import reduce_bqm, roof_duality

HEADER = [
    "Model", "Export, ms", "Ours, ms", "Ours / export", "Ocean, ms", "Ocean / ours", "thinqpbo, ms",
    "thinqpbo / ours", "`reduce_bqm`, ms", "Left by `reduce_bqm`",
]  # fmt: skip


def measure(bqm: dimod.BinaryQuadraticModel, repeats: int, with_qpbo: bool) -> dict[str, float]:
    """The shortest time of each contender. They take turns, so that a slow spell hits them all."""
    contenders = {
        "export": lambda: best_time(lambda: bqm.to_numpy_vectors(sort_labels=False), 1)[0],
        "ours": lambda: best_time(lambda: roof_duality(bqm, strict=False), 1)[0],
        "ocean": lambda: _peers.ocean(bqm)[0],
        "reduce": lambda: best_time(lambda: reduce_bqm(bqm), 1)[0],
    }
    if with_qpbo:
        contenders["qpbo"] = lambda: _peers.qpbo(bqm)[0]
    rounds = [{name: run() for name, run in contenders.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in contenders}


def rows(seed: int, repeats: int) -> Iterator[list[object]]:
    over_ocean, over_qpbo = [], []
    for name in NAMES:
        bqm = workload(name, seed=seed)
        seconds = measure(bqm, repeats, with_qpbo=name != "dense")
        ours = seconds["ours"]
        over_ocean.append(seconds["ocean"] / ours)
        row = [
            name,
            f"{1000 * seconds['export']:.1f}",
            f"{1000 * ours:.0f}",
            f"{ours / seconds['export']:.0f}",
        ]
        row += [f"{1000 * seconds['ocean']:.0f}", f"{over_ocean[-1]:.1f}"]
        if "qpbo" in seconds:
            over_qpbo.append(seconds["qpbo"] / ours)
            row += [f"{1000 * seconds['qpbo']:.0f}", f"{over_qpbo[-1]:.1f}"]
        else:
            row += ["", ""]
        yield [*row, f"{1000 * seconds['reduce']:.0f}", f"{len(reduce_bqm(bqm).bqm)} of {len(bqm)}"]
    means = [f"**{geometric_mean(ratios):.1f}**" for ratios in (over_ocean, over_qpbo)]
    yield ["Geometric mean", "", "", "", "", means[0], "", means[1], "", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print_table(HEADER, rows(options.seed, options.repeats), name="roof_duality")


if __name__ == "__main__":
    main()
