"""Text that only looks like a page number, a line number or a running head."""

import indexer
from tests.indexer.printing import ENGLISH, Pdf
from tests.indexer.results import sentences


def test_an_amount_at_the_end_of_a_short_page(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH)
    pdf.text("Total amount due", y=200)
    pdf.text("1500", 480, 200)
    assert sentences(indexer.extract(pdf.save()), "furniture") == []


def test_lines_that_differ_only_in_their_figures(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for chapter, growth in enumerate((12, 31, 7), 1):
        pdf.text(f"Chapter {chapter}", y=60, size=14, font="Times-Bold")
        pdf.text(f"Trade grew by {growth} per cent.", y=90)
        pdf.paragraph(ENGLISH, y=300)
        pdf.text(f"Harbour notes {chapter + 40}", y=800)
        pdf.next_page()
    furniture = sentences(indexer.extract(pdf.save()), "furniture")
    assert furniture == [f"Harbour notes {page}" for page in (41, 42, 43)]


def test_the_years_of_a_chronology(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for row in range(6):
        pdf.text(str(2015 + row), 60, 300 + 14 * row)
        pdf.text("The council voted to dredge the channel once again.", 90, 300 + 14 * row)
    assert sentences(indexer.extract(pdf.save()), "furniture") == []


def test_the_same_closing_sentence_in_the_middle_of_two_pages(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for _ in range(2):
        pdf.paragraph(ENGLISH, y=200)
        pdf.text("Please pay within thirty days.", y=400)
        pdf.next_page()
    assert sentences(indexer.extract(pdf.save()), "furniture") == []


def test_but_page_numbers_are_furniture_on_paper_that_is_larger_than_the_page(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for number in ("37", "38", "39"):
        pdf.paragraph(ENGLISH, y=200)
        pdf.text(number, 300, 500)
        pdf.next_page()
    assert sentences(indexer.extract(pdf.save()), "furniture") == ["37", "38", "39"]
