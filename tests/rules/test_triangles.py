import itertools
import math

import dimod
import numpy as np
import pytest
from engine_support import check_promises, check_rule_alone, outweighs, random_models, spin_matrix

from dwave_persist import reduce_bqm


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises(strict, keep_structure):
    check_rule_alone("triangles", strict=strict, keep_structure=keep_structure, count=250)


def can_merge(j, u, v, z, strict):
    b = {x: abs(np.delete(j[x], [u, v, z])).sum() for x in (u, v, z)}
    for p, q in itertools.product((1, -1), repeat=2):
        uv, uz, vz = -p * j[u, v], -q * j[u, z], -p * q * j[v, z]
        if outweighs(uv + uz, min(b[u], b[v] + b[z]), strict) and outweighs(
            uv + vz, min(b[v], b[u] + b[z]), strict
        ):
            return True
    return False


@pytest.mark.parametrize("strict", [False, True])
def test_leaves_no_triangle_that_could_merge(strict):
    for bqm in random_models(60, range(4, 8)):
        j = spin_matrix(reduce_bqm(bqm, rules="triangles", strict=strict, effort=math.inf).bqm)
        for u, v, z in itertools.permutations(range(len(j) - 1), 3):
            assert not (u < v and j[u, v] and j[u, z] and j[v, z] and can_merge(j, u, v, z, strict))


@pytest.mark.parametrize(
    ("weight", "strict", "merges"), [(4, True, True), (3, False, True), (3, True, False)]
)
def test_a_strong_triangle_merges_where_no_single_coupling_dominates(weight, strict, merges):
    couplings = {pair: -weight for pair in ("uv", "uz", "vz")}
    couplings |= {pair: 20 for pair in itertools.combinations("abcdef", 2)}
    for corner, ends in zip("uvz", ("abc", "cde", "efa"), strict=True):
        couplings |= {(corner, end): 2 for end in ends}
    bqm = dimod.BQM.from_ising({}, couplings)
    assert reduce_bqm(bqm, rules="dominance").bqm.num_variables == 9
    assert bool(check_promises(bqm, rules="triangles", strict=strict).merged) == merges
