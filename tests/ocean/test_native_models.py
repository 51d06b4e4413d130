"""A model that runs without the composite must run beneath it."""

import json
from concurrent.futures import Future

import dimod
import pytest
from dwave.system import AutoEmbeddingComposite, EmbeddingComposite
from fake_qpu import FakeQpu
from ocean_support import CORE, QUICK_EMBEDDING, Spy, assert_samples_of, fringed_core, minimum, native_model

from dwave_persist import PersistencyReductionComposite as Reducing
from dwave_persist import reduce_bqm

pytest.importorskip("benchmarks", reason="run python -m pytest from the project's root")

from benchmarks.embedding import broken_qpu, glass_on, no_search


@pytest.mark.large
@pytest.mark.parametrize(("name", "field"), [("C16", 1), ("P16", 3), ("Z12", 6)])
def test_full_size_native_model_runs_without_a_search(name, field):
    qpu = broken_qpu(name)
    bqm, child = glass_on(qpu, field), Spy(AutoEmbeddingComposite(qpu, find_embedding=no_search))
    sampleset = Reducing(child).sample(bqm)
    assert_samples_of(sampleset, bqm)
    assert sampleset.info["persistency"]["keep_structure"]
    assert len(child.models[0]) < len(bqm)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("topology", ["chimera", "pegasus", "zephyr"])
def test_native_model_keeps_its_structure_unless_told_otherwise(topology, vartype):
    qpu = FakeQpu(topology, broken=True)
    bqm = native_model(qpu).change_vartype(vartype)
    sampler = Reducing(AutoEmbeddingComposite(qpu, find_embedding=no_search))
    assert_samples_of(sampler.sample(bqm), bqm)
    assert len(qpu.models) == 1
    with pytest.raises(AssertionError, match="embedding search"):
        sampler.sample(bqm, keep_structure=False)


@pytest.mark.parametrize(("side", "keeps"), [(2, False), (3, True)])
def test_native_model_is_reduced_freely_if_what_remains_plainly_embeds(side, keeps):
    qpu = FakeQpu("chimera", [16, 16, 4])
    cells = [128 * row + q for row in range(side) for q in range(8 * side)]
    bqm = dimod.generators.ran_r(1, qpu.to_networkx_graph().subgraph(cells), seed=1)
    bqm.set_quadratic(0, 4, 100)
    child = AutoEmbeddingComposite(qpu, embedding_parameters=QUICK_EMBEDDING)
    report = Reducing(child, rules=["dominance"]).sample(bqm).info["persistency"]
    assert (report["keep_structure"], report["num_variables_after"]) == (keeps, len(bqm) - (not keeps))
    assert len(qpu.models) == 1


def test_native_model_that_only_the_free_reduction_solves_is_solved():
    qpu = FakeQpu("chimera", [1, 1, 4])
    bqm = dimod.BQM({}, {edge: 3.0**i for i, edge in enumerate(qpu.edgelist)}, 0, "SPIN")
    assert len(reduce_bqm(bqm, rules=["dominance"], keep_structure=True).bqm) > 1
    assert Reducing(EmbeddingComposite(qpu), rules=["dominance"]).sample(bqm).info["persistency"]["solved"]


class Cramped(dimod.Sampler):
    """Finds no embedding for a coupling that ``fringed_core`` lacks, and says so at once or on resolve."""

    parameters = properties = property(lambda self: {})

    def __init__(self, late):
        self.late, self.futures, self.adjacency = late, [], fringed_core().adj

    def sample(self, bqm):
        self.futures.append(future := Future())
        if all(v in self.adjacency[u] for u, v in bqm.quadratic):
            return Spy().sample(bqm)
        if self.late:
            return dimod.SampleSet.from_future(future)
        raise ValueError("no embedding found")


@pytest.mark.parametrize("late", [False, True])
def test_second_try_keeps_the_structure(late):
    child, bqm = Cramped(late), fringed_core()
    sampleset = Reducing(child).sample(bqm)
    bqm.scale(-1)
    child.futures[0].set_exception(ValueError("no embedding found"))
    assert_samples_of(sampleset, fringed_core())
    assert sampleset.first.energy == minimum(fringed_core())
    report = json.loads(json.dumps(sampleset.info["persistency"]))
    assert (report["keep_structure"], report["retried"]) == (True, "no embedding found")
    assert report["num_variables_after"] > CORE
    assert len(child.futures) == 2


@pytest.mark.parametrize(("options", "searches"), [({}, 2), ({"rules": []}, 1)])
def test_there_is_no_third_try_and_no_second_without_added_couplings(options, searches):
    seen = []
    child = EmbeddingComposite(FakeQpu(), find_embedding=lambda source, target: seen.append(source) or {})
    with pytest.raises(ValueError, match=r"(?s)no embedding found.*CliqueSplittingComposite") as caught:
        Reducing(child, **options).sample(fringed_core())
    assert len(seen) == searches
    assert len(caught.value.__notes__) == 2
