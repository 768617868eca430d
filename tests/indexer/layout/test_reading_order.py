import pytest
from reportlab.pdfbase.pdfmetrics import stringWidth

import indexer
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, photograph, saved, scanned, wrapped
from tests.indexer.results import text_of

LONG = " ".join([ENGLISH, MORE_ENGLISH] * 2)


def in_columns(pdf, text, count, y=140):
    width = (475 - 14 * (count - 1)) / count
    lines = wrapped(text, width)
    rows = -(-len(lines) // count)
    # The last column is drawn first, so that the file's own order is no help.
    for column in reversed(range(count)):
        pdf.lines(lines[column * rows : (column + 1) * rows], 60 + column * (width + 14), y)
    return y + rows * 12.5


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_columns_under_a_full_width_title(tmp_path, count):
    pdf = Pdf(tmp_path / "a.pdf")
    in_columns(pdf, LONG, count)
    pdf.text("The Books of the Harbour Office and Their Keepers", size=20)
    document = indexer.extract(pdf.save())
    assert text_of(document) == f"The Books of the Harbour Office and Their Keepers {LONG}"
    assert document["tables"] == []


def test_columns_on_a_skewed_scan(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf", (595, 400))
    in_columns(pdf, LONG, 3, y=90)
    document = indexer.extract(saved(scanned(pdf.save(), 300, skew=2), tmp_path / "a.png", 300))
    assert text_of(document).replace(",", ".").split() == LONG.replace(",", ".").split()


def test_a_heading_across_the_page_starts_new_columns(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    y = in_columns(pdf, ENGLISH, 2)
    heading = "The pilots, their fees and the storm that changed them"
    pdf.text(heading, y=y + 25, size=14)
    in_columns(pdf, MORE_ENGLISH, 2, y + 50)
    assert text_of(indexer.extract(pdf.save())) == f"{ENGLISH} {heading} {MORE_ENGLISH}"


def test_gaps_that_line_up_across_columns_do_not_cut_them(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    texts = [f"{word}, {MORE_ENGLISH}" for word in ("First", "Second", "Third", "Fourth")]
    for text, (x, y) in zip(texts, [(60, 100), (60, 220), (310, 100), (310, 220)], strict=True):
        pdf.paragraph(text, x, y, width=225)
    assert text_of(indexer.extract(pdf.save())) == " ".join(texts)


def test_columns_flow_round_a_picture_on_the_gutter(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.picture(photograph(), (215, 190, 380, 330))
    texts = [f"{word}, {MORE_ENGLISH}" for word in ("One", "Two", "Three", "Four", "Five", "Six")]
    places = [
        (60, 100, 225),
        (60, 200, 145),
        (60, 350, 225),
        (310, 100, 225),
        (390, 200, 145),
        (310, 350, 225),
    ]
    for text, (x, y, width) in zip(texts, places, strict=True):
        for row, line in enumerate(wrapped(text, width)):
            space = (
                (width - stringWidth(line, "Times-Roman", 10)) / line.count(" ")
                if line[-1] != "."
                else 0
            )
            pdf.canvas.setFont("Times-Roman", 10)
            pdf.canvas.drawString(x, 842 - y - 12.5 * row, line, wordSpace=min(space, 40))
    assert text_of(indexer.extract(pdf.save())) == " ".join(texts)


def test_a_sidebar_stays_apart_from_the_text_beside_it(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.rectangle((400, 85, 545, 230), fill=(0.9, 0.9, 0.8))
    pdf.paragraph(MORE_ENGLISH, 408, 100, width=130, size=8, font="Helvetica")
    pdf.paragraph(LONG, width=325)
    document = indexer.extract(pdf.save())
    assert [paragraph["text"] for paragraph in document["paragraphs"]] == [LONG, MORE_ENGLISH]
    assert document["figures"] == []


@pytest.mark.parametrize("as_scan", [False, True])
@pytest.mark.parametrize(
    ("text", "rest"),
    [(ENGLISH, ENGLISH[1:]), (MORE_ENGLISH, MORE_ENGLISH[2:])],
    ids=["The", "A second"],
)
def test_a_drop_capital_starts_its_paragraph(tmp_path, text, rest, as_scan):
    pdf = Pdf(tmp_path / "a.pdf", (400, 300))
    end = pdf.text(text[0], y=125, size=48)
    beside = wrapped(rest, 240)[:3]
    y = pdf.lines(beside, end + 3)
    pdf.paragraph(rest.removeprefix(" ".join(beside)).strip(), y=y, width=275)
    path = saved(scanned(pdf.save(), 300), tmp_path / "a.png", 300) if as_scan else pdf.save()
    assert [paragraph["text"] for paragraph in indexer.extract(path)["paragraphs"]] == [text]
