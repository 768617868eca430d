import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader

from tests.indexer.tables.printing import BOLD, HARBOURS, PROSE, grids, paragraphs, unwrapped

CROPS = [["Crop", "Hectares"], ["Barley", "1,200"], ["Rye", "340"], ["Oats", "85"]]


@pytest.mark.parametrize("style", ["grid", "rows", "book", "shaded", "dark", "open"])
def test_table_between_paragraphs(page, style):
    bottom = page.table(page.paragraph(72, 100), HARBOURS, style=style)
    page.paragraph(72, bottom + 24)
    document = page.read()
    assert grids(document) == [HARBOURS]
    assert paragraphs(document) == [PROSE, PROSE]


@pytest.mark.parametrize("style", ["grid", "book", "open"])
def test_tables_side_by_side(page, style):
    page.table(100, CROPS, [60, 140, 210], style)
    page.table(100, HARBOURS, [290, 370, 420, 480, 540], style)
    assert grids(page.read()) == [CROPS, HARBOURS]


def test_tables_one_above_the_other_with_the_same_rules(page):
    later = [["Harbour", "2023", "2024", "2025"], *HARBOURS[1:]]
    page.table(page.table(100, HARBOURS, style="book") + 14, later, style="book")
    assert grids(page.read()) == [HARBOURS, later]


def test_table_inside_one_text_column(page):
    page.paragraph(310, 100, 225, f"{PROSE} {PROSE}")
    bottom = page.table(page.paragraph(60, 100, 225), CROPS, [60, 200, 285])
    page.paragraph(60, bottom + 22, 225)
    document = page.read()
    assert grids(document) == [CROPS]
    assert " ".join(paragraphs(document)) == " ".join([PROSE] * 4)


def test_table_turned_sideways_under_upright_prose(page):
    page.paragraph(72, 70, text=f"{PROSE} {PROSE}")
    page.canvas.rotate(90)
    page.canvas.translate(0, -842)
    rows = HARBOURS + [[f"Quay {n}", str(n), f"{n},100", "0.5"] for n in range(1, 5)]
    page.table(200, rows, style="book")
    document = page.read()
    assert grids(document) == [rows]
    assert document.tables[0].box.top == pytest.approx(1 - 440 / 842, abs=0.01)


def test_column_names_turned_sideways(page):
    page.table(100, [["Harbour\n\n\n", "", "", ""], *HARBOURS[1:]], style="grid")
    page.canvas.rotate(90)
    for x, name in zip((245, 325, 405), HARBOURS[0][1:], strict=True):
        page.text(842 - 148, 842 + x, name, BOLD)
    assert grids(page.read()) == [HARBOURS]


def test_borderless_table_of_paragraphs_under_a_bold_header(page):
    rows = [
        ["Berth", "Condition"],
        [
            "North",
            "The piles were renewed last spring, but\n"
            "the deck still floods at every high tide\n"
            "and cannot carry a loaded crane.",
        ],
        [
            "South",
            "Sound throughout, although the lamps\n"
            "at the far end have not worked since\n"
            "the storm that closed the harbour.",
        ],
    ]
    page.table(100, rows, [72, 160, 400], align="left")
    assert grids(page.read()) == [unwrapped(rows)]


def test_rules_that_are_part_of_a_background_picture(page):
    rows = [
        ["Berth", "Use"],
        ["North\nQuay", "Timber\nGrain"],
        ["South\nPier", "Coal\nSalt"],
        ["East", "Fish"],
    ]
    picture = Image.new("L", (912, 384), 255)
    for y in (0, 72, 192, 312, 382):
        ImageDraw.Draw(picture).rectangle((0, y, 912, y + 2), fill=90)
    page.canvas.drawImage(ImageReader(picture), 72, 842 - 196, 228, 96)
    page.table(100, rows, [72, 180, 300], align="left", bold=False)
    assert grids(page.read()) == [unwrapped(rows)]


def test_caption_and_notes_belong_to_the_table(page):
    page.text(72, 92, "Table 3. Traffic by harbour", BOLD)
    bottom = page.table(100, HARBOURS, style="book")
    page.text(72, bottom + 12, "Source: the harbour masters.", size=8)
    page.text(72, bottom + 22, "* Provisional figures.", size=8)
    page.paragraph(72, bottom + 50)
    document = page.read()
    (table,) = document.tables
    assert table.caption.text == "Table 3. Traffic by harbour"
    assert table.notes.text == "Source: the harbour masters. * Provisional figures."
    assert paragraphs(document) == [PROSE]


def test_captions_below_go_to_the_tables_above_them(page):
    bottom = page.table(100, HARBOURS, style="grid")
    page.text(72, bottom + 20, "Table 1: Harbours")
    bottom = page.table(bottom + 30, CROPS, [72, 200, 280], "grid")
    page.text(72, bottom + 20, "Table 2: Crops")
    captions = [table.caption.text for table in page.read().tables]
    assert captions == ["Table 1: Harbours", "Table 2: Crops"]


def test_panels_under_one_caption_keep_their_own_rows(page):
    page.text(
        60,
        90,
        "Table 2. On the left the crops that were sown, and on the right the ports they left from",
    )
    page.table(100, CROPS, [60, 140, 210], "grid")
    page.table(100, HARBOURS, [250, 330, 380, 440, 500], "grid")
    (rows,) = grids(page.read())
    assert rows[0] == CROPS[0] + HARBOURS[0]
    assert [[text for text in row if text] for row in rows[1:]] == CROPS[1:] + HARBOURS[1:]


def test_running_head_is_no_part_of_a_table_at_the_top_of_the_page(page):
    page.text(72, 40, "Annual report of the harbour authority")
    page.text(435, 40, "17", align="right")
    page.table(62, HARBOURS)
    assert grids(page.read()) == [HARBOURS]


def test_labels_outside_the_rules_belong_to_the_table(page):
    rows = [["Harbour", "Coast", "Ships"], ["Bergen", "North", "412"], ["Lisbon", "West", "238"]]
    bottom = page.table(100, rows, [72, 200, 280, 360])
    for y in (100, 118, bottom):
        page.line(200, y, 360, y)
    assert grids(page.read()) == [rows]


def test_outdented_section_headings_are_kept_whole(page):
    page.table(100, [["", *HARBOURS[0][1:]], [""], *HARBOURS[1:3], [""], *HARBOURS[3:]])
    page.text(50, 130.5, "On the northern coast", BOLD)
    page.text(50, 184.5, "On the southern coast", BOLD)
    labels = [row[0] for row in grids(page.read())[0][1::3]]
    assert labels == ["On the northern coast", "On the southern coast"]


def test_page_number_under_a_table_is_no_row(page):
    page.text(355, page.table(700, HARBOURS) + 20, "17", align="right")
    assert grids(page.read()) == [HARBOURS]


def test_short_paragraph_parts_a_table_from_a_list_in_columns(page):
    top = page.paragraph(72, page.table(100, HARBOURS) + 20, text=PROSE[:181])
    for index, (crop, _) in enumerate(CROPS):
        page.text(80, top + 6 + 13 * index, crop)
        page.text(260, top + 6 + 13 * index, crop.upper())
    assert grids(page.read()) == [HARBOURS]


def test_remark_in_the_corner_is_no_column_name(page):
    page.text(435, 96, "2 of 4", align="right")
    page.table(100, HARBOURS, style="book")
    assert grids(page.read()) == [HARBOURS]


def test_tightly_set_notes_keep_their_order(page):
    bottom = page.table(100, HARBOURS, style="book")
    page.text(76, bottom + 12, "Note: ships that only sheltered from the weather", size=9)
    page.text(72, bottom + 20.5, "are not counted.", size=9)
    notes = page.read().tables[0].notes
    assert notes.text == "Note: ships that only sheltered from the weather are not counted."
