"""Brute force in exact arithmetic, the promises of a reduction, and the models to try them on."""

import itertools
import math
import random
from fractions import Fraction
from functools import cache

import dimod
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from dwave_persist import reduce_bqm, roof_duality

# Narrow palettes give many ties. Zeros among the couplings make a model sparse.
COUPLINGS = [(-1, 1), (0, -1, 1), (0, 0, 1), (0, 2), (0, -2, -1, 1, 2), (0, 0, 0, -7, -3, -1, 1, 2, 4, 9)]
FIELDS = [(0,), (0, 0, 0, -1, 1), (-1,), (-3, -2, -1), (0, -2, -1, 1, 2), (0, -8, -5, -1, 1, 3, 6)]


def exact(number):
    return Fraction(number.item() if isinstance(number, np.generic) else number)


def terms_of(bqm):
    """The coefficients as Fractions, keyed by tuples of no, one or two positions."""
    position = {v: i for i, v in enumerate(bqm.variables)}
    terms = {(): exact(bqm.offset)}
    terms.update(((position[v],), exact(bias)) for v, bias in bqm.iter_linear())
    for u, v, bias in bqm.iter_quadratic():
        terms[tuple(sorted((position[u], position[v])))] = exact(bias)
    return terms


class Landscape:
    """Every state's energy, as ``levels * unit``. Bit i of a state's number is set if variable i is 1."""

    def __init__(self, bqm):
        self.variables, self.low = list(bqm.variables), min(bqm.vartype.value)
        terms = terms_of(bqm)
        denominator = math.lcm(*(term.denominator for term in terms.values()))
        whole = {key: term.numerator * denominator // term.denominator for key, term in terms.items()}
        size = sum(map(abs, whole.values()))
        dtype = np.int64 if size < 2**61 else object
        levels = np.array([whole[()]], dtype)
        for v in range(len(self.variables)):
            felt = np.array([whole[v,]], dtype)
            for u in range(v):
                coupling = whole.get((u, v), 0)
                felt = np.concatenate([felt + self.low * coupling, felt + coupling])
            levels = np.concatenate([levels + self.low * felt, levels + felt])
        self.levels, self.unit = levels, Fraction(1, denominator)
        self.size = size * self.unit
        self.minimum = int(levels.min()) * self.unit
        self.ground_states = set(np.flatnonzero(levels == levels.min()).tolist())

    def states(self):
        return np.where(_bits(len(self.variables)), 1, self.low).astype(np.int8)

    def numbers(self, sampleset):
        columns = [sampleset.variables.index(v) for v in self.variables]
        return (sampleset.record.sample[:, columns] > 0) @ (1 << np.arange(len(columns)))

    def largest_difference(self, other, numbers):
        """Between each state here and the state of ``other`` at the same place in ``numbers``."""
        own = self.levels.astype(object) * other.unit.denominator
        theirs = other.levels[numbers].astype(object) * self.unit.denominator
        return abs(own - theirs).max() * self.unit * other.unit


@cache
def _bits(count):
    return (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(bool)


def removed_by(reduction):
    return reduction._reduced.removed


def check_promises(bqm, *, rounded=False, **options):
    """Reduces a model and checks every state. Unless ``rounded``, the energies must agree exactly."""
    before = terms_of(bqm)
    reduction = reduce_bqm(bqm, **options)
    assert terms_of(bqm) == before
    whole, reduced = Landscape(bqm), Landscape(reduction.bqm)
    expanded = reduction.expand((reduced.states(), reduced.variables))
    numbers = whole.numbers(expanded)

    error = Fraction(reduction.error_bound)
    assert rounded or not error
    rounding = reduced.size / 2**52 if rounded else 0
    assert reduced.largest_difference(whole, numbers) <= error + rounding
    assert int(whole.levels[numbers].min()) * whole.unit <= whole.minimum + error
    if options.get("strict") and not error:
        assert whole.ground_states <= set(numbers.tolist())
        assert rounded or whole.ground_states == set(numbers[sorted(reduced.ground_states)].tolist())
    assert Fraction(reduction.lower_bound) <= whole.minimum

    assert np.array_equal(reduced.numbers(reduction.project(expanded)), np.arange(len(numbers)))
    _check_accounts(bqm, reduction, expanded)
    if options.get("keep_structure"):
        assert all(bqm.get_quadratic(u, v, default=0) for u, v in reduction.bqm.quadratic)
    return reduction


def _check_accounts(bqm, reduction, expanded):
    kept = reduction.bqm
    groups = [*kept.variables, *reduction.fixed, *reduction.merged, *reduction.eliminated]
    assert len(groups) == len(bqm.variables) and set(groups) == set(bqm.variables)
    assert sum(removed_by(reduction).values()) == bqm.num_variables - kept.num_variables
    assert kept.vartype is expanded.vartype is bqm.vartype
    assert all(bias for *_, bias in kept.iter_quadratic())
    column = dict(zip(expanded.variables, expanded.record.sample.T, strict=True))
    for v, value in reduction.fixed.items():
        assert (column[v] == value).all()
    for v, (leader, sign) in reduction.merged.items():
        assert leader in kept.variables and sign in (1, -1)
        assert ((column[v] == column[leader]) == (sign == 1)).all()


def check_roof_duality(bqm, strict):
    bound, values = roof_duality(bqm, strict=strict)
    whole = Landscape(bqm)
    assert Fraction(bound) <= whole.minimum
    assert set(values.values()) <= bqm.vartype.value
    agrees = [
        all((state >> whole.variables.index(v) & 1) == (value > 0) for v, value in values.items())
        for state in whole.ground_states
    ]
    assert all(agrees) if strict else any(agrees)
    return bound, values


def build(linear, couplings, vartype, offset=0, dtype=np.float64):
    """A model on 0, 1, ... from one coupling for each pair, in the order of ``combinations``."""
    pairs = itertools.combinations(range(len(linear)), 2)
    bqm = dimod.BinaryQuadraticModel(vartype, dtype=dtype)
    bqm.add_linear_from(enumerate(linear))
    bqm.add_quadratic_from((u, v, bias) for (u, v), bias in zip(pairs, couplings, strict=True) if bias)
    bqm.offset = offset
    return bqm


@st.composite
def models(draw, max_size=8, weights=None, dtype=np.float64):
    """Small models, by default of small integers."""
    size = draw(st.sampled_from(range(max_size, 0, -1)))
    fields = st.sampled_from(draw(st.sampled_from(FIELDS))) if weights is None else weights
    couplings = st.sampled_from(draw(st.sampled_from(COUPLINGS))) if weights is None else weights
    linear = draw(st.tuples(*[fields] * size))
    quadratic = draw(st.tuples(*[couplings] * math.comb(size, 2)))
    return build(linear, quadratic, draw(st.sampled_from(["SPIN", "BINARY"])), draw(fields), dtype)


def random_models(count, sizes, seed=0, vartypes=("SPIN", "SPIN", "BINARY")):
    """Evenly random models, which reach the rare cases of a rule sooner than Hypothesis's simple ones."""
    rng = random.Random(seed)
    for _ in range(count):
        size = rng.choice(sizes)
        linear = rng.choices(rng.choice(FIELDS), k=size)
        yield build(linear, rng.choices(rng.choice(COUPLINGS), k=math.comb(size, 2)), rng.choice(vartypes))


def check_rule_alone(rule, *, strict, keep_structure, sizes=range(3, 9), count=150):
    """Checks the promises on drawn and on random models, and that the rule fired in many of each."""
    options = {"rules": [rule], "strict": strict, "keep_structure": keep_structure}
    fired = []

    @settings(max_examples=30)
    @given(models())
    def check_drawn(bqm):
        fired.append(removed_by(check_promises(bqm, **options))[rule] > 0)

    check_drawn()
    assert any(fired)
    seeded = random_models(count // 2 if keep_structure else count, sizes, seed=2 * strict + keep_structure)
    fired = [removed_by(check_promises(bqm, **options))[rule] > 0 for bqm in seeded]
    assert sum(fired) >= len(fired) / 10


def spin_matrix(bqm):
    """The couplings as a symmetric matrix, whose last row and column hold the fields."""
    linear, (rows, columns, quadratic), _ = bqm.spin.to_numpy_vectors(sort_labels=False)
    matrix = np.zeros((len(linear) + 1,) * 2)
    matrix[rows, columns] = quadratic
    matrix[-1, :-1] = linear
    return matrix + matrix.T


def outweighs(a, b, strict):
    return a > b if strict else a >= b


def from_arrays(linear, rows, columns, quadratic, vartype="SPIN"):
    quadratic = np.broadcast_to(quadratic, np.shape(rows)).astype(float)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(linear, (rows, columns, quadratic), 0, vartype)


def grid_glass(height, width, seed=0, couplings=(-3, -2, -1, 1, 2, 3), fields=(-1, 0, 1)):
    rng = np.random.default_rng(seed)
    index = np.arange(height * width).reshape(width, height)
    rows = np.concatenate([index[:-1].ravel(), index[:, :-1].ravel()])
    columns = np.concatenate([index[1:].ravel(), index[:, 1:].ravel()])
    return from_arrays(rng.choice(fields, index.size), rows, columns, rng.choice(couplings, len(rows)))


def band(size, seed, couplings, fields, vartype, hubs=0):
    """Each variable may touch the six before it, and the hubs, whose rows are long."""
    rng = random.Random(seed)
    pairs = [(u, v) for u in range(hubs) for v in range(u + 1, size) if rng.random() < 0.8]
    pairs += [(u, v) for v in range(size) for u in range(max(hubs, v - 6), v) if rng.random() < 0.45]
    quadratic = rng.choices(couplings, k=len(pairs))
    return from_arrays(rng.choices(fields, k=size), *np.transpose(pairs), quadratic, vartype)


def core_with_fringe(core=30, fringe=40, seed=0):
    """A dense glass that no rule solves, with variables around it that get fixed, merged and eliminated."""
    rng = random.Random(seed)
    bqm = build(rng.choices((-1, 1), k=core), rng.choices((-9, -8, 8, 9), k=math.comb(core, 2)), "SPIN", 5)
    for v in range(core, core + fringe):
        field, couplings = [(9, (1, -2)), (1, (-5, 2)), (0, (2, -3, 4))][v % 3]
        bqm.add_linear(v, field)
        bqm.add_quadratic_from((v, u, j) for u, j in zip(rng.sample(range(core), 3), couplings, strict=False))
    return bqm


def fingerprint(reduction):
    """All that a reduction decided."""
    outcome = reduction._reduced
    way = outcome.way_back
    arrays = way.remaining.tolist(), way.expansion.tolist(), way.projection.tolist()
    return terms_of(reduction.bqm), arrays, reduction.lower_bound, outcome.removed
