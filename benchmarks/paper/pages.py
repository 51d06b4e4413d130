"""Puts tables into the manual's pages, and pictures beside them."""

import io
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from benchmarks._common import print_table


@dataclass(frozen=True)
class Pages:
    folder: Path

    def table(self, page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """Prints a table, and puts it between the comments with its name, if the folder has the page."""
        with redirect_stdout(io.StringIO()) as table:
            print_table(header, rows)
        print(f"## {name}\n\n{table.getvalue()}", end="", flush=True)
        path = self.folder / page
        if path.exists():
            begin, end = f"<!-- generated: {name} -->\n", "<!-- end -->\n"
            before, rest = path.read_text(encoding="utf-8").split(begin)
            after = rest.split(end, 1)[1]
            path.write_text(f"{before}{begin}\n{table.getvalue()}{end}{after}", encoding="utf-8")

    def picture(self, name: str, figure: Figure) -> None:
        """Saves a PNG with a palette, which takes a third of the bytes."""
        figure.savefig(full := io.BytesIO(), format="png", dpi=130)
        (self.folder / "images").mkdir(parents=True, exist_ok=True)
        image = (
            Image.open(full)
            .convert("RGB")
            .quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        )
        image.save(self.folder / "images" / f"{name}.png", optimize=True)
