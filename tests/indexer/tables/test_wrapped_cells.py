"""Cells of several lines, where no rule shows which lines belong together."""

from tests.indexer.tables.printing import BOLD, HARBOURS, grids, unwrapped

EDGES = [72, 170, 330, 480]
NAMES = ["Berth", "Used for", "Remarks"]


def words_table(page, rows, style="book", padding=3):
    page.text(72, 92, "Table 1. The berths of the harbour.")
    return page.table(100, rows, EDGES, style, padding, align="left")


def test_cells_centred_on_each_other_are_one_row(page):
    rows = [
        [
            "North quay",
            "Timber that comes down the\nriver on rafts and is sawn in\nthe yard",
            "Dry",
        ],
        ["Old basin", "Grain from the farms along the\nestuary", "Silted"],
        [
            "Coal stage",
            "Repairs to the dredger and to\nthe boats of the pilots in the\nwinter",
            "Shut",
        ],
    ]
    y = words_table(page, [NAMES])
    for row in rows:
        height = 12 * (row[1].count("\n") + 1)
        for x, text in zip(EDGES, row, strict=False):
            lines = text.split("\n")
            for index, line in enumerate(lines):
                page.text(x + 5, y + 10 + (height - 12 * len(lines)) / 2 + 12 * index, line)
        y += height
    page.line(72, y + 2, 480, y + 2)
    assert grids(page.read()) == [[NAMES, *unwrapped(rows)]]


def test_spacing_tells_wrapped_lines_that_start_with_capitals(page):
    rows = [
        NAMES,
        ["Great North\nQuay", "Timber And Sawn\nBoards", "Open All The\nYear"],
        ["Old Grain\nBasin", "Wheat And Malting\nBarley", "Silted Up At\nLow Water"],
        ["Upper Coal\nStage", "Repairs To The\nDredger", "Closed Since\nMarch"],
    ]
    words_table(page, rows)
    assert grids(page.read()) == [unwrapped(rows)]


def test_a_remark_across_the_columns_leaves_the_cells_above_apart(page):
    remark = "The figures of this harbour are estimates, since its books were lost in a flood."
    y = page.table(100, HARBOURS[:1], style="rows")
    for row in HARBOURS[1:]:
        y = page.table(y, [row], bold=False)
        if row[0] == "Gdansk":
            page.text(77, y + 7, remark)
            y += 12
        page.line(72, y, 440, y)
    assert grids(page.read()) == [[*HARBOURS[:3], [remark, "", "", ""], *HARBOURS[3:]]]


def test_a_justified_line_makes_no_columns(page):
    rows = [NAMES, *([berth, "", "Dry"] for berth in ("North", "South", "East", "West"))]
    words_table(page, rows)
    full = "Timber and sawn boards"
    right = 175 + page.canvas.stringWidth(full, "Helvetica", 10)
    page.text(175, 130.5, full)
    for y, (first, last) in ((148.5, ("Wheat", "barley")), (166.5, ("Coal", "coke"))):
        page.text(175, y, first)
        page.text(right, y, last, align="right")
    page.text(175, 184.5, "Ice")
    (rows,) = grids(page.read())
    assert [row[1] for row in rows[1:]] == [full, "Wheat barley", "Coal coke", "Ice"]


def test_the_second_line_of_a_name_is_no_row(page):
    rows = [["Harbour of\nCall", *HARBOURS[0][1:]], *HARBOURS[1:]]
    page.table(100, rows)
    assert grids(page.read()) == [unwrapped(rows)]


def test_the_short_last_line_of_a_spanning_name_belongs_to_it(page):
    page.text(335, 82, "Traffic of the harbours in the past", BOLD, align="centre")
    page.text(335, 94, "year", BOLD, align="centre")
    page.table(100, HARBOURS)
    (table,) = page.read().tables
    above = "Traffic of the harbours in the past year"
    assert list(table.columns[1:]) == [f"{above} / {name}" for name in HARBOURS[0][1:]]


def test_numbered_rows_between_rules_are_no_list(page):
    rows = [["Step", "What is done"], ["1", "Sound the horn"], ["2", "Open the gates"]]
    rows += [["3", "Wait for the tide"], ["4", "Close the gates"]]
    page.table(100, rows, EDGES[:3], "rows", bold=False, align="left")
    assert grids(page.read()) == [rows]
