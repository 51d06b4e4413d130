"""Tables 1 to 3. The constants are the paper's figures: percentages for strong, weak and probe."""

from collections.abc import Sequence
from statistics import mean

import dimod
import networkx as nx

from benchmarks.paper.methods import METHODS, percent, removed
from benchmarks.paper.pages import Pages
from dwave_persist.formulations import clique_qubo, k_clique_qubo, max_cut_ising
from dwave_persist.generators import c_fat_graph, g_graph, hamming_graph, u_graph

FAMILIES = {"c-fat": c_fat_graph, "Hamming": hamming_graph, "g": g_graph, "U": u_graph}
TABLE_1 = [
    ("c-fat", 200, 1, (0, 0, 100)),
    ("c-fat", 200, 5, (0, 0, 100)),
    ("c-fat", 500, 1, (0, 0, 100)),
    ("c-fat", 500, 5, (0, 0, 100)),
    ("Hamming", 6, 2, (0, 100, 100)),
    ("Hamming", 6, 4, (0, 0, 0)),
    ("Hamming", 8, 2, (0, 100, 100)),
    ("Hamming", 8, 4, (0, 0, 0)),
]
#: With the equation, the clique number and the paper's "QUBO size".
TABLE_2 = [
    ("Hamming", 8, 2, 4, 128, 1280, (0, 100)),
    ("Hamming", 8, 2, 5, 128, 65536, (0, 0)),
    ("c-fat", 200, 1, 4, 12, 481, (69, 100)),
    ("c-fat", 200, 1, 5, 12, 40000, (0, 0)),
]
TABLE_3 = [
    ("g", 500, 2.5, (0, 13.4, 25.7)),
    ("g", 500, 5, (0, 100, 100)),
    ("g", 500, 10, (0, 100, 100)),
    ("g", 1000, 2.5, (0, 11.4, 25.6)),
    ("g", 1000, 5, (0, 100, 100)),
    ("U", 500, 5, (0, 1.6, 6.2)),
    ("U", 500, 10, (0, 0.4, 0.5)),
    ("U", 1000, 5, (0, 2.7, 5.6)),
    ("U", 1000, 10, (0, 0, 0.3)),
]
SEEDS = range(5)


def table_1(pages: Pages) -> None:
    rows = (
        [f"{family} {n}, {q}", *_side_by_side(paper, [clique_qubo(FAMILIES[family](n, q))])]
        for family, n, q, paper in TABLE_1
    )
    pages.table("paper.md", "table 1", ["Graph", *_header(3)], rows)


def table_2(pages: Pages) -> None:
    rows = []
    for family, n, q, equation, clique_number, size, paper in TABLE_2:
        graph = FAMILIES[family](n, q)
        bqm = clique_qubo(graph) if equation == 4 else k_clique_qubo(graph, clique_number)
        terms = bqm.num_variables + bqm.num_interactions
        rows.append([f"{family} {n}, {q}", equation, f"{size:,}", f"{terms:,}", *_side_by_side(paper, [bqm])])
    pages.table("paper.md", "table 2", ["Graph", "Equation", "Size: paper", "ours", *_header(2)], rows)


def table_3(pages: Pages) -> None:
    rows = []
    for family, n, degree, paper in TABLE_3:
        graphs = [FAMILIES[family](n, degree, seed=seed) for seed in SEEDS]
        shares = _side_by_side(paper, [max_cut_ising(graph) for graph in graphs])
        rows.append([f"{family} {n}, {degree}", *shares, percent(mean(map(_bipartite_share, graphs)))])
    pages.table("paper.md", "table 3", ["Graph", *_header(3), "Bipartite"], rows)


def _header(count: int) -> list[str]:
    pairs = [(f"{method.capitalize()}: paper", "ours") for method in METHODS[:count]]
    return [*(name for pair in pairs for name in pair), "All rules"]


def _side_by_side(paper: Sequence[float], models: list[dimod.BinaryQuadraticModel]) -> list[str]:
    def ours(method: str) -> str:
        return percent(mean(removed(bqm, method) for bqm in models))

    pairs = [(percent(theirs), ours(method)) for theirs, method in zip(paper, METHODS, strict=False)]
    return [*(cell for pair in pairs for cell in pair), f"**{ours('all rules')}**"]


def _bipartite_share(graph: nx.Graph) -> float:
    parts = (part for part in nx.connected_components(graph) if nx.is_bipartite(graph.subgraph(part)))
    return 100 * sum(map(len, parts)) / len(graph)
