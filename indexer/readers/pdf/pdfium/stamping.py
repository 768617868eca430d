"""Lays the pages of one PDF over those of another, whose own contents stay as they are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2 as pdfium

from indexer.errors import UnreadableFileError
from indexer.model.geometry import Box


class StampedPdf:
    def __init__(self, pdf: pdfium.PdfDocument) -> None:
        self._pdf = pdf

    def texts_in(self, number: int, boxes: Sequence[Box]) -> list[str]:
        """What the page's own text has within each box, which is in points on the page as shown."""
        with closing(self._pdf[number - 1]) as page, closing(page.get_textpage()) as text:
            if not text.count_chars():
                return [""] * len(boxes)
            to_own = _from_shown(page)
            flipped = (
                Box(a, page.get_height() - d, c, page.get_height() - b) for a, b, c, d in boxes
            )
            return [text.get_text_bounded(*to_own.on_rect(*box)) for box in flipped]

    def stamp(self, layers: Path, numbers: Sequence[int]) -> Iterator[int]:
        """`layers` has a page for each of these, of its size as shown. Yields after each."""
        with closing(pdfium.PdfDocument(layers)) as source:
            for index, number in enumerate(numbers):
                with closing(self._pdf[number - 1]) as page:
                    layer = source.page_as_xobject(index, self._pdf).as_pageobject()
                    layer.transform(_from_shown(page))
                    page.insert_obj(layer)
                    page.gen_content()
                yield number

    def save(self, path: Path) -> None:
        self._pdf.save(path)


@contextmanager
def opened_for_stamping(path: Path) -> Iterator[StampedPdf]:
    try:
        with closing(pdfium.PdfDocument(path)) as pdf:
            yield StampedPdf(pdf)
    except pdfium.PdfiumError as error:
        raise UnreadableFileError(
            "This PDF is too damaged to be given a text layer. Print it to a new PDF, and use that."
        ) from error


def _from_shown(page: pdfium.PdfPage) -> pdfium.PdfMatrix:
    """Both spaces have y upwards."""
    left, bottom, right, top = page.get_bbox()
    return pdfium.PdfMatrix(
        *{
            0: (1, 0, 0, 1, left, bottom),
            90: (0, 1, -1, 0, right, bottom),
            180: (-1, 0, 0, -1, right, top),
            270: (0, -1, 1, 0, left, top),
        }[page.get_rotation()]
    )
