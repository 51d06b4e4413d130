"""Figures 2 to 4: persistencies as edges are inserted or deleted, and the calls that splitting saves."""

from statistics import mean

import dimod
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.paper.methods import percent, removed
from benchmarks.paper.pages import Pages
from dwave_persist import CliqueSplittingComposite
from dwave_persist.formulations import clique_qubo
from dwave_persist.generators import c_fat_graph, g_graph, hamming_graph, perturb_edges

STYLES = {
    "strong": {"color": "#0072B2", "marker": "o", "markersize": 4},
    "weak": {"color": "#009E73", "marker": "s", "markersize": 6, "fillstyle": "none", "linestyle": "--"},
    "all rules": {"color": "#D55E00", "marker": "^", "markersize": 5},
}
SEEDS = range(3)
PIECE_SIZE = 45


def figure_2(pages: Pages) -> None:
    figure, (left, right) = _two_panels()
    _sweep(left, "c-fat 500, 2", c_fat_graph(500, 2), "insert", np.r_[0.97, np.linspace(0.98, 1, 11)])
    _sweep(right, "Hamming 8, 4", hamming_graph(8, 4), "insert", np.linspace(0.9, 1, 11))
    left.legend(frameon=False)
    pages.picture("paper-figure-2", figure)


def figure_3(pages: Pages) -> None:
    figure, (left, right) = _two_panels()
    graph = hamming_graph(8, 2)
    _sweep(left, "Hamming 8, 2", graph, "insert", np.linspace(0, 1, 11))
    _sweep(right, "Hamming 8, 2", graph, "delete", np.linspace(0, 0.001, 11))
    right.set_xticks([0, 0.0005, 0.001], ["0", "0.0005", "0.001"])
    left.legend(frameon=False)
    pages.picture("paper-figure-3", figure)


def figure_4(pages: Pages) -> None:
    edges = range(10_000, 40_001, 5_000)
    graphs = [g_graph(500, 2 * count / 500, seed=0) for count in edges]
    calls = {
        pruning: np.array([_child_calls(graph, pruning) for graph in graphs])
        for pruning in ("none", "persistency", "full")
    }
    saved = {pruning: 100 * (1 - calls[pruning] / calls["none"]) for pruning in ("persistency", "full")}
    header = ["Expected edges", "Calls: none", "persistency", "full", "% saved: persistency", "full"]
    rows = (
        [
            f"{count:,}",
            *(f"{row[i]:,}" for row in calls.values()),
            *(percent(row[i]) for row in saved.values()),
        ]
        for i, count in enumerate(edges)
    )
    pages.table("paper.md", "figure 4", header, rows)

    figure = Figure((6, 3.4), layout="constrained")
    ax = figure.add_subplot()
    ax.plot(
        edges, saved["persistency"], label='pruning="persistency" (the paper\'s method)', **STYLES["strong"]
    )
    ax.plot(edges, saved["full"], label='pruning="full"', **STYLES["all rules"])
    ax.set(xlabel="expected edges among 500 vertices", ylabel="% of child calls saved", ylim=(-4, 104))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    pages.picture("paper-figure-4", figure)


def _two_panels() -> tuple[Figure, np.ndarray]:
    figure = Figure((8.5, 3.3), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    panels[0].set(ylabel="% of variables removed", ylim=(-4, 104))
    return figure, panels


def _sweep(ax: Axes, title: str, graph: nx.Graph, change: str, probabilities: np.ndarray) -> None:
    models = [
        [clique_qubo(perturb_edges(graph, **{change: p}, seed=s)) for s in SEEDS] for p in probabilities
    ]
    for method, style in STYLES.items():
        shares = [mean(removed(bqm, method) for bqm in group) for group in models]
        ax.plot(probabilities, shares, label=method, **style)
    ax.set(title=title, xlabel=f"probability of {change.removesuffix('e')}ing an edge")
    ax.locator_params(axis="x", nbins=5)
    ax.spines[["top", "right"]].set_visible(False)


class _NoHelp(dimod.Sampler):
    """Answers each piece with the empty clique, at once. Only the number of calls is measured."""

    parameters = properties = property(lambda self: {})

    def sample(self, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
        zeros = np.zeros((1, len(bqm)), np.int8), bqm.variables
        return dimod.SampleSet.from_samples(zeros, bqm.vartype, [bqm.offset], sort_labels=False)


def _child_calls(graph: nx.Graph, pruning: str) -> int:
    sampler = CliqueSplittingComposite(_NoHelp(), max_size=PIECE_SIZE, pruning=pruning)
    return sampler.sample_clique(graph).info["splitting"]["child_calls"]
