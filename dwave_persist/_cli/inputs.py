"""Turns the options for reading and reducing into calls of the library."""

import math
from argparse import Namespace
from collections.abc import Hashable
from dataclasses import dataclass, fields
from typing import Any

import dimod

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import shows_progress
from dwave_persist._cli.paths import path_or_stdin
from dwave_persist._readers import GRAPH_PROBLEMS, Content, Options, read_content, with_flags
from dwave_persist._reduction import Reduction, reduce_bqm

__all__ = ["Problem", "read_file", "read_model", "reduce_model", "reduction_facts"]


@dataclass(frozen=True)
class Problem:
    """How a file was understood.

    Attributes:
        left_out: The isolated vertices that the model does not have.
        shift, scale: The problem's own value of a state is ``shift + scale * energy``.
        weights: Of the vertices, where their sum is more exact than that value.
    """

    file: str
    format: str
    name: str
    notes: tuple[str, ...]
    left_out: int
    shift: float = 0.0
    scale: float = -1.0
    weights: dict[Hashable, float] | None = None

    @classmethod
    def of(cls, file: str, content: Content, **objective: Any) -> "Problem":
        notes = tuple(map(with_flags, content.notes))
        return cls(file, content.format, str(content.problem), notes, content.left_out, **objective)

    @property
    def is_graph(self) -> bool:
        return self.name in GRAPH_PROBLEMS

    def facts(self) -> dict[str, Any]:
        return {"file": self.file, "format": self.format, "problem": self.name, "notes": self.notes}

    def rows(self) -> list[tuple[str, str]]:
        about = [("file", self.file), ("format", self.format), ("problem", self.name)]
        return about + [("note", note) for note in self.notes]


def read_file(options: Namespace, problem: str | None) -> Content:
    reading = Options(**{field.name: getattr(options, field.name) for field in fields(Options)})
    outputs = (getattr(options, name, None) for name in ("output", "save", "plot"))
    content = read_content(path_or_stdin(options.file, *outputs), reading, problem, wants_model=True)
    return content.without_isolated()


def read_model(options: Namespace) -> tuple[dimod.BinaryQuadraticModel, Problem]:
    content = read_file(options, options.problem)
    if options.maximize and content.problem in GRAPH_PROBLEMS:
        raise CommandError(
            f"{options.file}: --maximize is for QUBO and Ising files, and the problem is {content.problem}"
        )
    bqm = content.model(options.maximize)
    return bqm, Problem.of(options.file, content, **_objective(content, bqm, options))


def _objective(content: Content, bqm: dimod.BinaryQuadraticModel, options: Namespace) -> dict[str, Any]:
    if content.problem == "cut":
        try:
            total = math.fsum(bqm.to_numpy_vectors(sort_labels=False).quadratic.biases)
        except OverflowError:
            cause = "the weights add up to more than a float can hold; scale them down"
            raise CommandError(f"{options.file}: {cause}") from None
        return {"shift": total / 2, "scale": -0.5}
    if content.problem == "vertex_cover":
        graph = content.vertex_weighted_graph()
        if graph.vertex_weights is None:
            return {"scale": 1.0}
        return {"scale": 1.0, "weights": dict(zip(graph.labels, graph.vertex_weights.tolist(), strict=True))}
    is_maximised = content.problem in GRAPH_PROBLEMS or content.is_negated(options.maximize)
    return {"scale": -1.0 if is_maximised else 1.0}


def reduce_model(bqm: dimod.BinaryQuadraticModel, options: Namespace) -> Reduction:
    return reduce_bqm(
        bqm,
        strict=options.strict,
        rules=options.rules,
        keep_structure=options.keep_structure,
        effort=options.effort,
        time_limit=options.time_limit,
        progress=shows_progress(options),
    )


def reduction_facts(reduction: Reduction | None) -> dict[str, Any]:
    """The groups that were found, and the rules to which more effort could make a difference."""
    if reduction is None:
        return {"groups": 0, "out_of_budget": ()}
    reduced = reduction._reduced
    return {
        "groups": reduced.groups,
        "out_of_budget": reduced.out_of_budget if len(reduced.remainder) else (),
    }
