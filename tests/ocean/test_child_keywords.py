"""Each keyword of the table, through both composites, into the real sampler that takes it."""

import copy

import dimod
import hybrid
import numpy as np
import pytest
from dwave.embedding.chain_breaks import MinimizeEnergy
from dwave.preprocessing import (
    ConnectedComponentsComposite,
    FixVariablesComposite,
    ScaleComposite,
    SpinReversalTransformComposite,
)
from dwave.samplers import (
    PathIntegralAnnealingSampler,
    RotorModelAnnealingSampler,
    SimulatedAnnealingSampler,
    SteepestDescentSolver,
    TabuSampler,
    TreeDecompositionSolver,
)
from dwave.system import (
    EmbeddingComposite,
    FixedEmbeddingComposite,
    ReverseAdvanceComposite,
    ReverseBatchStatesComposite,
)
from ocean_support import (
    CORE,
    QUICK_EMBEDDING,
    Qpu,
    Spy,
    assert_samples_of,
    clique_embedding,
    fringed_core,
    minimum,
    sparse_embedding,
)

from dwave_persist import CliqueSplittingComposite, PersistencyReductionComposite

LABELS = list(range(CORE + 6))
STATE = {v: 1 if v % 3 else -1 for v in LABELS}
COMPOSITES = {
    "reducing": PersistencyReductionComposite,
    "splitting": lambda child: CliqueSplittingComposite(child, max_size=CORE - 1),
    "both": lambda child: PersistencyReductionComposite(CliqueSplittingComposite(child, max_size=CORE - 1)),
}


@pytest.fixture(params=COMPOSITES)
def calls(request):
    """Sample through a composite, and return the model and the keywords of each call of the child."""

    def run(child, bqm=None, **keywords):
        bqm, spy = bqm or fringed_core(), Spy(child)
        run.result = COMPOSITES[request.param](spy).sample(bqm, **keywords)
        assert_samples_of(run.result, bqm)
        assert spy.models
        assert all(model.num_variables <= CORE for model in spy.models)
        return list(zip(spy.models, spy.keywords, strict=True))

    return run


def state_of(model, variables=None):
    low = min(model.vartype.value)
    return {v: 1 if STATE[v] > 0 else low for v in variables or model.variables}


def embedded(qpu=None):
    chains = sparse_embedding()[0]
    return EmbeddingComposite(
        qpu or Qpu(), find_embedding=lambda edges, target: {u: chains[u] for u, v in edges if u == v}
    )


@pytest.mark.parametrize(
    ("child", "keywords"),
    [
        (SimulatedAnnealingSampler, {"num_sweeps": 5}),
        (TabuSampler, {"timeout": 1}),
        (SteepestDescentSolver, {}),
        (dimod.IdentitySampler, {}),
        (PathIntegralAnnealingSampler, {"num_sweeps": 5}),
        (RotorModelAnnealingSampler, {"num_sweeps": 5}),
        (lambda: ReverseBatchStatesComposite(embedded()), {}),
    ],
)
def test_initial_states_reach_every_sampler_that_takes_them(calls, child, keywords):
    for model, sent in calls(
        child(), initial_states=[STATE, STATE], initial_states_generator="none", **keywords
    ):
        rows, labels = sent["initial_states"]
        assert [dict(zip(labels, row, strict=True)) for row in rows] == [state_of(model)] * 2
        assert sent["initial_states_generator"] == "none"


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "states",
    [
        np.array([list(STATE.values())]),
        [int(value > 0) for value in STATE.values()],
        ([list(STATE.values())[::-1]], LABELS[::-1]),
        dimod.SampleSet.from_samples(STATE, "SPIN", 0).change_vartype("BINARY"),
    ],
)
def test_initial_states_in_any_form_and_vartype(calls, states, vartype):
    for model, sent in calls(dimod.IdentitySampler(), fringed_core(vartype), initial_states=states):
        rows, labels = sent["initial_states"]
        assert dict(zip(labels, rows[0], strict=True)) == state_of(model)


@pytest.mark.parametrize("container", [list, tuple, iter])
def test_initial_states_whose_keys_come_in_different_orders(calls, container):
    rotated = {v: STATE[v] for v in LABELS[1:] + LABELS[:1]}
    for model, sent in calls(dimod.IdentitySampler(), initial_states=container([STATE, rotated])):
        assert sent["initial_states"][0].tolist() == [list(state_of(model).values())] * 2


@pytest.mark.parametrize("reverse", [lambda child: child, ReverseAdvanceComposite])
def test_initial_state_under_a_fresh_embedding(calls, reverse):
    for model, sent in calls(reverse(embedded()), initial_state=STATE):
        assert sent["initial_state"] == state_of(model)


def test_initial_state_keeps_every_variable_of_a_fixed_embedding(calls):
    qpu = Qpu()
    chains = clique_embedding([*LABELS, "spare"], qpu)
    calls(FixedEmbeddingComposite(qpu, chains), initial_state=STATE | {"spare": 1})
    for sent in qpu.keywords:
        assert len(sent["initial_state"]) == sum(map(len, chains.values()))


def test_initial_sample_of_a_hybrid_sampler(calls):
    for model, sent in calls(hybrid.HybridSampler(hybrid.Identity()), initial_sample=STATE):
        assert sent["initial_sample"] == state_of(model)


@pytest.mark.parametrize("strengths", [{v: 50 + v for v in LABELS}, 50 + np.array(LABELS)])
def test_chain_strength_by_variable(calls, strengths):
    for model, sent in calls(embedded(), chain_strength=strengths):
        assert sent["chain_strength"] == {v: 50 + v for v in model.variables}


def test_chain_strength_as_function_and_numpy_scalar(calls):
    seen = []
    sent = calls(embedded(), chain_strength=lambda bqm, embedding: seen.append(len(bqm)) or 9)
    assert seen == [len(model) for model, _ in sent]
    assert calls(embedded(), chain_strength=np.float32(2.5))[0][1] == {"chain_strength": 2.5}


def test_minimize_energy_mends_chains_by_the_embedded_model(calls):
    qpu, bqm = Qpu(), fringed_core()
    chains = clique_embedding(LABELS, qpu)
    method = MinimizeEnergy(bqm, chains)
    child = FixedEmbeddingComposite(qpu, chains)
    for model, sent in calls(child, chain_break_method=method, chain_strength=0.01):
        mended = sent["chain_break_method"].bqm
        assert mended.relabel_variables_as_integers(False)[0] == model.relabel_variables_as_integers(False)[0]
    assert method.bqm is bqm


@pytest.mark.parametrize("option", ["fixed_chains", "initial_chains", "restrict_chains", "suspend_chains"])
def test_embedding_parameters_lose_removed_variables_in_a_copy(calls, option):
    qpu = Qpu()
    chains = {v: list(qubits) for v, qubits in clique_embedding(LABELS, qpu).items()}
    chains = {v: [chains[v]] if option == "suspend_chains" else chains[v] for v in (11, 19, 20)}
    given = {option: chains, **QUICK_EMBEDDING}
    before = copy.deepcopy(given)
    for model, sent in calls(EmbeddingComposite(qpu), embedding_parameters=given):
        kept = {v: chains[v] for v in chains if v in model.variables}
        assert sent["embedding_parameters"] == {option: kept, **QUICK_EMBEDDING}
    assert given == before


def test_keywords_over_qubits_arrive_untouched(calls):
    qpu = Qpu()
    keywords = {
        "anneal_offsets": [0.1] * qpu.properties["num_qubits"],
        "flux_biases": [1e-5] * qpu.properties["num_qubits"],
        "h_gain_schedule": [[0, 0], [20, 1]],
        "ignored_variables": qpu.nodelist[:40],
        "ignored_interactions": qpu.edgelist[:40],
    }
    for _, sent in calls(embedded(ScaleComposite(qpu)), **keywords):
        assert sent == keywords


def test_keywords_that_the_child_does_not_list_are_forwarded(calls):
    keywords = {"time_limit": 3, "seed": 1, "unlisted": "x", "initial_states": None}
    for _, sent in calls(SteepestDescentSolver(), **keywords):
        assert sent == keywords


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("wrap", [FixVariablesComposite, lambda child: child])
def test_fixed_variables_hold_even_against_the_optimum(calls, wrap, vartype):
    bqm = fringed_core(vartype)
    fixed = {18: 1, 19: 1, 21: min(bqm.vartype.value)}
    calls(wrap(Spy()), bqm, fixed_variables=fixed)
    assert {v: calls.result.first.sample[v] for v in fixed} == fixed
    bqm.fix_variables(fixed)
    assert calls.result.first.energy == minimum(bqm) > minimum(fringed_core())


def test_fixed_variables_need_no_child_that_takes_them(calls):
    assert all(sent == {} for _, sent in calls(embedded(), fixed_variables={18: 1}))
    assert calls.result.first.sample[18] == 1


@pytest.mark.parametrize("states", [STATE, {v: STATE[v] for v in LABELS if v != 18}])
def test_initial_states_may_leave_out_fixed_variables(calls, states):
    child = FixVariablesComposite(dimod.IdentitySampler())
    for model, sent in calls(child, fixed_variables={18: 1}, initial_states=states):
        assert sent["initial_states"][0].tolist() == [list(state_of(model).values())]


def test_elimination_order_is_filtered(calls):
    for model, sent in calls(TreeDecompositionSolver(), elimination_order=reversed(LABELS)):
        assert sent["elimination_order"] == sorted(model.variables, reverse=True)


@pytest.mark.parametrize("tenure", [3, CORE + 5])
def test_tenure_is_clamped(calls, tenure):
    for model, sent in calls(TabuSampler(), tenure=tenure, timeout=1):
        assert sent["tenure"] == min(tenure, len(model) - 1)


def test_srts_follow_the_order_of_the_model(calls):
    srts = np.array([[STATE[v] > 0 for v in fringed_core().variables]])
    for model, sent in calls(SpinReversalTransformComposite(Spy()), srts=srts):
        assert sent["srts"].tolist() == [[STATE[v] > 0 for v in model.variables]]


def test_trans_fields_follow_the_sorted_labels(calls):
    child = RotorModelAnnealingSampler()
    for model, sent in calls(child, trans_fields=[1 + v for v in LABELS], num_sweeps=5):
        assert sent["trans_fields"].tolist() == [1 + v for v in sorted(model.variables)]
    assert calls(child, trans_fields=0.5, num_sweeps=5)[0][1]["trans_fields"] == 0.5


def test_components_are_narrowed(calls):
    components = [set(LABELS[:20]), set(LABELS[20:])]
    for model, sent in calls(ConnectedComponentsComposite(Spy()), components=components):
        assert sent["components"] == [set(model.variables)]


@pytest.mark.parametrize(
    ("child", "name", "value", "reason"),
    [
        (SteepestDescentSolver, "initial_states", {0: 1}, "has no value"),
        (SteepestDescentSolver, "initial_states", STATE | {"x": 1}, "no variable 'x'"),
        (SteepestDescentSolver, "initial_states", STATE | {0: 2}, "0/1"),
        (SteepestDescentSolver, "initial_states", [STATE, {0: 1}], "same variables"),
        (embedded, "initial_state", {0: 1}, "has no value"),
        (embedded, "chain_strength", {19: 1}, "has no entry"),
        (embedded, "h_gain_schedule", [[0, 2], [20, 2]], "final gain"),
        (Spy, "fixed_variables", {"x": 1}, "no variable 'x'"),
        (Spy, "fixed_variables", {0: 0}, "SPIN and cannot be 0"),
        (Spy, "srts", np.ones((1, 5)), "5 columns"),
        (PathIntegralAnnealingSampler, "qubits_per_chain", 2, "by position"),
        (PathIntegralAnnealingSampler, "num_breaks", np.zeros((1, CORE + 6)), "world lines"),
        (PathIntegralAnnealingSampler, "breaks_in", np.zeros(1), "world lines"),
        (lambda: embedded(SpinReversalTransformComposite(Qpu())), "srts", np.ones((1, 24)), "beneath an emb"),
        (lambda: embedded(FixVariablesComposite(Qpu())), "fixed_variables", {12: 1}, "beneath an embedding"),
    ],
)
def test_what_cannot_be_translated_is_refused_by_name(calls, child, name, value, reason):
    with pytest.raises(ValueError, match=f"'{name}'.*{reason}"):
        calls(child(), **{name: value})
