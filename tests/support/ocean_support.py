"""Models that really reach the child, and children that show what reached them."""

import functools
import itertools

import dimod
import numpy as np
from dwave.samplers import TreeDecompositionSolver
from dwave.system import DWaveCliqueSampler
from dwave.system.testing import MockDWaveSampler
from minorminer import busclique

from dwave_persist._ocean.beneath import qpu_beneath

CORE = 18
BRIDGED = [(0, 1), (2, 3), (4, 5)]
QUICK_EMBEDDING = {"random_seed": 1, "chainlength_patience": 0}
SHAPES = {"chimera": [8, 8, 4], "pegasus": [4], "zephyr": [3, 4]}


def fringed_core(vartype="SPIN", seed=0):
    """Return a dense spin glass that no rule shrinks, inside a fringe that the rules remove.

    Variable 18 is fixed, 19 and 20 are merged, and eliminating 21 to 23 adds the couplings ``BRIDGED``.
    The model's order is not the order of its labels.
    """
    rng = np.random.default_rng(seed)
    bqm = dimod.BQM("SPIN")
    bqm.add_linear_from((v, 0) for v in rng.permutation(CORE + 6).tolist())
    bqm.add_linear_from((v, rng.choice([-1, 1])) for v in range(CORE))
    pairs = [pair for pair in itertools.combinations(range(CORE), 2) if pair not in BRIDGED]
    bqm.add_quadratic_from((u, v, rng.choice([-4, -3, 3, 4])) for u, v in pairs)
    bqm.add_linear(18, 9)
    bqm.add_quadratic_from([(18, 6, 1), (18, 7, -1), (19, 8, -5), (20, 9, 5)])
    for bridge, (u, v) in enumerate(BRIDGED, start=21):
        bqm.add_linear(bridge, 2)
        bqm.add_quadratic_from([(bridge, u, 3), (bridge, v, -3)])
    bqm.offset = 2.5
    return bqm.change_vartype(vartype)


def chain(vartype="SPIN"):
    """Return a model that the rules solve outright, with a single optimum of -7."""
    bqm = dimod.BQM({"a": -1}, {"ab": 1, "bc": -2, "cd": 3}, 0, "SPIN")
    return bqm.change_vartype(vartype)


def native_model(qpu, seed=0):
    """Return a spin glass on the QPU's graph, in which every ninth qubit keeps only two couplers."""
    rng = np.random.default_rng(seed)
    bqm = dimod.BQM({q: 0.25 for q in qpu.nodelist}, {}, 0, "SPIN")
    thin = set(qpu.nodelist[::9])
    for u, v in qpu.edgelist:
        if not any(q in thin and bqm.degree(q) == 2 for q in (u, v)):
            bqm.add_quadratic(u, v, rng.choice([-1, 1]))
    return bqm


def optimum(bqm):
    """Return an optimal sample and its energy, by dwave-samplers' exact solver."""
    return _optimum(bqm.vartype, tuple(bqm.linear.items()), tuple(bqm.quadratic.items()), bqm.offset)


def minimum(bqm):
    return optimum(bqm).energy


@functools.cache
def _optimum(vartype, linear, quadratic, offset):
    return TreeDecompositionSolver().sample(dimod.BQM(dict(linear), dict(quadratic), offset, vartype)).first


class BruteForce(dimod.Sampler):
    """An exact child that is quick at the size of the core: each half's states against the other's."""

    parameters = property(lambda self: {"num_reads": []})
    properties = property(lambda self: {})

    def sample(self, bqm, num_reads=1):
        labels, half = list(bqm.variables), len(bqm) // 2
        linear, (rows, columns, biases), _ = bqm.to_numpy_vectors(labels)
        upper = np.zeros((len(bqm), len(bqm)))
        upper[np.minimum(rows, columns), np.maximum(rows, columns)] = biases
        states, energies = [], []
        for part in (slice(0, half), slice(half, None)):
            x = np.array(list(itertools.product(bqm.vartype.value, repeat=len(labels[part]))))
            states.append(x)
            energies.append(x @ linear[part] + (x @ upper[part, part] * x).sum(axis=1))
        table = states[0] @ upper[:half, half:] @ states[1].T + np.add.outer(*energies)
        i, j = np.unravel_index(table.argmin(), table.shape)
        best = np.concatenate([states[0][i], states[1][j]]).astype(np.int8)
        return dimod.SampleSet.from_samples_bqm(([best] * num_reads, labels), bqm)


def assert_samples_of(sampleset, bqm):
    assert len(sampleset)
    assert sampleset.vartype is bqm.vartype
    assert set(sampleset.variables) == set(bqm.variables)
    assert set(np.unique(sampleset.record.sample)) <= bqm.vartype.value
    np.testing.assert_allclose(sampleset.record.energy, bqm.energies(sampleset), atol=1e-9)
    assert sampleset.record.energy[0] == sampleset.record.energy.min()


class Spy(dimod.ComposedSampler):
    """Record copies of the models and the keywords that pass, and whether ``close`` did."""

    def __init__(self, child=None):
        self._child = child or BruteForce()
        self.models, self.keywords, self.closed = [], [], False

    children = property(lambda self: [self._child])
    parameters = property(lambda self: self._child.parameters)
    properties = property(lambda self: {})

    def sample(self, bqm, **keywords):
        self.models.append(bqm.copy())
        self.keywords.append(dict(keywords))
        return self._child.sample(bqm, **keywords)

    def close(self):
        self.closed = True


class Qpu(MockDWaveSampler):
    """A mock QPU that records as :class:`Spy` does. ``broken`` removes some qubits and couplers."""

    def __init__(self, topology="pegasus", shape=None, broken=False, **options):
        options |= {"topology_type": topology, "topology_shape": shape or SHAPES[topology]}
        if broken:
            whole = MockDWaveSampler(**options)
            options |= {"broken_nodes": whole.nodelist[5::61], "broken_edges": whole.edgelist[7::211]}
        super().__init__(
            parameter_warnings=False, substitute_kwargs={"seed": 1}, exact_solver_cutoff=0, **options
        )
        self.models, self.keywords, self.closed = [], [], False

    def sample(self, bqm, **keywords):
        sampleset = super().sample(bqm, **keywords)
        self.models.append(bqm.copy())
        self.keywords.append(keywords)
        return sampleset

    def close(self):
        self.closed = True


def clique_embedding(variables, sampler):
    graph = qpu_beneath(sampler).to_networkx_graph()
    # With use_cache=False, minorminer 0.2.22 exhausts memory on some small cliques.
    return busclique.find_clique_embedding(list(variables), graph)


def clique_sampler(qpu):
    """Return a DWaveCliqueSampler on a mock; its constructor would connect to the cloud."""
    sampler = DWaveCliqueSampler.__new__(DWaveCliqueSampler)
    sampler.child = qpu
    return sampler


@functools.cache
def sparse_embedding():
    """Return chains for ``fringed_core`` on ``Qpu()``, and the only couplers that this model needs."""
    bqm, qpu = fringed_core(), Qpu()
    chains = clique_embedding(bqm.variables, qpu)
    owner = {q: v for v, qubits in chains.items() for q in qubits}
    used = [(p, q) for p, q in qpu.edgelist if p in owner and q in owner]
    return chains, [(p, q) for p, q in used if owner[p] == owner[q] or owner[p] in bqm.adj[owner[q]]]
