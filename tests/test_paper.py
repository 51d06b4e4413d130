"""The command that regenerates the manual's tables and pictures, on its quickest parts."""

import pytest
from PIL import Image

pytest.importorskip("benchmarks", reason="run python -m pytest from the project's root")

from benchmarks.paper import cover, tables
from benchmarks.paper.pages import Pages


def test_a_table_replaces_only_its_own_part_of_the_page(tmp_path):
    page = tmp_path / "paper.md"
    page.write_text("above\n<!-- table: table 2 -->\n\n| stale |\n\nbelow\n\n| other |\n")
    tables.table_2(Pages(tmp_path))
    text = page.read_text()
    assert text.startswith("above\n<!-- table: table 2 -->\n\n| Graph")
    assert text.endswith("|\n\nbelow\n\n| other |\n")
    assert "stale" not in text
    assert "| Hamming 8, 2 | 4 | 1,280 | 1,280 | 0 | 0 | 100 | 100 | **100** |" in text


def test_the_readme_picture_is_small(tmp_path):
    cover.draw(Pages(tmp_path))
    path = tmp_path / "images" / "reduction.png"
    with Image.open(path) as image:
        assert len(image.getcolors()) > 10
    assert path.stat().st_size < 200_000
