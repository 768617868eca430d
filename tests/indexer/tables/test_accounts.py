"""Financial statements: shaded in pieces, short, and close to their text and notes."""

from tests.indexer.tables.printing import BOLD, COLUMNS, HARBOURS, PROSE, grids, paragraphs

EDGES = [72, 330, 420, 510]
ACCOUNTS = [
    ["", "2023", "2022"],
    ["Harbour dues", "4,210", "3,980"],
    ["Pilotage", "612", "590"],
    ["Rents", "1,045", "1,101"],
    ["Towage", "388", "402"],
    ["Total", "6,255", "6,073"],
]


def test_narrow_spacing_cells_are_no_rules(page):
    for row in range(1, len(ACCOUNTS)):
        top, grey = 100 + 18 * row, 0.88 if row % 2 else 1
        for left, right in ((72, 419), (419, 420), (420, 509), (509, 510)):
            page.shade(left, top, right, top + 18, grey)
    page.table(100, ACCOUNTS, EDGES)
    assert grids(page.read()) == [ACCOUNTS]


def test_a_boxed_column_is_part_of_its_table(page):
    bottom = page.table(100, ACCOUNTS, EDGES)
    for y in range(118, bottom + 1, 18):
        page.line(330, y, 420, y)
    page.line(330, 118, 330, bottom)
    page.line(420, 118, 420, bottom)
    assert grids(page.read()) == [ACCOUNTS]


def test_one_row_of_numbers_under_bold_names_is_a_table(page):
    page.table(page.paragraph(72, 100) + 10, HARBOURS[:2])
    page.paragraph(72, 230)
    assert grids(page.read()) == [HARBOURS[:2]]


def test_the_sentence_that_announces_a_table_is_no_column_name(page):
    page.line(72, 88, 510, 88)
    page.text(77, 100, "The income of the port was as follows:")
    page.line(72, 122, 510, 122)
    bottom = page.table(104, ACCOUNTS, EDGES)
    page.line(72, bottom, 510, bottom)
    document = page.read()
    assert grids(document) == [ACCOUNTS]
    assert paragraphs(document) == ["The income of the port was as follows:"]


def test_the_first_sections_heading_is_no_column_name(page):
    rows = [ACCOUNTS[0], ["Income:", "", ""], *ACCOUNTS[1:]]
    page.table(100, rows, EDGES)
    page.line(330, 118, 510, 118)
    page.line(72, 136, 510, 136)
    assert grids(page.read()) == [rows]


def test_numbered_notes_are_no_rows(page):
    bottom = page.table(100, ACCOUNTS, EDGES, "book")
    notes = [PROSE[:95], "Rents are those of the sheds.", "Towage is by contract."]
    for index, note in enumerate(notes):
        page.text(77, bottom + 12 + 10 * index, f"({index + 1})", size=8)
        page.text(100, bottom + 12 + 10 * index, note, size=8)
    page.line(72, bottom + 40, 510, bottom + 40)
    assert grids(page.read()) == [ACCOUNTS]


def test_labels_that_follow_a_paragraph_closely_stay_in_the_table(page):
    labels = [
        "Dues paid by ships that lie at the quays",
        "Fees paid for pilots in the outer river",
        "Rents paid for the sheds of the old basin",
        "Fees paid for the use of the harbour tug",
    ]
    rows = [[label, *row[1:]] for label, row in zip(labels, ACCOUNTS[1:], strict=False)]
    top = page.paragraph(77, 100, width=185) - 10
    page.table(top, rows, EDGES, padding=0.5, bold=False)
    assert grids(page.read()) == [rows]


def test_a_short_statement_with_headings_is_no_form(page):
    rows = [
        ACCOUNTS[0],
        ["Hedged contracts:", "", ""],
        ["Gain that was taken to the reserves in the year", "$ 6,917", "$ —"],
        ["Other contracts:", "", ""],
        ["Loss that was taken to the reserves in the year", "$ 2,852", "$ 1,308"],
        ["Closed contracts:", "", ""],
        ["Gain that was taken to the income of the year", "$ 243", "$ 4,430"],
    ]
    page.table(100, rows, EDGES)
    assert grids(page.read()) == [rows]


def test_a_name_spans_the_group_of_names_that_recurs_under_it(page):
    edges = [72, 170, 220, 270, 360, 410, 460, 550]
    page.text(300, 94, "Spring", BOLD)
    page.text(490, 94, "Autumn", BOLD)
    names = ["Ships", "Days", "Tonnes"]
    rows = [[row[0], *row[1:], *row[1:]] for row in HARBOURS[1:]]
    page.table(100, [["Harbour", *names, *names], *rows], edges)
    (table,) = page.read().tables
    seasons = ("Spring", "Autumn")
    assert list(table.columns) == ["Harbour", *(f"{s} / {n}" for s in seasons for n in names)]


def test_a_scan_keeps_the_points_that_lead_its_numbers(page):
    rows = [["Harbour", "Dues", "Fees"]]
    rows += [[row[0], f".{83 - 17 * i}", f".{24 + 9 * i}"] for i, row in enumerate(HARBOURS[1:])]
    page.paragraph(72, 100)
    page.table(180, rows, COLUMNS[:4], "book")
    assert grids(page.read_as_scan()) == [rows]


def test_a_number_that_looks_like_a_year_makes_no_header(page):
    rows = [["Harbour", "Ships", "Tugs"], ["Bergen", "1976", "17"], ["Varna", "3480", "876"]]
    rows += [["Lisbon", "512", "40"]]
    page.table(100, rows, COLUMNS[:4])
    assert grids(page.read()) == [rows]
