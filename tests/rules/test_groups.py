import itertools
import math
import random

import dimod
import networkx as nx
import pytest
from engine_solvers import count_ground_states, ground_state
from engine_support import Landscape, check_promises, check_rule_alone, removed_by
from one_hot_models import disguised, one_hot, small_one_hot_models

from benchmarks.applications import application
from dwave_persist import Reduction, reduce_bqm
from dwave_persist._model import export_model
from dwave_persist._native import engine
from dwave_persist._native.host import lib
from dwave_persist._reduction import recognise_groups

STEPS = {
    "search": lib.DP_LABEL_SEARCH,
    "dead ends": lib.DP_DEAD_ENDS,
    "peeling": lib.DP_PEELING,
    "elimination": lib.DP_GROUP_ELIMINATION,
    "ascent": lib.DP_DUAL_ASCENT,
    "probing": lib.DP_LABEL_PROBING,
    "cliques": lib.DP_CLIQUE_BOUND,
}


@pytest.fixture
def only_steps(monkeypatch):
    """Lets the rule take only the named steps. Returns a list that gets each run's successes."""

    def restrict(*names):
        skipped = sum(1 << step for name, step in STEPS.items() if name not in names)
        runs, reduce = [], engine.reduce

        def restricted(*arguments, **options):
            found = reduce(*arguments, **options, skipped_group_steps=skipped)
            runs.append({name: found.group_successes[step] for name, step in STEPS.items()})
            return found

        monkeypatch.setattr(engine, "reduce", restricted)
        return runs

    return restrict


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("step", STEPS)
def test_each_step_fires_and_keeps_the_promises(only_steps, step, strict):
    runs = only_steps(step, *["search"] * (step in ("ascent", "cliques")))
    for bqm in small_one_hot_models(40, STEPS[step], overlapping=step == "cliques" or None):
        check_promises(bqm, rules="groups", strict=strict, effort=2)
    assert sum(run[step] > 0 for run in runs) >= 8


@pytest.mark.parametrize("rules", ["groups", ["groups", "dominance", "pairs", "roof_duality"], None])
@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises_on_penalty_models(strict, keep_structure, rules):
    options = {"rules": rules, "strict": strict, "keep_structure": keep_structure}
    models = small_one_hot_models(30, 10 + 2 * strict + keep_structure)
    assert sum(removed_by(check_promises(bqm, **options))["groups"] > 0 for bqm in models) >= 5


@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises_on_any_model(strict):
    check_rule_alone("groups", strict=strict, keep_structure=False)


@pytest.mark.parametrize("strict", [False, True])
def test_recognised_groups_hold_in_an_optimum_and_if_strict_in_all(strict):
    for bqm in small_one_hot_models(60, 20):
        hot, groups = recognise_groups(export_model(bqm), strict=strict)
        landscape = Landscape(bqm)
        optima = landscape.states()[sorted(landscape.ground_states)]
        obeys = [len(set(groups[state == hot])) == (state == hot).sum() for state in optima]
        assert all(obeys) if strict else any(obeys)


def test_finds_the_groups_in_any_disguise():
    rng = random.Random(0)
    for _ in range(30):
        bqm = disguised(rng, one_hot(rng, rng.choices((3, 4, 7), k=8), reach=1))
        _, groups = recognise_groups(export_model(bqm))
        assert (
            len({(v[0], group) for v, group in zip(bqm.variables, groups, strict=True)})
            == 8
            == max(groups) + 1
        )


def test_a_penalty_too_weak_to_hold_is_not_trusted():
    bqm = dimod.BQM(dict.fromkeys("abc", -10), {}, 0, "BINARY")
    bqm.add_linear_equality_constraint([(v, 1) for v in "abc"], 2, -1)
    assert reduce_bqm(bqm, rules="groups", effort=2).fixed == dict.fromkeys("abc", 1)


@pytest.mark.parametrize("seed", range(6))
def test_medium_models_agree_with_tree_decomposition(seed):
    rng = random.Random(seed)
    bqm = disguised(rng, one_hot(rng, rng.choices((3, 4), k=30), reach=2, weak=seed % 2))
    minimum = bqm.energy(ground_state(bqm))
    for strict in (False, True):
        reduction = reduce_bqm(bqm, rules=["groups", "dominance"], strict=strict)
        assert reduction.lower_bound <= minimum == reduction.expand(ground_state(reduction.bqm)).first.energy
        assert seed % 2 or removed_by(reduction)["groups"] > 20
    assert count_ground_states(reduction.bqm, minimum) == count_ground_states(bqm, minimum)


def test_probing_solves_dense_models_at_the_minimum_of_tree_decomposition(only_steps):
    runs = only_steps("ascent", "probing", "dead ends")
    rng = random.Random(0)
    for _ in range(12):
        bqm = one_hot(rng, [3] * 6)
        pairs = [(u, v) for u, v in itertools.combinations(bqm.variables, 2) if u[0] != v[0]]
        bqm.add_quadratic_from((u, v, rng.randrange(4)) for u, v in pairs)
        reduction = reduce_bqm(bqm, rules="groups", effort=math.inf)
        assert reduction.expand({}).first.energy == reduction.lower_bound == bqm.energy(ground_state(bqm))
    assert sum(run["probing"] > 0 for run in runs) >= 4


@pytest.mark.parametrize(
    ("name", "minimum"), [("queens", 0), ("colouring", 0), ("job_shop", 16), ("rna_folding", -161)]
)
def test_solves_applications(name, minimum):
    reduction = reduce_bqm(application(name))
    assert reduction.expand({}).first.energy == reduction.lower_bound == minimum


@pytest.mark.parametrize("strict", [False, True])
def test_a_latin_square_with_one_completion_is_solved(strict):
    size, bqm = 7, dimod.BQM("BINARY")
    for a, b in itertools.product(range(size), repeat=2):
        for line in zip(*[((a, b, k), (a, k, b), (k, a, b)) for k in range(size)], strict=True):
            bqm.add_linear_equality_constraint([(cell, 1) for cell in line], 1, -1)
    bqm.fix_variables({(r, c, (r + c) % size): 1 for r in range(size) for c in range(size - 1 - r)})
    reduction = reduce_bqm(bqm, strict=strict)
    assert removed_by(reduction)["groups"]
    assert reduction.lower_bound == reduction.expand({}).first.energy == 0


def test_the_bound_is_free_of_the_penalty():
    bqm = application("queries")
    assert reduce_bqm(bqm, effort=0.01, rules="roof_duality").lower_bound < 0 < reduce_bqm(bqm).lower_bound


def test_printing_counts_the_groups_also_after_storing(tmp_path):
    bqm = dimod.BQM("BINARY")
    graph = nx.mycielski_graph(6)  # needs six colours, and no bound shows it
    for v in graph:
        bqm.add_linear_equality_constraint([((v, k), 1) for k in range(5)], 1, -1)
    bqm.add_quadratic_from(((u, k), (v, k), 1) for u, v in graph.edges for k in range(5))
    reduce_bqm(bqm).to_file(tmp_path / "stored")
    lines = str(Reduction.from_file(tmp_path / "stored")).splitlines()
    assert ["groups", "found", "47"] in map(str.split, lines)
    assert "groups" in lines[-1] and "effort" in lines[-1]


def test_a_bucket_with_thousands_of_factors_is_priced_by_them():
    rng, hubs = random.Random(0), 12
    bqm = dimod.BQM("BINARY")
    for group in range(hubs + 1000):
        size, penalty = (4, 10**5) if group < hubs else (3, 100)
        bqm.add_linear_equality_constraint([((group, k), 1) for k in range(size)], penalty, -1)
        for hub in rng.sample(range(hubs), 3) if group >= hubs else ():
            bqm.add_quadratic_from(
                ((group, k), (hub, m), rng.randrange(9)) for k in range(3) for m in range(4)
            )
    budget = 0.1 * (600e6 + 1000 * (len(bqm) + bqm.num_interactions))
    assert reduce_bqm(bqm, rules="groups", effort=0.1)._reduced.ticks < 1.5 * budget
