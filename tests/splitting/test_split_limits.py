import signal
import threading
import time

import dimod
import networkx as nx
import pytest
from splitting_support import (
    GRAPH,
    LEVELS,
    PROBLEMS,
    Child,
    clique_weight,
    hidden_clique_graph,
    info,
    splitter,
)

from dwave_persist import CliqueSplittingComposite


def assert_stopped(result, reason, bqm, optimum):
    assert not info(result)["complete"] and info(result)["stopped"] == reason
    assert info(result)["lower_bound"] <= optimum <= result.first.energy == bqm.energy(result.first.sample)


@pytest.mark.parametrize("seed", [4, 8])
def test_only_the_childs_answer_finds_a_hidden_clique(seed):
    graph, exact = hidden_clique_graph(seed), CliqueSplittingComposite(dimod.NullSampler(), max_size=8)
    alone = CliqueSplittingComposite(dimod.NullSampler(), max_size=200).sample_clique(graph)
    helped = CliqueSplittingComposite(exact, max_size=200).sample_clique(graph)
    assert clique_weight(alone, graph) < clique_weight(helped, graph) == 16
    assert info(alone)["gains"]["child"] == 0 < info(helped)["gains"]["child"]
    assert info(alone)["lower_bound"] <= -16 and not info(alone)["proven_optimal"]


@pytest.mark.parametrize("kind", PROBLEMS)
def test_max_child_calls_is_kept_exactly(kind):
    bqm, optimum = PROBLEMS[kind]
    needed = info(splitter(Child()).sample(bqm))["child_calls"]
    for limit in (0, 1, needed // 2, needed - 1):
        child = Child()
        assert_stopped(splitter(child).sample(bqm, max_child_calls=limit), "max_child_calls", bqm, optimum)
        assert len(child.pieces) == limit
    assert info(splitter(Child()).sample(bqm, max_child_calls=needed))["complete"]


@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.parametrize("pruning", LEVELS)
def test_no_time_still_gives_an_answer_and_a_bound(pruning, kind):
    bqm, optimum = PROBLEMS[kind]
    result = splitter(Child(), pruning=pruning).sample(bqm, split_time_limit=0)
    assert_stopped(result, "split_time_limit", bqm, optimum)


def test_the_time_limit_ends_a_search_that_never_calls_the_child():
    graph = nx.gnp_random_graph(300, 0.9, seed=1)
    result = splitter(Child(), pruning="full").sample_clique(graph, split_time_limit=0.1)
    assert info(result)["stopped"] == "split_time_limit"
    assert info(result)["lower_bound"] < -clique_weight(result, graph) < -30


@pytest.mark.parametrize("kind", PROBLEMS)
def test_an_error_of_the_child_carries_the_best_answer(kind):
    class OutOfQuota(Exception):
        pass

    def fail(piece, call):
        if call == 5:
            raise OutOfQuota

    bqm, optimum = PROBLEMS[kind]
    with pytest.raises(OutOfQuota) as caught:
        splitter(Child(fail)).sample(bqm)
    assert_stopped(caught.value.best_so_far, "error", bqm, optimum)
    assert caught.value.best_so_far.first == splitter(Child()).sample(bqm, max_child_calls=5).first


def test_a_child_that_answers_for_other_variables_is_reported():
    class Confused(Child):
        def solve(self, bqm):
            return dimod.SampleSet.from_samples({"other": 1}, "BINARY", 0)

    with pytest.raises(ValueError, match="samples lack the variable"):
        splitter(Confused()).sample_clique(GRAPH)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_ctrl_c_in_the_child_returns_the_best_answer(kind):
    def interrupt(piece, call):
        if call == 5:
            raise KeyboardInterrupt

    bqm, optimum = PROBLEMS[kind]
    assert_stopped(splitter(Child(interrupt)).sample(bqm), "interrupt", bqm, optimum)


@pytest.mark.parametrize("max_size", [8, 300], ids=["branching", "probing"])
def test_ctrl_c_reaches_the_search(max_size):
    graph = nx.gnp_random_graph(330, 0.9, seed=1)
    sampler = CliqueSplittingComposite(dimod.NullSampler(), max_size=max_size)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        result = sampler.sample_clique(graph, split_time_limit=20)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert info(result)["stopped"] == "interrupt"
    assert info(result)["lower_bound"] < -clique_weight(result, graph) < -30


def test_another_thread_can_halt_the_search():
    halt = threading.Event()
    bqm, optimum = PROBLEMS["clique"]
    result = splitter(Child(lambda piece, call: halt.set())).sample(bqm, _stop=halt)
    assert_stopped(result, "interrupt", bqm, optimum)
    assert info(result)["child_calls"] == 1


@pytest.mark.parametrize("kind", PROBLEMS)
def test_progress_shows_calls_best_value_and_bound(kind, capsys):
    result = splitter(Child()).sample(PROBLEMS[kind][0], progress=True)
    last = capsys.readouterr().err.split("\r")[-1]
    assert f"{info(result)['child_calls']} child calls" in last
    assert f"best {result.first.energy:g}, bound {info(result)['lower_bound']:g}" in last


def test_time_in_the_child_is_not_classical_time():
    result = splitter(Child(lambda piece, call: time.sleep(0.02))).sample_clique(GRAPH, max_child_calls=3)
    assert info(result)["child_time"] >= 0.06 and info(result)["classical_time"] > 0


def test_other_keywords_go_to_the_child():
    child = Child()
    splitter(child).sample_clique(GRAPH, time_limit=3, seed=4, num_reads=5, max_child_calls=2)
    assert child.keywords == [{"time_limit": 3, "seed": 4, "num_reads": 5}] * 2


def test_the_default_size_comes_from_the_child():
    class Limited(Child):
        largest_clique_size = 11

    assert CliqueSplittingComposite(Child()).max_size == 64
    assert CliqueSplittingComposite(dimod.ExactSolver()).max_size == 16
    assert CliqueSplittingComposite(dimod.TrackingComposite(Limited())).max_size == 11


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"max_size": 0}, ValueError),
        ({"max_size": 4.5}, TypeError),
        ({"max_size": True}, TypeError),
        ({"pruning": "all"}, ValueError),
        ({"executor": 8}, TypeError),
        ({"child": 3}, TypeError),
        ({"child": lambda: 3}, TypeError),
    ],
)
def test_a_bad_option_is_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        CliqueSplittingComposite(**{"child": Child(), **options})


@pytest.mark.parametrize(
    "limit",
    [
        {"split_time_limit": -1},
        {"split_time_limit": float("nan")},
        {"max_child_calls": -1},
        {"progress": "yes"},
    ],
)
def test_a_bad_limit_is_named(limit):
    with pytest.raises((TypeError, ValueError), match=next(iter(limit))):
        splitter(Child()).sample_clique(GRAPH, **limit)
