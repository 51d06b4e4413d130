"""Spreads a clique search over a Dask cluster, where each worker builds its own sampler."""

import networkx as nx
from distributed import Client, LocalCluster
from dwave.samplers import SimulatedAnnealingSampler

from dwave_persist import CliqueSplittingComposite


def make_child():
    # For a real QPU, change this one line to: return dwave.system.DWaveSampler()
    return SimulatedAnnealingSampler()


if __name__ == "__main__":
    graph = nx.gnp_random_graph(140, 0.8, seed=1)
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1", silence_logs="CRITICAL"
    )
    with cluster, Client(cluster) as client:  # for many machines: Client("tcp://scheduler:8786")
        sampler = CliqueSplittingComposite(make_child, max_size=100, executor=client.get_executor())
        result = sampler.sample_clique(graph, num_reads=10)

    info = result.info["splitting"]
    print(
        f"A clique of {-result.first.energy:.0f}; nodes: {info['nodes']}, child calls: {info['child_calls']}"
    )
