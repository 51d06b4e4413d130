"""The README's picture: a spin glass on a map with two crowded spots, and what each rule did to it."""

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from benchmarks.paper.pages import Pages
from benchmarks.paper.when_it_helps import spin_glass
from dwave_persist import plot, reduce_bqm


def draw(pages: Pages) -> None:
    rng = np.random.default_rng(1)
    crowds = [
        rng.normal(centre, 0.04, (count, 2)) for centre, count in [((0.35, 0.65), 60), ((0.95, 0.3), 45)]
    ]
    pos = dict(enumerate(np.concatenate([rng.random((895, 2)) * (1.3, 1), *crowds])))
    graph = nx.random_geometric_graph(len(pos), 0.058, pos=pos)
    reduction = reduce_bqm(spin_glass(graph, field=2))
    figure = Figure((10, 5.2), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(2.4, 1))
    plot.draw_reduction(reduction, pos=pos, ax=left)
    left.set_title(f"A spin glass of {len(graph):,} variables becomes one of {len(reduction.bqm):,}")
    plot.draw_rule_shares(reduction, ax=right)
    right.set(title="Removed by each rule", box_aspect=1.2)
    pages.picture("reduction", figure)
