import pytest

import indexer
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, wrapped
from tests.indexer.results import sentences


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    pdf = Pdf(tmp_path_factory.mktemp("roles") / "report.pdf")
    pdf.canvas.setTitle("Microsoft Word - draft3.docx")
    for page in (1, 2, 3):
        pdf.text("Port of Westhaven, annual report", y=45, size=9)
        pdf.text(f"Page {page} of 3", 280, 800, size=9)
        pdf.text("DRAFT", 150, 600, size=90, angle=40)
        if page == 1:
            pdf.lines(["Keeping the Books", "of a Small Harbour"], y=110, size=22)
        pdf.text(
            f"{page} {['Ships', 'Pilots', 'Fees'][page - 1]}", y=190, size=13, font="Times-Bold"
        )
        y = pdf.paragraph(ENGLISH, y=215)
        if page == 2:
            pdf.text("2.1 After the storm", y=y + 15, font="Times-Italic")
            y = pdf.paragraph(MORE_ENGLISH, y=y + 35)
            pdf.lines(["• a chart of the bay", "• a list of lights"], 70, y + 10)
            pdf.text("f = 2 t + 5 d", 250, y + 55)
            pdf.text("1 The oldest book was lost in a fire at the custom house.", y=740, size=8)
        pdf.next_page()
    return indexer.extract(pdf.save())


def test_title_and_language(report):
    assert report["title"] == "Keeping the Books of a Small Harbour"
    assert sentences(report, "title") == [report["title"]]
    assert report["language"] == "en"


def test_headings_have_levels_and_name_the_sections(report):
    paragraphs = report["paragraphs"]
    assert [(p["text"], p["level"]) for p in paragraphs if p["role"] == "heading"] == [
        ("1 Ships", 1),
        ("2 Pilots", 1),
        ("2.1 After the storm", 2),
        ("3 Fees", 1),
    ]
    sections = [p["section"] for p in paragraphs if p["role"] == "body"]
    assert sections == ["1 Ships", "2 Pilots", "2.1 After the storm", "3 Fees"]


def test_running_heads_page_numbers_and_watermarks_are_furniture(report):
    assert sorted(sentences(report, "furniture")) == sorted(
        ["DRAFT", "Port of Westhaven, annual report"] * 3 + [f"Page {n} of 3" for n in (1, 2, 3)]
    )


def test_lists_formulas_and_footnotes(report):
    assert sentences(report, "list") == ["• a chart of the bay", "• a list of lights"]
    assert sentences(report, "formula") == ["f = 2 t + 5 d"]
    assert sentences(report, "footnote") == [
        "1 The oldest book was lost in a fire at the custom house."
    ]


def test_authors_and_steps_of_an_algorithm_are_not_headings(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Keeping the Books of a Small Harbour", size=20)
    pdf.text("The Harbour Clerks", y=130, font="Times-Bold")
    pdf.text("clerks@example.org", 420, 130)
    pdf.text("Custom House, Westhaven.", y=155)
    pdf.text("Abstract", y=190, size=13, font="Times-Bold")
    pdf.paragraph(ENGLISH, y=215)
    pdf.text("7: end for", y=300, font="Times-Bold")
    pdf.paragraph(MORE_ENGLISH, y=330)
    assert sentences(indexer.extract(pdf.save()), "heading") == ["Abstract"]


def test_line_numbers_are_furniture(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    text = f"{ENGLISH} {MORE_ENGLISH}"
    for number, line in enumerate(wrapped(text, 300), 1):
        pdf.text(str(number), 40, 200 + 20 * number)
        pdf.text(line, 60, 200 + 20 * number)
    document = indexer.extract(pdf.save())
    assert " ".join(sentences(document, "body")) == text
    assert sentences(document, "furniture")[0].startswith("1 2 3 4")


def test_a_recorded_title_serves_where_none_is_printed(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.canvas.setTitle("Notes on the harbour books")
    pdf.paragraph(ENGLISH)
    assert indexer.extract(pdf.save())["title"] == "Notes on the harbour books"
