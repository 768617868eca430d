"""Running text is read from a smaller copy, and nothing else is."""

import numpy as np
import pytest

import indexer
from indexer import Options
from indexer.model.geometry import Box, Frame
from indexer.ocr import condensed
from indexer.ocr.results import OcrWord
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.scan.deskew import deskew
from indexer.scan.ink import ConnectedComponents, find_ink
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, saved, scanned
from tests.indexer.results import text_of

PROSE = f"{ENGLISH} {MORE_ENGLISH}"
SIZE = (380, 260)


def page(tmp_path, dpi=300, table_rows=0):
    pdf = Pdf(tmp_path / "source.pdf", SIZE)
    y = pdf.paragraph(PROSE, x=40, y=40, width=300, size=11)
    for row in range(table_rows):
        for x in (40, 160, 280):
            pdf.text(f"{row + 1},{x}", x, y + 14 * row, 11)
    return scanned(pdf.save(), dpi)


@pytest.mark.parametrize(
    ("dpi", "table_rows", "lang", "suits"),
    [
        (300, 0, "rus+eng", True),
        (300, 4, "eng", False),
        (120, 0, "eng", False),
        (300, 0, "ara", False),
    ],
)
def test_only_sharp_prose_suits(tmp_path, dpi, table_rows, lang, suits):
    scan = deskew(np.array(page(tmp_path, dpi, table_rows)), Frame.as_shown(1, *SIZE))
    assert condensed.suits(scan, ConnectedComponents.of(find_ink(scan.gray)), lang) == suits


def test_prose_is_read_from_half_the_pixels_with_its_stops_and_places(tmp_path, monkeypatch):
    image, sizes, read = page(tmp_path), [], Tesseract.read

    def noting(self, gray, lang, mode):
        sizes.extend([gray.size] * (mode is Segmentation.PAGE))
        return read(self, gray, lang, mode)

    monkeypatch.setattr(Tesseract, "read", noting)
    document = indexer.extract(saved(image, tmp_path / "a.png", 300))
    assert text_of(document) == PROSE
    assert sum(sizes) < 0.6 * image.width * image.height
    left, top, right, _ = document["paragraphs"][0]["sentences"][0]["boxes"][0]["box"]
    assert (left * SIZE[0], top * SIZE[1]) == pytest.approx((40, 31.5), abs=2)
    assert 300 < right * SIZE[0] < 342


def printed(tmp_path, text):
    """Its pixels, and a word in its place that has been misread."""
    pdf, scale = Pdf(tmp_path / "source.pdf", (120, 40)), 300 / 72
    right = pdf.text(text, 10, 25, 11)
    ink = Box(10, 17, right - 0.5, 27).scaled(scale)
    return np.array(scanned(pdf.save(), 300)), OcrWord("hxrbxur,", ink, 25 * scale, 0.4)


@pytest.mark.parametrize("mark", ".,")
def test_a_full_stop_is_told_from_a_comma(tmp_path, mark):
    assert condensed.ends_in_full_stop(*printed(tmp_path, f"harbour{mark}"), 22) == (mark == ".")


def test_a_comma_whose_tail_has_broken_off_is_no_full_stop():
    gray, word = np.full((60, 60), 255, np.uint8), OcrWord("a,", Box(5, 10, 45, 40), 30, 0.9)
    gray[25:30, 40:45] = 0
    assert condensed.ends_in_full_stop(gray, word, 22)
    gray[32:35, 41] = 0
    assert not condensed.ends_in_full_stop(gray, word, 22)


def test_an_unsure_word_is_read_again_on_the_page_itself(tmp_path):
    gray, word = printed(tmp_path, "harbour,")
    condensed.reread_unsure(Tesseract(Options()), "eng", gray, 22, lines := [[word]])
    ((again,),) = lines
    assert again.text == "harbour,"
    assert again.ink.left == pytest.approx(word.ink.left, abs=4)
