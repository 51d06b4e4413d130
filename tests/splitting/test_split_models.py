import itertools
import random
from fractions import Fraction

import dimod
import dwave.graphs
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import TreeDecompositionSolver
from splitting_support import (
    LEVELS,
    Child,
    chosen,
    disjoint,
    glass,
    heaviest,
    info,
    minimum,
    random_graph,
    random_model,
)

from dwave_persist import CliqueSplittingComposite
from dwave_persist.formulations import clique_qubo, independent_set_qubo


def solve(bqm, child=None, **options):
    result = CliqueSplittingComposite(child or Child(), **options).sample(bqm)
    assert result.vartype is bqm.vartype and set(result.variables) == set(bqm.variables)
    assert result.first.energy == pytest.approx(float(bqm.energy(result.first.sample)), rel=1e-6)
    return result


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("pruning", LEVELS)
def test_an_exact_child_gives_the_minimum_of_any_model(pruning, vartype):
    for seed in range(16):
        draw = (lambda rng: rng.gauss(0, 1)) if seed % 2 else (lambda rng: rng.randint(-4, 4))
        bqm = random_model(seed, seed % 11, vartype, random.Random(seed).uniform(0.2, 1), draw)
        before, child, max_size = bqm.copy(), Child(), 3 + seed % 4
        result = solve(bqm, child, max_size=max_size, pruning=pruning)
        assert result.first.energy == pytest.approx(minimum(bqm), abs=1e-12)
        assert info(result)["complete"] and info(result)["lower_bound"] <= minimum(bqm)
        assert all(len(piece.variables) <= max_size for piece in child.pieces)
        assert bqm == before


@pytest.mark.parametrize("pruning", LEVELS[1:])
def test_models_that_do_not_reduce_are_branched_and_pruned(pruning):
    bqm, child = glass(1, 17), Child()
    result = solve(bqm, child, max_size=14, pruning=pruning)
    assert result.first.energy == minimum(bqm) >= info(result)["lower_bound"]
    assert 0 < len(child.pieces) <= 8 and info(result)["method"] == "branch_and_reduce"


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_bounds_keep_the_optimum_when_local_search_finds_nothing(vartype):
    for seed in range(25):
        models = [random_model(3 * seed + i, 6, "SPIN", 1, lambda rng: rng.randint(-2, 2)) for i in range(2)]
        bqm = disjoint(models)
        bqm.add_quadratic_from(("hub", v, (-1) ** i) for i, v in enumerate(list(bqm.variables)))
        result = solve(bqm.change_vartype(vartype), max_size=4, pruning="persistency", heuristics=False)
        assert result.first.energy == minimum(bqm) >= info(result)["lower_bound"]


def test_the_roof_dual_bound_prunes():
    bqm = glass(2, 12)
    result = solve(bqm, max_size=2, pruning="persistency")
    assert result.first.energy == minimum(bqm)
    assert info(result)["pruned"]["roof_duality"] > 0 and info(result)["nodes"] < 2**10


@pytest.mark.parametrize("pruning", LEVELS)
def test_components_are_solved_apart(pruning):
    models = [glass(seed, 9) for seed in range(4)]
    result = solve(disjoint(models), max_size=7, pruning=pruning)
    assert result.first.energy == sum(map(minimum, models))
    assert info(result)["child_calls"] <= 4 * 4


def test_small_components_share_a_child_call():
    models = [glass(seed, 4) for seed in range(6)]
    result = solve(disjoint(models), max_size=12, pruning="none")
    assert result.first.energy == sum(map(minimum, models)) and info(result)["child_calls"] == 2


@pytest.mark.parametrize("pruning", LEVELS)
@pytest.mark.parametrize("child", [dimod.RandomSampler(), dimod.NullSampler()], ids=["random", "no rows"])
def test_a_bad_child_leaves_the_bound_valid(child, pruning):
    bqm = glass(3, 16)
    result = solve(bqm, child, max_size=14, pruning=pruning)
    assert info(result)["lower_bound"] <= minimum(bqm) and not info(result)["proven_optimal"]


def test_the_graph_helpers_of_ocean_work_unchanged():
    sampler = CliqueSplittingComposite(Child(), max_size=5)
    for seed in range(15):
        graph = random_graph(seed, (6, 20), lambda rng: rng.randint(1, 9))
        other = nx.complement(graph)
        other.add_nodes_from(graph.nodes(data=True))
        assert len(dwave.graphs.maximum_clique(graph, sampler)) == heaviest(graph)
        assert len(dwave.graphs.maximum_independent_set(graph, sampler, lagrange=1)) == heaviest(other)
        found = dwave.graphs.maximum_weighted_independent_set(graph, sampler, weight="w")
        assert not graph.subgraph(found).edges
        assert sum(graph.nodes[v]["w"] for v in found) == heaviest(other, "w")


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("pruning", LEVELS)
def test_weighted_clique_models_are_recognised(pruning, vartype):
    graph = nx.gnp_random_graph(14, 0.5, seed=2)
    rng = random.Random(2)
    nx.set_node_attributes(graph, {v: rng.uniform(-0.1, 1) for v in graph}, "w")
    bqm = clique_qubo(graph, weight="w").change_vartype(vartype, inplace=False)
    bqm.offset += 3
    result = solve(bqm, max_size=4, pruning=pruning)
    assert info(result)["method"] == "clique"
    assert result.first.energy == pytest.approx(3 - float(heaviest(graph, "w")))
    assert info(result)["lower_bound"] <= result.first.energy


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(("penalty", "method"), [(1.0, "clique"), (1 - 2.0**-40, "branch_and_reduce")])
def test_a_penalty_must_reach_the_lighter_weight(penalty, method, vartype):
    bqm = dimod.BinaryQuadraticModel({"a": -1, "b": -3}, {"ab": penalty}, 0, "BINARY")
    result = solve(bqm.change_vartype(vartype, inplace=False))
    assert info(result)["method"] == method
    assert chosen(result) == (["b"] if method == "clique" else ["a", "b"])


def test_models_near_the_independent_set_form_are_solved_either_way():
    methods = set()
    for seed in range(60):
        rng = random.Random(seed)
        bqm = dimod.BinaryQuadraticModel({v: rng.randint(-3, 1) for v in range(6)}, {}, 0, "BINARY")
        pairs = rng.sample(list(itertools.combinations(range(6), 2)), 6)
        bqm.add_quadratic_from((u, v, rng.choice([-1, 0, 1, 1, 2, 2, 3, 3, 3, 4, 4, 4])) for u, v in pairs)
        bqm.change_vartype(rng.choice(["SPIN", "BINARY"]))
        result = solve(bqm, max_size=3, pruning="none")
        methods.add(info(result)["method"])
        assert result.first.energy == minimum(bqm)
    assert methods == {"clique", "branch_and_reduce"}


def test_pieces_keep_the_penalty_of_the_model():
    child = Child()
    solve(clique_qubo(nx.cycle_graph(7), penalty=1.5).spin.copy(), child, max_size=5, pruning="none")
    assert {bias for piece in child.pieces for bias in piece.quadratic.values()} == {1.5}


def test_a_large_sparse_independent_set_model_is_reduced_not_complemented():
    graph = nx.disjoint_union(nx.cycle_graph(60_001), nx.petersen_graph())
    result = solve(independent_set_qubo(graph), max_size=8)
    assert result.first.energy == -30_004 and not graph.subgraph(chosen(result)).edges


@pytest.mark.parametrize("pruning", LEVELS)
def test_a_sparse_independent_set_is_valid_even_from_a_random_child(pruning):
    graph = nx.random_regular_graph(6, 600, seed=1)
    sampler = CliqueSplittingComposite(dimod.RandomSampler(), max_size=599, pruning=pruning)
    result = sampler.sample(independent_set_qubo(graph, penalty=1), max_child_calls=1)
    assert info(result)["method"] == "branch_and_reduce"
    assert chosen(result) and not graph.subgraph(chosen(result)).edges


def test_dense_components_of_an_independent_set_model_each_get_the_clique_search():
    parts = [nx.gnp_random_graph(50, 0.4, seed=seed) for seed in range(4)]
    result = solve(independent_set_qubo(nx.disjoint_union_all(parts)), max_size=10)
    assert result.first.energy == -sum(heaviest(nx.complement(part)) for part in parts)
    assert info(result)["proven_optimal"] and info(result)["pruned"]["degree"] > 0


def test_a_lattice_matches_tree_decomposition():
    bqm = dimod.generators.ran_r(1, dwave.graphs.chimera_graph(2, 3), seed=4)
    result = solve(bqm, TreeDecompositionSolver(), max_size=40, pruning="persistency")
    assert result.first.energy == TreeDecompositionSolver().sample(bqm).first.energy


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_fixed_variables_change_the_optimum(vartype):
    bqm = random_model(5, 10, vartype)
    fixed = {"v1": 1, "v4": min(bqm.vartype.value)}
    result = CliqueSplittingComposite(Child(), max_size=5, pruning="none").sample(bqm, fixed_variables=fixed)
    assert fixed.items() <= dict(result.first.sample).items()
    bqm.fix_variables(fixed)
    assert result.first.energy == minimum(bqm)


def test_coefficients_that_floats_cannot_hold_are_compared_exactly():
    bqm = dimod.BinaryQuadraticModel(
        {"a": -(2**60), "b": -(2**60) - 1}, {"ab": 2**62}, 0, "BINARY", dtype=object
    )
    result = solve(bqm)
    assert chosen(result) == ["b"] and info(result)["proven_optimal"]
    assert Fraction(info(result)["lower_bound"]) <= -(2**60) - 1


def test_dropped_bits_show_in_the_error_bound():
    bqm = glass(6, 8)
    bqm.add_linear_from({"tiny": 1e-200}.items())
    bqm.add_quadratic("tiny", "v0", -1e-190)
    result = solve(bqm, max_size=4)
    assert 0 < info(result)["error_bound"] < 1e-9 and not info(result)["proven_optimal"]
    assert info(result)["lower_bound"] <= minimum(bqm) == result.first.energy


def test_a_coefficient_that_is_not_finite_is_named():
    with pytest.raises(ValueError, match="'a'"):
        solve(dimod.BinaryQuadraticModel({"a": np.nan}, {}, 0, "SPIN"))
    with pytest.raises(OverflowError, match="scale it down"):
        solve(dimod.BinaryQuadraticModel({"a": 1e308, "b": 1e308}, {}, 0, "SPIN"))
    with pytest.raises(TypeError, match="BinaryQuadraticModel"):
        CliqueSplittingComposite(Child()).sample(nx.path_graph(3))


@pytest.mark.parametrize("pruning", LEVELS[:2])
@pytest.mark.parametrize("huge", ["penalty", "offset"])
def test_a_gap_that_a_huge_term_hides_is_not_called_closed(huge, pruning):
    bqm = random_model(25, 16, "SPIN", 1, lambda rng: rng.gauss(0, 1)).change_vartype("BINARY", False)
    if huge == "penalty":
        bqm.set_quadratic("v0", "v1", 1e15)
    else:
        bqm.offset = 1e15
    result = CliqueSplittingComposite(Child(), max_size=12, pruning=pruning).sample(bqm, max_child_calls=0)
    assert not info(result)["proven_optimal"] and info(result)["lower_bound"] <= minimum(bqm)


def test_fixed_variables_round_nothing():
    # Fixing "c" in floats would round both weights to 2**60, although "b" is heavier.
    linear, couplings = {"b": -2, "a": -1}, {"ab": 2.0**62, "ac": -(2.0**60), "bc": -(2.0**60)}
    bqm = dimod.BinaryQuadraticModel(linear, couplings, 2.0**60, "BINARY")
    result = CliqueSplittingComposite(Child()).sample(bqm, fixed_variables={"c": 1})
    assert info(result)["method"] == "clique" and info(result)["lower_bound"] <= -2
    assert chosen(result) == ["b", "c"] and result.first.energy == -2 and info(result)["proven_optimal"]


def test_ordinary_rounding_leaves_the_proof():
    bqm = random_model(1, 10, draw=lambda rng: rng.gauss(0, 1))
    result = solve(bqm, max_size=1)
    assert result.first.energy == pytest.approx(minimum(bqm), abs=1e-12)
    assert info(result)["proven_optimal"] and info(result)["error_bound"] == 0
