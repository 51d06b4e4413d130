"""Finds a maximum clique through ``dwave.graphs``, on a QPU that is too small for the graph."""

import dwave.graphs
import networkx as nx
from dwave.system.testing import MockDWaveSampler

from dwave_persist import CliqueSplittingComposite

# For a real QPU, change this one line to: qpu = dwave.system.DWaveSampler()
qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[16])

graph = nx.gnp_random_graph(185, 0.7, seed=1)
with CliqueSplittingComposite(qpu) as sampler:
    clique = dwave.graphs.maximum_clique(graph, sampler, num_reads=10)

print(f"The QPU holds {sampler.max_size} of the graph's {len(graph)} vertices at a time.")
print(f"A clique of {len(clique)}: {sorted(clique)}")
