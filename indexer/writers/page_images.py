"""Pictures of pages and of their parts, as a viewer shows them. Not thread-safe.

`name` is the file's own, where it is stored under another. Only its suffix counts.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.errors import UnreadableFileError
from indexer.model.geometry import Box
from indexer.options import Options
from indexer.readers.base import Drawable
from indexer.readers.registry import FILE_TYPES, detect_type, open_pages
from indexer.structured.reading import StructuredFile

if TYPE_CHECKING:
    from PIL.Image import Image

# A till roll is long and narrow; at the asked width it could fill the memory.
_LONGEST_SIDE_PIXELS = 12_000


def render_page(
    path: Path, number: int, width_px: int, options: Options | None = None, name: str | None = None
) -> Image:
    with _opened_at(path, number, options, name) as source:
        width, height = source.size(number)
        return source.render(number, min(width_px / width, _LONGEST_SIDE_PIXELS / height))


def render_crop(
    path: Path,
    number: int,
    box: Box,
    longest_side_px: int,
    options: Options | None = None,
    name: str | None = None,
) -> Image:
    with _opened_at(path, number, options, name) as source:
        return crop_of(source, number, box, longest_side_px)


def crop_of(source: Drawable, number: int, box: Box, longest_side_px: int) -> Image:
    part = box.scaled(*source.size(number))
    return source.render(number, longest_side_px / max(part.width, part.height, 10), box)


@contextmanager
def open_drawable(path: Path, options: Options, name: str | None = None) -> Iterator[Drawable]:
    file_type = detect_type(path, name)
    if FILE_TYPES[file_type].structured:
        status = path.stat()
        yield _drawn(path, file_type, options, (status.st_mtime_ns, status.st_size))
    else:
        with open_pages(path, options, name) as source:
            yield source


@lru_cache(maxsize=1)
def _drawn(path: Path, file_type: str, options: Options, version: object) -> Drawable:
    """The last is kept, since a viewer asks for page after page and each needs the whole file."""
    from indexer.structured.drawing import DrawnPages

    file = StructuredFile.read(path, file_type, options, None)
    return DrawnPages(file.document, file.pictures, options)


@contextmanager
def _opened_at(
    path: Path, number: int, options: Options | None, name: str | None
) -> Iterator[Drawable]:
    with open_drawable(path, options or Options(), name) as source:
        if not 1 <= number <= source.page_count:
            raise UnreadableFileError(
                f"There is no page {number}: the last is {source.page_count}."
            )
        yield source
