"""What dimod asks of any sampler and composite, for both composites."""

import subprocess
import sys
import unittest

import dimod
import pytest
from dwave.system import EmbeddingComposite
from ocean_support import Qpu, Spy, clique_sampler

from dwave_persist import CliqueSplittingComposite, PenaltyTighteningComposite, PersistencyReductionComposite

both = pytest.mark.parametrize("composite", [PersistencyReductionComposite, CliqueSplittingComposite])


def kit(composite, **options):
    """dimod names its tests after the sampler; a factory keeps the names alike in parallel workers."""

    def sampler():
        return composite(dimod.ExactSolver(), **options)

    return dimod.testing.load_sampler_bqm_tests(sampler)


# The kit's models have at most three variables, so only without rules do they reach the child.
@kit(PersistencyReductionComposite)
class TestReducingSolvesToyModels(unittest.TestCase):
    pass


@kit(PersistencyReductionComposite, rules=[])
class TestReducingPassesToyModelsOn(unittest.TestCase):
    pass


@kit(PenaltyTighteningComposite)
class TestTighteningPassesToyModelsOn(unittest.TestCase):
    pass


@kit(CliqueSplittingComposite)
class TestSplittingSolvesToyModels(unittest.TestCase):
    pass


@kit(CliqueSplittingComposite, max_size=2, pruning="none")
class TestSplittingPassesToyModelsOn(unittest.TestCase):
    pass


@both
def test_sampler_and_composite_api(composite):
    child = Qpu()
    sampler = composite(child)
    dimod.testing.assert_sampler_api(sampler)
    dimod.testing.assert_composite_api(sampler)
    assert sampler.child is child
    assert sampler.properties["child_properties"] == child.properties
    assert sampler.properties["child_properties"] is not child.properties
    assert child.parameters == Qpu().parameters


@pytest.mark.parametrize(
    ("composite", "own"),
    [
        (PersistencyReductionComposite, {"strict", "rules", "keep_structure", "effort", "fixed_variables"}),
        (CliqueSplittingComposite, {"split_time_limit", "max_child_calls", "progress"}),
    ],
)
def test_parameters_list_ours_and_the_childs(composite, own):
    child = EmbeddingComposite(Qpu())
    assert composite(child).parameters.keys() >= child.parameters.keys() | own
    assert not composite(dimod.NullSampler()).parameters.keys() & {"time_limit", "seed", "num_reads"}


@both
@pytest.mark.parametrize("stack", [lambda qpu: qpu, EmbeddingComposite, clique_sampler])
def test_with_closes_the_qpu(composite, stack):
    qpu = Qpu()
    with composite(stack(qpu)) as sampler:
        assert isinstance(sampler, composite)
        assert not qpu.closed
    assert qpu.closed


def test_close_passes_through_both_composites():
    child = Spy()
    PersistencyReductionComposite(CliqueSplittingComposite(child)).close()
    assert child.closed


def test_sampling_a_classical_child_imports_no_qpu_package():
    code = """
import sys, dimod, dwave_persist
sampler = dwave_persist.PersistencyReductionComposite(dimod.ExactSolver(), rules=[])
sampler.sample_ising({}, {"ab": 1}).resolve()
print(*sorted({"dwave.system", "minorminer", "hybrid"} & sys.modules.keys()), end="")
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""
