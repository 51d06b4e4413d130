"""Cut a graph of 500 vertices on a Chimera and on a Pegasus QPU.

It runs on mocks, with simulated annealing in place of the hardware. For a real QPU, change the line marked
QPU to ``qpu = dwave.system.DWaveSampler(solver={"topology__type": topology})``, for a topology in service.
"""

import dwave.system
import networkx as nx
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system.testing import MockDWaveSampler

from dwave_persist import PersistencyReductionComposite
from dwave_persist.formulations import max_cut_ising

graph = nx.gnm_random_graph(500, 550, seed=1)
bqm = max_cut_ising(graph)

for topology, shape in [("chimera", [16, 16, 4]), ("pegasus", [16])]:
    mock = {"topology_type": topology, "topology_shape": shape}
    qpu = MockDWaveSampler(**mock, substitute_sampler=SimulatedAnnealingSampler())  # QPU

    with PersistencyReductionComposite(dwave.system.EmbeddingComposite(qpu)) as sampler:
        sampleset = sampler.sample(
            bqm,
            num_reads=20,
            return_embedding=True,
            embedding_parameters={"random_seed": 1, "chainlength_patience": 2},
        )
        side = [v for v, spin in sampleset.first.sample.items() if spin > 0]

    remaining = sampleset.info["persistency"]["num_variables_after"]
    qubits = sum(map(len, sampleset.info["embedding_context"]["embedding"].values()))
    print(
        f"{topology}: {len(graph)} vertices -> {remaining} variables -> {qubits} qubits; "
        f"cut {nx.cut_size(graph, side)} of {graph.number_of_edges()} edges"
    )
