import pytest

from indexer.model.table_rows import table_rows
from tests.indexer.tables.printing import BOLD, COLUMNS, HARBOURS, grid, grids, unwrapped


@pytest.mark.parametrize("padding", [0, 3])
@pytest.mark.parametrize("bold", [True, False])
def test_borderless_three_by_three_with_one_two_line_cell(page, padding, bold):
    rows = [
        ["Name", "Role", "City"],
        ["Pilot boat", "Guides ships into\nthe harbour", "Bergen"],
        ["Tug", "Tows barges", "Varna"],
    ]
    page.table(100, rows, [72, 170, 290, 380], padding=padding, bold=bold, align="left")
    assert grids(page.read()) == [unwrapped(rows)]


@pytest.mark.parametrize("style", ["grid", "rows", "book", "shaded", "open"])
def test_wrapped_names_and_labels(page, style):
    rows = [
        ["Harbour", "Ships\nberthed", "Tonnes\nlanded", "Share"],
        ["Bergen and the\nWestern Fjords", "412", "18,250", "31.5"],
        *HARBOURS[2:],
    ]
    page.table(100, rows, style=style)
    assert grids(page.read()) == [unwrapped(rows)]


def test_label_that_ends_beside_its_figures(page):
    rows = [
        *HARBOURS[:2],
        ["Harbours south of", "", "", ""],
        ["   the river", "9", "120", "0.2"],
        *HARBOURS[2:],
    ]
    page.table(100, rows, padding=0)
    assert grid(page.read().tables[0])[2] == ["Harbours south of the river", "9", "120", "0.2"]


@pytest.mark.parametrize("style", ["grid", "open"])
def test_sparse_and_empty_columns(page, style):
    rows = [
        ["Harbour", "Ships", "Wrecks", "Fines"],
        ["Bergen", "412", "", ""],
        ["Gdansk", "96", "", "3"],
        ["Lisbon", "", "", ""],
        ["Varna", "57", "", ""],
    ]
    page.table(100, rows, style=style)
    assert grids(page.read()) == [rows]


def test_decimal_aligned_figures_under_a_name_set_to_the_left(page):
    figures = ["1204.5", "3.125", "17", "0.06"]
    page.text(72, 100, "Sample", BOLD)
    page.text(180, 100, "Mass", BOLD)
    for index, figure in enumerate(figures):
        whole, point, fraction = figure.partition(".")
        page.text(72, 116 + 14 * index, f"Core {'ABCD'[index]}")
        page.text(240 - page.canvas.stringWidth(whole), 116 + 14 * index, whole + point + fraction)
    rows = grid(page.read().tables[0])
    assert [row[1] for row in rows] == ["Mass", *figures]


@pytest.mark.parametrize(
    "leader", [" . . . . . . . . . . . .", "........................", " ......................"]
)
def test_detached_currency_signs_and_dot_leaders(page, leader):
    rows = [["Dues", "9,410", "870"], ["Rents", "215", "1,060"], ["Fines", "38", "44"]]
    page.table(
        100, [["", "2023", "2024"], *([r[0] + leader, *r[1:]] for r in rows)], [72, 200, 280, 360]
    )
    for x in (215, 295):
        page.text(x, 130.5, "$")
    assert grids(page.read()) == [[["", "2023", "2024"], ["Dues", "$ 9,410", "$ 870"], *rows[1:]]]


def test_figures_aligned_on_a_plus_minus_sign_are_one_column(page):
    page.table(100, [["Sample", "Mean"], ["Sand", ""], ["Silt", ""], ["Clay", ""]], [72, 160, 230])
    for index, (mean, error) in enumerate([("12.5", "0.3"), ("7.1", "1.25"), ("103.0", "4")]):
        for x, text, align in ((198, mean, "right"), (206, "±", "left"), (220, error, "left")):
            page.text(x, 130.5 + 18 * index, text, align=align)
    assert [row[1] for row in grid(page.read().tables[0])] == [
        "Mean",
        "12.5 ± 0.3",
        "7.1 ± 1.25",
        "103.0 ± 4",
    ]


QUARTERS = [
    ["Harbour", "Q1", "Q2", "Q1", "Q2"],
    ["Bergen", "41", "52", "63", "74"],
    ["Varna", "5", "6", "7", "8"],
]


@pytest.mark.parametrize("marking", ["centred", "flush left", "underlined", "boxed"])
def test_years_above_quarters(page, marking):
    edges = [72, 160, 220, 280, 340, 400]
    align = "left" if marking == "flush left" else "right"
    page.table(118, QUARTERS, edges, "grid" if marking == "boxed" else "open", align=align)
    for year, left in (("2024", 160), ("2025", 280)):
        if marking == "centred":
            page.text(left + 78, 112, year, BOLD, align="centre")
        else:
            page.text(left + 5, 112, year, BOLD)
        if marking == "underlined":
            page.line(left + 4, 117, left + 116, 117)
    if marking == "boxed":
        page.line(72, 100, 400, 100)
        for x in (72, 160, 280, 400):
            page.line(x, 100, x, 118)
    (table,) = page.read().tables
    assert table.columns == ("Harbour", "2024 / Q1", "2024 / Q2", "2025 / Q1", "2025 / Q2")
    assert grid(table)[1:] == QUARTERS[1:]


def test_one_year_above_two_quarters(page):
    page.text(238, 112, "2024", align="centre")
    page.table(118, [row[:3] for row in QUARTERS], [72, 160, 220, 280], bold=False)
    assert page.read().tables[0].columns == ("Harbour", "2024 / Q1", "2024 / Q2")


def test_merged_cells_of_a_ruled_table(page):
    rows = [
        ["Coast", "Harbour", "Ships"],
        ["North", "Bergen", "412"],
        ["", "Gdansk", "96"],
        ["All harbours", "", "508"],
    ]
    page.table(100, rows, [72, 160, 250, 320])
    for y in (100, 118, 154, 172):
        page.line(72, y, 320, y)
    page.line(160, 136, 320, 136)
    for x, bottom in ((72, 172), (160, 154), (250, 172), (320, 172)):
        page.line(x, 100, x, bottom)
    (table,) = page.read().tables
    spans = {cell.text: (cell.rowspan, cell.colspan) for cell in table.cells}
    assert (spans["North"], spans["All harbours"]) == ((2, 1), (1, 2))
    assert grid(table)[2] == ["North", "Gdansk", "96"]


def test_label_centred_beside_its_rows_spans_them(page):
    rows = [["Coast", "Harbour", "Ships"]] + [["", *row[:2]] for row in HARBOURS[1:]]
    page.table(100, rows, [72, 160, 250, 320], "book")
    page.text(77, 139.5, "North")
    page.text(77, 175.5, "South")
    assert [row[0] for row in grid(page.read().tables[0])] == [
        "Coast",
        "North",
        "North",
        "South",
        "South",
    ]


@pytest.mark.parametrize("style", ["book", "open"])
def test_section_rows_stay_rows_of_their_own(page, style):
    rows = [
        HARBOURS[0],
        ["Northern ports", "", "", ""],
        *HARBOURS[1:3],
        ["Southern ports", "", "", ""],
        *HARBOURS[3:],
    ]
    page.table(100, rows, style=style, padding=0.5)
    assert grids(page.read()) == [rows]


def test_heading_centred_over_the_figures_has_no_column_name(page):
    page.table(100, [HARBOURS[0], [""], *HARBOURS[1:]], style="book")
    page.text(335, 130.5, "Counted at the end of the year", align="centre")
    (heading,) = table_rows(page.read().tables[0])[0].cells
    assert (heading.header, heading.cell.text) == ("", "Counted at the end of the year")


@pytest.mark.parametrize("style", ["grid", "rows", "open"])
def test_table_without_a_header(page, style):
    page.table(100, HARBOURS[1:], style=style, bold=False)
    (table,) = page.read().tables
    assert table.columns == ("",) * 4
    assert grid(table) == HARBOURS[1:]


def test_rows_between_upright_rules_only(page):
    bottom = page.table(100, HARBOURS, style="book")
    for x in COLUMNS:
        page.line(x, 100, x, bottom)
    assert grids(page.read()) == [HARBOURS]


def test_typewritten_table(page):
    lines = [
        "                 Depth in metres",
        "               -------------------",
        "Harbour         Low    Mean   High",
        "----------------------------------",
        "Bergen ......  11.2    12.0   12.9",
        "Old Gdansk ..   9.5     9.6    9.8",
        "Lisbon ......  14.0    15.9   17.7",
    ]
    for index, line in enumerate(lines):
        page.text(72, 100 + 12 * index, line, "Courier")
    assert grid(page.read().tables[0]) == [
        ["Harbour", *(f"Depth in metres / {name}" for name in ("Low", "Mean", "High"))],
        ["Bergen", "11.2", "12.0", "12.9"],
        ["Old Gdansk", "9.5", "9.6", "9.8"],
        ["Lisbon", "14.0", "15.9", "17.7"],
    ]
