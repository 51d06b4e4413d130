"""What a reduction costs when it finds little, beside one read of annealing or one roof duality."""

import argparse
from collections.abc import Iterator

import dimod
import dwave.graphs
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from benchmarks._common import best_time, print_table
from benchmarks.workloads import workload
from dwave_persist import reduce_bqm, roof_duality


def hard_models(seed: int) -> Iterator[tuple[str, dimod.BinaryQuadraticModel]]:
    graphs = {
        "K60": nx.complete_graph(60),
        "K177": nx.complete_graph(177),
        "6-regular": nx.random_regular_graph(6, 1000, seed=seed),
        "Pegasus P16": dwave.graphs.pegasus_graph(16),
    }
    for name, graph in graphs.items():
        yield f"±1 on {name}", dimod.generators.ran_r(1, graph, seed=seed)
    yield "The pegasus workload", workload("pegasus", seed=seed)


def half_dense_independent_set(size: int, seed: int) -> dimod.BinaryQuadraticModel:
    rows, columns = np.triu_indices(size, 1)
    kept = np.random.default_rng(seed).random(len(rows)) < 0.5
    quadratic = rows[kept], columns[kept], np.full(kept.sum(), 2.0)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(-np.ones(size), quadratic, 0, "BINARY")


def compare(name: str, bqm: dimod.BinaryQuadraticModel, peer: str, repeats: int) -> list[object]:
    calls = {"one read": SimulatedAnnealingSampler().sample, "`roof_duality`": roof_duality}
    ours, reduction = best_time(lambda: reduce_bqm(bqm), repeats)
    theirs, _ = best_time(lambda: calls[peer](bqm), repeats)
    times = f"{1000 * ours:.1f}", peer, f"{1000 * theirs:.1f}", f"**{ours / theirs:.2f}**"
    return [name, len(bqm), len(reduction.bqm), *times]


def rows(seed: int, vertices: int) -> Iterator[list[object]]:
    for name, bqm in hard_models(seed):
        yield compare(name, bqm, "one read", 7)
    yield compare(
        "Half-dense independent set", half_dense_independent_set(vertices, seed), "`roof_duality`", 3
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--vertices", type=int, default=4000, help="of the half-dense graph")
    options = parser.parse_args()
    header = ["Model", "Variables", "Left", "`reduce_bqm`, ms", "Beside", "ms", "Ratio"]
    print_table(header, rows(options.seed, options.vertices), name="little-reduces")


if __name__ == "__main__":
    main()
