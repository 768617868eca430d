"""A structured file to its Document, and to the pictures of its figures."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from indexer.errors import OcrUnavailableError, UnreadableFileError
from indexer.facts.finder import with_facts
from indexer.model.content import Picture
from indexer.model.document import Document, Passage, Place
from indexer.options import Options
from indexer.readers.registry import read_content
from indexer.structured.builder import build
from indexer.structured.pictures import decoded, picture_bytes

log = logging.getLogger(__name__)

_SAMPLE_PARAGRAPHS = 200


@dataclass(slots=True)
class StructuredFile:
    document: Document
    pictures: list[Picture]  # one for each figure
    options: Options

    @staticmethod
    def read(path: Path, file_type: str, options: Options, name: str | None) -> StructuredFile:
        """All but the words in its pictures. Pages, boxes and figures do not depend on those."""
        content = read_content(path, file_type, options)
        return StructuredFile(*build(name or path.name, file_type, content, options), options)

    def with_facts(self) -> Document:
        return with_facts(self.document, is_laid_out=False, order=self.options.date_order)

    def figure_bytes(self, index: int) -> bytes:
        """The picture as the file holds it. Empty for a chart, or one that is only linked."""
        if not 0 <= index < len(self.pictures):
            raise UnreadableFileError(f"There is no figure {index} in this file.")
        return picture_bytes(self.pictures[index])

    def read_pictures(self) -> Iterator[int]:
        """Adds to `document` what OCR finds. Yields after each picture, to show progress."""
        if not any(picture.read for picture in self.pictures):
            return
        from indexer.structured.picture_ocr import PictureReader

        document = self.document
        sample = " ".join(each.text for each in document.paragraphs[:_SAMPLE_PARAGRAPHS])
        reader = PictureReader(self.options, sample)
        figures, pages = list(document.figures), list(document.pages)
        for index, (figure, picture) in enumerate(zip(figures, self.pictures, strict=True)):
            captioned = bool(picture.caption)
            try:
                wanted = self.options.figure_ocr or not captioned
                image = decoded(picture, self.options) if wanted else None
                text = reader.read(image, captioned=captioned) if image else ""
            except OcrUnavailableError as error:
                reader.warnings.append(f"Text in pictures was not read. {error}")
                break
            except Exception:  # whatever one picture does, the rest is still worth having
                log.debug("picture %d could not be read", index, exc_info=True)
                reader.warnings.append(f"A picture on page {figure.page} could not be read.")
                text = ""
            if text:
                whole = f"{figure.inside.text} {text}".strip()
                inside = Passage(whole, (Place(figure.page, figure.box),))
                figures[index] = replace(figure, inside=inside)
                pages[figure.page - 1] = replace(pages[figure.page - 1], ocr=True)
            yield index
        warnings = tuple(dict.fromkeys((*document.warnings, *reader.warnings)))
        self.document = replace(
            document, figures=tuple(figures), pages=tuple(pages), warnings=warnings
        )
