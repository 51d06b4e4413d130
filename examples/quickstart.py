"""Sample a model that has more variables than the QPU has qubits.

It runs on a mock Pegasus QPU. For a real one, change the line marked QPU to
``qpu = dwave.system.DWaveSampler()``.
"""

import dimod
import dwave.system
import networkx as nx
from dwave.system.testing import MockDWaveSampler

from dwave_persist import PersistencyReductionComposite

qpu = MockDWaveSampler(topology_type="pegasus", topology_shape=[16])  # QPU

# A spin glass on a sparse random graph.
bqm = dimod.generators.ran_r(1, nx.gnm_random_graph(6000, 4100, seed=1), seed=1)

sampler = PersistencyReductionComposite(dwave.system.EmbeddingComposite(qpu))
sampleset = sampler.sample(
    bqm,
    num_reads=100,
    return_embedding=True,
    embedding_parameters={"random_seed": 1, "chainlength_patience": 2},
)

report = sampleset.info["persistency"]
chains = sampleset.info["embedding_context"]["embedding"].values()
print(f"QPU:      {len(qpu.nodelist)} qubits")
print(f"before:   {report['num_variables_before']} variables, {report['num_interactions_before']} couplings")
print(f"after:    {report['num_variables_after']} variables, {report['num_interactions_after']} couplings")
print(f"embedded: {sum(map(len, chains))} qubits")
print(f"expanded: {sampleset.record.num_occurrences.sum()} reads of {len(sampleset.variables)} variables")
print(f"energy:   {sampleset.first.energy:g} (lower bound {report['lower_bound']:g})")
