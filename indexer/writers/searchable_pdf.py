"""A copy of a scan with the words that OCR read lying invisibly on it."""

from __future__ import annotations

import shutil
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import ExifTags, Image
from rapidfuzz import fuzz

from indexer.errors import UnsupportedTypeError
from indexer.model.document import Document
from indexer.model.flow import PrintedWord, printed_words
from indexer.options import Options
from indexer.readers.image import ImageFile
from indexer.readers.pdf.pdfium.stamping import StampedPdf, opened_for_stamping
from indexer.readers.registry import FILE_TYPES, has_page_images
from indexer.writers.text_layer import EncodedPicture, LayerPage, TextLayerWriter

# Out of 100. A word that the page's own text has this nearly is not written a second time.
ALREADY_THERE = 70
# How a JPEG is placed to appear upright, by its EXIF orientation.
_MATRICES = {
    2: (-1, 0, 0, 1, 1, 0),
    3: (-1, 0, 0, -1, 1, 1),
    4: (1, 0, 0, -1, 0, 1),
    5: (0, -1, -1, 0, 1, 1),
    6: (0, -1, 1, 0, 0, 1),
    7: (0, 1, 1, 0, 0, 0),
    8: (0, 1, -1, 0, 1, 0),
}


def _check_has_pages(file_type: str) -> None:
    if not has_page_images(file_type):
        raise UnsupportedTypeError(
            f"This {FILE_TYPES[file_type].label} file has its own text, and no pages to lay it on. "
            "Use the original, or its Markdown."
        )


def write_searchable_pdf(
    path: Path, document: Document, out: Path, options: Options
) -> Iterator[int]:
    """Yields each page's number when it is done. A PDF without scans is copied as it is."""
    _check_has_pages(document.file_type)
    if document.file_type != "pdf":
        yield from _of_pictures(path, document, out, options)
    elif any(page.ocr for page in document.pages):
        yield from _of_pdf(path, document, out)
    else:
        shutil.copyfile(path, out)


def _of_pdf(path: Path, document: Document, out: Path) -> Iterator[int]:
    words, scans = printed_words(document), [page for page in document.pages if page.ocr]
    with opened_for_stamping(path) as pdf, TemporaryDirectory(dir=out.parent) as folder:
        with (layers := Path(folder, "layers.pdf")).open("wb") as file:
            writer = TextLayerWriter(file)
            for page in scans:
                writer.add(LayerPage(page, _lacking(pdf, page.number, words[page.number])))
                yield page.number
            writer.finish()
        yield from pdf.stamp(layers, [page.number for page in scans])
        pdf.save(out)


def _lacking(pdf: StampedPdf, number: int, words: list[PrintedWord]) -> list[PrintedWord]:
    """A scan may have an earlier OCR's layer, or a stamp in real text."""
    own = pdf.texts_in(number, [word.box for word in words])
    return [
        word
        for word, text in zip(words, own, strict=True)
        if 2 * len(text) < len(word.text) or fuzz.partial_ratio(word.text, text) < ALREADY_THERE
    ]


def _of_pictures(path: Path, document: Document, out: Path, options: Options) -> Iterator[int]:
    words = printed_words(document)
    with closing(ImageFile(path, document.file_type, options)) as source, out.open("wb") as file:
        writer = TextLayerWriter(file)
        for page in document.pages:
            as_it_is = _jpeg(path) if document.file_type == "jpeg" else None
            picture = as_it_is or _lossless(source.as_shown(page.number))
            writer.add(LayerPage(page, words[page.number], picture))
            yield page.number
        writer.finish()


def _jpeg(path: Path) -> EncodedPicture | None:
    """None for one in CMYK, which readers disagree about."""
    with Image.open(path) as image:
        if image.mode not in ("L", "RGB"):
            return None
        picture = EncodedPicture(_entries(image, "DCTDecode"), path.read_bytes())
        orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
    return picture._replace(matrix=_MATRICES.get(orientation, picture.matrix))


def _lossless(image: Image.Image) -> EncodedPicture:
    if image.mode == "L" and not any(image.histogram()[1:-1]):
        image = image.convert("1", dither=Image.Dither.NONE)
    return EncodedPicture(_entries(image, "FlateDecode"), zlib.compress(image.tobytes()))


def _entries(image: Image.Image, encoding: str) -> str:
    return (
        f"/Width {image.width} /Height {image.height} /Filter /{encoding} "
        f"/ColorSpace /Device{'RGB' if image.mode == 'RGB' else 'Gray'} "
        f"/BitsPerComponent {1 if image.mode == '1' else 8}"
    )
