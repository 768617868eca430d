"""What every reader offers once its file is open."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from indexer.model.document import Facts
from indexer.model.geometry import Box
from indexer.model.layout import Caption
from indexer.model.page import Page, Word

if TYPE_CHECKING:
    from PIL.Image import Image

WHOLE_PAGE = Box(0, 0, 1, 1)
# Given by the caller, since layout analysis is a later stage than reading.
CaptionFinder = Callable[[Page, list[Word]], list[Caption]]


@dataclass(frozen=True, slots=True)
class Metadata:
    title: str | None = None
    date: str | None = None
    warnings: tuple[str, ...] = ()
    facts: Facts | None = None  # as an e-invoice states them


def iso_date(stamp: str) -> str | None:
    """From a stamp that starts YYYYMMDD, as a PDF's does after "D:"."""
    match = re.match(r"(?:D:)?(\d{4})(\d\d)(\d\d)", stamp)
    try:
        return datetime.date(*map(int, match.groups())).isoformat() if match else None
    except ValueError:
        return None


class Drawable(Protocol):
    @property
    def page_count(self) -> int: ...

    def size(self, number: int) -> tuple[float, float]:
        """The page's width and height as shown, in points."""

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image:
        """`part` of the page as shown, in RGB, at `scale` pixels a point."""


class PagedFile(Drawable, Protocol):
    def metadata(self) -> Metadata: ...

    def is_scanned(self) -> bool:
        """A quick guess at whether its pages need OCR."""

    def read(self, number: int, find_captions: CaptionFinder | None = None) -> Page:
        """Of a picture that `find_captions` shows to be a figure, OCR reads only the labels."""

    def close(self) -> None: ...
