import numpy as np
import pytest

from indexer.scan.rule_lines import clear_for_ocr, find_rules
from tests.indexer.tables.printing import BOLD, HARBOURS, PROSE, grids, paragraphs

SCALE = 300 / 72


def prepared(page):
    gray = page.pixels(300)
    ink = np.where(gray < 160, 255, 0).astype(np.uint8)
    rules = find_rules(ink, SCALE)
    return gray, rules, clear_for_ocr(gray, ink, rules, SCALE)


@pytest.mark.parametrize("style", ["grid", "book", "dark", "open"])
def test_skewed_scan(page, style):
    page.table(page.paragraph(72, 100) + 10, HARBOURS, style=style)
    document = page.read_as_scan()
    assert grids(document) == [HARBOURS]
    assert paragraphs(document) == [PROSE]


def test_lone_digits_are_read(page):
    rows = [
        ["Harbour", "Tugs", "Cranes", "Docks"],
        ["Bergen", "4", "", "2"],
        ["Gdansk", "", "7", ""],
        ["Lisbon", "3", "", "5"],
        ["Varna", "", "6", "9"],
    ]
    page.table(page.paragraph(72, 100) + 10, rows, style="grid", padding=6)
    assert grids(page.read_as_scan()) == [rows]


def test_rules_are_found_and_leave_nothing_behind(page):
    page.table(100, [[""] * 4] * 3, style="grid")
    _, rules, cleared = prepared(page)
    assert sorted(round(r.box.center_y) for r in rules if r.horizontal) == [100, 118, 136, 154]
    assert sorted(round(r.box.center_x) for r in rules if not r.horizontal) == [
        72,
        200,
        280,
        360,
        440,
    ]
    assert cleared.min() > 200


def test_text_and_headlines_are_left_as_they_are(page):
    page.text(72, 100, "THE TIDE HILL", BOLD, 36)
    page.text(72, 140, "Little Tilling Field", "Times-Roman", 30)
    page.paragraph(72, 170, text=PROSE + " It went on . . . and on — for weeks.")
    gray, rules, cleared = prepared(page)
    assert rules == []
    assert np.array_equal(cleared, gray)


def test_dot_leaders_and_dotted_shading_are_cleared(page):
    page.text(72, 100, ". " * 40)
    for x in np.arange(72, 200, 2.0):
        for y in np.arange(200, 230, 2.0):
            page.shade(x, y, x + 0.5, y + 0.5, 0)
    gray, _, cleared = prepared(page)
    assert gray.min() < 50
    assert cleared.min() >= 160
