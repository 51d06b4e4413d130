"""Rounding on the way out never costs a model of exact numbers a ground state."""

import io
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import dimod
import numpy as np
import pytest
from engine_support import Landscape, build, terms_of

from dwave_persist import PersistencyReductionComposite, Reduction, reduce_bqm

KINDS = {
    "Fraction": lambda rng: Fraction(rng.randint(-4, 4), 10),
    "Decimal": lambda rng: Decimal(rng.randint(-4, 4)) / 10,
    "huge int": lambda rng: rng.randint(-1, 1) * 10**25 + rng.randint(-1, 1),
    "ints that floats hold": lambda rng: rng.choice([2**70, -(2**70), 1, -1, 0]),
}


def models(kind):
    rng = random.Random(kind)
    for _ in range(25):
        linear, couplings = ([KINDS[kind](rng) for _ in range(count)] for count in (7, 21))
        yield build(linear, couplings, rng.choice(["SPIN", "BINARY"]), KINDS[kind](rng), object)


def expanded_ground_states(reduction, whole):
    reduced = Landscape(reduction.bqm)
    best = reduction.expand((reduced.states()[sorted(reduced.ground_states)], reduced.variables))
    assert set(best.record.energy) == {float(whole.minimum)}
    return set(whole.numbers(best).tolist())


def stored(reduction):
    file = io.BytesIO()
    reduction.to_file(file)
    return Reduction.from_file(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rules", [None, "dominance"])
def test_the_ground_states_are_equal_also_after_storing(kind, rules):
    dtypes = set()
    for bqm in models(kind):
        whole, reduction = Landscape(bqm), reduce_bqm(bqm, strict=True, rules=rules)
        for copy in reduction, stored(reduction), pickle.loads(pickle.dumps(reduction)):
            assert terms_of(copy.bqm) == terms_of(reduction.bqm) and copy.error_bound == 0
            assert expanded_ground_states(copy, whole) == whole.ground_states
        dtypes.add(reduction.bqm.dtype)
    assert np.dtype(object) in dtypes or rules is None


@pytest.mark.parametrize("kind", KINDS)
def test_without_strict_the_remainder_is_in_floats_where_its_ground_states_stay_optimal(kind):
    for bqm in models(kind):
        whole, reduction = Landscape(bqm), reduce_bqm(bqm, rules="dominance")
        assert expanded_ground_states(reduction, whole) <= whole.ground_states
        assert reduction.bqm.dtype == np.float64 or "int" in kind


@pytest.mark.parametrize("kind", KINDS)
def test_the_composites_lowest_rows_are_the_ground_states(kind):
    child = dimod.TrackingComposite(dimod.ExactSolver())
    for bqm in models(kind):
        whole = Landscape(bqm)
        result = PersistencyReductionComposite(child, strict=True, rules="dominance").sample(bqm)
        assert set(whole.numbers(result.lowest(rtol=0, atol=0)).tolist()) == whole.ground_states
        assert result.record.energy.dtype == np.float64
    assert child.inputs


def test_a_model_of_floats_is_rounded_on_the_way_out_which_can_split_a_tie():
    """a ties with the pair b, d. Fixing c makes a's bias -1 - 2^-60, which no float holds."""
    tiny = 2.0**-60
    linear = {"a": -1, "b": -1, "c": -8, "d": -tiny, "e": -1, "f": -1}
    conflicts = dict.fromkeys(["ab", "ad", "ae", "af", "be", "bf", "de", "df", "ef"], 4)
    bqm = dimod.BQM(linear, {"ac": -tiny, **conflicts}, 0, "BINARY")
    exact = dimod.BQM("BINARY", dtype=object)
    exact.add_linear_from((v, Fraction(bias)) for v, bias in bqm.iter_linear())
    exact.add_quadratic_from((u, v, Fraction(bias)) for u, v, bias in bqm.iter_quadratic())
    remainders = [reduce_bqm(model, strict=True, rules="roof_duality").bqm for model in (bqm, exact)]
    assert [len(Landscape(model).ground_states) for model in (bqm, *remainders)] == [2, 1, 2]


def test_fixed_variables_are_applied_without_rounding():
    bqm = dimod.BQM({"a": 0.3, "b": -1e6}, {}, 1e6, "BINARY")
    result = PersistencyReductionComposite(dimod.ExactSolver()).sample(bqm, fixed_variables={"a": 1})
    assert result.info["persistency"]["lower_bound"] == 0.3
