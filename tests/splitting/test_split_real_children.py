"""Where real QPUs, Leap and Ocean's composites differ from the mock."""

import json
import warnings
from concurrent.futures import ThreadPoolExecutor

import dimod
import minorminer
import networkx as nx
import pytest
from dwave.cloud.exceptions import SolverFailureError
from dwave.embedding.chain_breaks import MinimizeEnergy
from dwave.preprocessing import (
    ConnectedComponentsComposite,
    FixVariablesComposite,
    SpinReversalTransformComposite,
)
from dwave.system import CutOffComposite, EmbeddingComposite, FixedEmbeddingComposite, LinearAncillaComposite
from fake_qpu import QPU_ACCESS_TIME, FakeCliqueSampler, FakeQpu
from minorminer import busclique
from splitting_support import Child, disjoint, glass, info, minimum

from dwave_persist import CliqueSplittingComposite, PersistencyReductionComposite
from dwave_persist._ocean import KeywordTranslator
from dwave_persist._splitting.child import ChildAdapter
from dwave_persist.formulations import clique_qubo


class Wrapper(dimod.TrackingComposite):
    """A composite that is not Ocean's."""


def fixed_clique(qpu, size=12):
    return FixedEmbeddingComposite(qpu, busclique.find_clique_embedding(size, qpu.to_networkx_graph()))


STACKS = {
    "bare": lambda qpu: qpu,
    "embedding": EmbeddingComposite,
    "tracked": lambda qpu: dimod.TrackingComposite(EmbeddingComposite(qpu)),
    "wrapped": lambda qpu: Wrapper(EmbeddingComposite(qpu)),
    "spin reversal": lambda qpu: SpinReversalTransformComposite(qpu, seed=1),
    "fixed": fixed_clique,
    "clique sampler": FakeCliqueSampler,
}
MODELS = {"general": glass(1, 11), "clique": clique_qubo(nx.gnp_random_graph(14, 0.7, seed=1))}


def split(child, bqm=MODELS["general"], max_size=10, **keywords):
    result = CliqueSplittingComposite(child, max_size=max_size, pruning="none").sample(bqm, **keywords)
    assert info(result)["complete"] and info(result)["child_calls"]
    return result


class Leap(Child):
    def __init__(self, **limits):
        super().__init__()
        self.properties = {"category": "hybrid", "maximum_number_of_variables": 10**6} | limits

    def solve(self, bqm):
        answer = dimod.RandomSampler().sample(bqm, num_reads=1, seed=1)
        answer.info.update(qpu_access_time=40, charge_time=3000, run_time=2900, problem_id="id")
        return answer


@pytest.mark.parametrize("stack", [lambda leap: leap, dimod.TrackingComposite])
def test_a_leap_solver_gets_the_model_whole_and_its_times_are_summed(stack):
    result = split(stack(Leap()), glass(1, 72), max_size=None)
    assert info(result)["child_calls"] == 1 and info(result)["qpu_access_time"] == 40
    result = split(stack(Leap(maximum_number_of_variables=9)), max_size=50)
    assert info(result)["child_calls"] == 4 and info(result)["qpu_access_time"] == 160
    assert (result.info["qpu_access_time"], result.info["charge_time"]) == (160, 12000)


def test_a_piece_with_more_biases_than_the_child_states_is_split():
    child = Leap(maximum_number_of_biases=45)
    split(child, max_size=None)
    assert max(sum(piece.shape) for piece in child.pieces) == 45


@pytest.mark.parametrize("stack", ["bare", "embedding", "tracked", "spin reversal", "clique sampler"])
def test_after_a_failover_pieces_fit_the_new_graph(stack):
    qpu = FakeQpu("pegasus", spare={"topology": "chimera", "shape": [3, 3, 4]})
    child = STACKS[stack](qpu)
    sampler = CliqueSplittingComposite(child, pruning="none")
    assert info(sampler.sample(glass(1, 14)))["largest_piece"] == 14
    (child if stack == "clique sampler" else qpu).trigger_failover()
    result = sampler.sample(glass(1, 14))
    assert info(result)["complete"] and info(result)["largest_piece"] == sampler.max_size == 12


def test_a_failover_during_the_search_shrinks_the_pieces_to_come():
    class FailingOver(dimod.TrackingComposite):
        def sample(self, bqm, **keywords):
            answer = super().sample(bqm, **keywords)
            answer.resolve()
            self.child.trigger_failover()
            return answer

    qpu = FakeQpu("chimera", [4, 4, 4], spare={"topology": "chimera", "shape": [3, 3, 4]})
    result = split(FailingOver(qpu), glass(1, 17), max_size=None, max_answers=1)
    assert (info(result)["largest_piece"], info(result)["max_size"]) == (16, 12)


def test_a_stack_that_keeps_the_old_graph_is_refused_with_the_remedy():
    qpu = FakeQpu("pegasus", spare={"topology": "zephyr"})
    sampler = CliqueSplittingComposite(STACKS["wrapped"](qpu))
    qpu.trigger_failover()
    with pytest.raises(ValueError, match="before a failover; build the child again"):
        sampler.sample(glass(1, 14))


@pytest.mark.parametrize("stack", STACKS)
def test_a_refusal_on_resolve_gets_notes_and_the_best_answer(stack):
    qpu = FakeQpu()
    qpu.error = SolverFailureError("refused")
    with pytest.raises(SolverFailureError, match=r"(?s)of up to 10 variables.*best_so_far") as caught:
        split(STACKS[stack](qpu))
    assert info(caught.value.best_so_far)["lower_bound"] <= minimum(MODELS["general"])


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("stack", STACKS)
def test_fast_anneal_gets_no_fields(stack, kind):
    qpu, bqm = FakeQpu(), MODELS[kind]
    keywords = {
        "chain_strength": dict.fromkeys(bqm.variables, 3),
        "chain_break_method": MinimizeEnergy(bqm, {}),
    }
    split(STACKS[stack](qpu), bqm, max_size=12 if stack == "fixed" else 10, fast_anneal=True, **keywords)
    assert qpu.models and not any(bias for model in qpu.models for bias in model.spin.linear.values())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_the_spin_that_carries_the_fields_keeps_the_ground_states(vartype):
    piece, child = glass(2, 7).change_vartype(vartype), dimod.ExactSolver()
    keywords = KeywordTranslator({"fast_anneal": True}, child, piece.variables, piece.vartype)
    request = ChildAdapter(child, None).request_for(piece, keywords)
    ground = child.sample(request.model).lowest()
    states = request.best_rows(ground) * (2 if vartype == "SPIN" else 1) - (vartype == "SPIN")
    assert request.model.num_variables == 8 and len(states) >= 2
    assert set(piece.energies((states, piece.variables))) == {minimum(piece)}


@pytest.mark.parametrize("topology", ["pegasus", "zephyr"])
@pytest.mark.parametrize("stack", sorted(set(STACKS) - {"clique sampler"}))
def test_without_auto_scale_the_pieces_stay_in_range(stack, topology):
    qpu, bqm = FakeQpu(topology), glass(1, 12)
    bqm.scale(50)
    result = split(STACKS[stack](qpu), bqm, auto_scale=False)
    assert len(qpu.models) == info(result)["child_calls"]  # the fake refuses a bias outside any range


@pytest.mark.parametrize("topology", ["chimera", "pegasus", "zephyr"])
def test_linear_ancillas_get_a_clique_embedding(topology, monkeypatch):
    monkeypatch.setattr(minorminer, "find_embedding", None)
    qpu = FakeQpu(topology)
    sampler = CliqueSplittingComposite(LinearAncillaComposite(qpu), pruning="none")
    assert sampler.max_size == CliqueSplittingComposite(qpu).max_size
    bqm = glass(1, sampler.max_size + 1)
    bqm.scale(50)
    result = sampler.sample(bqm, fast_anneal=True, max_child_calls=2)
    assert len(qpu.models) == info(result)["child_calls"] == 2
    assert all(any(keywords["flux_biases"]) for keywords in qpu.keywords)


def dropping_cases():
    weak, biased = glass(1, 10), glass(1, 10)
    weak.add_quadratic_from((v, "weak", 0.1) for v in glass(1, 10).variables)
    biased.add_linear("v0", 100)
    bridged = disjoint([glass(1, 5), glass(2, 5)])
    bridged.add_quadratic((0, "v0"), (1, "v0"), 0.1)
    return [
        (lambda child: CutOffComposite(child, 0.5), weak),
        (lambda child: FixVariablesComposite(child, algorithm="roof_duality"), biased),
        (lambda child: CutOffComposite(ConnectedComponentsComposite(child), 0.5), bridged),
    ]


@pytest.mark.parametrize("is_oceans", [True, False])
@pytest.mark.parametrize(("layer", "bqm"), dropping_cases())
def test_a_layer_above_the_embedding_may_drop_variables(layer, bqm, is_oceans):
    qpu = FakeQpu()
    child = layer(EmbeddingComposite(qpu))
    split(child if is_oceans else Wrapper(child), bqm, max_size=None)
    assert qpu.models
    if is_oceans:  # no search was needed
        cache = busclique.busgraph_cache(qpu.to_networkx_graph())
        best = [set().union(*cache.find_clique_embedding(size).values()) for size in range(1, 12)]
        assert all(set(model.variables) in best for model in qpu.models)


def test_chains_given_to_the_constructor_may_name_variables_outside_a_piece():
    qpu, bqm = FakeQpu(), glass(1, 6)
    chains = busclique.find_clique_embedding(list(bqm.variables), qpu.to_networkx_graph())
    split(EmbeddingComposite(qpu, embedding_parameters={"fixed_chains": chains}), bqm, max_size=4)
    assert all(set(model.variables) == set().union(*chains.values()) for model in qpu.models)


@pytest.mark.parametrize("stack", STACKS)
def test_the_childs_timing_warnings_and_embedding_are_passed_on(stack):
    qpu = FakeQpu()
    result = split(STACKS[stack](qpu), warnings="SAVE", return_embedding=True, chain_strength=0.5)
    assert result.info["timing"]["qpu_access_time"] == QPU_ACCESS_TIME * len(qpu.models)
    assert any("chain strength" in warning["message"] for warning in result.info["warnings"])
    assert len(result.info["embedding_context"]["embedding"]) >= 10


@pytest.mark.parametrize("stack", STACKS)
def test_a_model_solved_above_the_qpu_reports_zero_times(stack):
    qpu = FakeQpu()
    sampler = CliqueSplittingComposite(STACKS[stack](qpu))
    result = sampler.sample_ising({"a": 1}, {"ab": 1}, return_embedding=True, num_reads=5)
    assert (
        not qpu.models and set(result.info["timing"].values()) == {0} and "embedding_context" in result.info
    )
    plain = sampler.sample_clique(nx.path_graph(3)).info
    assert "embedding_context" not in plain and json.loads(json.dumps(plain)) == plain


def test_a_misspelt_keyword_warns_although_the_child_is_not_called():
    sampler = CliqueSplittingComposite(FakeQpu())
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="'max_child_calls'") as seen:
        sampler.sample_clique(nx.path_graph(3), max_child_call=1)
    assert seen[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        sampler.sample_clique(nx.path_graph(3), chain_strength=1, num_reads=2, fixed_variables={0: 1})


def test_columns_are_sorted_by_label_where_labels_can_be_sorted():
    sampler = CliqueSplittingComposite(dimod.ExactSolver())
    assert sampler.sample_qubo({(2, 2): -1, (0, 0): 1, (1, 1): 1}).record.sample.tolist() == [[0, 0, 1]]
    result = sampler.sample_clique(nx.Graph(["dc", "cb", "bd", "ba"]))
    assert list(result.variables) == list("abcd") and result.record.sample.tolist() == [[0, 1, 1, 1]]
    assert list(sampler.sample_clique(nx.Graph([("a", 1)])).variables) == ["a", 1]


def test_the_reducer_above_the_splitter_keeps_fast_anneal_working():
    qpu, bqm = FakeQpu(), dimod.generators.ran_r(1, 30, seed=1)
    sampler = PersistencyReductionComposite(CliqueSplittingComposite(qpu, pruning="none"))
    assert sampler.sample(bqm, fast_anneal=True).info["timing"]["qpu_access_time"] == QPU_ACCESS_TIME


def test_threads_survive_collisions_in_the_cache_of_the_clique_sampler(monkeypatch, tmp_path):
    """Every other rename finds its file gone, as when another thread has just renamed it."""
    renames, replace = iter(range(10**6)), busclique.os.replace

    def collide(source, target):
        replace(source, target)
        if str(source).endswith(".lru~") and next(renames) % 2:
            raise FileNotFoundError(source)

    monkeypatch.setattr(busclique.busgraph_cache, "cache_rootdir", staticmethod(lambda *_: str(tmp_path)))
    monkeypatch.setattr(busclique.os, "replace", collide)
    qpu = FakeQpu()
    with ThreadPoolExecutor(4) as threads:
        sampler = CliqueSplittingComposite(
            FakeCliqueSampler(qpu), max_size=8, pruning="none", executor=threads
        )
        result = sampler.sample(glass(1, 12))
    assert info(result)["complete"] and info(result)["child_calls"] == len(qpu.models) == 16 < next(renames)


def test_a_missing_file_of_the_child_is_not_taken_for_that_race():
    calls = []

    def fail(piece, call):
        calls.append(piece)
        raise FileNotFoundError("licence")

    with pytest.raises(FileNotFoundError, match="licence"):
        split(Child(fail))
    assert len(calls) == 1
