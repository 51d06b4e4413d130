import itertools
import json
import pickle

import dimod
import numpy as np
import pytest
from dwave.cloud.exceptions import SolverFailureError
from dwave.embedding.chain_breaks import MinimizeEnergy
from dwave.preprocessing import FixVariablesComposite
from dwave.samplers import TabuSampler
from dwave.system import EmbeddingComposite, FixedEmbeddingComposite
from fake_qpu import FakeCliqueSampler, FakeQpu
from ocean_support import QUICK_EMBEDDING, Spy, assert_samples_of, clique_embedding, minimum

from dwave_persist import CliqueSplittingComposite, tighten_penalties
from dwave_persist import PenaltyTighteningComposite as Tightening
from dwave_persist import PersistencyReductionComposite as Reducing

GROUPS = [[(i, k) for k in range(3)] for i in range(4)][::-1]


def one_hot_model(vartype="BINARY"):
    rng, bqm = np.random.default_rng(0), dimod.BQM("BINARY")
    for group in GROUPS:
        bqm.add_linear_from((v, rng.integers(9)) for v in group)
        bqm.add_linear_equality_constraint([(v, 1) for v in group], 1000, -1)
    for first, second in itertools.combinations(GROUPS, 2):
        bqm.add_quadratic_from((u, v, rng.integers(-3, 6)) for u in first for v in second)
    return bqm.change_vartype(vartype)


def assert_one_hot(sampleset):
    for group in GROUPS:
        assert ((sampleset.samples(sorted_by=None)[:, group] > 0).sum(axis=1) == 1).all()


def embedded(qpu):
    return EmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_every_state_is_repaired_and_gets_the_inputs_energy(vartype):
    bqm, child = one_hot_model(vartype), Spy(dimod.ExactSolver())
    sampleset = Tightening(child).sample(bqm)
    assert child.models == [tighten_penalties(bqm)]
    assert len(sampleset) == 2**12
    assert_samples_of(sampleset, bqm)
    assert_one_hot(sampleset)
    assert sampleset.first.energy == minimum(bqm)
    assert (np.diff(sampleset.record.energy) >= 0).all()
    assert list(sampleset.variables) == sorted(bqm.variables)


def test_vectors_follow_their_rows_and_the_report_is_true():
    bqm = one_hot_model()
    tight, labels = tighten_penalties(bqm), list(bqm.variables)[::-1]
    best = dimod.ExactSolver().sample(bqm).first.sample
    rows = [[0] * 12, [1] * 12, [best[v] for v in labels]]

    class Child(dimod.NullSampler):
        def sample(self, model):
            vectors = {"num_occurrences": [5, 6, 7], "row": [0, 1, 2], "info": {"timing": 1}}
            return dimod.SampleSet.from_samples_bqm((rows, labels), model, sort_labels=False, **vectors)

    sampleset = Tightening(Child()).sample(bqm)
    assert (sampleset.record.num_occurrences == sampleset.record.row + 5).all()
    assert sampleset.record.energy[sampleset.record.row == 2] == minimum(bqm)
    assert json.loads(json.dumps(sampleset.info)) == {
        "timing": 1,
        "tightening": {
            "largest_linear_before": -bqm.linear.min(),
            "largest_linear_after": max(map(abs, tight.linear.values())),
            "largest_quadratic_before": 2000,
            "largest_quadratic_after": tight.quadratic.max(),
            "rows_repaired": 2,
        },
    }


def test_result_is_lazy_and_ignores_later_edits():
    qpu, bqm = FakeQpu(), one_hot_model()
    with Tightening(embedded(qpu)) as sampler, qpu.queued():
        sampleset = sampler.sample(bqm, num_reads=5, return_embedding=True)
        assert not sampleset.done()
        bqm.scale(-1)
    assert_samples_of(sampleset, one_hot_model())
    assert sampleset.wait_id() == sampleset.info["problem_id"]
    assert sampleset.info["embedding_context"]["chain_strength"] < 50
    assert qpu.closed


def test_errors_keep_their_type_and_get_a_note():
    qpu = FakeQpu()
    with pytest.raises(dimod.exceptions.BinaryQuadraticModelStructureError, match="in place of 2000"):
        Tightening(qpu).sample(one_hot_model())
    with pytest.raises(SolverFailureError, match="in place of 2000"):
        Tightening(embedded(qpu)).sample(one_hot_model(), num_reads=10**6).resolve()


STACKS = {
    "clique sampler": lambda qpu: Tightening(FakeCliqueSampler(qpu)),
    "above reduction": lambda qpu: Tightening(Reducing(embedded(qpu), rules=["dominance"])),
    "below reduction": lambda qpu: Reducing(Tightening(embedded(qpu)), rules=["dominance"]),
    "above splitting": lambda qpu: Tightening(CliqueSplittingComposite(qpu, max_size=9, pruning="none")),
    "below splitting": lambda qpu: CliqueSplittingComposite(
        Tightening(embedded(qpu)), max_size=9, pruning="none"
    ),
}


@pytest.mark.parametrize("stack", STACKS)
def test_stacks(stack):
    qpu, bqm = FakeQpu(), one_hot_model()
    sampleset = STACKS[stack](qpu).sample(bqm, num_reads=5)
    assert qpu.models
    assert_samples_of(sampleset, bqm)
    assert_one_hot(sampleset)


@pytest.mark.parametrize(
    "wrap", [lambda child: child, FixVariablesComposite, lambda child: Reducing(child, rules=[])]
)
def test_fixed_variables_are_applied_before_tightening(wrap):
    bqm, child = one_hot_model(), Spy(dimod.ExactSolver())
    best = dimod.ExactSolver().sample(bqm).first.sample
    fixed = {v: 0 for v in bqm.variables if best[v]} | {GROUPS[0][0]: 1, GROUPS[0][1]: 1}
    sampleset = Tightening(wrap(child)).sample(bqm, fixed_variables=fixed)
    assert_samples_of(sampleset, bqm)
    assert (sampleset.samples()[:, list(fixed)] == list(fixed.values())).all()
    assert child.models
    bqm.fix_variables(fixed)
    assert sampleset.first.energy == minimum(bqm)


def test_energy_threshold_stops_tabu_at_the_same_states():
    bqm, options = one_hot_model(), {"num_restarts": 5, "timeout": None, "seed": 1}
    best = minimum(bqm) - bqm.offset

    def restarts(threshold):
        return (
            Tightening(TabuSampler())
            .sample(bqm, energy_threshold=threshold, **options)
            .record.num_restarts[0]
        )

    assert restarts(best + 0.01) < restarts(best - 0.01) == 5


def test_chains_are_mended_by_the_tightened_model_and_their_strength_is_forwarded():
    qpu, bqm = FakeQpu(), one_hot_model()
    chains = clique_embedding(bqm.variables, qpu)
    child = Spy(FixedEmbeddingComposite(qpu, chains))
    method = MinimizeEnergy(bqm, chains)
    assert_one_hot(Tightening(child).sample(bqm, chain_strength=0.5, chain_break_method=method))
    assert child.keywords[0]["chain_break_method"].bqm == tighten_penalties(bqm)
    assert child.keywords[0]["chain_strength"] == 0.5


def test_model_is_left_as_it_is_if_tightening_would_break_a_condition():
    qpu = FakeQpu()
    bqm = dimod.generators.ran_r(1, 6, seed=1)
    bqm.add_quadratic_from([(0, 6, 500), (1, 6, 1), (0, 7, 100)])
    assert any(tighten_penalties(bqm).linear.values())
    sampleset = Tightening(embedded(qpu)).sample(bqm, fast_anneal=True)
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["tightening"]["limited_by"] == "fast_anneal"


def test_no_rows_and_no_variables():
    assert len(Tightening(dimod.NullSampler()).sample(one_hot_model())) == 0
    sampleset = Tightening(dimod.RandomSampler()).sample(dimod.BQM({}, {}, 1.5, "SPIN"), num_reads=2)
    assert sampleset.record.energy.tolist() == [1.5, 1.5]


def test_it_pickles_and_refuses_a_child_that_is_no_sampler():
    dimod.testing.assert_composite_api(pickle.loads(pickle.dumps(Tightening(dimod.ExactSolver()))))
    with pytest.raises(TypeError, match="sampler instance"):
        Tightening(dimod.ExactSolver)
