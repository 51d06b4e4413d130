import concurrent.futures
import json
import math
import pickle
from fractions import Fraction

import dimod
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver, TabuSampler
from dwave.system import EmbeddingComposite
from ocean_support import CORE, Qpu, Spy, assert_samples_of, chain, fringed_core, minimum

from dwave_persist import RULES
from dwave_persist import PersistencyReductionComposite as Reducing


class Pending(concurrent.futures.Future):
    def wait_id(self, timeout=None):
        return "problem-17"


class LateSampler(dimod.Sampler):
    """Answers only when the test sets the result of ``future``."""

    parameters = properties = property(lambda self: {})

    def sample(self, bqm):
        self.bqm, self.future = bqm, Pending()
        return dimod.SampleSet.from_future(self.future)


@pytest.mark.parametrize("dtype", [np.float32, np.float64, object])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("view", [False, True])
def test_child_gets_the_core_and_the_optimum_comes_back(vartype, dtype, view):
    bqm = dimod.BQM(fringed_core(vartype), dtype=dtype)
    if view:
        bqm = bqm.binary if vartype == "SPIN" else bqm.spin
    before, child = bqm.copy(), Spy()
    sampleset = Reducing(child).sample(bqm, num_reads=3)
    assert [model.num_variables for model in child.models] == [CORE]
    assert_samples_of(sampleset, bqm)
    assert sampleset.first.energy == minimum(fringed_core())
    assert bqm == before


@pytest.mark.parametrize(
    "label", [str, lambda v: (v % 3, (v,)), lambda v: [v, str(v), frozenset([v]), (v, None)][v % 4]]
)
def test_any_labels(label):
    bqm = fringed_core()
    bqm.relabel_variables({v: label(v) for v in bqm.variables})
    child = Spy()
    sampleset = Reducing(child).sample(bqm)
    assert set(child.models[0].variables) < set(bqm.variables)
    assert_samples_of(sampleset, bqm)
    assert sampleset.first.energy == minimum(bqm)


def test_sample_ising_and_sample_qubo():
    sampler, best = Reducing(Spy()), minimum(fringed_core())
    h, couplings, offset = fringed_core().to_ising()
    assert sampler.sample_ising(h, couplings).first.energy + offset == best
    qubo, offset = fringed_core().to_qubo()
    assert sampler.sample_qubo(qubo).first.energy + offset == best
    assert len(sampler.child.models) == 2


def test_fraction_biases():
    bqm = dimod.BQM({"a": Fraction(1, 4)}, {"ab": Fraction(-1, 2)}, 0, "SPIN", dtype=object)
    assert Reducing(Spy()).sample(bqm).first.energy == -0.75


def test_rows_are_sorted_with_their_vectors_and_info_is_kept():
    child, bqm = LateSampler(), fringed_core()
    sampleset = Reducing(child).sample(bqm)
    labels = list(child.bqm.variables)[::-1]
    rows = np.random.default_rng(0).choice([-1.0, 1.0], (20, len(labels)))
    answer = dimod.SampleSet.from_samples_bqm(
        (rows, labels), child.bqm, sort_labels=False, info={"timing": 5}, num_occurrences=range(1, 21)
    )
    child.future.set_result(dimod.append_data_vectors(answer, row=np.arange(20), pair=rows[:, :2]))

    assert_samples_of(sampleset, bqm)
    record = sampleset.record
    assert (np.diff(record.energy) >= 0).all()
    assert sorted(record.row) == list(range(20)) != list(record.row)
    np.testing.assert_array_equal(record.energy, answer.record.energy[record.row])
    np.testing.assert_array_equal(record.num_occurrences, record.row + 1)
    np.testing.assert_array_equal(record.pair, rows[record.row, :2])
    assert sampleset.info["timing"] == 5
    assert "persistency" not in child.future.result().info


def test_result_waits_for_the_child_and_ignores_later_edits():
    child, bqm, fixed = LateSampler(), fringed_core(), {19: 1}
    sampleset = Reducing(child).sample(bqm, fixed_variables=fixed)
    assert not sampleset.done()
    assert sampleset.wait_id() == "problem-17"
    bqm.scale(3)
    bqm.remove_variable(20)
    fixed[19] = -1
    child.future.set_result(SteepestDescentSolver().sample(child.bqm, seed=1))
    assert sampleset.done()
    assert_samples_of(sampleset, fringed_core())
    assert sampleset.first.sample[19] == 1
    assert sampleset.wait_id() == "problem-17"


def test_child_may_edit_the_model_it_is_given():
    child, bqm = LateSampler(), fringed_core()
    sampleset = Reducing(child).sample(bqm)
    child.bqm.scale(0.1)
    child.bqm.add_linear("ancilla", 1)
    child.future.set_result(SteepestDescentSolver().sample(child.bqm, seed=1))
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["persistency"]["num_variables_after"] == CORE


def test_late_error_is_raised_on_every_access():
    child = LateSampler()
    sampleset = Reducing(child).sample(fringed_core())
    child.future.set_exception(OSError("solver offline"))
    for _ in range(2):
        with pytest.raises(OSError, match="solver offline"):
            sampleset.resolve()


def test_report_is_true_and_survives_json():
    bqm, child = fringed_core(), Spy()
    bqm.relabel_variables({v: (v, "x") for v in bqm.variables})
    sampleset = Reducing(child).sample(bqm)
    report = sampleset.info["persistency"]
    assert json.loads(json.dumps(report, allow_nan=False)) == report
    restored = dimod.SampleSet.from_serializable(json.loads(json.dumps(sampleset.to_serializable())))
    assert restored.info["persistency"] == report
    assert report.pop("lower_bound") <= minimum(bqm)
    assert report.pop("reduction_time") > 0
    assert report == {
        "num_variables_before": CORE + 6,
        "num_variables_after": CORE,
        "num_interactions_before": bqm.num_interactions,
        "num_interactions_after": child.models[0].num_interactions,
        "error_bound": 0,
        "keep_structure": False,
        "solved": False,
    }


@pytest.mark.parametrize(
    ("keywords", "occurrences"),
    [
        ({}, [1]),
        ({"num_reads": np.int64(3)}, [1, 1, 1]),
        ({"num_reads": 5, "answer_mode": "histogram"}, [5]),
        ({"initial_states": (np.ones((2, 4)), "abcd")}, [1, 1]),
    ],
)
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_solved_model_skips_the_child_and_honours_num_reads(vartype, keywords, occurrences):
    child, bqm = Spy(dimod.NullSampler()), chain(vartype)
    sampleset = Reducing(child).sample(bqm, **keywords)
    assert not child.models
    assert_samples_of(sampleset, bqm)
    assert sampleset.record.num_occurrences.tolist() == occurrences
    assert set(sampleset.record.energy) == {-7}
    assert sampleset.info["persistency"]["solved"]
    assert sampleset.info["persistency"]["lower_bound"] == -7


def test_empty_model_gives_rows_at_its_offset():
    sampleset = Reducing(TabuSampler()).sample(dimod.BQM({}, {}, 1.5, "BINARY"), num_reads=2)
    assert sampleset.record.energy.tolist() == [1.5, 1.5]


def test_solved_model_has_no_broken_chain():
    sampler = Reducing(EmbeddingComposite(Qpu()))
    assert sampler.sample(chain()).record.chain_break_fraction.tolist() == [0]
    assert "chain_break_fraction" not in sampler.sample(chain(), chain_break_fraction=False).data_vectors


@pytest.mark.parametrize(("num_reads", "error"), [(0, ValueError), (-1, ValueError), (1.5, TypeError)])
def test_bad_num_reads_is_refused_without_the_child(num_reads, error):
    with pytest.raises(error, match="num_reads"):
        Reducing(Spy()).sample(chain(), num_reads=num_reads)


@pytest.mark.parametrize("keywords", [{}, {"fixed_variables": {19: 1}}])
def test_no_rows_from_the_child_gives_no_rows(keywords):
    child, bqm = Spy(dimod.NullSampler()), fringed_core()
    sampleset = Reducing(child).sample(bqm, **keywords)
    assert child.models
    assert len(sampleset) == 0
    assert set(sampleset.variables) == set(bqm.variables)


def test_strict_returns_every_optimum():
    bqm = dimod.BQM({}, {"ab": 1, "bc": 1, "ac": 1, "cd": -2}, 0, "SPIN")

    def optima(sampleset):
        return {frozenset(sample.items()) for sample in sampleset.lowest()}

    expected = optima(dimod.ExactSolver().sample(bqm))
    assert len(expected) == 6
    assert optima(Reducing(dimod.ExactSolver(), strict=True).sample(bqm)) == expected
    assert optima(Reducing(dimod.ExactSolver()).sample(bqm, strict=True)) == expected
    assert len(optima(Reducing(dimod.ExactSolver(), strict=True).sample(bqm, strict=False))) == 1


def test_random_models_rules_and_fixed_variables_against_brute_force():
    rng, child = np.random.default_rng(1), Spy(dimod.ExactSolver())
    for seed in range(150):
        bqm = dimod.generators.randint(7, ["SPIN", "BINARY"][seed % 2], low=-1, high=1, seed=seed)
        low = min(bqm.vartype.value)
        fixed = {int(v): int(rng.choice([low, 1])) for v in rng.permutation(7)[: seed % 3]}
        rules, strict = [rule for rule in RULES if rng.random() < 0.3], seed % 5 < 2
        sampleset = Reducing(child, rules=rules, strict=strict).sample(bqm, fixed_variables=fixed)
        assert_samples_of(sampleset, bqm)

        every = dimod.ExactSolver().sample(bqm)
        allowed = (every.record.sample[:, list(fixed)] == list(fixed.values())).all(axis=1)
        best = every.record.energy[allowed].min()
        optima = {tuple(row) for row in every.record.sample[allowed & (every.record.energy == best)]}
        found = {tuple(row) for row in sampleset.lowest().record.sample}
        assert found == optima if strict else found <= optima
        assert sampleset.info["persistency"]["lower_bound"] <= best
    assert 50 < len(child.models) < 150


def test_options_of_one_call_neither_stay_nor_reach_the_child():
    child = Spy()
    sampler = Reducing(child, rules=iter(["dominance", "elimination"]))
    sampler.sample(fringed_core(), rules=[], effort=math.inf, keep_structure=True, strict=True)
    sampler.sample(fringed_core())
    sampler.sample(fringed_core())
    assert [model.num_variables for model in child.models] == [CORE + 6, CORE, CORE]
    assert child.keywords == [{}, {}, {}]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"rules": ["magic"]}, "magic"), ({"effort": -1}, "effort"), ({"keep_structure": "yes"}, "keep_struct")],
)
def test_bad_option_is_named_at_once(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        Reducing(Spy(), **options)
    with pytest.raises((TypeError, ValueError), match=cause):
        Reducing(Spy()).sample(chain(), **options)


@pytest.mark.parametrize("bias", [math.nan, math.inf])
@pytest.mark.parametrize("keywords", [{}, {"fixed_variables": {"b": 1}}])
def test_bias_that_is_not_finite_is_named(bias, keywords):
    bqm = chain()
    bqm.set_quadratic("b", "c", bias)
    with pytest.raises(ValueError, match=r"'b'.*'c'|'c'.*'b'"):
        Reducing(Spy()).sample(bqm, **keywords)


def test_wrong_types_are_named():
    with pytest.raises(TypeError, match="dict"):
        Reducing(Spy()).sample({("a", "b"): 1})
    for child in (None, dimod.ExactSolver):
        with pytest.raises(TypeError, match="sampler instance"):
            Reducing(child)


def test_eight_threads_share_one_composite_and_it_pickles():
    sampler = pickle.loads(pickle.dumps(Reducing(SimulatedAnnealingSampler())))

    def solve(seed):
        return sampler.sample(fringed_core(seed=seed), seed=seed, num_sweeps=10).record.sample.tolist()

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(solve, range(24))) == list(map(solve, range(24)))
