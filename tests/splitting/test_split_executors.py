"""Executors that are shared, late or unknown, and the driver's slices."""

import functools
import multiprocessing
import pickle
import threading
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from splitting_support import GRAPH, PROBLEMS, Child, heaviest, info, splitter

from dwave_persist._model import adjacency_lists
from dwave_persist._splitting import executors, worker
from dwave_persist._splitting.clique import CliqueSearch, GraphInput
from dwave_persist._splitting.driver import Driver


def wait_for_file(path):
    for _ in range(3000):
        if path.exists():
            return
        time.sleep(0.02)


def leave_trace(path, piece, call):
    path.touch()


@contextmanager
def dask_executor(workers=1, threads=1):
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=workers, threads_per_worker=threads, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor = client.get_executor()
        executor.cluster = cluster
        yield executor


class Foreign(Executor):
    """An executor with none of the attributes that the known ones have."""

    def __init__(self, workers=1):
        pool = ThreadPoolExecutor(workers)
        self.submit, self.shutdown = pool.submit, pool.shutdown


ONE_WORKER = {
    "threads": lambda: ThreadPoolExecutor(1),
    "processes": lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    "dask": dask_executor,
    "foreign": Foreign,
}


@pytest.mark.parametrize("kind", ONE_WORKER)
def test_the_time_limit_holds_while_the_executor_is_busy_with_other_work(kind, tmp_path):
    with ONE_WORKER[kind]() as executor:
        other_work = executor.submit(wait_for_file, tmp_path / "go")
        sampler = splitter(Child(functools.partial(leave_trace, tmp_path / "called")), executor)
        try:
            result = sampler.sample_clique(GRAPH, split_time_limit=0.3)
            assert not other_work.done() and info(result)["stopped"] == "split_time_limit"
        finally:
            (tmp_path / "go").touch()
        other_work.result()
        executor.submit(time.sleep, 0).result()
    assert not (tmp_path / "called").exists()


def test_a_task_that_starts_after_the_limit_does_nothing():
    run = started(splitter(Child()))
    report = worker.take_turn(run.settings, time.time() - 1, [lambda run: pytest.fail("started")])
    assert report.stopped == "split_time_limit" and not report.results


def test_a_worker_whose_clock_is_ahead_still_works(monkeypatch):
    monkeypatch.setattr(worker, "time", SimpleNamespace(time=lambda: time.time() + 3600))
    with ThreadPoolExecutor(2) as threads:
        result = splitter(Child(), threads).sample_clique(GRAPH, split_time_limit=600)
    assert info(result)["complete"] and result.first.energy == -heaviest(GRAPH)


MEETING = SimpleNamespace(barrier=None, met=None)


def meet(piece, call):
    if not MEETING.met.is_set():
        try:
            MEETING.barrier.wait(1)
            MEETING.met.set()
        except threading.BrokenBarrierError:
            MEETING.barrier.reset()


def test_dask_workers_that_join_late_are_used():
    MEETING.barrier, MEETING.met = threading.Barrier(3), threading.Event()
    with dask_executor(workers=0, threads=3) as executor:
        submit, arrival = executor.submit, threading.Timer(0.1, executor.cluster.scale, [1])
        executor.submit = lambda *task: (arrival.ident or arrival.start(), submit(*task))[1]
        result = splitter(Child(meet), executor).sample_clique(GRAPH, max_child_calls=60)
    assert MEETING.met.is_set() and info(result)["child_calls"] == 60


def outlast_the_limit(piece, call):
    MEETING.calls += 1
    time.sleep(1)


def test_dask_is_waited_for_while_a_child_call_runs():
    MEETING.calls = 0
    with dask_executor() as executor:
        result = splitter(Child(outlast_the_limit), executor).sample_clique(GRAPH, split_time_limit=0.8)
    assert info(result)["child_calls"] == MEETING.calls <= 1


@pytest.mark.parametrize("kind", PROBLEMS)
def test_an_executor_that_tells_nothing_of_itself_works(kind):
    bqm, optimum = PROBLEMS[kind]
    with Foreign(2) as executor:
        assert executors.pool_of(executor).count_workers() >= 8
        result = splitter(Child(), executor).sample(bqm)
    assert result.first.energy == optimum and info(result)["complete"]


def test_the_private_attributes_that_tell_an_executors_size_are_still_there():
    for executor in ThreadPoolExecutor(3), ProcessPoolExecutor(3):
        with executor:
            assert executors.pool_of(executor).count_workers() == 3
    with dask_executor(threads=3) as executor:
        assert executors.pool_of(executor).count_workers() == 3


BUILT = []


class Registered(Child):
    def __init__(self):
        super().__init__()
        BUILT.append(self)

    def close(self):
        super().close()
        if self is BUILT[-1]:
            raise ConnectionError("already closed")


class Pickling(Foreign):
    """Like Dask's workers in the caller's own process, it gets copies of all that is sent."""

    def __init__(self):
        super().__init__(3)
        submit = self.submit
        self.submit = lambda work: submit(pickle.loads(pickle.dumps(work)))


def test_every_child_built_in_this_process_is_closed_even_if_one_raises():
    BUILT.clear()
    with Pickling() as executor:
        sampler = splitter(Registered, executor)
        sampler.sample_clique(GRAPH)
    with pytest.raises(ConnectionError):
        sampler.close()
    assert 2 <= len(BUILT) <= 4 and all(child.closed for child in BUILT)


def started(sampler):
    """The run that a call of the sampler would use."""
    runs = []
    sampler._finish = lambda run, *_: runs.append(run)
    sampler.sample_clique(GRAPH)
    return runs[0]


@pytest.mark.parametrize("workers", [0, 2])
def test_two_searches_alternate_in_slices_and_both_finish(workers):
    graphs, slices = (GRAPH, GRAPH.subgraph(range(22))), 0
    with ThreadPoolExecutor(2) as threads:
        run = started(splitter(Child(), threads if workers else None))
        problems = [GraphInput(adjacency_lists(graph, None), {}).problem for graph in graphs]
        searches = [CliqueSearch(run, problem, lambda *gain: None) for problem in problems]
        with Driver(run) as driver:
            while not all([driver.advance(search, steps=2) for search in searches]):
                slices += 1
    assert slices > 3 and run.stopped is None and all(search.is_finished() for search in searches)
    assert [search.conclude().weight for search in searches] == list(map(heaviest, graphs))
