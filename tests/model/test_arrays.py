"""The array form of a model and its reduction, against brute force in fractions."""

import itertools
import math
import pickle
import random
from fractions import Fraction

import dimod
import numpy as np
import pytest

from dwave_persist import RULES
from dwave_persist._model import export_model, round_down, round_up
from dwave_persist._reduction import reduce_model, roof_dual

KINDS = {
    "integers": lambda rng: rng.randint(-4, 4),
    "decimals": lambda rng: rng.randint(-9, 9) / 10,
    "penalties": lambda rng: rng.choice([1e15, -1e15, 0.01, -0.37, 0]),
    "fractions": lambda rng: Fraction(rng.randint(-9, 9), rng.randint(1, 7)),
    "huge": lambda rng: rng.randint(-2, 2) * 10**25 + rng.randint(-3, 3),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def models(kind, count=12, size=6):
    rng, draw = random.Random(kind), KINDS.get(kind, lambda rng: rng.choice([1e30, -1e30, 3e-20, -1e-20]))
    for _ in range(count):
        bqm = dimod.BQM(
            rng.choice(["SPIN", "BINARY"]), dtype=object if kind in ("fractions", "huge") else float
        )
        bqm.add_linear_from((("v", i), draw(rng)) for i in range(size))
        pairs = itertools.combinations(list(bqm.variables), 2)
        bqm.add_quadratic_from((u, v, draw(rng)) for u, v in pairs if rng.random() < 0.7)
        bqm.offset = draw(rng)
        yield bqm


def states(model):
    return np.array(list(itertools.product([False, True], repeat=len(model))), bool)


def energy(bqm, state):
    x = {v: 1 if high > 0 else min(bqm.vartype.value) for v, high in zip(bqm.variables, state, strict=True)}
    linear = sum(Fraction(bias) * x[v] for v, bias in bqm.iter_linear())
    return Fraction(bqm.offset) + linear + sum(Fraction(j) * x[u] * x[v] for u, v, j in bqm.iter_quadratic())


@each_kind
def test_energies_and_their_step_are_exact(kind):
    for bqm in models(kind, 6):
        model = export_model(bqm)
        energies = [energy(bqm, state) for state in states(model)]
        assert [model.energy(state) for state in states(model)] == energies
        assert max(model.termwise_bound(), roof_dual(model)[0]) <= min(energies)
        steps = [(other - energies[0]) / model.energy_step() for other in energies]
        assert {step.denominator for step in steps} == {1} and math.gcd(*map(int, steps)) == 1


@each_kind
@pytest.mark.parametrize("rules", [(), ("dominance", "roof_duality"), RULES])
def test_a_remainder_is_exact_given_the_fixed_variables(kind, rules):
    rng = np.random.default_rng(0)
    for bqm in models(kind):
        model, fixed = export_model(bqm), rng.choice([-1, 0, 0, 0, 1], len(bqm))
        reduced = reduce_model(model, fixed=fixed, rules=rules, strict=True)
        allowed = [s for s in states(model) if (np.where(s, 1, -1) * fixed >= 0).all()]
        least = min(map(model.energy, allowed))
        small = states(reduced.remainder)
        expanded = reduced.way_back.expand(small) > 0
        assert list(map(reduced.remainder.energy, small)) == list(map(model.energy, expanded))
        assert {tuple(s) for s in expanded if model.energy(s) == least} == {
            tuple(s) for s in allowed if model.energy(s) == least
        }
        assert np.array_equal(reduced.way_back.project(expanded[-1]) > 0, small[-1])
        assert reduced.lower_bound <= least and reduced.error_bound == 0
        assert rules or len(reduced.remainder) == (fixed == 0).sum()


def test_bits_that_the_engine_cannot_hold_are_charged_to_the_error_bound():
    errors = []
    for bqm in models("wide"):
        floats = export_model(bqm)
        integers = floats.from_integers(
            floats.labels, bqm.vartype, floats.rows, floats.columns, floats.integers, floats.offset
        )
        for model in floats, integers:
            reduced = reduce_model(model, rules=("dominance",))
            assert max(reduced.lower_bound, roof_dual(model)[0]) <= min(map(model.energy, states(model)))
            for state in states(reduced.remainder):
                error = reduced.remainder.energy(state) - model.energy(reduced.way_back.expand(state))
                assert abs(error) <= reduced.error_bound / 2
                errors.append(error)
    assert any(errors)


def test_fractions_with_an_enormous_common_denominator_keep_valid_bounds():
    bqm = dimod.BQM("SPIN", dtype=object)
    bqm.add_linear_from((i, Fraction((-1) ** i, 10**40 + i)) for i in range(40))
    model, least = export_model(bqm), -sum(Fraction(1, 10**40 + i) for i in range(40))
    assert model.integers.dropped and not model.energy_step()
    reduced = reduce_model(model)
    assert least - reduced.error_bound <= reduced.lower_bound <= least and model.termwise_bound() <= least


def test_nested_reductions_do_not_lengthen_the_integers():
    model = export_model(dimod.generators.ran_r(1, 12, seed=0))
    for _ in range(8):
        model = reduce_model(model, fixed=np.eye(len(model), dtype=np.int8)[0], rules=()).remainder
    assert len(model) == 4 and model.integers.unit >= 1


@each_kind
def test_components_add_up_to_the_model(kind):
    first, second = models(kind, 2, 3)
    second.relabel_variables({v: v[1] for v in second.variables})
    first.update(second.change_vartype(first.vartype))
    first.add_quadratic(("v", 0), 0, 0)
    model = pickle.loads(pickle.dumps(export_model(first).without_zeros()))
    parts = model.separated(model.components())
    assert len(parts) >= 2 and all(part.to_bqm().variables == model.labels_at(at) for at, part in parts)
    for state in states(model):
        assert model.offset + sum(part.energy(state[at]) for at, part in parts) == energy(first, state)


@pytest.mark.parametrize(
    "value", [Fraction(1, 3), Fraction(-1, 10), Fraction(1, 10**400), Fraction(-(10**400))]
)
def test_rounding_goes_to_the_adjacent_floats(value):
    assert round_down(value) < value < round_up(value) == math.nextafter(round_down(value), math.inf)


def test_a_model_is_built_without_dimods_private_methods_too(monkeypatch):
    bqm = dimod.BQM({2: 1, "a": 2, 0: 3}, {(2, 0): 4}, 5, "SPIN")
    model, used = export_model(bqm), []

    def missing(self):
        used.append(self)
        raise AttributeError("_clear")

    monkeypatch.setattr(dimod.variables.Variables, "_clear", missing)
    built = model.to_bqm()
    assert used and built == bqm and list(built.variables) == list(bqm.variables)
