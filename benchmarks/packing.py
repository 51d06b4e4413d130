"""Qubits for each piece, and pieces in each submission, on full-size mock QPUs."""

import argparse
import random
from collections.abc import Iterator

import dimod
import igraph
import networkx as nx
from dwave.system.testing import MockDWaveSampler
from minorminer import busclique

from benchmarks._common import print_table
from dwave_persist import CliqueSplittingComposite

#: The topology, its shape, and a ``max_size`` of about a quarter of its largest clique.
CHIPS = {
    "P16": ("pegasus", [16], 45),
    "Z12": ("zephyr", [12, 4], 45),
    "C16": ("chimera", [16, 16, 4], 20),
}


class ExactOnCliquePieces(dimod.NullSampler):
    """Reads negative couplings as chains and positive ones as conflicts.

    Attributes:
        parts: The variables and the qubits of each connected part that has arrived.
    """

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[tuple[int, int]] = []

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: object) -> dimod.SampleSet:
        _, (rows, columns, biases), _ = bqm.to_numpy_vectors(sort_labels=False)
        pairs = list(zip(rows.tolist(), columns.tolist(), biases.tolist(), strict=True))
        chains = igraph.Graph(bqm.num_variables, [(p, q) for p, q, j in pairs if j < 0]).components()
        chain_of, lengths = chains.membership, chains.sizes()
        conflicts = igraph.Graph(len(chains), [(chain_of[p], chain_of[q]) for p, q, j in pairs if j > 0])
        conflicts.simplify()  # complementer() is wrong on parallel edges
        chosen = set()
        for part in conflicts.components():
            self.parts.append((len(part), sum(lengths[v] for v in part)))
            chosen.update(part[v] for v in conflicts.subgraph(part).complementer(False).largest_cliques()[0])
        state = [1 if chain in chosen else -1 for chain in chain_of]
        return dimod.SampleSet.from_samples_bqm(([state], list(bqm.variables)), bqm)


def row(name: str, broken_share: float, graph: nx.Graph) -> list:
    topology, shape, max_size = CHIPS[name]
    options, solver = {"topology_type": topology, "topology_shape": shape}, ExactOnCliquePieces()
    qubits = MockDWaveSampler(**options).nodelist
    broken = random.Random(1).sample(qubits, round(broken_share * len(qubits)))
    qpu = MockDWaveSampler(**options, broken_nodes=broken, substitute_sampler=solver)
    cache = busclique.busgraph_cache(qpu.to_networkx_graph())

    def worst_excess() -> str:
        parts, solver.parts = solver.parts, []
        best = {size: sum(map(len, cache.find_clique_embedding(size).values())) for size, _ in set(parts)}
        return f"{max(used / best[size] for size, used in parts if size >= 10):.2f}"

    alone = CliqueSplittingComposite(qpu, pruning="none")
    for size in range(10, alone.max_size + 1, 11):
        alone.sample_clique(nx.complement(nx.star_graph(size - 1)))  # one connected piece
    excess_alone = worst_excess()

    sampler = CliqueSplittingComposite(qpu, max_size=max_size, pruning="persistency")
    result = sampler.sample_clique(graph)
    info = result.info["splitting"]
    assert info["complete"]
    counts = info["pieces"], info["child_calls"], f"{info['pieces'] / info['child_calls']:.1f}"
    label = name + (", broken" if broken else "")
    cliques = igraph.Graph.from_networkx(graph).clique_number(), round(-result.first.energy)
    return [label, max_size, *cliques, *counts, excess_alone, worst_excess(), f"{info['classical_time']:.1f}"]


def rows(names: list[str]) -> Iterator[list]:
    graph = nx.gnp_random_graph(90, 0.65, seed=1)
    for name in names:
        for broken_share in 0, 0.02:
            yield row(name, broken_share, graph)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--chips", nargs="+", choices=CHIPS, default=list(CHIPS))
    counts = ["Clique number", "Found", "Pieces", "Submissions", "Ratio"]
    header = ["Chip", "`max_size`", *counts, "Qubits, alone", "Qubits, packed", "Classical time (s)"]
    print_table(header, rows(parser.parse_args().chips), name="packing")


if __name__ == "__main__":
    main()
