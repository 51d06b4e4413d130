"""Puts tables into the manual's pages, and pictures beside them."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from benchmarks._common import print_table, replace_table


@dataclass(frozen=True)
class Pages:
    folder: Path

    def table(self, page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """Prints a table, and puts it under the comment with its name, if the folder has the page."""
        print(f"## {name}\n")
        lines = print_table(header, rows)
        if (self.folder / page).exists():
            replace_table(self.folder / page, name, lines)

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
