"""Run tabu search and a QPU side by side on what remains of a model. Needs the ``hybrid`` extra.

It runs on a mock Pegasus QPU. For a real one, change the line marked QPU to
``qpu = dwave.system.DWaveSampler()``.
"""

import dimod
import dwave.system.testing
import hybrid
import networkx as nx

from dwave_persist.hybrid import ReducedWorkflow

qpu = dwave.system.testing.MockDWaveSampler(topology_type="pegasus", topology_shape=[6])  # QPU

bqm = dimod.generators.ran_r(1, nx.gnm_random_graph(2000, 2500, seed=1), seed=1)

on_qpu = (
    hybrid.EnergyImpactDecomposer(size=30, traversal="bfs")
    | hybrid.QPUSubproblemAutoEmbeddingSampler(num_reads=20, qpu_sampler=qpu)
    | hybrid.SplatComposer()
)
one_round = hybrid.Parallel(hybrid.TabuProblemSampler(timeout=100), on_qpu) | hybrid.ArgMin()
announce = hybrid.Lambda(lambda _, state: print(f"the loop sees {len(state.problem)} variables") or state)

workflow = ReducedWorkflow(announce | hybrid.Loop(one_round, max_iter=3))

samples = workflow.run(hybrid.State.from_problem(bqm)).result().samples
print(f"energy {samples.first.energy:g} over {len(samples.variables)} variables")
