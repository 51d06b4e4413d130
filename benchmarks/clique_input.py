"""Time of sample_clique on a sparse matrix and on arrays, against the same graph in NetworkX."""

from pathlib import Path

import networkx as nx
from dwave.samplers import TabuSampler

from benchmarks._common import best_time, parser_with_instances, print_table
from dwave_persist import CliqueSplittingComposite
from dwave_persist._readers import Options, read_content
from dwave_persist.io import read_graph

GRAPHS = ("Email-Enron.txt", "CA-CondMat.txt", "wiki-Vote.txt")
REPEATS = 7


def rows(path: Path) -> list[list[str]]:
    sampler = CliqueSplittingComposite(TabuSampler(), max_size=45)
    graph = read_graph(path)
    matrix = nx.to_scipy_sparse_array(graph)

    def compare(start: str, through_networkx, directly) -> list[str]:
        slow, expected = best_time(lambda: sampler.sample_clique(through_networkx(), seed=1), REPEATS)
        fast, found = best_time(lambda: sampler.sample_clique(directly(), seed=1), REPEATS)
        size = -found.record.energy[0]
        assert size == -expected.record.energy[0]
        return [
            path.name,
            start,
            f"{size:.0f}",
            f"{1e3 * slow:.0f}",
            f"{1e3 * fast:.0f}",
            f"{slow / fast:.1f}",
        ]

    def read_arrays():
        return read_content(path, Options(), "clique").vertex_weighted_graph()

    return [
        compare("CSR matrix", lambda: graph, lambda: matrix),
        compare("file", lambda: read_graph(path), read_arrays),
    ]


def main() -> None:
    folder = parser_with_instances(__doc__).parse_args().instances
    header = ["Graph", "From", "Clique", "With NetworkX (ms)", "Without (ms)", "Speed-up"]
    print_table(header, (row for name in GRAPHS for row in rows(folder / name)), name="clique-input")


if __name__ == "__main__":
    main()
