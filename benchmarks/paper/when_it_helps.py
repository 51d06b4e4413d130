"""Which inputs reduce: the share removed by mean degree and field strength, and by kind of model."""

from collections.abc import Iterator

import dimod
import dwave.graphs
import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from benchmarks.paper.methods import percent, removed
from benchmarks.paper.pages import Pages
from dwave_persist.formulations import clique_qubo, independent_set_qubo, max_cut_ising
from dwave_persist.generators import g_graph, u_graph

VERTICES = 1000
DEGREES = (2, 3, 4, 6, 8, 12, 16, 24, 32)
FIELDS = (0, 0.5, 1, 2, 4, 8, 16)
PANELS = [
    ("Random graph, roof duality alone", g_graph, "weak"),
    ("Random graph, all rules", g_graph, "all rules"),
    ("Geometric graph, all rules", u_graph, "all rules"),
]


def spin_glass(graph: nx.Graph, field: float, ferromagnet: bool = False) -> dimod.BinaryQuadraticModel:
    """Couplings from N(0, 1), all made negative in a ferromagnet, and fields from N(0, field²)."""
    rng = np.random.default_rng(0)
    row, col = np.array(nx.convert_node_labels_to_integers(graph).edges).T
    couplings = rng.normal(size=len(row))
    quadratic = row, col, -abs(couplings) if ferromagnet else couplings
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        rng.normal(0, field, len(graph)), quadratic, 0, "SPIN"
    )


def degree_and_field(pages: Pages) -> None:
    figure = Figure((11, 3.5), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for ax, (title, generate, method) in zip(panels, PANELS, strict=True):
        graphs = [generate(VERTICES, degree, seed=1) for degree in DEGREES]
        shares = np.array(
            [[removed(spin_glass(graph, field), method) for graph in graphs] for field in FIELDS]
        )
        ax.imshow(shares, origin="lower", cmap="Blues", vmin=0, vmax=110, aspect="auto")
        for (y, x), share in np.ndenumerate(shares):
            ax.text(
                x, y, int(share), ha="center", va="center", size=9, color="white" if share > 60 else "black"
            )
        ax.set_xticks(range(len(DEGREES)), map(str, DEGREES))
        ax.set(title=title, xlabel="mean degree")
    panels[0].set_yticks(range(len(FIELDS)), map(str, FIELDS))
    panels[0].set_ylabel("field strength / coupling strength")
    figure.suptitle("% of variables removed", weight="bold")
    pages.picture("when-it-helps", figure)


def kinds_of_model(pages: Pages) -> None:
    rows = (
        [name, f"{len(bqm):,}", percent(removed(bqm, "weak")), percent(removed(bqm, "all rules"))]
        for name, bqm in _kinds()
    )
    pages.table("when-it-helps.md", "kinds", ["Model", "Variables", "Roof duality, %", "All rules, %"], rows)


def _kinds() -> Iterator[tuple[str, dimod.BinaryQuadraticModel]]:
    grid = nx.grid_2d_graph(40, 40)
    yield "Ferromagnet with fields of strength 1, complete graph", spin_glass(nx.complete_graph(200), 1, True)
    yield "Spin glass with fields of strength 1, square grid", spin_glass(grid, 1)
    yield "Spin glass without fields, square grid", spin_glass(grid, 0)
    yield "Spin glass without fields, cubic grid", spin_glass(nx.grid_graph((10, 10, 10)), 0)
    yield "Spin glass without fields, Pegasus P6", spin_glass(dwave.graphs.pegasus_graph(6), 0)
    yield "Spin glass with fields of strength 1, complete graph", spin_glass(nx.complete_graph(200), 1)
    hubs = nx.barabasi_albert_graph(2000, 3, seed=0)
    yield "Independent set, graph with hubs, mean degree 6", independent_set_qubo(hubs)
    yield "Independent set, random graph, mean degree 6", independent_set_qubo(g_graph(2000, 6, seed=0))
    yield "Max-Cut, geometric graph, mean degree 5", max_cut_ising(u_graph(2000, 5, seed=0))
    yield "Max-Cut, random graph, mean degree 10", max_cut_ising(g_graph(2000, 10, seed=0))
    yield "Clique, random graph of density 0.5", clique_qubo(g_graph(201, 100, seed=0))
