"""Regenerates the tables and pictures of docs/paper.md, docs/when-it-helps.md and the README."""

import argparse
import sys
import time
from pathlib import Path

from benchmarks.paper import cover, figures, tables, when_it_helps
from benchmarks.paper.pages import Pages

PARTS = {
    "table1": tables.table_1,
    "table2": tables.table_2,
    "table3": tables.table_3,
    "figure2": figures.figure_2,
    "figure3": figures.figure_3,
    "figure4": figures.figure_4,
    "map": when_it_helps.degree_and_field,
    "kinds": when_it_helps.kinds_of_model,
    "cover": cover.draw,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="default: all")
    parser.add_argument(
        "--docs", type=Path, default=Path(__file__).parents[2] / "docs", help="where to write"
    )
    options = parser.parse_args()
    for name in options.only:
        start = time.perf_counter()
        PARTS[name](Pages(options.docs))
        print(f"{name}: {time.perf_counter() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
