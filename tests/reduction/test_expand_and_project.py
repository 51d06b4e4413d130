import dimod
import numpy as np
import pytest
from engine_support import core_with_fringe

from dwave_persist import reduce_bqm


@pytest.fixture(scope="module", params=["SPIN", "BINARY"])
def bqm(request):
    return core_with_fringe().change_vartype(request.param, inplace=False)


@pytest.fixture(scope="module")
def reduction(bqm):
    reduction = reduce_bqm(bqm)
    assert reduction.bqm.num_variables and reduction.fixed and reduction.merged and reduction.eliminated
    return reduction


def random_states(bqm, count):
    rng = np.random.default_rng(count)
    values = rng.choice(sorted(bqm.vartype.value), (count, bqm.num_variables)).astype(np.int8)
    return values, list(bqm.variables)


def matrix(sampleset, labels):
    return sampleset.record.sample[:, [sampleset.variables.index(v) for v in labels]]


@pytest.mark.parametrize("count", [0, 1, 7, 8, 9, 63, 64, 65, 127, 128, 129])
def test_each_row_keeps_its_place_and_energy_and_projects_back(bqm, reduction, count):
    values, labels = states = random_states(reduction.bqm, count)
    expanded = reduction.expand(states)
    assert expanded.record.sample.shape == (count, bqm.num_variables) and expanded.vartype is bqm.vartype
    assert np.array_equal(matrix(expanded, labels), values)
    assert np.array_equal(expanded.record.energy, reduction.bqm.energies(states))
    assert np.array_equal(expanded.record.energy, bqm.energies(expanded))
    projected = reduction.project(expanded)
    assert np.array_equal(matrix(projected, labels), values)
    assert np.array_equal(projected.record.energy, expanded.record.energy)


def test_energies_of_decimal_weights_are_those_that_dimod_computes(bqm):
    bqm = 0.1 * bqm
    reduction = reduce_bqm(bqm)
    expanded = reduction.expand(random_states(reduction.bqm, 70))
    dimod.testing.assert_sampleset_energies(expanded, bqm, precision=10)


def test_any_form_of_samples_gives_the_same_rows(reduction):
    values, labels = random_states(reduction.bqm, 3)
    expected = reduction.expand((values, labels))
    sampleset = dimod.SampleSet.from_samples_bqm((values, labels), reduction.bqm)
    other_vartype = "BINARY" if sampleset.vartype is dimod.SPIN else "SPIN"
    forms = [
        [dict(zip(labels, row.tolist(), strict=True)) for row in values],
        (values[:, ::-1], labels[::-1]),
        (np.asfortranarray(values), labels),
        (values.astype(float), labels),
        (values.astype(np.int64), labels),
        (np.column_stack([values, values[:, 0]]), [*labels, "extra"]),
        sampleset,
        sampleset.change_vartype(other_vartype, inplace=False),
    ]
    for form in forms:
        assert np.array_equal(reduction.expand(form).record, expected.record)


@pytest.mark.parametrize("method", ["expand", "project"])
@pytest.mark.parametrize("collection", [list, tuple, iter])
def test_each_dict_may_list_its_keys_in_its_own_order(reduction, method, collection):
    values, labels = random_states(reduction.bqm, 1)
    items = list(zip(labels, values[0].tolist(), strict=True))
    rotations = [dict(items[start:] + items[:start]) for start in range(5)]
    assert (matrix(getattr(reduction, method)(collection(rotations)), labels) == values).all()


@pytest.mark.parametrize("method", ["expand", "project"])
def test_info_and_vectors_are_kept_and_the_input_is_not_touched(bqm, reduction, method):
    model = reduction.bqm if method == "expand" else bqm
    vectors = {"num_occurrences": [3, 1, 2], "broken": [0.5, 0, 0.25], "pairs": np.arange(6).reshape(3, 2)}
    given = dimod.SampleSet.from_samples(
        random_states(model, 3), model.vartype, energy=[0, 0, 0], info={"timing": {"total": 7}}, **vectors
    )
    before = given.record.copy()
    result = getattr(reduction, method)(given)
    assert result.info == {"timing": {"total": 7}}
    for name, vector in vectors.items():
        assert np.array_equal(result.record[name], vector)
    assert np.array_equal(
        result.record.energy, (bqm if method == "expand" else reduction.bqm).energies(result)
    )
    result.info["added"] = True
    assert np.array_equal(given.record, before) and "added" not in given.info


def test_changing_a_result_does_not_change_the_next(bqm, reduction):
    states = random_states(reduction.bqm, 2)
    first = reduction.expand(states)
    reduction.project(first).relabel_variables({states[1][0]: "other"})
    first.relabel_variables({0: "other"})
    again = reduction.expand(states)
    assert set(again.variables) == set(bqm.variables)
    assert set(reduction.project(again).variables) == set(states[1])


def test_when_nothing_remains_each_empty_row_expands():
    reduction = reduce_bqm(dimod.BQM.from_ising({"b": 1}, {"ab": 1}))
    assert list(reduction.expand({}).data()) == [({"a": 1, "b": -1}, -2, 1)]
    assert reduction.expand((np.empty((5, 0)), [])).record.energy.tolist() == [-2] * 5
    assert reduction.project({"a": -1, "b": -1}).record.sample.shape == (1, 0)


def test_labels_may_mix_tuples_and_numpy_integers():
    reduction = reduce_bqm(dimod.BQM({(1, 2): -1, np.int64(3): 1, (4, 5): 1}, {}, 0, "SPIN"))
    assert reduction.expand({}).record.energy.tolist() == [-3]


def test_an_empty_sample_set_without_variables_gives_no_rows(bqm, reduction):
    expanded = reduction.expand(dimod.SampleSet.from_samples([], bqm.vartype, energy=[]))
    assert len(expanded) == 0 and set(expanded.variables) == set(bqm.variables)


def test_projection_takes_either_vartype_and_needs_no_removed_variable(bqm, reduction):
    values, labels = random_states(bqm, 5)
    kept = list(reduction.bqm.variables)
    for form in [(values, labels), ((values > 0) * 1, labels), ((values > 0) * 2 - 1, labels)]:
        assert np.array_equal(matrix(reduction.project(form), kept), values[:, kept])
    assert np.array_equal(matrix(reduction.project((values[:, kept], kept)), kept), values[:, kept])


@pytest.mark.parametrize("method", ["expand", "project"])
def test_a_missing_variable_is_named(reduction, method):
    first, *others = reduction.bqm.variables
    with pytest.raises(ValueError, match=f"no value for variable {first}"):
        getattr(reduction, method)(dict.fromkeys(others, 1))


@pytest.mark.parametrize("method", ["expand", "project"])
@pytest.mark.parametrize("value", [2, 257, 0.5, np.nan])
def test_a_value_outside_the_vartype_is_named(reduction, method, value):
    values, labels = random_states(reduction.bqm, 3)
    values = values.astype(type(value))
    values[2, 4] = value
    with pytest.raises(ValueError, match=f"variable {labels[4]} is {value} in sample 2"):
        getattr(reduction, method)((values, labels))


def test_expansion_refuses_bare_values_of_the_other_vartype(bqm, reduction):
    low = 0 if bqm.vartype is dimod.SPIN else -1
    with pytest.raises(ValueError, match=f"not a {bqm.vartype.name} value"):
        reduction.expand(dict.fromkeys(reduction.bqm.variables, low))
