import itertools
import math
import random
import subprocess
import sys

import dimod
import numpy as np
import pytest
from engine_solvers import ground_state
from engine_support import (
    build,
    check_promises,
    check_rule_alone,
    core_with_fringe,
    from_arrays,
    grid_glass,
    random_models,
    removed_by,
)

from dwave_persist import reduce_bqm


@pytest.mark.parametrize("keep_structure", [False, True])
@pytest.mark.parametrize("strict", [False, True])
def test_keeps_the_promises(strict, keep_structure):
    check_rule_alone("elimination", strict=strict, keep_structure=keep_structure, sizes=range(3, 11))


def test_solves_every_model_of_a_dozen_variables():
    for bqm in random_models(20, [12]):
        reduction = check_promises(bqm, rules="elimination")
        assert reduction.bqm.num_variables == 0 and reduction.lower_bound == reduction.bqm.offset


def attach_set(bqm, boundary, size, fields, rng):
    """Adds a clique behind the boundary, and returns it with the boundary as a model of its own."""
    labels = [*boundary, *(("set", i) for i in range(size))]
    part = dimod.BQM({v: rng.choice(fields) for v in labels[len(boundary) :]}, {}, 0, "SPIN")
    for u, v in itertools.combinations(labels, 2):
        if v not in boundary:
            part.add_quadratic(u, v, rng.choice((-1, 1)) * rng.randint(1, 40))
    bqm.update(part)
    return part


@pytest.mark.parametrize(
    ("boundary", "fields"), [(1, [0]), (2, [0]), (3, [0]), (0, [-3, 5]), (1, [-3, 5]), (2, [0, 0, 0, 7])]
)
@pytest.mark.parametrize("size", [1, 5, 10])
def test_a_set_behind_three_nodes_is_at_its_minimum_in_every_expansion(boundary, fields, size):
    bqm = core_with_fringe(fringe=0)
    part = attach_set(bqm, range(boundary), size, fields, random.Random(size))
    reduction = reduce_bqm(bqm, rules="elimination")
    assert reduction.eliminated == {("set", i) for i in range(size)}
    states = dimod.ExactSolver().sample(part)
    for pattern in itertools.product((1, -1), repeat=boundary):
        state = dict.fromkeys(reduction.bqm.variables, 1) | dict(enumerate(pattern))
        expanded = reduction.expand(state).first
        assert expanded.energy == reduction.bqm.energy(state) == bqm.energy(expanded.sample)
        columns = [states.variables.index(v) for v in range(boundary)]
        agrees = (states.record.sample[:, columns] == pattern).all(axis=1)
        assert part.energy(expanded.sample) == states.record.energy[agrees].min()


@pytest.mark.parametrize(("boundary", "fields"), [(4, [0]), (3, [7])])
@pytest.mark.parametrize("size", [1, 5])
def test_a_set_behind_four_nodes_stays(boundary, fields, size):
    bqm = core_with_fringe(fringe=0)
    attach_set(bqm, range(boundary), size, fields, random.Random(0))
    assert reduce_bqm(bqm, rules="elimination").bqm == bqm


def test_keep_structure_needs_the_boundary_to_be_coupled_already():
    bqm = core_with_fringe(fringe=0)
    attach_set(bqm, range(3), 1, [0], random.Random(0))
    bqm.add_quadratic_from((("set", 0), v, 100) for v in range(3))
    assert reduce_bqm(bqm, rules="elimination", keep_structure=True).eliminated
    for pair in itertools.combinations(range(3), 2):
        cut = bqm.copy()
        cut.remove_interaction(*pair)
        assert not reduce_bqm(cut, rules="elimination", keep_structure=True).eliminated


def test_halving_is_skipped_where_no_spare_bit_is_left():
    """Three equal couplings become three of half the size, and the large field uses up every bit."""
    core = build([0] * 30, [2] * math.comb(30, 2), "SPIN")
    core.add_quadratic_from(("star", v, 1) for v in range(3))
    assert reduce_bqm(core, rules="elimination").bqm.get_quadratic(0, 1) == 1.5
    core.add_linear(29, 2.0**120)
    reduction = reduce_bqm(core, rules="elimination")
    assert reduction.bqm == core and reduction.error_bound == 0


@pytest.mark.parametrize(("height", "width"), [(4, 50), (7, 25), (10, 12)])
def test_solves_a_strip_of_bounded_width(height, width):
    bqm = grid_glass(height, width)
    reduction = reduce_bqm(bqm, rules="elimination")
    assert removed_by(reduction) == {"elimination": height * width}
    assert reduction.expand({}).first.energy == reduction.bqm.offset == ground_state(bqm).first.energy


@pytest.mark.parametrize("hubs", [4, 8])
@pytest.mark.parametrize("leaves", [97, 400])
def test_hubs_are_eliminated_once_their_leaves_are_gone(hubs, leaves):
    rng = np.random.default_rng(0)
    couplings, fields = rng.integers(-9, 10, (hubs, leaves)) | 1, rng.integers(-9, 10, hubs + leaves)
    # Of eight hubs, four share half of the leaves and four the other half.
    couplings[4:, ::2] = couplings[: hubs - 4, 1::2] = 0
    rows, columns = np.indices(couplings.shape).reshape(2, -1)
    bqm = from_arrays(fields, rows, columns + hubs, couplings.ravel())
    bqm.add_quadratic_from((u, v, 30) for u, v in itertools.combinations(range(hubs), 2))
    states = np.array(list(itertools.product((1, -1), repeat=hubs)))
    own = states @ fields[:hubs] + 15 * (states.sum(axis=1) ** 2 - hubs)
    minimum = (own - abs(states @ couplings + fields[hubs:]).sum(axis=1)).min()
    reduction = reduce_bqm(bqm, rules="elimination")
    assert reduction.expand({}).first.energy == reduction.bqm.offset == minimum


def test_more_effort_pays_for_wider_sets():
    bqm = core_with_fringe(core=18, fringe=0)
    assert reduce_bqm(bqm, rules="elimination").bqm.num_variables == 18
    assert check_promises(bqm, rules="elimination", effort=1000).bqm.num_variables == 0


def bipartite(hidden, visible):
    """A Boltzmann machine in whole numbers, with its couplings and fields."""
    rng = np.random.default_rng(0)
    couplings, fields = rng.integers(-99, 100, (hidden, visible)) | 1, rng.integers(-9, 10, hidden + visible)
    rows, columns = np.indices(couplings.shape).reshape(2, -1)
    return from_arrays(fields, rows, columns + hidden, couplings.ravel()), couplings, fields


@pytest.mark.parametrize("strict", [False, True])
def test_the_tables_of_many_children_are_added_up_correctly(strict):
    bqm, couplings, fields = bipartite(10, 300)
    states = np.array(list(itertools.product((1, -1), repeat=10)))
    minimum = (states @ fields[:10] - abs(states @ couplings + fields[10:]).sum(axis=1)).min()
    reduction = reduce_bqm(bqm, rules="elimination", strict=strict)
    assert reduction.expand({}).first.energy == reduction.bqm.offset == minimum


REDUCE_IN_LITTLE_MEMORY = """
import sys
import dimod, numpy as np
from dwave_persist import reduce_bqm
hidden, visible, effort = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
rng = np.random.default_rng(0)
rows, columns = np.divmod(np.arange(hidden * visible), visible)
quadratic = rows, columns + hidden, rng.normal(size=len(rows))
bqm = dimod.BQM.from_numpy_vectors(rng.normal(size=hidden + visible) / 10, quadratic, 0, "SPIN")
def kilobytes(field):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(field))
before = kilobytes("VmRSS")
left = len(reduce_bqm(bqm, rules="elimination", effort=effort).bqm)
print(left, (kilobytes("VmHWM") - before) // 1024)
"""


@pytest.mark.large
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize(("hidden", "visible", "effort"), [(15, 900, 1), (18, 150, math.inf)])
def test_many_children_do_not_hold_their_tables_at_once(hidden, visible, effort):
    """Together these tables would take 460 and 600 MB."""
    command = [sys.executable, "-c", REDUCE_IN_LITTLE_MEMORY, *map(str, (hidden, visible, effort))]
    left, megabytes = map(int, subprocess.check_output(command).split())
    assert left == 0 and megabytes < 100
