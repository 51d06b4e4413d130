"""From a constrained model to a schedule: cqm_to_bqm, the composites, and the inverter.

Each of 120 transmitters takes one of four channels. Neighbours on the same channel interfere.
"""

import dimod
import networkx as nx
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from dwave_persist import PenaltyTighteningComposite, PersistencyReductionComposite

CHANNELS = range(4)
rng = np.random.default_rng(1)
towns = nx.random_geometric_graph(90, 0.12, seed=1)
city = nx.relabel_nodes(nx.gnp_random_graph(30, 0.5, seed=1), lambda v: v + len(towns))
neighbours = nx.compose(towns, city)

cost = dimod.BQM({(v, c): rng.integers(5) for v in neighbours for c in CHANNELS}, {}, 0, "BINARY")
cost.add_quadratic_from(((u, c), (v, c), 10) for u, v in neighbours.edges for c in CHANNELS)
cqm = dimod.ConstrainedQuadraticModel()
cqm.set_objective(cost)
for v in neighbours:
    cqm.add_constraint([((v, c), 1) for c in CHANNELS], "==", 1, label=v)

bqm, invert = dimod.cqm_to_bqm(cqm)
sampler = PersistencyReductionComposite(PenaltyTighteningComposite(SimulatedAnnealingSampler()))
sampleset = sampler.sample(bqm, num_reads=20, seed=1)
schedule = invert(sampleset.first.sample)

info = sampleset.info["persistency"]
print(f"{info['num_variables_before']} variables -> {info['num_variables_after']} for the sampler")
print(f"cost {cqm.objective.energy(schedule):.0f}, and none is below {info['lower_bound']:.0f}")
print(f"feasible: {cqm.check_feasible(schedule)}")
