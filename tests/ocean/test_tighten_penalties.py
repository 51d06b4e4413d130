"""The promises of ``tighten_penalties``, by brute force in fractions on the coefficients that it returns."""

import itertools
import math
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest

from dwave_persist import tighten_penalties

FORMS = ["binary", "spin", "hot at 0", "hot at -1"]
COSTS = {
    "integers": lambda rng: int(rng.integers(-9, 10)),
    "ties": lambda rng: int(rng.integers(0, 2)),
    "decimals": lambda rng: round(float(rng.normal(0, 3)), 2),
    "fractions": lambda rng: Fraction(int(rng.integers(-20, 21)), int(rng.choice([3, 7]))),
}


def energies(bqm, labels):
    """The exact energy of every state. Bit i of its index is set if ``labels[i]`` is 1."""
    terms = [((v,), bias) for v, bias in bqm.linear.items()] + [*bqm.quadratic.items(), ((), bqm.offset)]
    terms = [(ends, Fraction(bias)) for ends, bias in terms]
    unit = math.lcm(*(bias.denominator for _, bias in terms))
    index, low = np.arange(2 ** len(labels)), min(bqm.vartype.value)
    column = {v: np.where(index >> i & 1, 1, low) for i, v in enumerate(labels)}
    total = np.zeros(len(index), object)
    for ends, bias in terms:
        total += math.prod((column[v] for v in ends), start=index * 0 + 1).astype(object) * int(bias * unit)
    return total * Fraction(1, unit)


def checked(bqm):
    """Tighten, check every promise that needs no knowledge of the constraints, and return both energies."""
    before, labels = bqm.copy(), list(bqm.variables)
    tight = tighten_penalties(bqm)
    assert bqm == before
    assert (list(tight.variables), tight.vartype) == (labels, bqm.vartype)
    assert set(map(frozenset, tight.quadratic)) == set(map(frozenset, bqm.quadratic))
    assert largest(tight) <= largest(bqm)
    old, new = energies(bqm, labels), energies(tight, labels)
    assert old.min() == new.min()
    assert ((old == old.min()) == (new == new.min())).all()
    changed = np.flatnonzero(old != new)
    assert np.any([new[changed ^ 1 << i] < new[changed] for i in range(len(labels))], axis=0).all()
    return tight, old, new


def largest(bqm):
    return max(map(abs, [*bqm.linear.values(), *bqm.quadratic.values()]), default=0)


def choices(rng, groups, penalty, cost, density=0.3):
    """One-hot ``groups`` over 0..n-1, and random costs."""
    size = 1 + max(map(max, groups))
    linear = {v: cost(rng) for v in range(size)}
    quadratic = {pair: cost(rng) for pair in itertools.combinations(range(size), 2) if rng.random() < density}
    for group in groups:
        for v in group:
            linear[v] -= penalty
        for pair in itertools.combinations(sorted(group), 2):
            quadratic[pair] = quadratic.get(pair, 0) + 2 * penalty
    dtype = object if isinstance(cost(rng), Fraction) else np.float64
    bqm = dimod.BQM(linear, {}, penalty * len(groups), "BINARY", dtype=dtype)
    bqm.add_quadratic_from(quadratic)
    return bqm


def in_form(bqm, form):
    bqm = bqm.copy()
    for v in bqm.variables if form.startswith("hot") else ():
        bqm.flip_variable(v)
    return bqm.change_vartype("SPIN" if form in ("spin", "hot at -1") else "BINARY")


@pytest.mark.parametrize("cost", COSTS)
@pytest.mark.parametrize("form", FORMS)
def test_one_hot_states_keep_their_energy_under_far_smaller_biases(form, cost):
    groups, rng = [(0, 1, 2), (3, 4), (5, 6, 7, 8)], np.random.default_rng(1)
    one_hot = np.array([sum(1 << v for v in chosen) for chosen in itertools.product(*groups)])
    one_hot = one_hot ^ 511 if form.startswith("hot") else one_hot
    for _ in range(4):
        bqm = in_form(choices(rng, groups, 10**4, COSTS[cost]), form)
        tight, old, new = checked(bqm)
        assert (old[one_hot] == new[one_hot]).all()
        assert largest(tight) < largest(bqm) / 100
        assert tight.dtype == bqm.dtype


@pytest.mark.parametrize("cost", COSTS)
@pytest.mark.parametrize("form", FORMS)
def test_overlapping_groups_conflicts_and_weak_penalties(form, cost):
    rng, tightened = np.random.default_rng(2), 0
    for _ in range(25):
        groups = [rng.choice(7, rng.integers(2, 4), False).tolist() for _ in range(rng.integers(1, 4))]
        penalty = int(rng.choice([1, 2, 5, 12, 1000]))
        bqm = choices(rng, groups, penalty, COSTS[cost])
        for _ in range(rng.integers(3)):
            u, v = rng.choice(len(bqm), 2, replace=False).tolist()
            bqm.add_quadratic(u, v, penalty * int(rng.integers(1, 4)))
        bqm = in_form(bqm, form)
        bqm.offset += COSTS[cost](rng)
        tightened += checked(bqm)[0] != bqm
    assert tightened > 8


@pytest.mark.parametrize("form", FORMS)
def test_independent_sets_keep_their_energy(form):
    graph = nx.gnm_random_graph(9, 13, seed=3)
    bqm = dimod.BQM(dict.fromkeys(graph, -1), {}, 0, "BINARY")
    bqm.add_quadratic_from((u, v, 1000) for u, v in graph.edges)
    tight, old, new = checked(in_form(bqm, form))
    assert (old[old <= 0] == new[old <= 0]).all()
    assert 1 < max(map(abs, tight.binary.quadratic.values())) <= 1.25


def test_a_tied_pair_is_no_constraint():
    bqm = dimod.BQM(dict.fromkeys("abc", -100), dict.fromkeys(["ab", "bc", "ac"], 100), 0, "BINARY")
    bqm.update(dimod.BQM({"d": -1, "e": -2}, {"de": 1000}, 0, "BINARY"))
    tight, _, _ = checked(bqm)
    assert tight.quadratic["a", "b"] == 100 > tight.quadratic["d", "e"]


@pytest.mark.parametrize("penalty", [1e15, 1e30, 1e300, 0.7e-300])
def test_extreme_scales(penalty):
    bqm = dimod.BQM({"a": -penalty, "b": -penalty, "c": 0.1 * penalty**0.5}, {"ab": 4 * penalty}, 0, "BINARY")
    assert checked(bqm)[0].quadratic["a", "b"] < 4 * penalty or penalty < 1


def test_coefficient_that_no_float_holds_comes_back_as_a_fraction():
    bqm = choices(np.random.default_rng(0), [(0, 1, 2), (3, 4, 5)], 1000, COSTS["decimals"])
    bqm.offset = 0.1
    tight, _, _ = checked(bqm)
    assert isinstance(tight.offset, Fraction)
    assert all(isinstance(bias, float) for bias in tight.linear.values())
    assert largest(tight) < 50


@pytest.mark.parametrize(
    "bqm",
    [
        dimod.BQM("SPIN"),
        dimod.BQM({"a": -5, ("b", 1): 0.1}, {}, 2, "BINARY", dtype=np.float32),
        dimod.generators.ran_r(1, 12, seed=1),
        dimod.generators.ran_r(1, nx.gnm_random_graph(40, 60, seed=1), seed=1),
        dimod.BQM(dict.fromkeys(range(5), -1), dict.fromkeys(nx.path_graph(5).edges, 1), 0, "BINARY"),
        dimod.BQM({}, {"ab": 0}, 0, "BINARY"),
        dimod.BQM(dict.fromkeys(range(5), -1), dict.fromkeys(nx.cycle_graph(5).edges, 1), 0, "BINARY"),
    ],
)
def test_nothing_to_tighten_gives_an_equal_copy(bqm):
    tight = tighten_penalties(bqm)
    assert tight == bqm
    assert tight is not bqm


def test_views_labels_and_bad_input():
    bqm = choices(np.random.default_rng(0), [(0, 1, 2), (3, 4, 5)], 1000, COSTS["integers"])
    bqm.relabel_variables({0: "a", 1: (1, 2), 2: 5, 5: frozenset([1])})
    assert checked(bqm.spin)[0] == tighten_penalties(bqm.change_vartype("SPIN", inplace=False))
    with pytest.raises(TypeError, match="dict"):
        tighten_penalties({})
    bqm.set_linear("a", math.nan)
    with pytest.raises(ValueError, match="'a'"):
        tighten_penalties(bqm)
