"""Turns the options for reading and reducing into calls of the library."""

import sys
from argparse import Namespace
from dataclasses import fields

import dimod

from dwave_persist._cli.errors import CommandError
from dwave_persist._cli.output import shows_progress
from dwave_persist._files import PathOrFile
from dwave_persist._readers import Content, Options, read_content
from dwave_persist._reduction import Reduction, reduce_bqm

__all__ = ["path_or_stdin", "read_file", "read_model", "reduce_model"]


def path_or_stdin(name: str) -> PathOrFile:
    return sys.stdin.buffer if name == "-" else name


def read_file(options: Namespace, problem: str | None) -> Content:
    reading = Options(**{field.name: getattr(options, field.name, None) for field in fields(Options)})
    return read_content(path_or_stdin(options.file), reading, problem, wants_model=True)


def read_model(options: Namespace) -> tuple[dimod.BinaryQuadraticModel, dict[str, str | None]]:
    """The model, and how its file was understood."""
    content = read_file(options, options.problem)
    if options.maximize and content.problem not in (None, "qubo", "ising"):
        raise CommandError(
            f"--maximize is for QUBO and Ising files, and the problem here is {content.problem}"
        )
    about = {"file": options.file, "format": content.format, "problem": content.problem}
    return content.model(options.maximize), about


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
