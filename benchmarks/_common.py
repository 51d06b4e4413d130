"""What the benchmarks share: options, timing, tables and the rows of ``targets.tsv``."""

import argparse
import csv
import gc
import os
import re
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dimod

from dwave_persist.io import read_bqm

DOCS = Path(__file__).parents[1] / "docs"


def parser_with_instances(description: str | None, *, required: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--instances", type=Path, required=required, help="folder of the public files and targets.tsv"
    )
    return parser


def best_time(call: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The shortest wall time in seconds, and the call's result."""
    best = float("inf")
    for _ in range(repeats):
        result = None
        gc.collect()
        start = time.perf_counter()
        result = call()
        best = min(best, time.perf_counter() - start)
    return best, result


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]], name: str | None = None) -> list[str]:
    """Prints a Markdown table, each row as soon as it is ready, and returns its lines.

    With ``UPDATE_DOCS=1`` in the environment, it also replaces the table under ``<!-- table: name -->``.
    """
    lines = ["| " + " | ".join(header) + " |", "|---|" + "--:|" * (len(header) - 1)]
    print(*lines, sep="\n")
    for row in rows:
        lines.append("| " + " | ".join(map(str, row)) + " |")
        print(lines[-1], flush=True)
    print()
    if name is None or os.environ.get("UPDATE_DOCS") != "1":
        return lines
    if not any(replace_table(page, name, lines) for page in DOCS.rglob("*.md")):
        raise LookupError(f"no page under {DOCS} has the line <!-- table: {name} -->")
    return lines


def replace_table(page: Path, name: str, lines: list[str]) -> bool:
    """Replaces the table under ``<!-- table: name -->``, and returns whether the page has that line."""
    before, marker, after = page.read_text(encoding="utf-8").partition(f"<!-- table: {name} -->")
    if marker:
        rest = re.sub(r"\A\s*(\|.*\n)*\s*", "", after)
        text = "\n".join([before + marker, "", *lines, "", rest])
        page.write_text(text.rstrip() + "\n", encoding="utf-8")
    return bool(marker)


@dataclass(frozen=True)
class Target:
    """A row of ``targets.tsv``; ``columns`` holds all of it as text."""

    path: Path
    problem: str
    must_reach: int
    min_energy: float | None
    columns: dict[str, str]

    @property
    def name(self) -> str:
        return self.path.name

    def load(self) -> dimod.BinaryQuadraticModel:
        return read_bqm(self.path, problem=None if self.problem == "qubo" else self.problem)


def read_targets(folder: Path) -> list[Target]:
    with open(folder / "targets.tsv", newline="", encoding="utf-8") as file:
        return [
            Target(
                folder / row["file"],
                row["problem"],
                int(row["must_reach"]),
                float(row["min_energy"]) if row["min_energy"] else None,
                row,
            )
            for row in csv.DictReader(file, delimiter="\t")
        ]
