"""Photographs, watermarks, dot-matrix print and sideways words, through the real Tesseract."""

import cv2
import numpy as np
import pytest
from PIL import Image

import indexer
from indexer.model.geometry import Box, Frame
from indexer.model.page import Word
from indexer.ocr.voting import surer_words
from indexer.scan.perspective import flattened
from indexer.scan.watermark import without_watermark
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, photograph, saved, scanned
from tests.indexer.results import box_of, text_of

SIZE = (400, 300)


def sheet(path, watermark=None):
    pdf = Pdf(path, SIZE)
    if watermark:
        pdf.canvas.setFillGray(watermark)
        pdf.text("DRAFT", 70, 215, 85, "Helvetica-Bold", angle=25)
        pdf.canvas.setFillGray(0)
    pdf.paragraph(f"{ENGLISH} {MORE_ENGLISH}", 40, 70, 320, 12)
    return pdf.save()


@pytest.mark.parametrize(
    ("corners", "desk"),
    [
        ([(420, 260), (1180, 240), (1540, 950), (90, 1010)], 60),
        ([(200, 90), (1380, 330), (1420, 900), (150, 1120)], 170),
    ],
)
def test_a_sheet_photographed_at_a_steep_angle_is_flattened(tmp_path, corners, desk):
    source = sheet(tmp_path / "a.pdf")
    flat = np.asarray(scanned(source, 250)) * 0.9
    square = np.float32([(0, 0), (1, 0), (1, 1), (0, 1)])
    view = cv2.getPerspectiveTransform(square * np.float32(flat.shape[::-1]), np.float32(corners))
    photo = cv2.warpPerspective(flat, view, (1600, 1200), borderValue=desk).astype(np.uint8)
    document = indexer.extract(saved(Image.fromarray(photo), tmp_path / "a.jpg", 72), words=True)
    assert text_of(document) == f"{ENGLISH} {MORE_ENGLISH}"
    true = box_of(indexer.extract(source, words=True), "council").scaled(*flat.shape[::-1])
    ((centre,),) = cv2.perspectiveTransform(np.array([[(true.center_x, true.center_y)]]), view)
    found = box_of(document, "council").scaled(1600, 1200)
    assert (found.center_x, found.center_y) == pytest.approx(centre, abs=6)


def test_a_scan_and_a_picture_of_no_sheet_are_left_as_they_are(tmp_path):
    scan = scanned(sheet(tmp_path / "a.pdf")).rotate(3, expand=True, fillcolor=0)
    for image in (scan, photograph(800, 600).convert("L")):
        gray = np.asarray(image)
        assert flattened(gray, Frame.as_shown(1, *image.size))[0] is gray


@pytest.mark.parametrize("grey", [0.5, 0.7])
def test_a_grey_watermark_breaks_no_sentence(tmp_path, grey):
    path = saved(scanned(sheet(tmp_path / "a.pdf", grey)), tmp_path / "a.png")
    document = indexer.extract(path)
    assert text_of(document) == f"{ENGLISH} {MORE_ENGLISH}"
    assert document["figures"] == []


def test_a_grey_headline_and_shaded_cells_are_no_watermark(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    for top in (150, 200):
        pdf.rectangle((30, top, 370, top + 18), (0.7, 0.7, 0.7))
    pdf.paragraph(ENGLISH, 40, 163, 320, 12)
    pdf.canvas.setFillGray(0.6)
    pdf.text("REPORT", 40, 100, 70, "Helvetica-Bold")
    gray = np.asarray(scanned(pdf.save()))
    assert without_watermark(gray, 17) is gray


def test_sideways_words_in_a_scanned_figure_are_read(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", (400, 400))
    pdf.paragraph(ENGLISH, 40, 40, 320, 10)
    pdf.chart((60, 130, 340, 320), "Tonnage landed")
    pdf.text("Figure 1. Cargo by decade.", 60, 345)
    document = indexer.extract(saved(scanned(pdf.save(), 300), tmp_path / "a.png", 300))
    (figure,) = document["figures"]
    assert "Tonnage landed" in figure["text"]


def test_the_surer_of_two_readings_is_kept_however_it_is_spaced():
    def words(*read):
        return [Word(text, Box(x0, 0, x1, 10), 10, confidence=c) for text, x0, x1, c in read]

    first = words(("Tota", 0, 18, 0.5), ("l", 20, 24, 0.4), ("12.50", 40, 70, 0.9))
    second = words(("Total", 0, 24, 0.9), ("12.80", 40, 70, 0.6), ("EUR", 80, 99, 0.9))
    second += words(("ee", 120, 130, 0.3))
    assert [word.text for word in surer_words(first, second)] == ["Total", "12.50", "EUR"]
