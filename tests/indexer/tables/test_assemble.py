import pytest

from tests.indexer.tables.printing import BOLD, HARBOURS, LANDSCAPE, grid, grids

NAMES = HARBOURS[0]
SIXTY = [[f"Berth {n}", str(n * 7), f"{n},250", f"{n / 4:.2f}"] for n in range(1, 61)]


@pytest.mark.parametrize("style", ["grid", "book", "open"])
@pytest.mark.parametrize("repeated", [False, True])
def test_sixty_rows_over_two_pages(page, style, repeated):
    page.table(72, [NAMES, *SIXTY[:38]], style=style)
    page.text(297, 810, "1")
    page.new_page()
    page.table(
        72,
        [NAMES] * repeated + SIXTY[38:],
        style=style if repeated or style == "grid" else "open",
        bold=repeated,
    )
    first, second = page.read().tables
    assert (first.continues, second.continues) == (False, True)
    assert grid(first) + grid(second)[1:] == [NAMES, *SIXTY]
    assert list(second.columns) == NAMES


def test_three_pages_and_a_column_that_is_empty_on_the_last(page):
    page.table(600, [NAMES, *SIXTY[:9]])
    page.new_page()
    page.table(72, SIXTY[9:48], bold=False)
    page.new_page()
    sparse = [[name, "", tonnes, share] for name, _, tonnes, share in SIXTY[48:]]
    page.table(72, sparse, bold=False)
    tables = page.read().tables
    assert [table.continues for table in tables] == [False, True, True]
    assert grid(tables[2]) == [NAMES, *sparse]


@pytest.mark.parametrize("style", ["grid", "open"])
@pytest.mark.parametrize("left_over", [1, 2])
def test_last_rows_alone_on_the_next_page(page, style, left_over):
    page.table(600, [NAMES, *SIXTY[:9]], style=style)
    page.new_page()
    page.paragraph(72, page.table(72, SIXTY[9 : 9 + left_over], style=style, bold=False) + 30)
    assert grids(page.read())[1:] == [[NAMES, *SIXTY[9 : 9 + left_over]]]


def test_caption_that_says_continued(page):
    for caption, rows in (("Table 4. Berths", SIXTY[:5]), ("Table 4 (continued)", SIXTY[5:9])):
        page.text(72, 92, caption, BOLD)
        page.table(100, [NAMES, *rows], style="book")
        page.new_page()
    assert [table.continues for table in page.read().tables] == [False, True]


def test_cell_cut_by_the_page_break_stays_in_its_row(page):
    edges = [72, 160, 360, 440]
    start = [
        ["Berth", "Condition", "Class"],
        ["North", "Sound", "A"],
        ["South", "The deck floods at every\nhigh tide and cannot", "C"],
    ]
    page.table(700, start, edges, "grid", align="left")
    page.new_page()
    rest = [["", "carry a loaded crane", ""], ["East", "Closed", "D"], ["West", "New", "A"]]
    page.table(72, rest, edges, "grid", bold=False, align="left")
    first, second = page.read().tables
    whole = "The deck floods at every high tide and cannot carry a loaded crane"
    assert grid(first)[-1] == ["South", whole, "C"]
    assert grid(second) == [start[0], *rest[1:]]
    repaired = next(cell.content for cell in first.cells if cell.text == whole)
    assert [(whole[w.start : w.end], w.page) for w in repaired.words[-5:-3]] == [
        ("cannot", 1),
        ("carry", 2),
    ]


def test_portrait_page_followed_by_a_landscape_table(page):
    page.table(680, HARBOURS, style="grid")
    page.new_page(LANDSCAPE)
    wide = [["Crop", "Sown", "Reaped", "Sold"], ["Rye", "40", "35", "30"], ["Oats", "9", "8", "7"]]
    page.table(72, wide, [72, 300, 460, 620, 780], "grid")
    document = page.read()
    assert grids(document) == [HARBOURS, wide]
    assert not document.tables[1].continues
    assert document.tables[1].box == pytest.approx(
        (72 / 842, 72 / 595, 780 / 842, 126 / 595), abs=0.005
    )


@pytest.mark.parametrize("between", ["prose", "caption", "other years"])
def test_a_new_table_overleaf_does_not_continue(page, between):
    names = ["Harbour", "2021", "2022", "2023"]
    page.text(72, 672, "Table 1. Ships", BOLD)
    page.table(680, [names, *HARBOURS[1:]], style="book")
    page.new_page()
    top = page.paragraph(72, 100) if between == "prose" else 100
    if between == "caption":
        page.text(72, 92, "Table 2. Barges", BOLD)
    if between == "other years":
        names = ["Harbour", "2022", "2023", "2024"]
    page.table(top, [names, *HARBOURS[1:]], style="book")
    assert [table.continues for table in page.read().tables] == [False, False]
