import functools
import multiprocessing
import os
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import dimod
import networkx as nx
import pytest
from splitting_support import (
    GRAPH,
    LEVELS,
    PROBLEMS,
    Child,
    UnpicklableChild,
    clique_weight,
    die_once,
    disjoint,
    fail_with_a_lock,
    glass,
    heaviest,
    hidden_clique_graph,
    info,
    minimum,
    random_graph,
    splitter,
)

from dwave_persist import CliqueSplittingComposite
from dwave_persist._splitting import dispatch, worker
from dwave_persist._splitting.clique import subtree
from dwave_persist._splitting.general import search as model_search
from dwave_persist.formulations import clique_qubo, independent_set_qubo


@pytest.fixture
def threads():
    with ThreadPoolExecutor(3) as executor:
        yield executor


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        yield executor


@pytest.fixture
def shortest_turns(monkeypatch):
    """Workers give back their open nodes after every step."""
    monkeypatch.setattr(worker, "SECONDS_PER_TURN", 0)
    monkeypatch.setattr(subtree, "_TICKS_PER_STEP", 1)
    monkeypatch.setattr(model_search, "_VISITS_PER_TURN", 2)


@pytest.mark.parametrize("pruning", LEVELS)
def test_no_clique_is_lost_between_turns(threads, shortest_turns, pruning):
    for seed in range(16):
        sizes = (20, 36) if pruning == "full" else (5, 13)
        graph = random_graph(seed, sizes, (lambda rng: rng.randint(1, 9)) if seed % 2 else None)
        result = splitter(Child(), threads, max_size=4, pruning=pruning).sample_clique(graph, weight="w")
        assert clique_weight(result, graph, "w") == heaviest(graph, "w") <= -info(result)["lower_bound"]
        assert info(result)["complete"] and (pruning != "full" or info(result)["proven_optimal"])


@pytest.mark.parametrize("pruning", LEVELS)
def test_no_state_is_lost_between_turns(threads, shortest_turns, pruning):
    models = [glass(1, 16 if pruning == "full" else 10), glass(2, 8)]
    result = splitter(Child(), threads, max_size=7, pruning=pruning).sample(disjoint(models))
    assert result.first.energy == sum(map(minimum, models)) >= info(result)["lower_bound"]
    assert info(result)["complete"]


def test_workers_do_not_trust_the_child_for_the_bound(threads):
    graph = hidden_clique_graph(4)
    result = splitter(dimod.NullSampler(), threads, max_size=150).sample_clique(graph)
    assert info(result)["complete"] and info(result)["lower_bound"] <= -16 < result.first.energy


def test_clique_problems_inside_a_general_search_are_spread_too(threads):
    parts = [nx.gnp_random_graph(50, 0.4, seed=seed) for seed in range(3)]
    bqm = independent_set_qubo(nx.disjoint_union_all(parts))
    result = splitter(Child(), threads, pruning="full").sample(bqm)
    assert result.first.energy == -sum(heaviest(nx.complement(part)) for part in parts)
    assert info(result)["proven_optimal"]


@pytest.mark.parametrize("kind", PROBLEMS)
def test_threads_overlap_their_waits(threads, kind, shortest_turns, monkeypatch):
    monkeypatch.setattr(dispatch, "_MAX_BATCH", 1)
    together, met = threading.Barrier(3), threading.Event()

    def wait_for_the_others(piece, call):
        if not met.is_set():
            together.wait(10)
            met.set()

    bqm, optimum = PROBLEMS[kind]
    assert splitter(Child(wait_for_the_others), threads).sample(bqm).first.energy == optimum


def test_any_executor_works_with_few_batches_in_flight():
    class Inline(Executor):
        _max_workers, uncollected, most = 2, 0, 0

        def submit(self, function, *arguments):
            self.uncollected += 1
            self.most = max(self.most, self.uncollected)
            future = Counted()
            future.set_result(function(*arguments))
            return future

    class Counted(Future):
        def result(self):
            executor.uncollected -= 1
            return super().result()

    executor = Inline()
    assert splitter(Child(), executor).sample_clique(GRAPH).first.energy == -heaviest(GRAPH)
    assert executor.most == 4


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("limit", [0, 1, 7])
def test_workers_share_the_limit_on_child_calls(threads, kind, limit):
    (bqm, optimum), child = PROBLEMS[kind], Child()
    result = splitter(child, threads).sample(bqm, max_child_calls=limit)
    assert len(child.pieces) == info(result)["child_calls"] == limit
    assert info(result)["stopped"] == "max_child_calls" and info(result)["lower_bound"] <= optimum


@pytest.mark.parametrize("kind", PROBLEMS)
def test_the_time_limit_waits_for_calls_that_have_begun(threads, kind):
    (bqm, optimum), child = PROBLEMS[kind], Child(lambda piece, call: time.sleep(0.1))
    result = splitter(child, threads, max_size=5).sample(bqm, split_time_limit=0.15)
    assert info(result)["stopped"] == "split_time_limit" and info(result)["lower_bound"] <= optimum
    assert info(result)["child_calls"] == len(child.pieces)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_an_error_in_a_thread_carries_the_best_answer(threads, kind):
    def fail(piece, call):
        if call >= 6:
            raise ConnectionError("solver offline")

    bqm, optimum = PROBLEMS[kind]
    with pytest.raises(ConnectionError, match="solver offline") as caught:
        splitter(Child(fail), threads).sample(bqm)
    assert info(caught.value.best_so_far)["lower_bound"] <= optimum <= caught.value.best_so_far.first.energy


def test_tasks_that_a_batch_did_not_start_are_sent_again(threads, monkeypatch):
    monkeypatch.setattr(worker, "SECONDS_PER_TURN", 0)
    alone, spread = (splitter(Child(), executor).sample_clique(GRAPH) for executor in (None, threads))
    assert info(spread)["complete"] and info(spread)["child_calls"] >= 0.9 * info(alone)["child_calls"]
    assert spread.first.energy == alone.first.energy


def test_a_factory_builds_one_child_for_each_thread_and_all_are_closed(threads):
    built = []

    def factory():
        built.append(Child())
        return built[-1]

    with splitter(factory, threads) as sampler:
        for _ in range(2):
            assert sampler.sample_clique(GRAPH).first.energy == -heaviest(GRAPH)
    assert 2 <= len(built) <= 4 and all(child.closed for child in built)


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("child", [dimod.ExactSolver(), UnpicklableChild], ids=["sampler", "factory"])
def test_a_process_pool_finds_the_optimum(processes, child, kind):
    bqm, optimum = PROBLEMS[kind]
    result = splitter(child, processes).sample(bqm)
    assert result.first.energy == optimum and info(result)["child_calls"] > 1


def test_a_child_that_cannot_be_pickled_gets_advice(processes):
    with pytest.raises(TypeError, match="function that builds it") as caught:
        splitter(UnpicklableChild(), processes).sample_clique(GRAPH)
    assert info(caught.value.best_so_far)["lower_bound"] <= -heaviest(GRAPH)


def test_an_error_that_cannot_be_pickled_keeps_its_text(processes):
    with pytest.raises(RuntimeError, match=r"ConnectionError.*solver offline") as caught:
        splitter(Child(fail_with_a_lock), processes).sample_clique(GRAPH)
    assert info(caught.value.best_so_far)["child_calls"] > 0


def test_dask_finds_the_optimum_although_a_worker_dies(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    paths = [Path(__file__).parent, Path(__file__).parents[1] / "support", Path(dispatch.__file__).parents[2]]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, paths)))
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, local_directory=tmp_path
    )
    with cluster, distributed.Client(cluster) as client:
        witness = tmp_path / "died"
        factory = functools.partial(Child, functools.partial(die_once, witness))
        for bqm, optimum in PROBLEMS.values():
            result = splitter(factory, client.get_executor()).sample(bqm, split_time_limit=120)
            assert witness.exists() and result.first.energy == optimum and info(result)["complete"]


def test_the_time_limit_holds_on_a_cluster_that_has_no_worker_left():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        result = splitter(Child(), client.get_executor()).sample_clique(GRAPH, split_time_limit=0.2)
    assert info(result)["stopped"] == "split_time_limit" and info(result)["lower_bound"] <= -heaviest(GRAPH)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_one_composite_shared_by_eight_threads_gives_the_results_of_one(kind):
    sampler = CliqueSplittingComposite(Child(), max_size=9, pruning="persistency")
    models = [clique_qubo(random_graph(s, (20, 26))) if kind == "clique" else glass(s, 12) for s in range(8)]

    def solve(bqm):
        result = sampler.sample(bqm)
        return dict(result.first.sample), {k: v for k, v in info(result).items() if not k.endswith("_time")}

    with ThreadPoolExecutor(8) as executor:
        assert list(executor.map(solve, models)) == list(map(solve, models))
