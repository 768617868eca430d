"""Fails when pypdfium2 or pdfminer.six changes something that is outside its documented API."""

import ctypes
import io

import pypdfium2 as pdfium
import pypdfium2.raw as raw
import pytest
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser

from indexer.readers.pdf.pdfium import calls
from indexer.readers.pdf.pdfminer import _RecoveredDocument
from tests.indexer.printing import raw_pdf

CONTENT = "BT /F 12 Tf 2 Tr 1 0 0 2 60 200 Tm (Harbour) Tj ET"


def filled(function, *arguments, kind, count):
    values = [kind() for _ in range(count)]
    function(*arguments, *map(ctypes.byref, values))
    return [each.value for each in values]


def test_pdfiums_functions_give_the_same_without_argument_checks(tmp_path):
    with pdfium.PdfDocument(raw_pdf(tmp_path / "a.pdf", CONTENT)) as pdf:
        page = pdf[0]
        text_page = page.get_textpage()
        handle, drawn = text_page.raw, raw.FPDFText_GetTextObject(text_page.raw, 0)
        assert "".join(chr(calls.unicode(handle, index)) for index in range(7)) == "Harbour"
        assert calls.text_object(handle, 0) == ctypes.addressof(drawn.contents)
        assert calls.font(drawn) == ctypes.addressof(raw.FPDFTextObj_GetFont(drawn).contents)
        assert calls.font_size(handle, 0) == 12
        assert calls.render_mode(drawn) == raw.FPDF_TEXTRENDERMODE_FILL_STROKE
        assert filled(calls.origin, handle, 0, kind=ctypes.c_double, count=2) == [60, 200]
        bounds = filled(calls.bounds, drawn, kind=ctypes.c_float, count=4)
        assert tuple(bounds) == next(page.get_objects()).get_bounds()
        calls.matrix(handle, 0, matrix := (ctypes.c_float * 6)())
        assert list(matrix) == [1, 0, 0, 2, 60, 200]
        left, bottom, right, top = text_page.get_charbox(3, loose=True)
        assert calls.loose_boxes(handle, [3]).tolist() == [[left, top, right, bottom]]


@pytest.mark.parametrize("drawn", ["Caf\\351 har-) Tj 0 -14 Td (bour", "a\\003b \\002 c\\000d"])
def test_codes_fetched_at_once_are_those_of_each_character(tmp_path, drawn):
    with pdfium.PdfDocument(raw_pdf(tmp_path / "a.pdf", CONTENT.replace("Harbour", drawn))) as pdf:
        text_page = pdf[0].get_textpage()
        each = [calls.unicode(text_page.raw, index) for index in range(text_page.count_chars())]
        assert len(each) > 5
        assert calls.codes(text_page.raw).tolist() == each


def test_pdfminer_finds_pages_without_a_trailer_once_it_has_an_empty_catalog(tmp_path):
    data = raw_pdf(tmp_path / "a.pdf", CONTENT).read_bytes()
    document = _RecoveredDocument(PDFParser(io.BytesIO(data[: data.index(b"xref")])))
    assert document.catalog == {}
    assert [tuple(page.mediabox) for page in PDFPage.create_pages(document)] == [(0, 0, 595, 300)]
