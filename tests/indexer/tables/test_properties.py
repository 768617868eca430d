"""Whatever stands on a page, tables take each word once and their cells do not overlap."""

import pickle
import random
from itertools import product

from indexer.layout.captions import find_captions
from indexer.layout.lines import group_lines
from indexer.model.geometry import Box, Frame
from indexer.model.page import Page, RuleLine, Word
from indexer.tables.finder import find_tables

TEXTS = [
    "12",
    "3.5",
    "(40)",
    "2024",
    "$",
    "-",
    "±",
    "•",
    ".....",
    "Total",
    "Net sales",
    "of the year",
    "Table 1.",
    "Note: see the text that stands above",
]


def untidy_page(seed):
    """A grid with holes, strays, overhanging cells and broken rules."""
    chance = random.Random(seed)
    xs = [60 + col * chance.choice([45, 70]) for col in range(chance.randint(2, 7))]
    ys = [80 + row * 15 for row in range(chance.randint(2, 12))]
    filled, ruled, confidence = chance.uniform(0.4, 1), chance.random(), chance.choice([None, 0.9])
    page = Page(Frame.as_shown(1, 595, 842), 595, 842)
    for x, y in product(xs, ys):
        if chance.random() < ruled:
            page.rules.append(RuleLine(Box(x - 3, y - 3, x + 67, y - 2.5)))
        if chance.random() < ruled:
            page.rules.append(RuleLine(Box(x - 3, y - 3, x - 2.5, y + 12)))
        if chance.random() < filled:
            top, bold = y + chance.choice([0, 0, 0, 6]), chance.random() < 0.2
            for text in chance.choice(TEXTS[: chance.choice([4, len(TEXTS)])]).split():
                box = Box(x, top, x + 4.5 * len(text), top + 9)
                page.words.append(Word(text, box, 9, bold=bold, confidence=confidence))
                x = box.right + 2.5
    return page


def test_tables_are_consistent_on_untidy_pages():
    found = 0
    for seed in range(400):
        page = untidy_page(seed)
        lines = group_lines(page.words)
        regions = find_tables(page, lines, find_captions(page, lines))
        taken = [word for region in regions for word in region.words]
        assert len(taken) == len(set(taken)), seed
        assert set(taken) <= set(page.words), seed
        for region in pickle.loads(pickle.dumps(regions)):
            places = [place for cell in region.cells for place in product(cell.rows, cell.cols)]
            assert len(places) == len(set(places)), seed
            assert max(col for _, col in places) < region.column_count, seed
            assert all(set(word.text) <= set(".:") for word in region.fillers), seed
        found += len(regions)
    assert found > 100
