"""PDFium is what Chromium reads a PDF with, and pdftotext is Poppler's."""

import subprocess
from dataclasses import replace

import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import ExifTags, Image

from indexer.errors import UnsupportedTypeError
from indexer.model.geometry import Box
from indexer.options import Options
from indexer.pipeline import read_document
from indexer.writers.page_images import render_page
from indexer.writers.searchable_pdf import write_searchable_pdf
from tests.documents import document
from tests.indexer.printing import ENGLISH, SERBIAN, TURKISH, Pdf, page_of, saved, scanned

SIZE = (595, 260)


def searchable(path, lang="eng"):
    before, out = path.read_bytes(), path.with_name(f"searchable-{path.stem}.pdf")
    found = read_document(path, Options(lang=lang))
    list(write_searchable_pdf(path, found, out, Options()))
    assert path.read_bytes() == before
    return out, found


def words_of(path):
    return subprocess.run(
        ["pdftotext", path, "-"], capture_output=True, text=True, check=True
    ).stdout.split()


def pixels(path):
    return np.asarray(render_page(path, 1, 400).convert("L").resize((100, 100)), int)


def assert_lies_on_its_word(out, found, word):
    sentence = next(s for p in found.paragraphs for s in p.sentences if word in s.text)
    printed = next(x.box for x in sentence.words if sentence.text[x.start : x.end] == word)
    with pdfium.PdfDocument(out) as pdf:
        page = pdf[0]
        text = page.get_textpage()
        text.count_rects(*text.search(word).get_next())
        to_shown = pdfium.PdfPosConv(page, (0, 0, 10_000, 10_000, 0))
        left, bottom, right, top = text.get_rect(0)
        corners = [to_shown.to_bitmap(*each) for each in ((left, top), (right, bottom))]
    laid = Box.around((x / 10_000, y / 10_000) * 2 for x, y in corners)
    assert printed.share_inside(laid) > 0.6 and laid.share_inside(printed) > 0.5


@pytest.mark.parametrize(
    ("text", "lang", "word"),
    [(ENGLISH, "eng", "vessel,"), (TURKISH, "tur", "ağırlığı"), (SERBIAN, "srp", "евиденцију")],
    ids=["English", "Turkish", "Cyrillic"],
)
def test_the_words_of_a_skewed_scan_are_found_in_order(tmp_path, text, lang, word):
    path = saved(scanned(page_of(tmp_path / "a.pdf", text), skew=1), tmp_path / "scan.png")
    out, found = searchable(path, lang)
    assert words_of(out) == " ".join(each.text for each in found.paragraphs).split()
    assert_lies_on_its_word(out, found, word)
    with pdfium.PdfDocument(out) as pdf:
        (picture,) = pdf[0].get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])
        assert picture.get_bitmap().to_pil().convert("L").tobytes() == Image.open(path).tobytes()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_is_kept_byte_for_byte_and_shown_upright(tmp_path, orientation):
    image, exif = Image.new("L", (300, 200), 255), Image.Exif()
    image.paste(0, (0, 0, 150, 50))
    exif[ExifTags.Base.Orientation] = orientation
    path = saved(image, tmp_path / "a.jpg", exif=exif)
    shown = render_page(path, 1, 400).size
    blank = document(file_type="jpeg")
    blank = replace(blank, pages=(replace(blank.pages[0], width=shown[0], height=shown[1]),))
    list(write_searchable_pdf(path, blank, tmp_path / "a.pdf", Options()))
    assert path.read_bytes() in (tmp_path / "a.pdf").read_bytes()
    assert abs(pixels(tmp_path / "a.pdf") - pixels(path)).mean() < 3


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_scanned_pdf_keeps_its_pictures_and_its_own_text(tmp_path, rotation):
    scan = saved(scanned(page_of(tmp_path / "a.pdf", ENGLISH)), tmp_path / "scan.jpg")
    pdf = Pdf(tmp_path / "upright.pdf", SIZE)
    pdf.picture(str(scan), (0, 0, *SIZE))
    pdf.next_page()
    pdf.text("This page is digital.")
    with pdfium.PdfDocument(pdf.save()) as whole:
        whole[0].set_rotation(rotation)
        whole[0].set_cropbox(20, 10, 580, 250)
        (picture,) = whole[0].get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])
        stored = bytes(picture.get_data())
        whole.save(path := tmp_path / "turned.pdf")
    out, found = searchable(path)
    assert stored in out.read_bytes() and (pixels(out) == pixels(path)).all()
    assert words_of(out) == f"{ENGLISH} This page is digital.".split()
    assert_lies_on_its_word(out, found, "harbour")


def test_a_scan_that_has_a_layer_gets_no_second(tmp_path):
    out, _ = searchable(saved(scanned(page_of(tmp_path / "a.pdf", ENGLISH)), tmp_path / "scan.png"))
    with pdfium.PdfDocument(searchable(out)[0]) as pdf:
        assert pdf[0].get_textpage().get_text_range().count("harbour") == 1


def test_a_file_without_pages_of_its_own_is_refused(tmp_path):
    with pytest.raises(UnsupportedTypeError, match="Use the original, or its Markdown"):
        list(
            write_searchable_pdf(
                tmp_path, document(file_type="docx"), tmp_path / "a.pdf", Options()
            )
        )
