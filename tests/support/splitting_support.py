"""Children and independent answers for the splitting tests."""

import contextlib
import itertools
import os
import random
import threading
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from dwave_persist import CliqueSplittingComposite
from dwave_persist.formulations import clique_qubo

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


class QuickAnnealer(Child):
    """For pieces that are too large to solve exactly. It takes no keyword."""

    def sample(self, bqm):
        return super().sample(bqm)

    def solve(self, bqm):
        return SimulatedAnnealingSampler().sample(
            bqm, num_reads=2, num_sweeps=200, beta_range=(0.1, 4), seed=1
        )


class UnpicklableChild(Child):
    def __init__(self):
        super().__init__()
        self.lock = threading.Lock()


def die_once(witness, piece, call):
    """Ends the first worker process that reaches its fourth piece."""
    if call == 3:
        with contextlib.suppress(FileExistsError):
            witness.touch(exist_ok=False)
            os._exit(1)


def fail_with_a_lock(piece, call):
    raise ConnectionError("solver offline", threading.Lock())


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


def glass(seed, size):
    """Dense, with couplings of one size, so that reduction has little to take."""
    return random_model(seed, size, density=1, draw=lambda rng: rng.choice([-1, 1]))


def one_hot_model(seed, graph, labels, penalty=1000):
    """One of ``labels`` choices for each node of a graph, with random costs along its edges."""
    rng, bqm = random.Random(seed), dimod.BinaryQuadraticModel("BINARY")
    for site in graph:
        bqm.add_linear_equality_constraint([((site, k), 1) for k in range(labels)], penalty, -1)
    for (u, v), k, m in itertools.product(graph.edges, range(labels), range(labels)):
        bqm.add_quadratic((u, k), (v, m), rng.randint(1, 9))
    return bqm


def disjoint(models):
    whole = dimod.BinaryQuadraticModel(models[0].vartype)
    for index, model in enumerate(models):
        whole.update(model.relabel_variables({v: (index, v) for v in model.variables}, inplace=False))
    return whole


def hidden_clique_graph(seed):
    """Vertices 0 to 15 are a clique, larger than chance gives, whose low degrees lead local search away."""
    graph, rng = nx.gnp_random_graph(200, 0.6, seed), random.Random(seed)
    graph.add_edges_from(itertools.combinations(range(16), 2))
    graph.remove_edges_from([(u, v) for u in range(16) for v in range(16, 200) if rng.random() < 0.2])
    return graph


def info(result):
    return result.info["splitting"]


def splitter(child, executor=None, **options):
    """By default, one that sends many small pieces."""
    return CliqueSplittingComposite(child, executor=executor, **{"max_size": 8, "pruning": "none", **options})


GRAPH = nx.gnp_random_graph(30, 0.6, seed=1)
#: A model for each of the two searches, and its minimum.
PROBLEMS = {
    "clique": (clique_qubo(GRAPH), -heaviest(GRAPH)),
    "general": (glass(1, 12), minimum(glass(1, 12))),
}
