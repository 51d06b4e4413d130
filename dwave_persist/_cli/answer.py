"""States the best sample in the terms of its problem: a cut, a set of vertices, or an assignment."""

import math
from argparse import Namespace
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import dimod
import numpy as np

from dwave_persist._cli.inputs import Problem
from dwave_persist._cli.interrupts import INTERRUPTED
from dwave_persist._cli.output import cut_short, number, print_json, print_rows, show_label
from dwave_persist._cli.paths import suffix, write_files
from dwave_persist._cli.samples import sample_file
from dwave_persist._cli.search import Found
from dwave_persist._cli.verdict import Doubt, doubt_about, search_rows
from dwave_persist._files import encode_label

__all__ = ["Answer", "deliver"]

_SETS = {"clique": "clique", "independent_set": "set", "vertex_cover": "cover"}


@dataclass(frozen=True)
class Answer:
    """The end of ``command``.

    Attributes:
        facts, rows: What else there is to say, in JSON and in text.
        samples: Of the whole model; at least one.
        error_bound: The reduction's.
        meets_bound: The best sample meets the reduction's bound exactly.
    """

    command: str
    problem: Problem
    facts: dict[str, Any]
    rows: list[tuple[str, str]]
    samples: dimod.SampleSet
    found: Found
    lower_bound: float = -math.inf
    error_bound: float = 0.0
    meets_bound: bool = False


def deliver(answer: Answer, options: Namespace) -> int:
    """Writes the samples, prints the best even if that fails, and returns the exit code."""
    written = None
    try:
        if options.output:
            write_files({options.output: sample_file(answer.samples, suffix(options.output))})
            written = options.output
    finally:
        _print(answer, options, written)
    if answer.found.failure:
        raise answer.found.failure
    return INTERRUPTED if answer.found.is_interrupted else 0


def _print(answer: Answer, options: Namespace, written: str | None) -> None:
    problem, record, labels = answer.problem, answer.samples.record, list(answer.samples.variables)
    best = int(np.argmin(record.energy))
    energy, state = float(record.energy[best]), record.sample[best]
    chosen = [labels[i] for i in np.flatnonzero(state > 0).tolist()]
    doubt = (
        None if answer.meets_bound else doubt_about(answer.found, answer.error_bound, answer.command, options)
    )
    lower_bound = min(answer.lower_bound, energy) if doubt else energy
    value = problem.shift + problem.scale * energy
    if problem.weights is not None:
        value = math.fsum(map(problem.weights.__getitem__, chosen))
    bound = problem.shift + problem.scale * lower_bound if doubt else value

    if options.json:
        report = {**problem.facts(), **answer.facts, "splitting": answer.found.split}
        report |= {"interrupted": answer.found.is_interrupted, "proven_optimal": not doubt}
        report |= {"why_unproven": doubt and doubt.cause, "to_prove": doubt and doubt.remedy}
        report |= {"value": value, "bound": bound, "energy": energy, "lower_bound": lower_bound}
        if problem.is_graph:
            print_json(report | {"vertices": list(map(encode_label, chosen))})
        else:
            print_json(report | {"variables": list(map(encode_label, labels)), "sample": state.tolist()})
        return
    print_rows([*problem.rows(), *answer.rows, *search_rows(answer.found, problem.scale, options)])
    print_rows([(_name_of_value(problem, value, chosen), number(value)), *_proof_rows(doubt, problem, bound)])
    if problem.is_graph:
        name = "one side" if problem.name == "cut" else "vertices"
        _print_list(name, map(show_label, chosen), len(chosen), written)
    else:
        pairs = (f"{show_label(v)}={x}" for v, x in zip(labels, state.tolist(), strict=True))
        _print_list("sample", pairs, len(labels), written)


def _name_of_value(problem: Problem, value: float, chosen: list[Hashable]) -> str:
    if problem.name in _SETS:
        size = len(chosen) + problem.left_out * (problem.name == "independent_set")
        return f"{_SETS[problem.name]} {'size' if value == size else 'weight'}"
    return "cut weight" if problem.name == "cut" else "energy" if problem.scale > 0 else "objective"


def _proof_rows(doubt: Doubt | None, problem: Problem, bound: float) -> list[tuple[str, str]]:
    if doubt is None:
        return [("optimal", "yes, proven")]
    limit = f"; the optimum is at {'least' if problem.scale > 0 else 'most'} {number(bound)}"
    rows = [("optimal", "not proven" + limit * math.isfinite(bound)), ("why", doubt.cause)]
    return rows + ([("to prove it", doubt.remedy)] if doubt.remedy else [])


def _print_list(name: str, words: Iterable[str], count: int, written: str | None) -> None:
    shown = cut_short(words)
    hidden = count - len(shown)
    print_rows([(name, " ".join([*shown, *["..."] * bool(hidden)]))])
    if hidden:
        where = "--output has written them all" if written else "--output FILE.csv writes them all"
        print_rows([("", f"and {hidden} more; {where}")])
    if written:
        print_rows([("wrote", written)])
