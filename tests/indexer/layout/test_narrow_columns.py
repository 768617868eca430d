"""Justified columns so narrow that their spaces are wider than the gutter."""

import pytest
from reportlab.pdfbase.pdfmetrics import stringWidth

import indexer
from tests.indexer.printing import ENGLISH, Pdf, wrapped
from tests.indexer.results import text_of

LONG_WORDS = (
    "The independent inspectors described the necessary improvements with considerable difficulty "
    "throughout the following decade, although neighbouring laboratories published detailed "
    "recommendations without further explanation and the manufacturers questioned every one."
)


@pytest.mark.parametrize(
    ("font", "width", "gutter"), [("Helvetica", 150, 14), ("Courier", 200, 13)]
)
def test_each_column_keeps_its_lines(tmp_path, font, width, gutter):
    pdf, texts = Pdf(tmp_path / "a.pdf"), [LONG_WORDS, ENGLISH]
    for column, text in enumerate(texts):
        lines = wrapped(text, width, 10, font)
        for row, line in enumerate(lines):
            x, spaces = 50 + column * (width + gutter), line.count(" ")
            spare = (width - stringWidth(line, font, 10)) * (row < len(lines) - 1) / max(spaces, 1)
            for word in line.split():
                x = pdf.text(f"{word} ", x, 200 + 12 * row, 10, font) + spare
    document = indexer.extract(pdf.save())
    assert (text_of(document), document["tables"]) == (" ".join(texts), [])
