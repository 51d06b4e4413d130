"""The general search's tree: exact proofs, bounded memory, and a look at the clock in every loop."""

import itertools
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from splitting_support import LEVELS, Child, chosen, disjoint, glass, info, minimum, random_model

from dwave_persist import CliqueSplittingComposite
from dwave_persist._splitting.general import checkpoints, search, splits
from dwave_persist._splitting.run import Run


def exact_energy(bqm, ones):
    pairs = (bqm.get_quadratic(u, v, 0) for u, v in itertools.combinations(ones, 2))
    return sum(map(Fraction, [bqm.offset, *(bqm.linear[v] for v in ones), *pairs]))


def assignment(seed, penalty):
    """Four items in four places, with costs in cents; and its minimum."""
    rng, bqm = random.Random(seed), dimod.BinaryQuadraticModel("BINARY")
    for i in range(4):
        bqm.add_linear_equality_constraint([((i, j), 1) for j in range(4)], penalty, -1)
        bqm.add_linear_equality_constraint([((j, i), 1) for j in range(4)], penalty, -1)
    for u, v in itertools.combinations(list(bqm.variables), 2):
        if u[0] != v[0] and u[1] != v[1]:
            bqm.add_quadratic(u, v, rng.randint(1, 99) / 100)
    bqm.offset *= seed % 2
    return bqm, min(exact_energy(bqm, list(enumerate(p))) for p in itertools.permutations(range(4)))


@pytest.mark.parametrize("penalty", [1e6, 1e15])
@pytest.mark.parametrize("pruning", LEVELS[1:])
def test_decimal_costs_beside_any_penalty_are_proven_exactly(pruning, penalty):
    for seed in range(4):
        bqm, best = assignment(seed, penalty)
        result = CliqueSplittingComposite(Child(), max_size=1, pruning=pruning).sample(bqm)
        assert exact_energy(bqm, chosen(result)) == best >= info(result)["lower_bound"]
        assert info(result)["proven_optimal"] and info(result)["error_bound"] == 0


@pytest.mark.parametrize("pruning", LEVELS)
def test_fractions_are_solved_exactly_or_the_rounding_of_pieces_is_owned_up_to(pruning):
    for seed in range(4):
        bqm = dimod.BinaryQuadraticModel("BINARY", dtype=object)
        rng = random.Random(seed)
        bqm.add_linear_from((v, Fraction(rng.randint(-9, 9), 7)) for v in range(8))
        bqm.add_quadratic_from(
            (*p, Fraction(rng.randint(-9, 9), 3)) for p in itertools.combinations(range(8), 2)
        )
        best = min(exact_energy(bqm, ones) for k in range(9) for ones in itertools.combinations(range(8), k))
        result = CliqueSplittingComposite(Child(), max_size=4, pruning=pruning).sample(bqm)
        assert exact_energy(bqm, chosen(result)) == best >= info(result)["lower_bound"]
        assert info(result)["proven_optimal"] != (0 < info(result)["error_bound"] < 1e-12)


def test_the_childs_rows_are_told_apart_beside_a_huge_term():
    bqm = dimod.BinaryQuadraticModel({"a": -1e17, "b": 1, "c": 1}, {"ab": -2, "bc": -1.5}, 0, "BINARY")
    sampler = CliqueSplittingComposite(dimod.ExactSolver(), pruning="none", heuristics=False)
    assert chosen(sampler.sample(bqm)) == ["a", "b", "c"]


@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.parametrize("pruning", LEVELS[:2])
def test_models_that_were_dropped_are_derived_again(monkeypatch, pruning, workers):
    monkeypatch.setattr(checkpoints, "_TERMS_ALWAYS_KEPT", 0)
    monkeypatch.setattr(checkpoints, "_MODELS_KEPT", 1)
    monkeypatch.setattr(splits, "_MOST_CHILDREN", 2)
    monkeypatch.setattr(search, "_VISITS_PER_TURN", 5)
    for seed in range(2):
        bqm = disjoint([glass(seed, 8), random_model(seed, 4, density=1), glass(seed + 9, 4)])
        bqm.add_quadratic_from(("hub", v, (-1) ** i) for i, v in enumerate(list(bqm.variables)))
        with ThreadPoolExecutor(2) as threads:
            options = {"pruning": pruning, "heuristics": False, "executor": threads if workers else None}
            result = CliqueSplittingComposite(Child(), max_size=4, **options).sample(bqm)
        assert info(result)["complete"] and info(result)["lower_bound"] <= result.first.energy == minimum(bqm)
        assert info(result)["initial_energy"] - sum(info(result)["gains"].values()) == minimum(bqm)


@pytest.mark.large
@pytest.mark.parametrize(
    ("graph", "pruning"),
    [(nx.complete_graph(200), "persistency"), (nx.random_regular_graph(100, 400, 1), "none")],
)
def test_the_first_dive_takes_a_few_times_the_memory_of_the_model(graph, pruning):
    bqm, sampler = (
        dimod.generators.ran_r(1, graph, seed=1),
        CliqueSplittingComposite(Child(), max_size=60, pruning=pruning),
    )
    sampler.sample(glass(1, 10))  # loads what is imported late
    tracemalloc.start()
    try:
        result = sampler.sample(bqm, max_child_calls=0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert info(result)["nodes"] > len(bqm) and peak < 12 * bqm.nbytes()


@pytest.mark.parametrize("pruning", LEVELS[:2])
def test_no_step_grows_with_the_number_of_components(monkeypatch, pruning):
    first, second = np.triu_indices(6, 1)
    shift = np.repeat(6 * np.arange(5000), len(first))
    couplings = np.tile(first, 5000) + shift, np.tile(second, 5000) + shift, np.ones(len(shift))
    bqm = dimod.BinaryQuadraticModel.from_numpy_vectors(np.zeros(30_000), couplings, 0, "SPIN")
    made, make = [], splits.Node.of
    monkeypatch.setattr(splits.Node, "of", lambda *arguments: made.append(0) or make(*arguments))
    monkeypatch.setattr(Run, "elapsed", lambda run: len(made))  # a clock that counts nodes
    sampler = CliqueSplittingComposite(Child(), max_size=6, pruning=pruning)
    result = sampler.sample(bqm, split_time_limit=100)
    assert info(result)["stopped"] == "split_time_limit" and len(made) < 200
    assert info(result)["lower_bound"] <= result.first.energy == -15_000
