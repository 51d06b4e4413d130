"""Each refusal gives code that converts the model. The tests run that code, and compare minima."""

import itertools

import dimod
import numpy as np
import pytest

from dwave_persist import CliqueSplittingComposite, PersistencyReductionComposite, reduce_bqm, roof_duality

QUBO = {("a", "a"): -1, ("b", "b"): -2, ("a", "b"): 4}
FROM_CQM = "bqm, invert = dimod.cqm_to_bqm(cqm)"


def follow(model, *steps, **names):
    """Checks that each entry advises these steps, and runs them. Returns the best sample, and the names."""
    child = dimod.ExactSolver()
    composites = PersistencyReductionComposite(child), CliqueSplittingComposite(child)
    for entry in reduce_bqm, roof_duality, *(composite.sample for composite in composites):
        with pytest.raises(TypeError, match=r"expected a dimod\.BinaryQuadraticModel, not") as refusal:
            entry(model)
        assert all(step in str(refusal.value) for step in steps)
    names |= dict.fromkeys(["model", "cqm", "dqm", "qm", "poly", "Q"], model) | {"dimod": dimod}
    for step in steps:
        exec(step if " = " in step else f"bqm = {step}", names)
    return composites[0].sample(names["bqm"]).first, names


def constrained():
    cqm, x, n = dimod.ConstrainedQuadraticModel(), dimod.Binary("x"), dimod.Integer("n", upper_bound=5)
    cqm.set_objective(-3 * x - n)
    cqm.add_constraint(2 * x + n <= 4)
    return cqm


def test_a_constrained_model():
    best, names = follow(constrained(), FROM_CQM)
    assert names["invert"](best.sample) == {"x": 1, "n": 2}


def test_the_pair_from_cqm_to_bqm():
    with pytest.raises(TypeError, match="returns a pair") as refusal:
        reduce_bqm(dimod.cqm_to_bqm(constrained()))
    assert FROM_CQM in str(refusal.value)


def test_a_discrete_model():
    dqm = dimod.DiscreteQuadraticModel()
    for v, biases in ("u", [3, 1, 2]), ("v", [1, 2]):
        dqm.set_linear(dqm.add_variable(len(biases), v), biases)
    dqm.set_quadratic("u", "v", {(1, 0): 5, (1, 1): 2})
    best, names = follow(
        dqm, "cqm = dimod.ConstrainedQuadraticModel.from_discrete_quadratic_model(dqm)", FROM_CQM
    )
    cases = dict(case for case, chosen in names["invert"](best.sample).items() if chosen)
    assert cases == dimod.ExactDQMSolver().sample_dqm(dqm).first.sample


def test_a_model_with_integers():
    n = dimod.Integer("n", upper_bound=7)
    best, names = follow(
        n * n - 6 * n, "cqm = dimod.ConstrainedQuadraticModel(); cqm.set_objective(qm)", FROM_CQM
    )
    assert names["invert"](best.sample) == {"n": 3}


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("as_dict", [False, True])
def test_a_polynomial(vartype, as_dict):
    rng = np.random.default_rng(0)
    terms = {term: int(rng.integers(-5, 6)) for k in (1, 3, 4) for term in itertools.combinations("abcd", k)}
    poly = dimod.BinaryPolynomial(terms, vartype)
    steps = "2 * sum(map(abs, poly.values()))", "dimod.make_quadratic(poly, strength, vartype)"
    strength = eval(steps[0], {"poly": poly})
    best, _ = follow(terms if as_dict else poly, *steps, strength=strength, vartype=vartype)
    assert best.energy == poly.energy(best.sample) == dimod.ExactPolySolver().sample_poly(poly).first.energy


@pytest.mark.parametrize(
    ("model", "step", "minimum"),
    [
        (QUBO, "dimod.BinaryQuadraticModel.from_qubo(Q)", -2),
        ((QUBO, 5), "dimod.BinaryQuadraticModel.from_qubo(*model)", 3),
        (({"a": 1}, {("a", "b"): 2}, 1), "dimod.BinaryQuadraticModel.from_ising(*model)", -2),
        (np.array([[-1, 4], [0, -2]]), 'dimod.BinaryQuadraticModel(Q, "BINARY")', -2),
    ],
)
def test_plain_data(model, step, minimum):
    assert follow(model, step)[0].energy == minimum


def test_a_namesake_from_another_package_is_named_with_its_module():
    members = dict(__module__="other.model", linear={0: 1}, quadratic={(0, 1): 2}, offset=1, vartype="SPIN")
    model = type("BinaryQuadraticModel", (), members)()
    with pytest.raises(TypeError, match=r"not other\.model\.BinaryQuadraticModel"):
        reduce_bqm(model)
    step = "dimod.BinaryQuadraticModel(model.linear, model.quadratic, model.offset, vartype)"
    assert follow(model, step, vartype="SPIN")[0].energy == -2
