"""Tables of one column, blank ones, short ones, and those with a figure or a table next to them."""

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from tests.indexer.printing import photograph
from tests.indexer.tables.printing import BOLD, COLUMNS, HARBOURS, PROSE, Printer, grids, paragraphs

BERTHS = [
    ["Berth", "Used for", "Keeper"],
    ["North quay", "Timber", "Marsh"],
    ["Old basin", "Grain", "Okafor"],
    ["Coal stage", "Repairs", "Lind"],
]


def picture(page, image, left, top, width, height):
    page.canvas.drawImage(ImageReader(image), left, page.height - top - height, width, height)


@pytest.mark.parametrize(("rows", "style"), [(HARBOURS, "open"), (BERTHS, "grid")])
def test_a_table_that_is_captioned_as_a_figure_is_both(page, rows, style):
    page.paragraph(72, 100)
    bottom = page.table(180, rows, COLUMNS[: len(rows[0]) + 1], style)
    page.text(72, bottom + 18, "Figure 2. Traffic in the past year.")
    document = page.read()
    assert grids(document) == [rows]
    (figure,) = document.figures
    assert (figure.caption.text, figure.inside.text) == ("Figure 2. Traffic in the past year.", "")


def test_a_picture_of_a_table_under_a_figures_caption_has_rows(page, tmp_path):
    source = Printer(tmp_path / "source.pdf")
    source.table(100, HARBOURS, style="book")
    page.paragraph(72, 100)
    picture(page, Image.fromarray(source.pixels(288)[380:780, 270:1780]), 72, 180, 377, 100)
    page.text(72, 298, "Figure 2. Traffic in the past year.")
    assert grids(page.read()) == [HARBOURS]


def test_a_table_above_a_figure_is_no_part_of_it(page):
    bottom = page.table(100, HARBOURS, style="book")
    picture(page, photograph(), 120, bottom + 25, 280, 150)
    page.text(120, bottom + 195, "Figure 1. The bay at low water.")
    document = page.read()
    assert grids(document) == [HARBOURS]
    assert document.figures[0].box.top * page.height == pytest.approx(bottom + 25, abs=2)


def test_a_grid_of_one_column_is_a_table_and_keeps_its_caption(page):
    rows = [row[:1] for row in BERTHS]
    page.text(72, 92, "Table 1. Berths.")
    bottom = page.table(100, rows, [72, 250], "grid")
    page.table(bottom + 20, HARBOURS, style="book")
    document = page.read()
    assert grids(document) == [rows, HARBOURS]
    assert [t.caption and t.caption.text for t in document.tables] == ["Table 1. Berths.", None]


def test_framed_paragraphs_are_no_table(page):
    for top in (100, 170, 240, 310):
        page.line(66, top, 530, top)
        if top < 310:
            page.paragraph(72, top + 16)
    for x in (66, 530):
        page.line(x, 100, x, 310)
    document = page.read()
    assert (grids(document), paragraphs(document)) == ([], [PROSE] * 3)


def test_a_blank_grid_is_a_table_of_its_names(page):
    page.table(100, [HARBOURS[0], *[[""] * 4] * 4], style="grid")
    assert grids(page.read()) == [HARBOURS[:1]]


def test_a_header_and_one_row_at_the_foot_of_a_page_start_a_table(page):
    page.paragraph(72, 660)
    page.table(730, BERTHS[:2], COLUMNS[:4], align="left")
    page.new_page()
    page.table(70, BERTHS, COLUMNS[:4], align="left")
    document = page.read()
    assert grids(document) == [BERTHS[:2], BERTHS]
    assert document.tables[1].continues


def test_stacked_tables_of_words_are_two(page):
    second = [["Vessel", "Flag", "Master"], *BERTHS[1:]]
    bottom = page.table(100, BERTHS, COLUMNS[:4], align="left")
    page.table(bottom + 14, second, COLUMNS[:4], align="left")
    assert grids(page.read()) == [BERTHS, second]


def test_a_caption_between_two_tables_goes_to_the_much_nearer(page):
    bottom = page.table(100, HARBOURS, style="grid")
    page.text(72, bottom + 13, "Table 1. Traffic by harbour.")
    page.table(bottom + 50, BERTHS, COLUMNS[:4], "grid")
    assert [bool(table.caption) for table in page.read().tables] == [True, False]


def test_shaded_cells_under_a_spanning_header_are_one_table(page):
    page.shade(72, 100, 200, 136, 0.78)
    page.shade(200, 100, 360, 118, 0.78)
    page.text(77, 112, "Harbour", BOLD)
    page.text(280, 112, "2024", BOLD, align="centre")
    for col in (1, 2):
        page.shade(COLUMNS[col], 118, COLUMNS[col + 1], 136, 0.78)
        page.text(COLUMNS[col + 1] - 5, 130, HARBOURS[0][col], BOLD, align="right")
    for top in (136, 172):
        for col in range(3):
            page.shade(COLUMNS[col], top, COLUMNS[col + 1], top + 18, 0.92)
    body = [row[:3] for row in HARBOURS[1:]]
    page.table(136, body, COLUMNS[:4], bold=False)
    assert grids(page.read()) == [[["Harbour", "2024 / Ships", "2024 / Tonnes"], *body]]
