"""Child calls and classical time of CliqueSplittingComposite."""

import functools
import multiprocessing
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dimod
import igraph
import networkx as nx
import numpy as np
from dwave.samplers import TabuSampler

from benchmarks._common import best_time, parser_with_instances, print_table
from dwave_persist import CliqueSplittingComposite
from dwave_persist._model import adjacency_lists
from dwave_persist._native.split import NativeSearch
from dwave_persist._splitting.clique import GraphInput
from dwave_persist.io import read_graph

GENERATED = {
    "gnm(500, 20000)": lambda: nx.gnm_random_graph(500, 20000, seed=1),
    "gnm(500, 40000)": lambda: nx.gnm_random_graph(500, 40000, seed=1),
    "gnp(120, 0.7)": lambda: nx.gnp_random_graph(120, 0.7, seed=1),
}
GRAPHS = (*GENERATED, "brock200_2.clq", "keller4.clq", "Email-Enron.txt")
PUBLISHED_CLIQUE_NUMBERS = {
    "brock200_1.clq": 21,
    "C125.9.clq": 34,
    "DSJC500.5.clq": 13,
    "hamming8-4.clq": 16,
    "facebook_combined.txt": 69,
}
SIZES = (45, 64, 180)


def load(name: str, folder: Path) -> nx.Graph:
    return GENERATED[name]() if name in GENERATED else read_graph(folder / name)


def split(graph: nx.Graph, max_size: int, repeats: int) -> tuple[int, dict]:
    """The clique's size, and the info of the run with the least classical time."""
    sampler = CliqueSplittingComposite(TabuSampler(), max_size=max_size)
    results = [sampler.sample_clique(graph, timeout=50, seed=1) for _ in range(repeats)]
    result = min(results, key=lambda result: result.info["splitting"]["classical_time"])
    return round(-result.first.energy), result.info["splitting"]


def count_pieces(
    graph: nx.Graph, pruning: str, max_size: int, *, cold_flows: bool = False
) -> tuple[int, int]:
    """Pieces and augmenting paths. Below "full", neither depends on the child, so none is called."""
    problem = GraphInput(adjacency_lists(graph, "weight"), {}).problem
    with NativeSearch(problem.graph, problem.weights, pruning, max_size, cold_flows=cold_flows) as search:
        return sum(1 for _ in iter(search.next_piece, None)), search.state().counts["augmentations"]


def call_rows(folder: Path) -> Iterator[list]:
    for name in GRAPHS:
        graph = load(name, folder)
        peer_time, clique_number = best_time(igraph.Graph.from_networkx(graph).clique_number, repeats=1)
        size, info = split(graph, 45, repeats=3)
        lower_levels = [count_pieces(graph, pruning, 45)[0] for pruning in ("none", "persistency")]
        seconds = info["classical_time"]
        times = f"{seconds:.3f}", f"{peer_time:.3f}", f"{seconds / peer_time:.2f}"
        yield [name, clique_number, size, *lower_levels, info["child_calls"], *times]


def size_rows(folder: Path) -> Iterator[list]:
    for name, clique_number in PUBLISHED_CLIQUE_NUMBERS.items():
        graph = load(name, folder)
        for max_size in SIZES:
            size, info = split(graph, max_size, repeats=1)
            proven = "yes" if info["proven_optimal"] else "no"
            yield [
                name,
                max_size,
                clique_number,
                size,
                proven,
                info["child_calls"],
                f"{info['classical_time']:.3f}",
            ]


def flow_rows() -> Iterator[list]:
    for size, density, top_weight in [(120, 0.7, 1), (100, 0.9, 1), (130, 0.95, 1), (100, 0.9, 100)]:
        graph = nx.gnp_random_graph(size, density, seed=1)
        nx.set_node_attributes(graph, {v: v % top_weight + 1 for v in graph}, "weight")
        search = functools.partial(count_pieces, graph, "persistency", 45)
        cold_time, (_, cold) = best_time(functools.partial(search, cold_flows=True))
        warm_time, (_, warm) = best_time(search)
        name = f"gnp({size}, {density})" + (f", weights 1 to {top_weight}" if top_weight > 1 else "")
        yield [name, cold, warm, f"{cold_time:.3f}", f"{warm_time:.3f}"]


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def million_row(size: int = 10**6, edges: int = 4 * 10**6, planted: int = 12) -> list:
    """Heavy-tailed degrees and a planted clique. Runs in a process of its own, for the sake of its peak."""
    rng = np.random.default_rng(1)
    graph = nx.empty_graph(size)
    vertices = list(graph)
    for _ in range(100):
        ends = (size * rng.random((edges // 100, 2)) ** 2).astype(int).tolist()
        graph.add_edges_from((vertices[u], vertices[v]) for u, v in ends)
    graph.add_edges_from(nx.complete_graph(rng.choice(size, planted, replace=False).tolist()).edges)
    before, start = peak_megabytes(), time.perf_counter()
    result = CliqueSplittingComposite(dimod.NullSampler(), max_size=45).sample_clique(graph)
    seconds, peak, info = time.perf_counter() - start, peak_megabytes(), result.info["splitting"]
    found = round(-result.first.energy), "yes" if info["proven_optimal"] else "no", info["child_calls"]
    return [size, graph.number_of_edges(), *found, f"{seconds:.1f}", before, peak]


def main() -> None:
    folder = parser_with_instances(__doc__).parse_args().instances
    calls = ['Calls, `"none"`', 'Calls, `"persistency"`', 'Calls, `"full"`']
    times = ["Classical time (s)", "igraph (s)", "Ratio"]
    print_table(
        ["Graph", "Clique number", "Found", *calls, *times], call_rows(folder), name="splitting-calls"
    )
    header = ["Graph", "`max_size`", "Clique number", "Found", "Proven", "Calls", "Classical time (s)"]
    print_table(header, size_rows(folder), name="splitting-sizes")
    paths = ["Paths from zero", "Paths, inherited", "Time from zero (s)", "Time, inherited (s)"]
    print_table(["Graph", *paths], flow_rows(), name="splitting-flows")
    memory = ["Graph alone (MB)", "Peak (MB)"]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        row = process.submit(million_row).result()
    header = ["Vertices", "Edges", "Found", "Proven", "Calls", "Time (s)", *memory]
    print_table(header, [row], name="splitting-million")


if __name__ == "__main__":
    main()
