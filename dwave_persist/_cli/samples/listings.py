"""Reads one sample that has a line for each variable, as the solvers of LP files write it."""

import dimod
import numpy as np

from dwave_persist._cli.samples.lines import Line
from dwave_persist._cli.samples.target import Target, value_of
from dwave_persist._files import quote

__all__ = ["read_listing", "read_scip_solution"]


def read_listing(rows: list[Line], target: Target) -> dimod.SampleSet:
    """One sample with a name and a value on each line, as Gurobi writes it."""
    start = next(
        i for i, row in enumerate(rows) if len(cells := row.cells()) == 2 and target.is_name(cells[0])
    )
    pairs = [row.cells() for row in rows[start:]]
    for row, cells in zip(rows[start:], pairs, strict=True):
        if len(cells) != 2:
            raise target.source.error(
                f"expected a variable and its value, found {quote(row.text)}", row.number
            )
    columns = target.columns(names := [name for name, _ in pairs])
    if columns is None:
        raise target.source.error(f"there is no value for {target.missing_from(names)}")
    return target.sample_set(
        np.array([[value_of(pairs[i][1]) for i in columns.positions]]), columns.by_number
    )


def read_scip_solution(rows: list[Line], target: Target) -> dimod.SampleSet:
    """SCIP leaves out the zeros, and adds variables of its own."""
    position, values = {f"x{i}": i for i in range(target.size)}, np.zeros((1, target.size))
    for row in rows:
        name, value, *_ = [*row.text.split(), ""]
        if name in position:
            values[0, position[name]] = value_of(value)
        elif name not in ("solution", "objective", "quadobjvar", "nlobjvar") and not name.startswith(
            "auxvar"
        ):
            raise target.source.error(
                f"{quote(name)} is not a variable of the model that was written", row.number
            )
    return target.sample_set(values, by_number=True)
