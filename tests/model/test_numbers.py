"""Exact decisions on floats of any size, dropped bits, and the edges of each integer width."""

import itertools
import math
import random
import sys
from fractions import Fraction

import dimod
import numpy as np
import pytest
from engine_support import (
    Landscape,
    build,
    check_promises,
    check_roof_duality,
    from_arrays,
    models,
    random_models,
    terms_of,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from dwave_persist import RULES, reduce_bqm, roof_duality

RULE_CHOICES = st.sampled_from([*RULES, None])
DECIMALS = st.sampled_from([0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3, 0.7, -1.1])
ANY_MAGNITUDE = st.sampled_from([0] + [m * 10.0**e for e in range(-20, 21, 5) for m in (1, -1, 3, -2)])


@given(models(7, DECIMALS), RULE_CHOICES, st.booleans())
def test_decimal_weights_are_decided_exactly(bqm, rules, strict):
    assert check_promises(bqm, rounded=True, rules=rules, strict=strict).error_bound == 0
    check_roof_duality(bqm, strict)


def test_a_difference_in_the_last_bit_is_no_tie():
    """As floats, 0.1 + 0.2 is more than 0.3."""
    bqm = dimod.BQM({"a": -0.1, "b": -0.2}, {"ab": 0}, 0, "BINARY")
    bqm.add_linear("c", -0.3)
    bqm.add_quadratic_from({"ac": 1, "bc": 1})
    assert roof_duality(bqm)[1] == {"a": 1, "b": 1, "c": 0}


def test_weights_from_1e_minus_20_to_1e20_stay_within_the_error_bound():
    had_to_drop = []

    @settings(max_examples=150)
    @given(models(6, ANY_MAGNITUDE), RULE_CHOICES, st.booleans())
    def check(bqm, rules, strict):
        reduction = check_promises(bqm, rounded=True, rules=rules, strict=strict)
        whole = Landscape(bqm)
        assert reduction.error_bound <= whole.size / 2**48
        assert Fraction(roof_duality(bqm, strict=strict)[0]) <= whole.minimum
        had_to_drop.append(reduction.error_bound > 0)

    check()
    assert any(had_to_drop) and not all(had_to_drop)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("sign", [1, -1])
def test_dropped_bits_are_charged_to_both_bounds(vartype, sign):
    tiny = sign * math.exp(-200)
    bqm = dimod.BQM({"large": 1e6, "a": tiny, "b": 0, "c": 0}, {"bc": tiny}, 0, vartype)
    bqm.offset = 1e6 if vartype == "SPIN" else 0
    reduction = check_promises(bqm, rounded=True)
    assert 0 < reduction.error_bound < 5 * abs(tiny)
    assert -5 * abs(tiny) < roof_duality(bqm)[0] <= Landscape(bqm).minimum


def test_the_error_bound_covers_the_rounding_of_the_reduced_model():
    """Fixing variable 3 adds 1e20 to small biases, which then vanish."""
    quadratic = {(0, 1): 1e20, (0, 2): 1e20, (1, 2): -2, (0, 3): -1e20, (2, 3): -1e20}
    bqm = dimod.BQM({0: -3, 1: 1, 2: 2, 3: -1, "noise": 1e-30}, quadratic, 0, "BINARY")
    reduction = check_promises(bqm, rounded=True, rules="dominance", strict=True)
    whole, reduced = Landscape(bqm), Landscape(reduction.bqm)
    best = reduction.expand((reduced.states()[sorted(reduced.ground_states)], reduced.variables))
    worst = max(whole.levels[whole.numbers(best)]) * whole.unit
    assert 1 < worst - whole.minimum <= reduction.error_bound


def test_noise_of_1e_minus_17_beside_1e6_can_still_decide():
    bqm = dimod.BQM.from_ising({"a": 2.0**-56}, {"ab": 1e6})
    reduction = reduce_bqm(bqm, strict=True)
    assert reduction.fixed == {"a": -1, "b": 1} and reduction.error_bound == 0


@pytest.mark.parametrize("exponent", [-1060, -500, 500, 1000])
def test_scaling_by_a_power_of_two_changes_no_decision(exponent):
    for bqm in random_models(10, [8]):
        rules = set(RULES) - {"elimination"}
        plain = reduce_bqm(bqm, rules=rules)
        bqm.scale(2.0**exponent)
        scaled = check_promises(bqm, rules=rules)
        assert (scaled.fixed, scaled.merged) == (plain.fixed, plain.merged)


def test_a_sum_beyond_the_largest_float_is_decided_or_refused_by_name():
    huge = sys.float_info.max
    bqm = dimod.BQM({"a": huge, "b": huge, "c": -huge / 2}, {"ab": huge}, 0, "BINARY")
    assert reduce_bqm(bqm).fixed == roof_duality(bqm)[1] == {"a": 0, "b": 0, "c": 1}
    bqm = dimod.BQM.from_ising({"a": huge, "b": huge}, {})
    assert roof_duality(bqm) == (-math.inf, {"a": -1, "b": -1})
    with pytest.raises(OverflowError, match="too large for a float"):
        reduce_bqm(bqm)


def test_the_lower_bound_is_rounded_down():
    bqm = dimod.BQM({"a": -1, "b": -(2.0**-60)}, {}, 0, "BINARY")
    assert roof_duality(bqm)[0] == reduce_bqm(bqm).lower_bound == math.nextafter(-1, -2)


@pytest.mark.parametrize(
    ("small", "rounded_up"), [([2**27], False), ([2**27, 1], True), ([2**27, -1], False), ([3 * 2**26], True)]
)
def test_a_reduced_coefficient_is_rounded_once_to_nearest(small, rounded_up):
    """Floats near 2^80 are 2^28 apart, so a bit far below the half-way point decides."""
    bqm = dimod.BQM({"x": 2.0**80, "y": 2.0**80, "z": 2.0**80}, {}, 0, "SPIN")
    bqm.add_quadratic_from((u, v, 2.0**82) for u, v in itertools.combinations("xyz", 2))
    bqm.add_quadratic_from(("x", i, bias) for i, bias in enumerate(small))
    bqm.add_linear_from((i, -(2.0**40)) for i in range(len(small)))
    reduction = reduce_bqm(bqm, rules="roof_duality")
    assert reduction.bqm.linear["x"] == 2.0**80 + rounded_up * 2.0**28


# The engine changes width, or starts to drop bits, near these sizes of the sum of all coefficients.
EDGES = [*range(44, 50), *range(54, 65), *range(115, 129)]


def scaled_to_edge(bqm, bits):
    """The model times the largest float integer that keeps its sum under 2^bits, beside a field of 1."""
    size = sum(map(abs, terms_of(bqm).values()))
    top = min(bits, 52)
    bqm.scale(float((2**top - 2) // size * 2 ** (bits - top)))
    bqm.add_linear("unit", 1)
    return bqm


@pytest.mark.parametrize("bits", EDGES)
def test_every_rule_at_the_edge_of_a_width(bits):
    rng = random.Random(bits)
    for rules in [*RULES, "probing", "probing", None]:
        linear, couplings = rng.choices((-1, 0, 1), k=7), rng.choices((-2, -1, 0, 1, 3), k=21)
        bqm = scaled_to_edge(build(linear, couplings, rng.choice(["SPIN", "BINARY"])), bits)
        reduction = check_promises(bqm, rounded=True, rules=rules, strict=rng.random() < 0.5)
        assert reduction.error_bound == 0 or bits > 118
    if bits <= 118:
        check_roof_duality(bqm, strict=False)


@pytest.mark.parametrize("bits", [46, 47, 48, 56, 57, 58, 118, 119, 120])
def test_probing_penalties_at_the_edge_of_a_width(bits):
    """Every vertex of a clique implies that the others are out, so the penalties exceed the model."""
    size = 10
    bqm = scaled_to_edge(build([-1] * size, [2] * math.comb(size, 2), "BINARY"), bits)
    reduction = check_promises(bqm, rounded=True, rules="probing", strict=True)
    assert reduction.bqm.num_variables >= size


@pytest.mark.parametrize("rule", ["dominance", "elimination", "roof_duality", "probing"])
@pytest.mark.parametrize("bits", [46, 47, 56, 57, 63, 64, 120])
def test_a_long_chain_gathers_the_whole_sum_in_one_term(rule, bits):
    size = 1000
    weight = float((2**40 // (2 * size)) * 2 ** (bits - 40))
    chain = np.arange(size - 1)
    bqm = from_arrays(np.full(size, weight), chain, chain + 1, -weight)
    bqm.add_linear(size, 1)
    bqm.offset = (2 * size - 1) * weight
    reduction = reduce_bqm(bqm, rules=rule)
    assert set(reduction.expand({}).record.sample[0]) == {-1}
    assert (reduction.bqm.offset, reduction.lower_bound, reduction.error_bound) == (-1, -1, 0)


@pytest.mark.parametrize("bits", [46, 47, 56, 57, 63, 64, 120])
def test_a_long_chain_of_merges_gathers_its_couplings_on_one_edge(bits):
    size = 1000
    weight = 2.0 ** (bits - 14)
    chain, hub = np.arange(size - 1), np.full(size, size)
    rows, columns = np.append(chain, hub), np.append(chain + 1, np.arange(size))
    quadratic = np.repeat([-15 * weight, weight], [size - 1, size])
    bqm = from_arrays(np.append(np.zeros(size + 1), 1), rows, columns, quadratic)
    bqm.offset = (15 * (size - 1) + size) * weight
    reduction = reduce_bqm(bqm, rules=["dominance", "triangles", "probing"], strict=True)
    assert reduction.bqm.num_variables == 1 and reduction.bqm.offset == reduction.lower_bound == -1
    assert len(reduction.merged) == size
