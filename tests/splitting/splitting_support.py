"""Children and independent answers for the splitting tests."""

import itertools
import random
import threading
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np

LEVELS = ["none", "persistency", "full"]


class Child(dimod.Sampler):
    """Solves pieces exactly and keeps them; ``before(piece, call number)`` may wait or raise."""

    parameters = properties = None

    def __init__(self, before=None):
        self.parameters, self.properties = {}, {}
        self.before, self.pieces, self.keywords, self.closed = before, [], [], False

    def sample(self, bqm, **parameters):
        if self.before is not None:
            self.before(bqm, len(self.pieces))
        self.pieces.append(bqm)
        self.keywords.append(parameters)
        return self.solve(bqm)

    def solve(self, bqm):
        states, energies = all_energies(bqm)
        best = energies.argmin()
        return dimod.SampleSet.from_samples((states[[best]], bqm.variables), bqm.vartype, energies[[best]])

    def close(self):
        self.closed = True


class CliqueChild(Child):
    """Exact on clique models of any size, through NetworkX."""

    def solve(self, bqm):
        graph = nx.complement(nx.Graph(list(bqm.quadratic)))
        graph.add_edges_from(
            (u, v) for u in bqm.variables if not bqm.degree(u) for v in bqm.variables if u != v
        )
        graph.add_nodes_from(bqm.variables)
        nx.set_node_attributes(graph, {v: round(-bias) for v, bias in bqm.linear.items()}, "weight")
        clique, _ = nx.max_weight_clique(graph)
        return dimod.SampleSet.from_samples_bqm({v: int(v in clique) for v in bqm.variables}, bqm)


class UnpicklableChild(Child):
    def __init__(self):
        super().__init__()
        self.lock = threading.Lock()


def all_energies(bqm):
    linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    states = (np.arange(2 ** len(linear))[:, np.newaxis] >> np.arange(len(linear)) & 1).astype(np.int8)
    if bqm.vartype is dimod.SPIN:
        states = 2 * states - 1
    matrix = np.zeros((len(linear), len(linear)))
    matrix[rows, columns] = quadratic
    return states, offset + states @ linear + ((states @ matrix) * states).sum(axis=1)


def minimum(bqm):
    return all_energies(bqm)[1].min()


def heaviest(graph, weight=None):
    """The weight of a heaviest clique, in exact arithmetic, from a list of all maximal cliques."""
    weights = {v: max(Fraction(data.get(weight, 1)), 0) for v, data in graph.nodes(data=True)}
    return max((sum(weights[v] for v in clique) for clique in nx.find_cliques(graph)), default=0)


def chosen(result):
    return [v for v, value in result.first.sample.items() if value == 1]


def clique_weight(result, graph, weight=None):
    """Checks that the result is a clique with the energy that it states, and returns its exact weight."""
    assert set(result.variables) == set(graph)
    clique = chosen(result)
    assert all(graph.has_edge(u, v) for u, v in itertools.combinations(clique, 2))
    total = sum(Fraction(graph.nodes[v].get(weight, 1)) for v in clique)
    assert result.first.energy == -float(total)
    return total


def random_graph(seed, sizes=(1, 18), weights=None):
    """``weights`` draws one weight from a ``random.Random``."""
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(*sizes), rng.choice([0.1, 0.3, 0.5, 0.7, 0.8, 0.9]), seed)
    if weights is not None:
        nx.set_node_attributes(graph, {v: weights(rng) for v in graph}, "w")
    return graph


def random_model(seed, size, vartype="SPIN", density=0.6, draw=lambda rng: rng.randint(-4, 4)):
    rng = random.Random(seed)
    labels = [f"v{i}" for i in range(size)]
    rng.shuffle(labels)
    bqm = dimod.BinaryQuadraticModel({v: draw(rng) for v in labels}, {}, draw(rng), vartype)
    pairs = itertools.combinations(labels, 2)
    bqm.add_quadratic_from((u, v, draw(rng)) for u, v in pairs if rng.random() < density)
    return bqm


def hidden_clique_graph():
    """A clique of 13 beside a large graph that draws local search away: 6 parts of 200, and a part of 1."""
    graph = nx.complete_multipartite_graph(*[200] * 6)
    return graph


def unprovable_graph(copies=5):
    """The join of 5-cycles: its cliques have two vertices of each, where a colouring needs three colours."""
    return nx.complement(nx.disjoint_union_all([nx.cycle_graph(5)] * copies))


def info(result):
    return result.info["splitting"]
