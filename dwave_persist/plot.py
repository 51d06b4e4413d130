"""Pictures of a reduction. They need the extra ``plot``: ``pip install "dwave-persist[plot]"``."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from dwave_persist._model import ModelArrays
from dwave_persist._reduction import Reduction

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw_reduction", "draw_rule_shares"]

#: From the palette of Okabe and Ito, which stays distinct under colour blindness.
_COLOURS = {"remaining": "#D55E00", "fixed": "#0072B2", "merged": "#009E73", "eliminated": "#A9B4BE"}
_MAX_LAID_OUT = 3000


def draw_reduction(
    reduction: Reduction, *, pos: Mapping[Hashable, Sequence[float]] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """Draws the original model's graph, each variable coloured by what became of it.

    Args:
        reduction: The result of :func:`~dwave_persist.reduce_bqm`.
        pos: A point (x, y) for each variable. By default a repeatable spring layout, for up to 3,000.
        ax: Where to draw. By default, on a new pyplot figure.

    Returns:
        The axes that were drawn on.

    Examples:
        >>> import dimod
        >>> from dwave_persist import plot, reduce_bqm
        >>> ax = plot.draw_reduction(reduce_bqm(dimod.generators.ran_r(1, 20, seed=1)))
        >>> ax.figure.savefig("reduction.png")  # doctest: +SKIP
    """
    _require_reduction(reduction)
    model, aliases = reduction._reduced.original, reduction._reduced.aliases
    n = len(aliases)
    points = _lay_out(model) if pos is None else _points(model, pos)
    ax = _new_axes((7, 7)) if ax is None else ax
    from matplotlib.collections import LineCollection

    fates = {"remaining": aliases == 2 * np.arange(n), "fixed": aliases >> 1 == n, "eliminated": aliases < 0}
    fates["merged"] = ~np.any(list(fates.values()), axis=0)
    segments = np.stack([points[model.rows], points[model.columns]], axis=1)
    inside = fates["remaining"][model.rows] & fates["remaining"][model.columns]
    width = float(np.clip(25 / np.sqrt(len(segments) + 1), 0.1, 1.0))
    for chosen, colour in [(~inside, "#C5CCD3"), (inside, "#E9A675")]:
        ax.add_collection(LineCollection(list(segments[chosen]), colors=colour, linewidths=width, zorder=1))
    size = float(np.clip(12_000 / (n + 1), 1, 60))
    for rank, (fate, colour) in enumerate(_COLOURS.items()):
        x, y = points[fates[fate]].T
        if len(x):
            ax.scatter(x, y, s=size, c=colour, linewidths=0, zorder=9 - rank, label=f"{len(x):,} {fate}")
    if n:
        style = {
            "frameon": False,
            "handletextpad": 0.1,
            "columnspacing": 1.0,
            "markerscale": (60 / size) ** 0.5,
        }
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0.0), ncols=4, **style)
    ax.set_aspect("equal")
    ax.margins(0.02)
    ax.set_axis_off()
    return ax


def draw_rule_shares(reduction: Reduction, *, ax: "Axes | None" = None) -> "Axes":
    """Draws a bar for the share of the variables that each rule removed, and one for those that remain.

    Args:
        reduction: The result of :func:`~dwave_persist.reduce_bqm`.
        ax: Where to draw. By default, on a new pyplot figure.

    Returns:
        The axes that were drawn on.

    Examples:
        >>> import dimod
        >>> from dwave_persist import plot, reduce_bqm
        >>> ax = plot.draw_rule_shares(reduce_bqm(dimod.generators.ran_r(1, 20, seed=1)))
        >>> ax.get_yticklabels()[-1].get_text()
        'remaining'
    """
    _require_reduction(reduction)
    ax = _new_axes((6, 3.2)) if ax is None else ax
    counts = {**reduction._reduced.removed, "remaining": len(reduction._reduced.remainder)}
    shares = 100 * np.array(list(counts.values())) / max(len(reduction._reduced.original.linear), 1)
    colours = ["#4A5A68"] * (len(counts) - 1) + [_COLOURS["remaining"]]
    bars = ax.barh(range(len(counts)), shares, color=colours, height=0.65)
    ax.bar_label(bars, [f"{count:,}" for count in counts.values()], padding=3)
    ax.set_yticks(range(len(counts)), [name.replace("_", " ") for name in counts])
    ax.set(xlabel="% of the variables", xlim=(0, max(shares.max(), 1) * 1.15), ylim=(len(counts) - 0.4, -0.6))
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(axis="y", length=0)
    return ax


def _require_reduction(reduction: object) -> None:
    if not isinstance(reduction, Reduction):
        raise TypeError(f"expected the Reduction that reduce_bqm returns, not {type(reduction).__name__}")


def _new_axes(size: tuple[float, float]) -> "Axes":
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError('pictures need matplotlib: pip install "dwave-persist[plot]"') from error
    return plt.subplots(figsize=size, layout="constrained")[1]


def _points(model: ModelArrays, pos: Mapping[Hashable, Sequence[float]]) -> np.ndarray:
    for v in model.variables:
        if v not in pos or np.shape(pos[v]) != (2,):
            raise ValueError(f"pos has no point (x, y) for variable {v!r}")
    return np.array([pos[v] for v in model.variables], float).reshape(-1, 2)


def _lay_out(model: ModelArrays) -> np.ndarray:
    """Lays out each component by itself, as loose ones would crush the rest, and sets them side by side."""
    import networkx as nx

    n = len(model.linear)
    if n > _MAX_LAID_OUT:
        raise ValueError(f"a layout of {n:,} variables takes too long; above {_MAX_LAID_OUT:,}, pass pos=")
    graph = nx.empty_graph(n)
    graph.add_edges_from(zip(model.rows.tolist(), model.columns.tolist(), strict=True))
    points = np.zeros((n, 2))
    left = top = shelf_height = 0.0
    for component in sorted(nx.connected_components(graph), key=len, reverse=True):
        side = len(component) ** 0.5
        if left + side > 1.15 * n**0.5:
            left, top, shelf_height = 0.0, top - shelf_height, 0.0
        centre = left + side / 2, top - side / 2
        for v, point in nx.spring_layout(graph.subgraph(component), seed=0).items():
            points[v] = centre + point * (side - 0.7) / 2
        left, shelf_height = left + side, max(shelf_height, side)
    return points
