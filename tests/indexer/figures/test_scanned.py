from itertools import pairwise

import numpy as np
import pytest
from PIL import ImageDraw

import indexer
from tests.indexer.printing import (
    ENGLISH,
    MORE_ENGLISH,
    Pdf,
    engraving,
    photograph,
    saved,
    scanned,
    wrapped,
)
from tests.indexer.results import overlap, text_of

SIZE = (595, 500)
BOX = (150, 150, 440, 330)


def extract(pdf, dpi=200, spoil=None):
    image = scanned(pdf.save(), dpi, skew=0.6, blur=0.4)
    if spoil:
        spoil(ImageDraw.Draw(image), dpi / 72)
    return indexer.extract(saved(image, pdf.path.with_suffix(".jpg"), dpi))


@pytest.mark.parametrize("dpi", [200, 150])
@pytest.mark.parametrize(
    "draw",
    [
        lambda pdf: pdf.chart(BOX),
        lambda pdf: pdf.picture(photograph(), BOX),
        lambda pdf: pdf.picture(engraving(), BOX),
    ],
    ids=["chart", "photograph", "engraving"],
)
def test_a_figure_with_its_caption(tmp_path, draw, dpi):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    pdf.paragraph(ENGLISH, y=70)
    draw(pdf)
    pdf.text("Figure 2. Trade in the bay.", 230, 350)
    pdf.paragraph(MORE_ENGLISH, y=390)
    document = extract(pdf, dpi)
    (figure,) = document["figures"]
    assert overlap(figure["box"], BOX, SIZE) > 0.88
    assert figure["caption"] == "Figure 2. Trade in the bay."
    assert len(document["paragraphs"]) == 2


def test_a_small_chart_without_a_caption(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH, y=200)
    pdf.chart((180, 280, 380, 370))
    (figure,) = extract(pdf, 300)["figures"]
    assert overlap(figure["box"], (180, 280, 380, 370)) > 0.75


def test_text_flows_round_an_engraving(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    text = " ".join([ENGLISH, MORE_ENGLISH] * 2)
    above = wrapped(text, 470)[:2]
    beside = wrapped(text.removeprefix(" ".join(above)), 300)[:11]
    y = pdf.lines(beside, 230, pdf.lines(above))
    pdf.paragraph(text.removeprefix(" ".join(above + beside)), y=y)
    pdf.picture(engraving(), (60, 122, 220, 248))
    document = extract(pdf)
    (figure,) = document["figures"]
    assert overlap(figure["box"], (60, 122, 220, 248), SIZE) > 0.85
    assert text_of(document).replace(",", ".") == text.replace(",", ".")


def test_a_form_in_a_frame_with_handwriting_is_not_a_figure(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", SIZE)
    pdf.rectangle((50, 80, 545, 420))
    for row, label in enumerate(
        ["Name of vessel", "Port of origin", "Weight of cargo", "Signed by"]
    ):
        pdf.text(label, 60, 110 + 80 * row)
        pdf.line(50, 160 + 80 * row, 545, 160 + 80 * row)
    scribble(pdf, 200, 130)
    document = extract(pdf)
    assert document["figures"] == []
    assert "Weight of cargo" in text_of(document)


def scribble(pdf, x, y):
    turns = np.linspace(0, 40, 400)
    points = zip(x + 3.5 * turns + 9 * np.cos(turns), y + 20 * np.sin(1.3 * turns), strict=True)
    pdf.canvas.lines([(*a, *b) for a, b in pairwise(points)])


def test_borders_holes_rules_stamps_and_signatures_are_not_figures(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH, 70, 200)
    pdf.line(70, 260, 530, 260)
    pdf.paragraph(MORE_ENGLISH, 70, 290)
    pdf.canvas.setLineWidth(1.5)
    for radius in (48, 34):
        pdf.canvas.circle(430, 380, radius)
    pdf.text("PAID", 412, 467, 15)
    scribble(pdf, 90, 450)

    def spoil(pen, scale):
        pen.rectangle((0, 0, 16 * scale, 842 * scale), fill=10)
        pen.rectangle((0, 815 * scale, 595 * scale, 842 * scale), fill=10)
        for y in (300, 540):
            pen.ellipse((26 * scale, y * scale, 46 * scale, (y + 20) * scale), fill=0)

    assert extract(pdf, spoil=spoil)["figures"] == []
