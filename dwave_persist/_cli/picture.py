"""The picture that ``reduce --plot`` writes."""

import io

from dwave_persist._reduction import Reduction

__all__ = ["PICTURE_SUFFIXES", "picture_file"]

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def picture_file(reduction: Reduction, kind: str) -> bytes:
    from matplotlib.figure import Figure

    from dwave_persist import plot

    if len(reduction._reduced.original.linear) > plot._MAX_LAID_OUT:
        figure = Figure((6, 3.2), layout="constrained")
        plot.draw_rule_shares(reduction, ax=figure.add_subplot())
    else:
        figure = Figure((11, 6), layout="constrained")
        graph, shares = figure.subplots(1, 2, width_ratios=(2, 1))
        plot.draw_reduction(reduction, ax=graph)
        plot.draw_rule_shares(reduction, ax=shares).set_box_aspect(1)
    figure.savefig(picture := io.BytesIO(), format=kind[1:], dpi=150)
    return picture.getvalue()
