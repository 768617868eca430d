"""Writes each figure or signature of a document as a picture."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

from indexer.model.document import Document, Figure, Signature
from indexer.options import Options
from indexer.readers.registry import FILE_TYPES
from indexer.writers.page_images import open_drawable

_DPI = 250  # sharp in print at the figure's own size
_LONGEST_SIDE_PIXELS = 4000


def write_figures(path: Path, document: Document, out_dir: Path, stem: str) -> list[Path]:
    return _write_crops(path, document, document.figures, out_dir / f"{stem}.figure")


def figure_name(stem: str, index: int) -> str:
    return f"{stem}.figure-{index + 1}.png"


def write_signatures(path: Path, document: Document, out_dir: Path, stem: str) -> list[Path]:
    return _write_crops(path, document, document.signatures, out_dir / f"{stem}.signature")


def _write_crops(
    path: Path, document: Document, regions: Sequence[Figure | Signature], start: Path
) -> list[Path]:
    """The files are numbered as the regions are in the extraction, from 1."""
    written: list[Path] = []
    if not regions:
        return written
    # A structured file's pages depend on which of its pictures are within the limit.
    pixels = Options().max_pixels if FILE_TYPES[document.file_type].structured else sys.maxsize
    options = Options(max_pages=len(document.pages) + 1, max_pixels=pixels)
    with open_drawable(path, options, document.source) as source:
        for number, region in enumerate(regions, 1):
            if not region.box.area:
                continue
            points = region.box.scaled(*source.size(region.page))
            scale = min(_DPI / 72, _LONGEST_SIDE_PIXELS / max(points.width, points.height, 1))
            written.append(Path(f"{start}-{number}.png"))
            source.render(region.page, scale, region.box).save(written[-1])
    return written
