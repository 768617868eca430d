"""Things that stand in rows and columns, and are no tables."""

import pytest

from tests.indexer.tables.printing import BOLD, PROSE, paragraphs

ITEMS = ["Timber from the north", "Grain in sacks", "Salt", "Coal for the works", "Dried fish"]


def columns_of_prose(page):
    for y in (80, 400):
        page.line(60, y, 535, y)
    for x in (60, 222, 384):
        page.paragraph(x, 100, 150)


def numbered_list(page):
    for index, item in enumerate(ITEMS):
        page.text(72, 100 + 14 * index, f"{index + 1}.")
        page.text(100, 100 + 14 * index, item)


def bullets_in_two_columns(page):
    for index, item in enumerate(ITEMS):
        for x in (72, 300):
            page.text(x, 100 + 14 * index, "•")
            page.text(x + 16, 100 + 14 * index, item)


def references_beside_prose(page):
    page.paragraph(60, 100, 225, f"{PROSE} {PROSE}")
    for index in range(5):
        page.text(305, 100 + 39 * index, f"{index + 1}.")
        page.paragraph(325, 100 + 39 * index, 210, PROSE[:110])


def contents(page):
    for index, item in enumerate(ITEMS):
        page.text(72, 100 + 14 * index, item + " ." * 30)
        page.text(400, 100 + 14 * index, str(3 + 4 * index), align="right")


def code(page):
    for index, name in enumerate(["width", "height", "depth", "draught"]):
        page.text(72, 100 + 12 * index, f"{name:10}= {index * 7:<6}# in metres", "Courier")


def formulas(page):
    for index, left in enumerate(["f(x)", "g(x)", "h(x)", "k(x)"]):
        for x, text in (
            (150, left),
            (190, "="),
            (215, f"{index + 2}x + 1"),
            (480, f"({index + 1})"),
        ):
            page.text(x, 100 + 16 * index, text)


def framed_text(page):
    page.canvas.rect(66, 842 - 190, 465, 110)
    page.line(66, 104, 531, 104)
    page.text(72, 96, "In brief", BOLD)
    page.paragraph(72, 120)


def chart_frame(page):
    for step in range(6):
        page.line(100, 100 + 30 * step, 400, 100 + 30 * step)
        page.line(100 + 60 * step, 100, 100 + 60 * step, 250)
        page.text(95, 103 + 30 * step, str(50 - 10 * step), align="right")
        page.text(100 + 60 * step, 264, str(2018 + step), align="centre")


def line_chart(page):
    chart_frame(page)
    heights = [230, 170, 200, 140, 115]
    curve = page.canvas.beginPath()
    curve.moveTo(100, 842 - 240)
    for step, y in enumerate(heights):
        curve.lineTo(130 + 60 * step, 842 - y)
        page.text(125 + 60 * step, y - 4, str((250 - y) // 3))
    page.canvas.drawPath(curve)


def bar_chart(page):
    chart_frame(page)
    for step, y in enumerate([220, 170, 200, 140, 118]):
        page.shade(115 + 60 * step, y, 145 + 60 * step, 250, 0.4)
        page.text(125 + 60 * step, y - 4, str((250 - y) // 3))


def authors(page):
    for x, name in ((130, "Author One"), (300, "Author Two"), (470, "Author Three")):
        for depth, text in enumerate([name, "Harbour Institute", "mail@example.org"]):
            page.text(x, 100 + 13 * depth, text, align="centre")


def career(page):
    for index, post in enumerate(["Pilot", "Harbour master", "Surveyor"]):
        y = 100 + 44 * index
        page.text(72, y, post, BOLD)
        page.text(520, y, f"{2010 + 4 * index} – {2014 + 4 * index}", align="right")
        page.text(72, y + 13, "Port of Bergen")
        page.text(520, y + 13, "Norway", align="right")


@pytest.mark.parametrize(
    "draw",
    [
        columns_of_prose,
        numbered_list,
        bullets_in_two_columns,
        references_beside_prose,
        contents,
        code,
        formulas,
        framed_text,
        line_chart,
        bar_chart,
        authors,
        career,
    ],
)
def test_is_no_table(page, draw):
    draw(page)
    page.paragraph(72, 600)
    document = page.read()
    assert document.tables == ()
    assert any(PROSE in text for text in paragraphs(document))
