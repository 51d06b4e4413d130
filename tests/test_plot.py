import sys

import dimod
import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from dwave_persist import plot, reduce_bqm


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def bqm():
    bqm = dimod.generators.ran_r(1, 20, seed=1)
    bqm.add_quadratic_from([(0, 20, 3), (21, 1, 1), (21, 2, 1), (21, 3, 1), (22, 23, 1)])
    return bqm


def test_each_variable_is_drawn_once_under_its_fate(ax, bqm):
    reduction = reduce_bqm(bqm)
    plot.draw_reduction(reduction, pos={v: (v, v % 3) for v in bqm.variables}, ax=ax)
    dots = [group for group in ax.collections if isinstance(group, PathCollection)]
    drawn = {group.get_label(): set(group.get_offsets()[:, 0]) for group in dots}
    fates = {name: getattr(reduction, name) for name in ("fixed", "merged", "eliminated")}
    fates["remaining"] = reduction.bqm.variables
    assert drawn == {f"{len(group)} {name}": set(group) for name, group in fates.items() if group}
    assert sum(len(lines.get_segments()) for lines in ax.collections[:2]) == bqm.num_interactions


def test_the_default_layout_keeps_variables_apart(ax, bqm):
    plot.draw_reduction(reduce_bqm(bqm), ax=ax)
    points = np.concatenate([group.get_offsets() for group in ax.collections[2:]])
    assert len(np.unique(points.round(2), axis=0)) == len(bqm)


def test_the_shares_add_up(ax, bqm):
    reduction = reduce_bqm(bqm, rules=["symmetry", "dominance"])
    plot.draw_rule_shares(reduction, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["symmetry", "dominance", "remaining"]
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(100)
    assert ax.patches[-1].get_width() == pytest.approx(100 * len(reduction.bqm) / len(bqm))


@pytest.mark.parametrize("draw", [plot.draw_reduction, plot.draw_rule_shares])
def test_an_empty_model_draws_and_a_bare_model_is_refused(ax, bqm, draw):
    assert draw(reduce_bqm(dimod.BQM("SPIN")), ax=ax) is ax
    with pytest.raises(TypeError, match="Reduction"):
        draw(bqm, ax=ax)


def test_missing_pieces_are_named(ax, bqm, monkeypatch):
    with pytest.raises(ValueError, match="variable 1"):
        plot.draw_reduction(reduce_bqm(bqm), pos={0: (0, 0)}, ax=ax)
    with pytest.raises(ValueError, match="pass pos="):
        plot.draw_reduction(reduce_bqm(dimod.BQM(4000, "SPIN")), ax=ax)
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match=r"dwave-persist\[plot\]"):
        plot.draw_rule_shares(reduce_bqm(bqm))
