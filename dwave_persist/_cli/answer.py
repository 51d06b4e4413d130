"""States the best sample in the terms of its problem: a cut, a set of vertices, or an assignment."""

from collections.abc import Mapping
from typing import Any

import dimod
import numpy as np

from dwave_persist._cli.output import number, print_json, print_rows, show_label
from dwave_persist._files import encode_label

__all__ = ["print_answer"]


def print_answer(
    facts: Mapping[str, Any],
    notes: list[tuple[str, str]],
    samples: dimod.SampleSet,
    objective: tuple[float, float],
    as_json: bool,
) -> None:
    """Prints the sample of lowest energy.

    Args:
        facts: For JSON; among them ``problem``, ``lower_bound`` on the energy and ``proven_optimal``.
        notes: The rows that stand for the other facts in text.
        samples: At least one.
        objective: The problem's own value of a sample is ``objective[0] + objective[1] * energy``.
        as_json: Print JSON in place of text.
    """
    best = int(np.argmin(samples.record.energy))
    energy, row, labels = (
        float(samples.record.energy[best]),
        samples.record.sample[best],
        list(samples.variables),
    )
    shift, scale = objective
    value, bound = shift + scale * energy, shift + scale * min(facts["lower_bound"], energy)
    is_graph = facts["problem"] not in ("qubo", "ising")
    chosen = [labels[i] for i in np.flatnonzero(row > 0)]
    if as_json:
        report = {**facts, "value": value, "bound": bound, "energy": energy}
        if is_graph:
            print_json(report | {"vertices": list(map(encode_label, chosen))})
        else:
            print_json(report | {"variables": list(map(encode_label, labels)), "sample": row.tolist()})
        return

    name = {"cut": "cut weight", "clique": "clique", "independent_set": "set"}.get(facts["problem"])
    if name in ("clique", "set"):
        name += " size" if value == len(chosen) else " weight"
    limit = f"the optimum is at {'least' if scale > 0 else 'most'} {number(bound)}"
    print_rows((key, facts[key]) for key in ("file", "format", "problem"))
    print_rows(notes)
    print_rows([(name or ("energy" if scale > 0 else "objective"), number(value))])
    print_rows([("optimal", "yes, proven" if facts["proven_optimal"] else f"not proven; {limit}")])
    if is_graph:
        print_rows(
            [("one side" if facts["problem"] == "cut" else "vertices", " ".join(map(show_label, chosen)))]
        )
    else:
        print_rows(
            [("sample", " ".join(f"{show_label(v)}={x}" for v, x in zip(labels, row.tolist(), strict=True)))]
        )
