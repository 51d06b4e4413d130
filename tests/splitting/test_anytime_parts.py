"""The parts of the anytime solver, each against brute force or another implementation."""

import itertools
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SteepestDescentSolver
from splitting_support import glass, minimum, one_hot_model, random_model

from dwave_persist._model import export_model
from dwave_persist._native import local
from dwave_persist._splitting.anytime.cooling import random_spins
from dwave_persist._splitting.anytime.incumbent import Incumbent
from dwave_persist._splitting.anytime.landscape import Landscape
from dwave_persist._splitting.anytime.recombination import _clusters
from dwave_persist._splitting.anytime.sharing import Sharing
from dwave_persist._splitting.ledger import Ledger

VARTYPES = ["SPIN", "BINARY"]


def landscape_of(bqm, group=None):
    return Landscape(export_model(bqm).without_zeros(), group)


def all_spins(size):
    return np.array(list(itertools.product([-1, 1], repeat=size)), np.int8)


def anneal(landscape, spins, steps, temperature, sweeps, **limits):
    options = {"change": -temperature / sweeps, "work": 10**12, "seconds": np.inf, "seed": 1, **limits}
    return local.anneal(
        landscape.fields,
        landscape.couplings,
        spins,
        steps=steps,
        temperature=temperature,
        sweeps=sweeps,
        **options,
    )


@pytest.mark.parametrize("vartype", VARTYPES)
def test_a_contracted_model_has_the_energies_of_the_whole(vartype):
    for seed in range(10):
        random, landscape = np.random.default_rng(seed), landscape_of(random_model(seed, 12, vartype))
        spins, members = random_spins(random, 12), random.permutation(12)[:8]
        cluster, leaders = np.append(range(4), random.integers(4, size=4)), members[:4]
        small, differences = landscape.contracted(spins, members, cluster, leaders), set()
        for state in all_spins(4):
            whole = spins.copy()
            whole[members] *= (state * spins[leaders])[cluster]
            differences.add(landscape.model.energy(whole) - small.energy(state))
        assert len(differences) == 1 and list(small.labels) == list(landscape.model.labels[leaders])


@pytest.mark.parametrize("vartype", VARTYPES)
def test_a_change_is_exact_beside_a_huge_term(vartype):
    bqm = random_model(1, 40, vartype, 0.2, lambda rng: rng.gauss(0, 1))
    bqm.set_quadratic("v0", "v1", 1e17)
    landscape, random = landscape_of(bqm), np.random.default_rng(1)
    for count in 1, 2, 3, 5, 20:
        spins, flipped = random_spins(random, 40), random.permutation(40)[:count]
        after, energy = spins.copy(), landscape.model.energy(spins)
        after[flipped] *= -1
        assert energy + landscape.change(spins, energy, flipped) == landscape.model.energy(after)


def test_the_incumbent_takes_ties_and_refuses_a_loss_that_floats_cannot_see():
    bqm = dimod.BinaryQuadraticModel({"a": -1e17, "b": 1, "c": 0}, {}, 0, "BINARY")
    best = Incumbent(landscape_of(bqm), np.array([1, 0, 0]))
    best.offer(np.int8([1, 1, -1]), "child")
    best.offer(np.int8([1]), "child", members=np.array([2]))
    assert best.spins.tolist() == [1, -1, 1] and best.energy == -(10**17)


@pytest.mark.parametrize("vartype", VARTYPES)
def test_descent_is_that_of_dwave_samplers(vartype):
    for seed in range(10):
        model = export_model(random_model(seed, 40, vartype, 0.2))
        start = random_spins(np.random.default_rng(seed), 40)
        theirs = SteepestDescentSolver().sample(
            model.to_bqm(labelled=False), initial_states=(model.values(start), range(40))
        )
        assert ((Landscape(model).descended(start, np.inf) > 0) == (theirs.record.sample[0] > 0)).all()


@pytest.mark.parametrize("steps", local.STEP_KINDS)
def test_each_kind_of_step_anneals_to_the_minimum(steps):
    bqm = glass(3, 16)
    landscape = landscape_of(bqm)
    done = anneal(landscape, np.ones(16, np.int8), steps, 6.0, 300)
    assert landscape.model.energy(done.best) == minimum(bqm) and done.sweeps == 300


def test_annealing_stops_at_its_work_or_its_time():
    landscape, spins = landscape_of(glass(3, 16)), np.ones(16, np.int8)
    assert anneal(landscape, spins, "flips", 1.0, 10**9, work=1).sweeps == 1
    assert anneal(landscape, spins, "chains", 1.0, 10**9, seconds=0).sweeps < 10**4


def test_only_longer_steps_get_over_a_penalty_in_the_cold():
    costs = np.array([[5, 1, 9], [9, 5, 1], [1, 9, 5]])
    bqm = dimod.BinaryQuadraticModel({place: costs[place] for place in np.ndindex(3, 3)}, {}, 0, "BINARY")
    diagonal = np.int8(2 * np.eye(3).ravel() - 1)

    def reached(steps):
        landscape = landscape_of(bqm)
        return landscape.model.energy(anneal(landscape, diagonal, steps, 3.0, 200).best)

    for i in range(3):
        bqm.add_linear_equality_constraint([((i, k), 1) for k in range(3)], 1000, -1)
    assert (reached("flips"), reached("swaps")) == (15, 3)
    for k in range(3):
        bqm.add_linear_equality_constraint([((i, k), 1) for i in range(3)], 1000, -1)
    assert (reached("swaps"), reached("chains")) == (15, 3)


def test_a_ball_takes_groups_whole_and_goes_on_to_other_components():
    bqm = one_hot_model(1, nx.disjoint_union(nx.cycle_graph(6), nx.cycle_graph(6)), 4)
    group = np.array([site for site, _ in bqm.variables])
    landscape, spins = landscape_of(bqm, group), random_spins(np.random.default_rng(0), 48)
    for size in 4, 7, 30, 48, 99:
        ball = landscape.ball(spins, 9, size, 0.1, size)
        assert ball[0] == 9 and len(set(ball)) == len(ball) == min(48, size // 4 * 4)
        assert set(np.bincount(group[ball])) <= {0, 4}


def test_a_ball_within_a_large_group_has_the_member_that_is_set():
    landscape = landscape_of(one_hot_model(1, nx.empty_graph(1), 9), np.zeros(9, int))
    for chosen in range(9):
        ball = landscape.ball(np.int8(2 * (np.arange(9) == chosen) - 1), 4, 3, 0.0, 0)
        assert chosen in ball and len(set(ball)) == 3


@pytest.mark.parametrize("with_fields", [False, True])
def test_every_parent_is_a_state_of_the_recombined_model(with_fields):
    bqm = dimod.generators.ran_r(3, nx.grid_2d_graph(6, 6), seed=1)
    bqm.add_linear_from((v, with_fields * (i % 3)) for i, v in enumerate(bqm.variables))
    landscape, spins = landscape_of(bqm), random_spins(np.random.default_rng(1), 36)
    parents = [spins * np.where(np.isin(range(36), region), -1, 1) for region in (range(12), [0, 1, 30, 31])]
    members, cluster, leaders = _clusters(landscape, spins, parents)
    small = landscape.contracted(spins, members, cluster, leaders)
    constant = landscape.model.energy(spins) - small.energy(spins[leaders])
    assert len(small) < 12
    for parent in parents:
        assert small.energy(parent[leaders]) + constant == landscape.model.energy(parent)


def test_time_goes_to_the_method_that_pays_and_none_starves():
    sharing, turns = Sharing(), []
    for method in "ab":
        sharing.assure(method, 0.1)
    for turn in range(2000):
        turns.append(method := sharing.queue()[0])
        sharing.book(method, seconds=1, gain=method == "ab"[turn >= 500])
        sharing.charge(method, 1)
    assert 20 < turns[:500].count("b") < 80 and 20 < turns[1500:].count("a") < 80


def test_a_long_history_is_thinned_and_keeps_its_ends():
    ledger = Ledger()
    for step in range(5000):
        ledger.record(Fraction(-step), "child", step, step)
        ledger.record(Fraction(-step), "classical", step, step)
    info = ledger.to_info()
    assert info["gains"] == {"child": 4999, "reduction": 0, "classical": 0}
    history = info["energy_over_time"]
    assert len(history) <= 1000 and (history[0], history[-1]) == ([0, 0, 0], [4999, 4999, -4999])
