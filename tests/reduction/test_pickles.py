"""What release 0.1 stored or pickled still loads, and new pickles name nothing private."""

import copy
import enum
import io
import json
import pickle
from fractions import Fraction
from pathlib import Path

import dimod
import numpy as np
import pytest
from engine_support import terms_of

from dwave_persist import Reduction, reduce_bqm

RELEASED = Path(__file__).parents[1] / "data" / "release_0_1"


class Colour(enum.Enum):
    RED = 1


def repickled(reduction):
    return pickle.loads(pickle.dumps(reduction))


@pytest.mark.parametrize("name", ["spin", "exact", "huge", "cached"])
def test_what_the_first_release_wrote_expands_as_it_did(name):
    """But for the first, they were pickled with their cached properties filled, in protocols 2, 5 and 0."""
    expected = json.loads((RELEASED / f"{name}.json").read_text())
    small, whole = (dimod.SampleSet.from_serializable(expected[key]) for key in ("small", "whole"))
    unpickled = pickle.loads((RELEASED / f"{name}.pickle").read_bytes())
    loaded, file = Reduction.from_file(RELEASED / f"{name}.reduction"), io.BytesIO()
    unpickled.to_file(file)
    for reduction in (
        unpickled,
        loaded,
        repickled(unpickled),
        Reduction.from_file(io.BytesIO(file.getvalue())),
    ):
        expanded = reduction.expand(small)
        assert list(expanded.variables) == list(whole.variables)
        assert np.array_equal(expanded.record.sample, whole.record.sample)
        assert np.allclose(expanded.record.energy, whole.record.energy, rtol=1e-12, atol=1e-12)
        assert list(reduction.project(expanded).samples(sorted_by=None)) == list(
            small.samples(sorted_by=None)
        )
        assert reduction.lower_bound == expected["lower_bound"] and str(reduction) == str(loaded)
        for attribute in "bqm", "fixed", "merged", "eliminated", "error_bound":
            assert getattr(reduction, attribute) == getattr(loaded, attribute)


def triangle(labels, bias=1.0, dtype=float):
    bqm = dimod.BQM("SPIN", dtype=dtype)
    bqm.add_quadratic_from((labels[i], labels[(i + 1) % 3], bias) for i in range(3))
    bqm.add_linear(labels[3], bias)
    return reduce_bqm(bqm, strict=True, rules="dominance")


@pytest.mark.parametrize("reduction", [triangle(range(4)), triangle("abcd", Fraction(1, 3), object)])
def test_a_new_pickle_names_only_the_public_class(reduction):
    named = []

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            named.append(f"{module}.{name}")
            return super().find_class(module, name)

    assert reduction.fixed
    loaded = Watcher(io.BytesIO(pickle.dumps(reduction))).load()
    assert named == ["dwave_persist.Reduction"]
    assert terms_of(loaded.bqm) == terms_of(reduction.bqm) and loaded.bqm.dtype == reduction.bqm.dtype


@pytest.mark.parametrize("duplicate", [repickled, copy.deepcopy, copy.copy])
def test_any_label_that_pickles_will_do(duplicate):
    reduction = triangle([Colour.RED, Path("a"), (Colour.RED, 2), np.int16(7)])
    loaded = duplicate(reduction)
    samples = dimod.ExactSolver().sample(reduction.bqm)
    assert loaded.bqm == reduction.bqm and loaded.expand(samples) == reduction.expand(samples)
    assert [type(label) for label in loaded.fixed] == [type(label) for label in reduction.fixed]


@pytest.mark.parametrize(
    "change",
    [
        lambda bqm: bqm.scale(2),
        lambda bqm: bqm.relabel_variables({bqm.variables[0]: "z"}),
        lambda bqm: bqm.remove_variable(),
        lambda bqm: bqm.change_vartype("BINARY"),
    ],
)
def test_changes_to_the_reduced_model_are_pickled_too(change):
    reduction = triangle("abcd")
    samples = dimod.ExactSolver().sample(reduction.bqm)
    change(reduction.bqm)
    loaded = repickled(reduction)
    assert loaded.bqm == reduction.bqm and loaded.expand(samples) == reduction.expand(samples)
