"""Pictures of pages and of their parts, as a viewer shows them. Not thread-safe."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.errors import UnreadableFileError
from indexer.model.geometry import Box
from indexer.options import Options
from indexer.readers.base import PagedFile
from indexer.readers.registry import open_pages

if TYPE_CHECKING:
    from PIL.Image import Image

# A till roll is long and narrow; at the asked width it could fill the memory.
_LONGEST_SIDE_PIXELS = 12_000


def render_page(path: Path, number: int, width_px: int, options: Options | None = None) -> Image:
    with _opened_at(path, number, options) as source:
        width, height = source.size(number)
        return source.render(number, min(width_px / width, _LONGEST_SIDE_PIXELS / height))


def render_crop(
    path: Path, number: int, box: Box, longest_side_px: int, options: Options | None = None
) -> Image:
    with _opened_at(path, number, options) as source:
        return crop_of(source, number, box, longest_side_px)


def crop_of(source: PagedFile, number: int, box: Box, longest_side_px: int) -> Image:
    part = box.scaled(*source.size(number))
    return source.render(number, longest_side_px / max(part.width, part.height, 10), box)


@contextmanager
def _opened_at(path: Path, number: int, options: Options | None) -> Iterator[PagedFile]:
    with open_pages(path, options or Options()) as source:
        if not 1 <= number <= source.page_count:
            raise UnreadableFileError(
                f"There is no page {number}: the last is {source.page_count}."
            )
        yield source
