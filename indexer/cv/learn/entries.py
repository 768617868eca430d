"""Cuts a section into entries: its grid, its gutter, and the row that each entry starts with."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from indexer.cv.learn.columns import Lane, Part
from indexer.cv.learn.fields import Entry, Passage, is_dates, tag_entry
from indexer.cv.learn.sheet import Segment, Sheet, rows_of
from indexer.cv.model import LISTS, SUMMARY, Align
from indexer.cv.rules import Rules

# In ems: the lines of a paragraph are no further apart than this.
_WIDEST_LEADING = 1.9
_ALIGNED = 2.5  # points
# A gap this much above the smallest parts entries that nothing else tells apart.
_WIDER = 1.22


@dataclass(slots=True, eq=False)
class Entries:
    left: float
    right: float  # of the first, where they stand side by side
    across: int = 1
    pitch: float = 0.0
    found: list[Entry] = field(default_factory=list)


def find_entries(part: Part, lane: Lane, sheet: Sheet, rules: Rules) -> Entries:
    entries = Entries(lane.left, lane.right)
    if not part.body:
        return entries
    starts = _grid(part, lane, rules) if lane.align is Align.LEFT else []
    if starts:
        entries.across, entries.pitch = len(starts), (starts[-1] - starts[0]) / (len(starts) - 1)
        entries.right = min(starts[1] - 10, lane.right - starts[-1] + starts[0])
    edges = [-1.0, *(start - 0.12 * entries.pitch for start in starts[1:]), sheet.width]
    for index, (low, high) in enumerate(pairwise(edges)):
        own = [each for each in part.body if low <= _side(each, starts) < high]
        right = entries.right + index * entries.pitch
        for entry in _cut(_passages(own, lane, right, rules), part.kind, sheet, rules):
            entry.shift = index * entries.pitch
            tag_entry(entry, part.kind, rules)
            entries.found.append(entry)
    if starts:
        entries.found.sort(key=lambda entry: (round(entry.passages[0].y / 4), entry.shift))
    return entries


def _side(segment: Segment, starts: list[float]) -> float:
    """Dates that end just before the next entry of a grid belong to the one before."""
    ends_before = [start for start in starts[1:] if segment.box.right < start]
    return (
        min(segment.box.left, ends_before[0] - 0.13 * (starts[1] - starts[0]))
        if ends_before
        else segment.box.left
    )


def _grid(part: Part, lane: Lane, rules: Rules) -> list[float]:
    """Where entries that stand side by side start."""
    if any(each.chip for each in part.body):
        return []
    for row in rows_of(part.body)[:3]:
        alike = [s for s in row if s.main.look == row[0].main.look and not is_dates(s, rules)]
        starts = [each.box.left for each in alike]
        if (
            len(starts) < 2
            or alike[0] is not row[0]
            or (part.kind not in LISTS and row[0].y > part.body[0].y)
        ):
            continue
        share = (lane.right - starts[0]) / len(starts)
        even = all(0.8 * share < b - a < 1.25 * share for a, b in pairwise(starts))
        below = [each for each in part.body if each.y >= row[0].y]
        crossed = any(s.box.left < x - _ALIGNED < s.box.right for s in below for x in starts[1:])
        if even and not crossed and not rules.level(alike[-1].text):
            return starts
    return []


def _passages(segments: list[Segment], lane: Lane, right: float, rules: Rules) -> list[Passage]:
    """Joins the lines that wrap, and says which stand in the gutter or flush right."""
    rows = rows_of(segments)
    edge = _gutter_edge(rows, right, rules) if lane.align is Align.LEFT else 0.0
    passages: list[Passage] = []
    for row in rows:
        for segment in row:
            gutter = segment.box.right < edge
            far = segment.box.left > lane.left + 0.55 * (right - lane.left) or segment is not row[0]
            flush = segment is row[-1] and far and right - segment.box.right < 14
            aside = lane.align is Align.LEFT and flush and not segment.chip and not segment.marker
            if aside and len(segment.tokens) > 7:
                aside = False
            same = [each for each in passages if (each.gutter, each.aside) == (gutter, aside)]
            before = same[-1] if same else None
            if before and not aside and _runs_on(before, segment, segments, lane, right, rules):
                before.lines.append(segment)
            else:
                passages.append(Passage([segment], gutter, aside))
    return passages


def _gutter_edge(rows: list[list[Segment]], right: float, rules: Rules) -> float:
    """Where the text starts that has only dates or labels to its left."""
    segments = [each for row in rows for each in row if not each.chip]
    if not segments:
        return 0.0
    left = min(each.box.left for each in segments)
    for x in sorted({each.box.left for each in segments}):
        if not left + 12 < x < left + 0.45 * (right - left):
            continue
        before = [each for each in segments if each.box.left < x - _ALIGNED]
        beside = any(row[0] in before and row[1:] and row[1].box.left < x + 20 for row in rows)
        dated = any(is_dates(each, rules) for each in before)
        if (beside or dated) and all(each.box.right < x for each in before):
            return x
    return 0.0


def _runs_on(
    before: Passage,
    segment: Segment,
    segments: list[Segment],
    lane: Lane,
    right: float,
    rules: Rules,
) -> bool:
    last, first = before.lines[-1], segment.tokens[0]
    step = segment.y - last.y
    if segment.chip or last.chip:
        return bool(segment.chip and last.chip) and last.main.look == segment.main.look
    if segment.marker or not 0.5 * segment.size < step < _WIDEST_LEADING * segment.size:
        return False
    if before.gutter:
        return _gutter_runs_on(last, segment, segments, rules)
    if not {token.look for token in last.tokens} & {token.look for token in segment.tokens}:
        return False
    if is_dates(segment, rules) or is_dates(last, rules):
        return False
    start = before.lines[0].box.left
    if (
        lane.align is Align.LEFT
        and not -2.5 * segment.size < segment.box.left - start < 2 * segment.size
    ):
        return False
    hangs = abs(segment.box.left - start) < 1 or first.text[0].islower()
    if before.lines[0].marker and lane.align is Align.LEFT and hangs:
        return True
    room = _room_after(last, segments, lane, right)
    full = room < first.box.width + 1.5 * segment.size and len(last.tokens) > 1
    opens_alike = first.look == before.lines[0].tokens[0].look != last.tokens[-1].look
    opens_alike = opens_alike and not first.text[0].islower()
    beside = [each for each in segments if abs(each.y - segment.y) < 1]
    if is_dates(beside[0], rules):
        return False
    lower = first.text[0].islower() and (full or len(last.tokens) > 3)
    return not opens_alike and (
        lower or last.text[-1] in ",-&" or (full and (len(last.tokens) > 3 or last.text[-1] != "."))
    )


def _room_after(line: Segment, segments: list[Segment], lane: Lane, right: float) -> float:
    """Prose may wrap short of the column's edge, as the longest of its lines shows."""
    if lane.align is not Align.LEFT:
        return lane.right - lane.left - line.box.width
    alike = [each.box.right for each in segments if each.main.look == line.main.look]
    return (max(alike) if len(line.tokens) > 6 else right) - line.box.right


def _gutter_runs_on(last: Segment, segment: Segment, segments: list[Segment], rules: Rules) -> bool:
    """Dates in a gutter may take several lines."""
    first = segment.tokens[0]
    whole = is_dates(last, rules) and len(last.text) > 9 and is_dates(segment, rules)
    level = any(abs(s.y - segment.y) < 1 and s is not segment for s in segments)
    unfinished = last.text[-1] in "-–—|" or first.text[0] in "-–—|" or first.text.islower()
    return unfinished or not (whole or level)


def _cut(passages: list[Passage], kind: str, sheet: Sheet, rules: Rules) -> list[Entry]:
    main = [each for each in passages if not each.gutter and not each.aside]
    rows = [b for a, b in zip([None, *main], main, strict=False) if not a or b.y > a.y + b.size / 2]
    if not rows or kind == SUMMARY:
        return [Entry(passages)] if passages else []
    if subheadings := _subheadings(rows, passages, kind, rules):
        rest = _cut([each for each in passages if each not in subheadings], kind, sheet, rules)
        every = rest + [Entry([each]) for each in subheadings]
        return sorted(every, key=lambda entry: entry.passages[0].y)
    starts = [each.y - 0.9 * each.size for each in _openers(rows, passages, kind, sheet, rules)]
    cuts = [-1.0, *starts[1:], float("inf")]
    entries = [Entry([e for e in passages if low <= e.y < high]) for low, high in pairwise(cuts)]
    return [entry for entry in entries if entry.passages]


def _subheadings(
    rows: list[Passage], passages: list[Passage], kind: str, rules: Rules
) -> list[Passage]:
    """Such as "Vocational": a word alone, above several dated entries that start otherwise."""
    if kind in LISTS or len(rows) < 3 or len(rows[0].tokens) > 3:
        return []
    first, second = (
        [e for e in rows if e.tokens[0].look == row.tokens[0].look] for row in rows[:2]
    )

    def is_dated(row: Passage) -> bool:
        return any(abs(each.y - row.y) < 3 and each.has_dates(rules) for each in passages)

    plain = rules.found("organisation", rows[0].lines[0].text) or any(map(is_dated, first))
    starts_bold = rows[1].tokens[0].font.weight > max(500, rows[0].tokens[0].font.weight)
    return first if starts_bold and len(first) < len(second) and not plain else []


def _openers(
    rows: list[Passage], passages: list[Passage], kind: str, sheet: Sheet, rules: Rules
) -> list[Passage]:
    def dress(passage: Passage) -> object:
        line = passage.lines[0]
        return line.tokens[0].look, bool(line.marker), bool(line.chip), is_dates(line, rules)

    counts = Counter(map(dress, rows))
    first = rows[0]
    if kind in LISTS and first.is_prose and rows[1:] and counts[dress(first)] == 1:
        first = rows[1]
    alike = [each for each in rows if dress(each) == dress(first) or each is rows[0]]
    gaps = {
        b: b.y - a.lines[-1].y
        for a, b in pairwise(rows)
        if b in alike and sheet.page_of(a.lines[-1]) == sheet.page_of(b.lines[0])
    }

    def has_beside(row: Passage, *, dated: bool) -> bool:
        level = [each for each in passages if abs(each.y - row.y) < 0.6 * row.size]
        return any(each.has_dates(rules) if dated else each.gutter for each in level)

    for dated in (True, False):
        marked = [each for each in alike if has_beside(each, dated=dated)]
        if first in marked and (len(marked) > 1 or (dated and len(alike) == len(rows))):
            least = min((gaps[each] for each in marked if each in gaps), default=0)
            spaced = least > _WIDER * min(gaps.values(), default=0) or len(alike) < len(rows) / 2
            return [e for e in alike if e in marked or (spaced and gaps.get(e, 0) > 0.95 * least)]
    if gaps and kind not in LISTS and max(gaps.values()) > _WIDER * min(gaps.values()):
        follows = {b for a, b in pairwise(rows) if a in alike}
        middle = (max(gaps.values()) + min(gaps.values())) / 2
        alike = [each for each in alike if each not in follows or gaps.get(each, middle) >= middle]
    # A remark after a list is not a part of its last entry.
    remark = rows[-1] not in alike and rows[-1].is_prose and counts[dress(rows[-1])] == 1
    return alike + rows[-1:] * (kind in LISTS and remark and len(alike) > 2)
