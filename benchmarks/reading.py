"""Times the file readers on a generated graph, beside other libraries' readers of the same file."""

import argparse
import gc
import gzip
import math
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import dimod
import networkx as nx
import numpy as np
from dimod.serialization import coo

from benchmarks._common import print_table
from dwave_persist._readers import Options, read_content
from dwave_persist.io import read_bqm, read_graph


def random_edges(count: int) -> tuple[int, np.ndarray]:
    """Distinct pairs in random order with weights, at a mean degree of 20."""
    rng, n = np.random.default_rng(0), max(count // 10, 100)
    ends = np.sort(rng.integers(0, n, (2, count + count // 4)), axis=0)
    keys = np.sort((ends[0] * n + ends[1])[ends[0] != ends[1]])
    keys = rng.permutation(keys[np.r_[True, keys[1:] != keys[:-1]]])[:count]
    return n, np.c_[keys // n + 1, keys % n + 1, rng.integers(-99, 100, len(keys))]


def lines(pattern: str, table: np.ndarray) -> bytes:
    blocks = np.array_split(table, len(table) // 100_000 + 1)
    return b"".join(pattern.encode() * len(block) % tuple(block.ravel().tolist()) for block in blocks)


def files(count: int) -> Iterator[tuple[str, str, bytes]]:
    n, table = random_edges(count)
    pairs, triples = lines("%d %d\n", table[:, :2]), lines("%d %d %d\n", table)
    yield "Edge list", "edges.txt", pairs
    yield "Edge list, gzip", "edges.txt.gz", gzip.compress(pairs, 1)
    yield "DIMACS", "graph.clq", b"p edge %d %d\ne " % (n, count) + pairs[:-1].replace(b"\n", b"\ne ")
    yield "rudy, with weights", "graph.mc", b"%d %d\n" % (n, count) + triples


def seconds(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    """Processor time of one call, without that of freeing its result."""
    gc.collect()
    start = time.process_time()
    result = call(*arguments, **keywords)  # noqa: F841
    return time.process_time() - start


def large_files(folder: Path, count: int) -> Iterator[list[str]]:
    for title, name, content in files(count):
        path = folder / name
        path.write_bytes(content)
        columns = {"graph.clq": (1, 2)}.get(name)
        times = [
            seconds(np.loadtxt, path, usecols=columns, skiprows=1),
            seconds(lambda path: read_content(path, Options()).graph(), path),
            seconds(read_bqm, path, problem="cut"),
        ]
        yield [title, f"{len(content) / 1e6:.0f}", *(f"{t:.1f}" for t in times)]


def beside_peers(folder: Path, count: int) -> Iterator[list[str]]:
    path, table = folder / "peer.txt", random_edges(count)[1]
    path.write_bytes(lines("%d %d %d\n", table))

    def dimod_coo() -> Any:
        with open(path) as file:
            return coo.load(file, vartype="SPIN")

    graph = seconds(read_graph, path), seconds(nx.read_weighted_edgelist, path, nodetype=int)
    model = seconds(read_bqm, path, problem="ising"), seconds(dimod_coo)
    path.write_bytes(lines("v%d v%d %d\n", table))
    names = seconds(read_graph, path), seconds(nx.read_weighted_edgelist, path)
    side = math.isqrt(count)
    np.savetxt(path, np.random.default_rng(0).integers(-99, 100, (side, side)), "%d")
    matrix = seconds(read_bqm, path, problem="qubo"), seconds(lambda: dimod.BQM(np.loadtxt(path), "BINARY"))
    for name, peer, (ours, theirs) in [
        ("`read_graph`", "`networkx.read_weighted_edgelist`", graph),
        ("`read_graph`, names", "`networkx.read_weighted_edgelist`", names),
        ("`read_bqm`", "`dimod.serialization.coo.load`", model),
        ("`read_bqm`, dense matrix", "`numpy.loadtxt` and `dimod.BQM`", matrix),
    ]:
        yield [name, f"{ours:.2f}", peer, f"{theirs:.2f}", f"{theirs / ours:.1f}x"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000, help="the peers get a tenth as many")
    count = parser.parse_args().edges
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        header = [f"{count:,} edges", "MB", "`numpy.loadtxt`, s", "To arrays, s", "`read_bqm`, s"]
        print_table(header, large_files(folder, count), name="reading")
        header = [f"{count // 10:,} entries", "s", "Peer", "s", "Faster"]
        print_table(header, beside_peers(folder, count // 10), name="reading-peers")


if __name__ == "__main__":
    main()
