"""A sentence stays whole across whatever interrupts it."""

import pytest

import indexer
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, photograph, wrapped
from tests.indexer.results import overlap, sentence_with, sentences

LINES = wrapped(ENGLISH, 225)


def whole(document, text=ENGLISH):
    return text in [paragraph["text"] for paragraph in document["paragraphs"]]


def test_across_a_page_its_furniture_and_a_footnote(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(MORE_ENGLISH, y=580, width=225)
    pdf.lines(LINES[:2], y=700)
    pdf.text("1 The register is kept in the town library, and", y=750, size=8)
    pdf.text("1", 290, 800)
    pdf.next_page()
    pdf.text("Harbour notes", y=45, size=8)
    pdf.lines(LINES[2:])
    pdf.text("2", 290, 800)
    document = indexer.extract(pdf.save())
    assert whole(document)
    first, second = sentence_with(document, "Each entry")["boxes"][:2]
    assert (first["page"], second["page"]) == (1, 2)
    assert overlap(second["box"], (60, 92, 280, 102)) > 0.85


def test_across_a_column_where_the_next_word_is_a_name(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    left = [
        "The harbour office keeps a record of every ship",
        "that enters the bay, and it sends a fair copy to the",
    ]
    right = ["Admiralty in London at the end of each quarter of", "the year."]
    pdf.lines(left, y=400)
    pdf.lines(right, 310, 400)
    assert sentences(indexer.extract(pdf.save())) == [" ".join(left + right)]


def test_a_closing_bracket_at_the_head_of_a_page_is_not_a_list(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    lines = [
        "The harbour office keeps a record of every ship that",
        "enters the bay, as the law has long required (see page",
    ]
    pdf.lines(lines, y=700)
    pdf.next_page()
    pdf.text("12) and as the pilots wished.", y=200)
    assert sentences(indexer.extract(pdf.save())) == [
        " ".join([*lines, "12) and as the pilots wished."])
    ]


def test_across_a_figure(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.lines(LINES[:2])
    pdf.picture(photograph(), (60, 130, 285, 280))
    pdf.text("Figure 1. The bay at low water.", y=295)
    pdf.lines(LINES[2:], y=325)
    assert whole(indexer.extract(pdf.save()))


def test_across_a_page_that_is_all_table(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.lines(LINES[:2], y=700)
    pdf.next_page()
    pdf.text("Table 1. Ships by year.", y=100)
    for row in range(8):
        for column, text in enumerate(
            ("Year", "Ships", "Tons") if row == 0 else (1900 + row, 7 * row, 310 * row)
        ):
            pdf.text(str(text), 60 + 90 * column, 125 + 15 * row)
    pdf.next_page()
    pdf.lines(LINES[2:])
    document = indexer.extract(pdf.save())
    assert whole(document)
    assert len(document["tables"]) == 1


@pytest.mark.parametrize("indent", [0, 15], ids=["short last line", "indent"])
def test_paragraphs_with_no_gap_between_them_stay_two(tmp_path, indent):
    pdf = Pdf(tmp_path / "a.pdf")
    y = pdf.paragraph(ENGLISH, width=300)
    first, *rest = wrapped(MORE_ENGLISH, 285)
    pdf.text(first, 60 + indent, y)
    pdf.lines(rest, y=y + 12.5)
    document = indexer.extract(pdf.save())
    assert whole(document) and whole(document, MORE_ENGLISH)


def test_superscripts_do_not_fuse_with_words(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    x = 60
    pieces = [
        "Silt fills the bay",
        "12",
        " over 40 km",
        "2",
        " each year.",
        "3,4",
        " Dredging began on the 2",
        "nd",
        " of May.",
    ]
    for index, piece in enumerate(pieces):
        x = pdf.text(piece, x, 300 - 4 * (index % 2), 6.5 if index % 2 else 10)
    assert sentences(indexer.extract(pdf.save())) == [
        "Silt fills the bay 12 over 40 km² each year. 3,4",
        "Dredging began on the 2nd of May.",
    ]


def test_a_subscript_between_two_lines_does_not_cut_the_paragraph(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    right = max(pdf.text(line, 60, 300 + 12.5 * row) for row, line in enumerate(LINES))
    pdf.text("i=1", 150, 330, 6)
    pdf.paragraph(MORE_ENGLISH, right + 14, 300, width=225)
    document = indexer.extract(pdf.save())
    assert [p["text"].replace("i=1 ", "") for p in document["paragraphs"]] == [
        ENGLISH,
        MORE_ENGLISH,
    ]


def test_comments_join_neither_the_text_nor_each_other(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    texts = ["Signed by the harbour master of the port", "is this the right person", "ask again"]
    pdf.text(texts[0], y=300)
    for index, comment in enumerate(texts[1:]):
        pdf.canvas.textAnnotation(comment, Rect=(400, 500 - 30 * index, 420, 520 - 30 * index))
    assert sentences(indexer.extract(pdf.save())) == texts


def test_a_run_in_heading_is_not_part_of_the_first_sentence(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text(" We read every book.", pdf.text("Methods:", y=300, font="Times-Bold"), 300)
    assert sentences(indexer.extract(pdf.save())) == ["Methods:", "We read every book."]
