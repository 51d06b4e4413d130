"""Every storage type, view and kind of label that dimod allows, and models that are not valid."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import dimod
import numpy as np
import pytest
from engine_support import (
    Landscape,
    check_promises,
    check_roof_duality,
    core_with_fringe,
    models,
    random_models,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from dwave_persist import RULES, reduce_bqm, roof_duality

WEIGHTS = {
    "float32": (np.float32, [0, 0.1, -0.1, 0.2, -0.3, 16777216, -1]),
    "int": (object, [0, 1, -1, 2, -3]),
    "numpy int": (object, list(np.array([0, 1, -1, 2, -3]))),
    "Fraction": (object, [0, Fraction(1, 3), Fraction(-1, 3), Fraction(2, 3), Fraction(-1, 7), 1]),
    "huge int": (object, [0, 2**90, -(2**90), 2**90 + 1, 1 - 2**90, 1]),
    "mixed": (object, [0, 0.1, Fraction(-1, 10), 2, -0.25, np.float32(0.5)]),
}


@pytest.mark.parametrize("kind", WEIGHTS)
@settings(max_examples=30)
@given(data=st.data(), rules=st.sampled_from([*RULES, None]), strict=st.booleans())
def test_each_kind_of_number_is_decided_exactly(kind, data, rules, strict):
    dtype, weights = WEIGHTS[kind]
    bqm = data.draw(models(6, st.sampled_from(weights), dtype))
    reduction = check_promises(bqm, rounded=True, rules=rules, strict=strict)
    assert reduction.error_bound == 0
    assert reduction.bqm.dtype == np.float64 or kind in ("Fraction", "huge int", "mixed")
    check_roof_duality(bqm, strict)


@settings(max_examples=40)
@given(
    models(
        5, st.sampled_from([0, 1, -2, 10**60 + 1, -(10**60), Fraction(1, 3**90), Fraction(-5, 7)]), object
    ),
    st.sampled_from([*RULES, None]),
)
def test_objects_beyond_128_bits_stay_within_the_error_bound(bqm, rules):
    reduction = check_promises(bqm, rounded=True, rules=rules)
    assert reduction.error_bound <= Landscape(bqm).size / 2**48


@pytest.mark.parametrize("tenth", [Fraction(1, 10), Decimal("0.1")])
def test_exact_tenths_tie_where_floats_do_not(tenth):
    bqm = dimod.BQM("BINARY", dtype=object)
    bqm.add_linear_from({"a": -tenth, "b": -2 * tenth, "c": -3 * tenth})
    bqm.add_quadratic_from({"ac": 1, "bc": 1})
    bound, values = roof_duality(bqm)
    assert values == {} and bound == pytest.approx(-0.3) and Fraction(bound) <= Fraction(-3, 10)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, object])
def test_a_view_is_reduced_in_its_own_vartype(dtype):
    for bqm in random_models(10, [7]):
        bqm = dimod.BQM(bqm, dtype=dtype)
        view = bqm.binary if bqm.vartype is dimod.SPIN else bqm.spin
        assert check_promises(view, rules=["pairs", "probing"], strict=True).bqm.vartype is view.vartype
        check_roof_duality(view, strict=False)


LABELS = {
    "shuffled positions": list(range(8)),
    "integers past the end": list(range(3, 11)),
    "negative integers": list(range(-4, 4)),
    "strings": list("abcdefgh"),
    "nested tuples": [(i % 2, (i, "x")) for i in range(8)],
    "frozensets": [frozenset(range(i)) for i in range(8)],
    "unsortable": [0, "0", (0,), frozenset([0]), 2.5, b"x", 1, ("a", 1)],
}


@pytest.mark.parametrize("dtype", [np.float64, object])
@pytest.mark.parametrize("kind", LABELS)
def test_labels_of_any_kind_and_order_change_no_decision(kind, dtype):
    rng = random.Random(0)
    for plain in random_models(8, [8]):
        labels = rng.sample(LABELS[kind], 8)
        bqm = dimod.BQM(plain.vartype, dtype=dtype)
        bqm.add_linear_from((labels[v], bias) for v, bias in plain.iter_linear())
        bqm.add_quadratic_from((labels[u], labels[v], bias) for u, v, bias in plain.iter_quadratic())
        reduction = check_promises(bqm, rules=["dominance", "pairs"])
        assert list(bqm.variables) == labels
        assert list(reduction.bqm.variables) == [v for v in labels if v in reduction.bqm.variables]
        strong = {labels[v]: value for v, value in roof_duality(plain)[1].items()}
        assert roof_duality(bqm)[1] == strong


@pytest.mark.parametrize("dtype", [np.float64, np.float32, object])
def test_later_changes_to_the_model_do_not_reach_the_reduction(dtype):
    original = core_with_fringe()
    bqm = dimod.BQM(original, dtype=dtype)
    reduction = reduce_bqm(bqm)
    bqm.scale(3)
    bqm.relabel_variables({0: "other", 69: "last"})
    bqm.remove_variable(5)
    expanded = reduction.expand(dict.fromkeys(reduction.bqm.variables, 1)).first
    assert expanded.energy == original.energy(expanded.sample)


@pytest.mark.parametrize("function", [reduce_bqm, roof_duality])
class TestBadModels:
    @pytest.mark.parametrize("dtype", [np.float64, np.float32, object])
    @pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
    def test_a_term_that_is_not_finite_is_named(self, function, dtype, value):
        def model(linear=1, quadratic=1, offset=0):
            return dimod.BQM({"a": 1, "b": linear}, {"ab": 1, "bc": quadratic}, offset, "SPIN", dtype=dtype)

        with pytest.raises(ValueError, match=f"linear bias of 'b' is {value}"):
            function(model(linear=value))
        with pytest.raises(ValueError, match=f"quadratic bias of '[bc]' and '[bc]' is {value}"):
            function(model(quadratic=value))
        with pytest.raises(ValueError, match=f"offset is {value}"):
            function(model(offset=value))

    def test_a_complex_bias_is_named(self, function):
        with pytest.raises(TypeError, match="linear bias of 'a' is a complex"):
            function(dimod.BQM({"a": 1j}, {}, 0, "SPIN", dtype=object))

    def test_an_integer_beyond_floats_is_named(self, function):
        with pytest.raises(ValueError, match="linear bias of 'a' is too large for a float"):
            function(dimod.BQM({"a": 10**400}, {}, 0, "SPIN", dtype=object))

    @pytest.mark.parametrize("thing", [None, {(0, 1): 1}, np.eye(2), dimod.QuadraticModel()])
    def test_another_type_is_named(self, function, thing):
        with pytest.raises(TypeError, match=f"BinaryQuadraticModel, not {type(thing).__name__}"):
            function(thing)
