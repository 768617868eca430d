"""One page's words to its layout: tables and figures take theirs, and the rest become blocks."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.categories.image_features import encode_image_features
from indexer.errors import ExtractionError, describe_bug
from indexer.figures.finder import find_figures
from indexer.layout.blocks import group_blocks
from indexer.layout.captions import find_captions
from indexer.layout.forms.fields import find_fields, is_misread_form, may_be_form
from indexer.layout.line_numbers_and_drop_caps import attach_drop_capitals, line_numbers
from indexer.layout.lines import group_lines, is_right_to_left, turned_lines
from indexer.layout.reading_order import reading_order
from indexer.model.document import PageInfo, Role, Signature
from indexer.model.layout import FigureRegion, Line, TextBlock
from indexer.model.page import Page, Word
from indexer.model.page_layout import PageLayout
from indexer.model.rejection import CandidateKind
from indexer.model.table_region import TableRegion
from indexer.scan.thumbnail import thumbnail_of
from indexer.signatures.finder import digital_signatures, find_signatures
from indexer.tables.finder import find_tables

if TYPE_CHECKING:
    from indexer.model.page import Pixels

log = logging.getLogger(__name__)

# Fewer sideways words than this are labels or a note in the margin, not a table or a paragraph.
_FEWEST_WORDS_FOR_A_VIEW = 30


def analyse(page: Page, *, keep_rejected: bool = False, models: Path | None = None) -> PageLayout:
    frame = page.frame
    thumbnail = thumbnail_of(page) if page.scan else None
    size = round(frame.shown_width, 2), round(frame.shown_height, 2)
    look = "" if thumbnail is None else encode_image_features(page, thumbnail, models)
    layout = PageLayout(PageInfo(page.number, *size, page.ocr, look=look), warnings=page.warnings)
    layout.losses = page.losses
    page.rejected = layout.rejected = [] if keep_rejected else None
    comments = [
        TextBlock(frame, [Line.of(words)], Role.FOOTNOTE, pinned=True) for words in page.comments
    ]
    if (turns := _main_direction(page.words)[0]) != 0:
        page, thumbnail = page.turned(turns), None
    layout.signatures += digital_signatures(page)
    page = _take_upright(page, layout, thumbnail)
    while page.words:
        turns, count = _main_direction(page.words)
        if count < _FEWEST_WORDS_FOR_A_VIEW or _in_the_margin(page, turns):
            break
        page = _take_upright(page.turned(turns), layout, None)
    layout.blocks += [
        TextBlock(page.frame, [line], Role.FURNITURE) for line in turned_lines(page.words)
    ]
    layout.blocks += comments
    return layout


def _take_upright(page: Page, layout: PageLayout, thumbnail: Pixels | None) -> Page:
    """Lays out the upright words, and returns the page with only the others left on it."""
    numbers = line_numbers(page.words)
    if numbers:
        page.words = _without(page.words, numbers)
    lines = group_lines(page.words)
    captions = find_captions(page, lines)
    tables: list[TableRegion] = []
    figures: list[FigureRegion] = []
    signatures: list[Signature] = []
    with _isolated("table", layout):
        tables = find_tables(page, lines, captions)
    if had_tables := bool(tables):
        tables = _without_forms(page, lines, tables)
        lines = _remaining(page, lines, [word for table in tables for word in table.words])
        free = {word for line in lines for word in line.words}
        captions = [caption for caption in captions if free.issuperset(caption.words)]
    with _isolated("figure", layout):
        figures, tables = find_figures(page, lines, captions, tables)
    with _isolated("signature", layout):
        signatures, figures = find_signatures(page, lines, figures, thumbnail)
    # The appearance of a digital signature may well be a picture of a handwritten one.
    known = [each.box for each in layout.signatures if each.box.area]
    layout.signatures += [s for s in signatures if not any(k.holds_center_of(s.box) for k in known)]
    regions: list[TableRegion | FigureRegion] = [*tables, *figures]
    for table in tables:  # a word that got no cell stays in the text
        table.fillers = [word for word in table.fillers if not any(map(str.isalnum, word.text))]
    taken = [word for region in regions for word in region.words]
    claimed = set(taken)
    stray = [caption for caption in captions if claimed.isdisjoint(caption.words)]
    if taken or stray or had_tables:
        lines = _remaining(page, lines, taken + [w for caption in stray for w in caption.words])
    fields = find_fields(page, lines)
    if fields:
        filled = {word for field in fields for word in field.words}
        lines = _regrouped(lines, [w for line in lines for w in line.words if w not in filled])
    blocks = group_blocks(attach_drop_capitals(lines), page.frame)
    blocks += [TextBlock(page.frame, field.lines, is_field=True) for field in fields]
    blocks += [TextBlock(page.frame, caption.lines, Role.CAPTION) for caption in stray]
    blocks += group_blocks(group_lines(_unplaced(page.words, claimed, blocks)), page.frame)

    backward = is_right_to_left("".join(line.text[:20] for line in lines[:20]))
    items: list[TextBlock | TableRegion | FigureRegion] = [*blocks, *regions]
    for item in reading_order(items, right_to_left=backward):
        if isinstance(item, TextBlock):
            layout.blocks.append(item)
        elif isinstance(item, FigureRegion):
            layout.figures.append(item)
        else:
            layout.tables.append(item)
    if numbers:
        layout.blocks.append(TextBlock(page.frame, [Line.of([n]) for n in numbers], Role.FURNITURE))

    turned = [word for word in _without(page.words, taken) if word.turns or word.slanted]
    areas = [region.box.grown(2) for region in regions]
    return replace(
        page,
        words=turned,
        shapes=[
            s for s in page.shapes if turned and not any(a.holds_center_of(s.box) for a in areas)
        ],
        pictures=[],
    )


def _without_forms(page: Page, lines: list[Line], tables: list[TableRegion]) -> list[TableRegion]:
    fields = find_fields(page, lines) if any(map(may_be_form, tables)) else []
    kept = []
    for table in tables:
        if is_misread_form(table, fields):
            page.reject("table", table.box, "a form")
        else:
            kept.append(table)
    return kept


@contextmanager
def _isolated(kind: CandidateKind, layout: PageLayout) -> Iterator[None]:
    """A detector that raises loses only its own result."""
    try:
        yield
    except Exception as error:
        log.debug("%s detection failed on page %d", kind, layout.info.number, exc_info=True)
        cause = str(error) if isinstance(error, ExtractionError) else describe_bug(error)
        layout.detector_errors.append(f"{kind} detection failed, and the text was kept. {cause}")


def _remaining(page: Page, lines: list[Line], taken: list[Word]) -> list[Line]:
    """The lines of the upright words that are left, regrouped only where some were taken."""
    free = [w for w in _without(page.words, taken) if not w.turns and not w.slanted]
    return _regrouped(lines, free)


def _regrouped(lines: list[Line], words: list[Word]) -> list[Line]:
    free = dict.fromkeys(words)
    whole = [line for line in lines if all(word in free for word in line.words)]
    rest = _without(free, [word for line in whole for word in line.words])
    return sorted(whole + group_lines(rest), key=lambda line: (line.baseline, line.box.left))


def _unplaced(words: list[Word], claimed: set[Word], blocks: list[TextBlock]) -> list[Word]:
    """Whatever the stages before have done, no word of the page is left out."""
    placed = claimed.union(*[line.words for block in blocks for line in block.lines])
    return [word for word in words if word not in placed]


def _without(words: Iterable[Word], taken: list[Word]) -> list[Word]:
    gone = set(taken)
    return [word for word in words if word not in gone]


def _main_direction(words: list[Word]) -> tuple[int, int]:
    """The quarter turns of most words, and how many they are."""
    counts = Counter([word.turns for word in words if not word.slanted])
    return counts.most_common(1)[0] if counts else (0, 0)


def _in_the_margin(page: Page, turns: int) -> bool:
    """Such as the line that publishers stamp up the side of each page."""
    middle = page.box.grown(-0.08 * min(page.width, page.height))
    return not any(word.turns == turns and middle.holds_center_of(word.box) for word in page.words)
