"""Writes each figure of a document as a picture."""

from __future__ import annotations

from pathlib import Path

from indexer.document import Document
from indexer.options import Options
from indexer.reading.files import open_pages

_DPI = 250  # sharp in print at the figure's own size
_LONGEST_SIDE_PIXELS = 4000


def write_figures(path: Path, document: Document, out_dir: Path, stem: str) -> list[Path]:
    """The files are numbered as the figures are in the extraction, from 1."""
    written: list[Path] = []
    with open_pages(path, Options(max_pages=len(document.pages))) as source:
        for number, figure in enumerate(document.figures, 1):
            points = figure.box.scaled(*source.size(figure.page))
            scale = min(_DPI / 72, _LONGEST_SIDE_PIXELS / max(points.width, points.height, 1))
            written.append(out_dir / f"{stem}.figure-{number}.png")
            source.render(figure.page, scale, figure.box).save(written[-1])
    return written
