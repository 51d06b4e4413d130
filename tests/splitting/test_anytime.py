"""The splitter on models that are far too large to finish."""

import json
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import dimod
import hybrid
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SteepestDescentSolver
from dwave.system.testing import MockDWaveSampler
from splitting_support import (
    GRAPH,
    Child,
    QuickAnnealer,
    chosen,
    glass,
    heaviest,
    info,
    minimum,
    one_hot_model,
)

from dwave_persist import CliqueSplittingComposite, PersistencyReductionComposite
from dwave_persist._native import local
from dwave_persist._splitting.anytime import annealing
from dwave_persist.formulations import independent_set_qubo
from dwave_persist.hybrid import SplittingSubproblemSampler

LARGE = dimod.generators.ran_r(1, nx.random_regular_graph(12, 200, seed=1), seed=1)


@pytest.fixture(autouse=True)
def short_anneals(monkeypatch):
    monkeypatch.setattr(annealing, "_FIRST_TICKS", 1_000_000)


def solve(bqm=LARGE, child=None, calls=4, *, max_size=50, keywords=None, **options):
    """Checks what must hold of any result."""
    sampler = CliqueSplittingComposite(child or QuickAnnealer(), max_size=max_size, **options)
    result = sampler.sample(bqm, max_child_calls=calls, **keywords or {})
    report, energy = json.loads(json.dumps(info(result))), result.first.energy
    assert report["lower_bound"] <= energy == pytest.approx(bqm.energy(result.first.sample))
    assert report["initial_energy"] - sum(report["gains"].values()) == pytest.approx(energy)
    seconds, counts, energies = np.array(report["energy_over_time"]).T
    assert (np.diff(seconds) >= 0).all() and (np.diff(counts) >= 0).all() and (np.diff(energies) < 0).all()
    assert (energies[0], energies[-1]) == (report["initial_energy"], energy)
    assert report["largest_piece"] <= max_size
    return result


def planted(seed):
    """Loops with one frustrated bond each. One state is best in all of them, so the minimum is known."""
    random, graph = np.random.default_rng(seed), nx.random_regular_graph(10, 300, seed=seed)
    bqm, spins, best = dimod.BinaryQuadraticModel("SPIN"), random.choice([-1, 1], 300), 0
    for _ in range(150):
        path = [int(random.integers(300))]
        while path[-1] not in path[:-1]:
            path.append(int(random.choice([v for v in graph[path[-1]] if [v] != path[-2:-1]])))
        loop = list(nx.utils.pairwise(path[path.index(path[-1]) :]))
        bqm.add_quadratic_from(
            (u, v, spins[u] * spins[v] * (-1 if i else 1)) for i, (u, v) in enumerate(loop)
        )
        best += 2 - len(loop)
    return bqm, best


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_the_child_gets_full_pieces_of_a_large_model_at_once(vartype):
    child, bqm = QuickAnnealer(), LARGE.change_vartype(vartype, inplace=False)
    result = solve(bqm, child, 12)
    assert info(result)["stopped"] == "max_child_calls" and info(result)["nodes"] < 50
    assert len(child.pieces) == 12 and np.median([len(piece) for piece in child.pieces]) >= 40
    assert all(piece.vartype is bqm.vartype and piece.variables <= bqm.variables for piece in child.pieces)
    assert result.first.energy < SteepestDescentSolver().sample(bqm, num_reads=50, seed=1).first.energy


@pytest.mark.parametrize("heuristics", [True, False])
def test_a_planted_minimum_is_found(heuristics):
    bqm, best = planted(1)
    result = solve(bqm, calls=8, max_size=100, heuristics=heuristics)
    assert result.first.energy == best and info(result)["child_calls"]


def test_without_heuristics_every_gain_is_the_childs_or_reductions(monkeypatch):
    monkeypatch.delattr(local, "anneal")
    monkeypatch.delattr(local, "descend")
    gains = info(solve(heuristics=False))["gains"]
    assert gains["classical"] == 0 < min(gains["child"], gains["reduction"])
    assert info(solve(child=dimod.NullSampler(), heuristics=False))["gains"]["child"] == 0


def test_a_child_smaller_than_any_remainder_is_still_called():
    child = Child()
    assert info(solve(child=child, calls=3, max_size=4))["stopped"] == "max_child_calls"
    assert len(child.pieces) == 3


def test_a_one_hot_model_moves_by_whole_groups():
    bqm, child = one_hot_model(1, nx.random_regular_graph(12, 60, seed=1), 4), QuickAnnealer()
    start = {(site, k): int(k == 0) for site, k in bqm.variables}
    result = solve(bqm, child, 4, heuristics=False, keywords={"initial_states": start})
    assert sorted(site for site, _ in chosen(result)) == list(range(60)) and len(child.pieces) == 4
    assert result.first.energy < 0.85 * bqm.energy(start)


@pytest.mark.parametrize(
    ("size", "density"), [(600, 0.02), (400, 0.08)], ids=["sparse", "for the clique search"]
)
def test_a_large_independent_set_model_gets_the_moves(size, density):
    graph = nx.gnp_random_graph(size, density, seed=1)
    result = solve(independent_set_qubo(graph), calls=3)
    assert info(result)["child_calls"] == 3 and not graph.subgraph(chosen(result)).edges
    assert len(chosen(result)) > 1.15 * max(len(nx.maximal_independent_set(graph, seed=s)) for s in range(9))


def test_a_problem_within_reach_still_ends_with_a_complete_search():
    bqm = glass(4, 18)
    result = solve(bqm, Child(), None, max_size=8)
    assert info(result)["complete"] and result.first.energy == minimum(bqm)


@pytest.mark.parametrize("heuristics", [True, False])
def test_a_run_that_the_clock_does_not_end_is_repeatable(heuristics):
    def run(**keywords):
        result = solve(child=(child := QuickAnnealer()), heuristics=heuristics, keywords=keywords)
        return result.first, child.pieces, info(result)["gains"], info(result)["nodes"]

    assert run() == run(split_time_limit=3600)


@pytest.mark.parametrize("pruning", ["none", "persistency", "full"])
def test_the_best_initial_state_is_the_start(pruning):
    good, child = SteepestDescentSolver().sample(LARGE, seed=1).first, QuickAnnealer()
    rows = [dict.fromkeys(LARGE.variables, 1), {v: (s + 1) // 2 for v, s in good.sample.items()}]
    keywords = {"initial_states": rows, "split_time_limit": 0}
    result = solve(child=child, pruning=pruning, heuristics=False, keywords=keywords)
    assert info(result)["initial_energy"] == good.energy >= result.first.energy


def test_initial_states_reach_only_a_child_that_takes_them():
    start, tracked = dict.fromkeys(LARGE.variables, 1), dimod.TrackingComposite(SteepestDescentSolver())
    keywords = {"initial_states": start, "fixed_variables": {0: -1}}
    assert solve(child=tracked, calls=1, keywords=keywords).first.sample[0] == -1
    assert tracked.input["initial_states"][1] == list(tracked.input["bqm"].variables)
    with warnings.catch_warnings(action="error", category=dimod.exceptions.SamplerUnknownArgWarning):
        for child in dimod.ExactSolver(), MockDWaveSampler():
            assert info(solve(child=child, calls=1, max_size=8, keywords=keywords))["child_calls"] == 1


def test_a_clique_search_starts_from_the_clique_in_its_initial_state():
    clique = max(nx.find_cliques(GRAPH), key=len)
    sampler = CliqueSplittingComposite(Child(), max_size=8, pruning="none", heuristics=False)
    for sample, problem in (
        (sampler.sample_clique, GRAPH),
        (sampler.sample, independent_set_qubo(nx.complement(GRAPH))),
    ):
        result = sample(problem, initial_states={v: int(v in clique) for v in GRAPH}, max_child_calls=0)
        assert result.first.energy == info(result)["initial_energy"] == -heaviest(GRAPH)
    assert sum(info(sampler.sample_clique(GRAPH))["gains"].values()) == heaviest(GRAPH)


def test_a_bad_initial_state_or_flag_is_named():
    with pytest.raises(ValueError, match=r"initial_states.*has no value"):
        solve(keywords={"initial_states": {0: 1}})
    with pytest.raises(TypeError, match="heuristics"):
        solve(heuristics="no")


def fail_at(call, error):
    def before(piece, count):
        if count == call:
            raise error

    return QuickAnnealer(before)


def test_an_error_or_ctrl_c_keeps_what_the_moves_found():
    expected = solve(child=fail_at(2, KeyboardInterrupt))
    assert info(expected)["stopped"] == "interrupt" and info(expected)["gains"]["classical"] > 0
    with pytest.raises(ConnectionError) as caught:
        solve(child=fail_at(2, ConnectionError))
    assert caught.value.best_so_far.first == expected.first


@pytest.mark.parametrize("calls", [None, 0])
def test_the_time_limit_ends_the_moves(calls):
    assert info(solve(calls=calls, keywords={"split_time_limit": 0.2}))["stopped"] == "split_time_limit"


def test_pieces_shrink_when_the_child_cannot_embed_them():
    def refuse(piece, count):
        if len(piece) > 30:
            raise ValueError("no embedding found")

    report = info(solve(child=QuickAnnealer(refuse), calls=3))
    assert report["embedding_failures"] and report["max_size"] < 50 and report["child_calls"] == 3


@pytest.mark.parametrize("heuristics", [True, False])
def test_moves_run_side_by_side(heuristics):
    together = threading.Barrier(2, timeout=120)

    def meet(piece, count):
        if count == 0:  # no piece is counted until two are with the child at once
            together.wait()

    child = QuickAnnealer(meet)
    with ThreadPoolExecutor(4) as threads:
        result = solve(child=child, calls=8, executor=threads, heuristics=heuristics)
    assert info(result)["child_calls"] == len(child.pieces) == 8
    assert result.first.energy < SteepestDescentSolver().sample(LARGE, num_reads=5, seed=1).first.energy


def test_moves_and_anneals_travel_to_other_processes():
    with ProcessPoolExecutor(1, get_context("spawn")) as processes:
        report = info(solve(executor=processes))
    assert report["child_calls"] == 4 and report["gains"]["classical"] > 0


@pytest.mark.parametrize("pruning", ["none", "persistency", "full"])
def test_a_hopeless_search_without_a_limit_warns_before_it_calls_the_child(pruning):
    child = QuickAnnealer()
    sampler = CliqueSplittingComposite(child, max_size=50, pruning=pruning)
    match = "costs money.*split_time_limit or max_child_calls"
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match=match):
        sampler.sample(LARGE)
    assert not child.pieces


def test_the_warning_points_at_the_caller_and_covers_cliques():
    halt, graph = threading.Event(), nx.gnp_random_graph(400, 0.92, seed=1)
    sampler = PersistencyReductionComposite(
        CliqueSplittingComposite(fail_at(0, KeyboardInterrupt), max_size=50)
    )
    with pytest.warns(UserWarning, match="too large") as caught:
        sampler.sample(LARGE).resolve()
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="too large"):
        CliqueSplittingComposite(Child(), max_size=8).sample_clique(graph, _stop=halt)


def test_there_is_no_warning_with_a_limit_or_for_a_model_that_reduces():
    with warnings.catch_warnings(action="error"):
        solve(calls=1)
        assert info(solve(dimod.generators.ran_r(1, nx.ladder_graph(500), seed=1), calls=None))["complete"]


def test_the_progress_bar_shows_the_gains(capsys):
    result = solve(heuristics=False, keywords={"progress": True})
    last, gains = capsys.readouterr().err.split("\r")[-1], info(result)["gains"]
    assert f"best {result.first.energy:g}" in last
    assert f"child {gains['child']:g}, reduction {gains['reduction']:g}, classical 0" in last


def test_the_runnable_turns_heuristics_off():
    runnable = SplittingSubproblemSampler(QuickAnnealer(), max_size=50, heuristics=False, max_child_calls=2)
    report = info(runnable.run(hybrid.State(subproblem=LARGE)).result().subsamples)
    assert report["child_calls"] == 2 and report["gains"]["classical"] == 0
