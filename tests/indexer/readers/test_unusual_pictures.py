"""Pictures that are sound, however they look to a decoder or to Tesseract."""

import pytest
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin

import indexer
from tests.indexer.printing import ENGLISH, page_of, saved, scanned
from tests.indexer.results import box_of, text_of


def test_a_png_with_megabytes_of_metadata_is_read(tmp_path):
    notes = PngImagePlugin.PngInfo()
    notes.add_text("history", "x" * 3_000_000, zip=True)
    image = scanned(page_of(tmp_path / "a.pdf", ENGLISH))
    assert text_of(indexer.extract(saved(image, tmp_path / "a.png", pnginfo=notes))) == ENGLISH


def test_a_png_with_too_much_metadata_is_refused_for_that(tmp_path):
    notes = PngImagePlugin.PngInfo()
    notes.add_text("history", "x" * (65 << 20), zip=True)
    with pytest.raises(indexer.ExtractionError, match="over 64 MB of metadata"):
        indexer.extract(saved(Image.new("L", (9, 9)), tmp_path / "a.png", pnginfo=notes))


def test_a_scan_longer_than_tesseract_takes_is_read_to_its_end(tmp_path):
    image, font = Image.new("L", (520, 34_000), 255), ImageFont.truetype("DejaVuSans.ttf", 30)
    lines = {100: "The first of the orders", 17_000: "In the middle", 33_800: "Grand total is due"}
    for y, line in lines.items():
        ImageDraw.Draw(image).text((40, y), line, 0, font)
    document = indexer.extract(saved(image, tmp_path / "a.png"), lang="eng", words=True)
    assert text_of(document) == " ".join(lines.values())
    assert box_of(document, "Grand").top == pytest.approx(33_800 / 34_000, abs=0.001)
