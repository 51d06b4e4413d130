"""A million variables. Recursion would overflow the stack, and quadratic work would exhaust the budget."""

import numpy as np
import pytest
from engine_support import from_arrays

from dwave_persist import reduce_bqm, roof_duality

pytestmark = pytest.mark.large

SIZE = 1_000_002
INDEX = np.arange(SIZE)


def tree(parents):
    couplings = np.random.default_rng(0).choice((-2, -1, 1, 2), SIZE - 1)
    return from_arrays(np.zeros(SIZE), INDEX[1:], parents, couplings), -abs(couplings).sum()


def nested_triangles():
    """Each triangle is frustrated, and tied at every corner to the one inside it."""
    next_corner = INDEX - INDEX % 3 + (INDEX + 1) % 3
    rows, columns = np.append(INDEX, INDEX[3:]), np.append(next_corner, INDEX[:-3])
    bqm = from_arrays(np.zeros(SIZE), rows, columns, np.repeat([1, -1], [SIZE, SIZE - 3]))
    return bqm, -SIZE // 3 - (SIZE - 3)


SHAPES = {
    "path": lambda: tree(INDEX[:-1]),
    "star": lambda: tree(np.zeros(SIZE - 1, int)),
    "nested triangles": nested_triangles,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_is_solved_outright(shape):
    bqm, minimum = SHAPES[shape]()
    reduction = reduce_bqm(bqm)
    assert reduction.bqm.num_variables == 0
    assert reduction.expand({}).record.energy[0] == reduction.lower_bound == minimum


def test_weak_labels_follow_a_path_to_its_end():
    bqm, minimum = SHAPES["path"]()
    bound, values = roof_duality(bqm, strict=False)
    assert bound == minimum == bqm.energies(np.array([[values[v] for v in range(SIZE)]]))[0]


def test_many_small_fields_flow_along_a_path():
    linear = np.where(INDEX < SIZE // 2 + 1, 1, -1)
    bound, values = roof_duality(from_arrays(linear, INDEX[1:], INDEX[:-1], -SIZE))
    assert bound == -SIZE * (SIZE - 1) - 2
    assert len(values) == SIZE and set(values.values()) == {-1}
