import itertools

import dimod
import numpy as np
import pytest
from engine_solvers import roof_dual_by_lp
from engine_support import (
    check_roof_duality,
    check_rule_alone,
    from_arrays,
    grid_glass,
    models,
    random_models,
    spin_matrix,
)
from hypothesis import given
from hypothesis import strategies as st

from dwave_persist import reduce_bqm, roof_duality
from dwave_persist._model import export_model
from dwave_persist._reduction import reduce_model, roof_dual


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises(strict, keep_structure):
    check_rule_alone("roof_duality", strict=strict, keep_structure=keep_structure)


@given(models(), st.booleans())
def test_the_function_keeps_one_optimum_or_all(bqm, strict):
    check_roof_duality(bqm, strict)


def relaxed_optima(bqm):
    """The LP's minimum and its optimal vertices, by listing all spins in {-1, 0, 1}."""
    j = spin_matrix(bqm)
    points = np.array([(*s, 1) for s in itertools.product((-1, 0, 1), repeat=bqm.num_variables)])
    halves = points == 0
    values = ((points @ j) * points - (halves @ abs(j)) * halves).sum(axis=1) / 2 + bqm.spin.offset
    return values.min(), points[values == values.min(), :-1]


def test_labels_exactly_what_the_relaxation_allows():
    for bqm in random_models(200, range(2, 8)):
        bound, optima = relaxed_optima(bqm)
        strong, weak = check_roof_duality(bqm, strict=True), check_roof_duality(bqm, strict=False)
        assert strong[0] == weak[0] == bound
        assert set(strong[1]) == set(np.flatnonzero(abs(optima.sum(axis=0)) == len(optima)))
        assert set(weak[1]) == set(np.flatnonzero(optima.any(axis=0)))


def sparse_model(size, degree, largest, vartype, seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(size, size=(2, size * degree // 2))
    rows, columns = rows[rows != columns], columns[rows != columns]
    quadratic = rng.integers(1, largest + 1, len(rows)) * rng.choice((-1, 1), len(rows))
    linear = rng.integers(-largest, largest + 1, size) * (degree // 2)
    return from_arrays(linear, rows, columns, quadratic, vartype)


def pipeline(size, seed):
    """Many small fields must flow from one end to the other, past a few frustrated triangles."""
    rng = np.random.default_rng(seed)
    index, skips = np.arange(size - 1), rng.choice(size - 2, 12, replace=False)
    linear = np.where(np.arange(size) < size // 2, 1, -1) * rng.integers(1, 3, size)
    quadratic = np.concatenate([-rng.integers(size // 2, size, size - 1), rng.integers(1, 4, 12)])
    return from_arrays(linear, np.append(index, skips), np.append(index + 1, skips + 2), quadratic)


FAMILIES = {
    "unit weights": lambda seed: sparse_model(150, 3, 1, "SPIN", seed),
    "sparse": lambda seed: sparse_model(150, 4, 20, "BINARY", seed),
    "dense": lambda seed: sparse_model(40, 12, 9, "SPIN", seed),
    "glass": lambda seed: grid_glass(12, 12, seed, fields=range(-4, 5)),
    "ferromagnet": lambda seed: grid_glass(14, 14, seed, couplings=(-5, -4, -3), fields=range(-4, 5)),
    "large and sparse": lambda seed: sparse_model(420, 5, 100, "BINARY", seed),
    "pipeline": lambda seed: pipeline(400, seed),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_bound_and_strong_persistencies_are_those_of_an_independent_lp(family):
    labelled = 0
    for bqm in map(FAMILIES[family], range(6)):
        bound, values = roof_dual_by_lp(bqm)
        assert roof_duality(bqm) == (bound, values)
        reduction = reduce_bqm(bqm, rules="roof_duality", strict=True)
        assert (reduction.lower_bound, reduction.fixed) == (bound, values)
        labelled += len(values)

        # Weak labels are sound if fixing them costs the relaxation nothing.
        weak = roof_duality(bqm, strict=False)[1]
        assert values.items() <= weak.items()
        bqm.fix_variables(weak)
        assert (roof_dual_by_lp(bqm)[0] if bqm.num_variables else bqm.offset) == bound
    assert labelled


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("outlier", [1, 1e-12, 1e9, 1e18, 1e30])
@pytest.mark.parametrize("scale", [1, 1e-300, 1e270])
def test_a_first_flow_on_the_leading_bits_changes_no_result(vartype, outlier, scale):
    """Given fixed variables, even none, the engine starts its flow from zero instead."""
    rng = np.random.default_rng(0)
    rows, columns = np.divmod(rng.choice(600 * 600, 2600, replace=False), 600)
    rows, columns = rows[rows < columns], columns[rows < columns]
    linear, quadratic = rng.normal(0, 2, 600), rng.normal(0, 1, len(rows))
    linear[::97] *= outlier
    quadratic[::29] *= outlier
    model = export_model(from_arrays(scale * linear, rows, columns, scale * quadratic, vartype))
    options = {"rules": ("roof_duality",), "strict": True, "effort": 1e-12}
    cold = reduce_model(model, fixed=np.zeros(600, np.int8), **options)
    warm = reduce_model(model, **options)
    assert np.array_equal(warm.aliases, cold.aliases) and len(cold.remainder) < 600
    assert roof_dual(model)[0] == cold.lower_bound


def test_is_strict_by_default():
    bqm = dimod.BQM.from_ising({}, {"ab": 1})
    assert roof_duality(bqm) == (-1, {})
    assert sorted(roof_duality(bqm, strict=False)[1].values()) == [-1, 1]


def test_returns_plain_python_numbers():
    bound, values = roof_duality(dimod.BQM({0: 1, 1: -1}, {}, 0.5, "BINARY"))
    assert (bound, values) == (-0.5, {0: 0, 1: 1})
    assert type(bound) is float and {type(x) for x in (*values, *values.values())} == {int}
