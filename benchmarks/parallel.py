"""Speed-up of CliqueSplittingComposite from threads, processes and Dask."""

import contextlib
import functools
import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor

import dimod
import networkx as nx
from distributed import Client, LocalCluster
from dwave.samplers import SteepestDescentSolver

from benchmarks._common import best_time, parser_with_instances, print_table
from dwave_persist import CliqueSplittingComposite

SECONDS_PER_CALL = 0.05


class WaitingSampler(SteepestDescentSolver):
    """Stands for a QPU: nearly all of a call is spent waiting."""

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: object) -> dimod.SampleSet:
        time.sleep(SECONDS_PER_CALL)
        return super().sample(bqm, num_reads=20, seed=1)


@contextlib.contextmanager
def dask_executor(workers: int) -> Iterator[Executor]:
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        yield client.get_executor()


EXECUTORS = {
    "threads": ThreadPoolExecutor,
    "processes": functools.partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn")),
    "Dask": dask_executor,
}


def timed(executor: Executor | None, graph: nx.Graph, pruning: str) -> tuple[float, dimod.SampleSet]:
    sampler = CliqueSplittingComposite(WaitingSampler(), max_size=45, pruning=pruning, executor=executor)
    if executor is not None:  # starts the workers, and has them import the package
        for _ in range(2):
            sampler.sample_clique(graph, split_time_limit=0.5)
    return best_time(lambda: sampler.sample_clique(graph), repeats=1)


def rows(graph: nx.Graph, pruning: str, kinds: list[str], many: int) -> Iterator[list]:
    def row(kind: str, workers: int, seconds: float, result: dimod.SampleSet, *speed_ups: float) -> list:
        found = round(-result.first.energy), result.info["splitting"]["child_calls"]
        return [kind, workers, *found, f"{seconds:.2f}", *(f"{speed_up:.2f}" for speed_up in speed_ups)]

    alone, result = timed(None, graph, pruning)
    yield row("none", 1, alone, result, 1, 1)
    for kind in kinds:
        seconds = {}
        for workers in (1, many):
            with EXECUTORS[kind](workers) as executor:
                seconds[workers], result = timed(executor, graph, pruning)
            yield row(
                kind, workers, seconds[workers], result, *(t / seconds[workers] for t in (seconds[1], alone))
            )


def main() -> None:
    parser_with_instances(__doc__, required=False).parse_args()
    header = ["Executor", "Workers", "Found", "Calls", "Time (s)", "Over one worker", "Over no executor"]
    waits = rows(nx.gnp_random_graph(105, 0.7, seed=1), "persistency", ["threads"], 8)
    print_table(header, waits, name="parallel-waits")
    work = rows(nx.gnp_random_graph(250, 0.83, seed=1), "full", list(EXECUTORS), 2)
    print_table(header, work, name="parallel-work")


if __name__ == "__main__":
    main()
