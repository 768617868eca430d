"""Cuts a section into entries: its grid, its gutter, and the row that each entry starts with."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from indexer.cv.learn.sample import SampleCv, StyledToken, TextSegment, rows_of, text_of
from indexer.cv.learn.tag.columns import DetectedColumn, DetectedSection
from indexer.cv.learn.tag.fields import DetectedEntry, EntryParagraph, is_dates, tag_entry
from indexer.cv.model import LISTS, SUMMARY, Align
from indexer.cv.rules import TaggingRules, fold_letters

# In ems: the lines of a paragraph are no further apart than this.
_WIDEST_LEADING = 1.9
_ALIGNED = 2.5  # points
# A gap this much above the smallest parts entries that nothing else tells apart.
_WIDER = 1.22
_NARROWEST_GUTTER = 0.5  # ems; a space is about half of that
_LONGEST_GUTTER = 8  # words


@dataclass(slots=True, eq=False)
class SectionEntries:
    left: float
    right: float  # of the first, where they stand side by side
    across: int = 1
    pitch: float = 0.0
    found: list[DetectedEntry] = field(default_factory=list)


def find_entries(
    section: DetectedSection, column: DetectedColumn, sample: SampleCv, rules: TaggingRules
) -> SectionEntries:
    entries = SectionEntries(column.left, column.right)
    if not section.body:
        return entries
    starts = _grid(section, column, rules) if column.align is Align.LEFT else []
    if starts:
        entries.across, entries.pitch = len(starts), (starts[-1] - starts[0]) / (len(starts) - 1)
        entries.right = min(starts[1] - 10, column.right - starts[-1] + starts[0])
    edges = [-1.0, *(start - 0.12 * entries.pitch for start in starts[1:]), sample.width]
    widest = entries.right
    for index, (low, high) in enumerate(pairwise(edges)):
        own = [each for each in section.body if low <= _side(each, starts) < high]
        right = entries.right + index * entries.pitch
        if starts:  # the sample's own lines show that there is room
            ends = [s.box.right - index * entries.pitch for s in own]
            widest = max([widest, *(end + 1 for end in ends if end < starts[1])])
        for entry in _cut(_paragraphs(own, column, right, rules), section.kind, sample, rules):
            entry.shift = index * entries.pitch
            tag_entry(entry, section.kind, rules)
            entries.found.append(entry)
    if starts:
        entries.right = min(widest, column.right - starts[-1] + starts[0])
        entries.found.sort(key=lambda entry: (round(entry.paragraphs[0].y / 4), entry.shift))
    return entries


def _side(segment: TextSegment, starts: list[float]) -> float:
    """Dates that end just before the next entry of a grid belong to the one before."""
    ends_before = [start for start in starts[1:] if segment.box.right < start]
    return (
        min(segment.box.left, ends_before[0] - 0.13 * (starts[1] - starts[0]))
        if ends_before
        else segment.box.left
    )


def _grid(section: DetectedSection, column: DetectedColumn, rules: TaggingRules) -> list[float]:
    """Where entries that stand side by side start."""
    if any(each.chip for each in section.body):
        return []
    for row in rows_of(section.body)[:3]:
        alike = [s for s in row if s.main.style == row[0].main.style and not is_dates(s, rules)]
        starts = [each.box.left for each in alike]
        if (
            len(starts) < 2
            or alike[0] is not row[0]
            or (section.kind not in LISTS and row[0].y > section.body[0].y)
        ):
            continue
        share = (column.right - starts[0]) / len(starts)
        even = all(0.8 * share < b - a < 1.25 * share for a, b in pairwise(starts))
        below = [each for each in section.body if each.y >= row[0].y]
        crossed = any(s.box.left < x - _ALIGNED < s.box.right for s in below for x in starts[1:])
        if even and not crossed and not rules.level(alike[-1].text):
            return starts
    return []


def _paragraphs(
    segments: list[TextSegment], column: DetectedColumn, right: float, rules: TaggingRules
) -> list[EntryParagraph]:
    """Joins the lines that wrap, and says which stand in the gutter or flush right."""
    segments = _cut_at_gutter(segments, rules)
    rows = rows_of(segments)
    edge = _gutter_edge(rows, right, rules) if column.align is Align.LEFT else 0.0
    paragraphs: list[EntryParagraph] = []
    for row in rows:
        for segment in row:
            gutter = segment.box.right < edge
            far = segment.box.left > column.left + 0.55 * (right - column.left) or any(
                each.box.right >= edge for each in row[: row.index(segment)]
            )
            flush = segment is row[-1] and far and right - segment.box.right < 14
            aside = column.align is Align.LEFT and flush and not segment.chip and not segment.marker
            if aside and len(segment.tokens) > 7:
                aside = False
            same = [each for each in paragraphs if (each.gutter, each.aside) == (gutter, aside)]
            before = same[-1] if same else None
            if dates := next((e for e in paragraphs[-4:] if _ends_dates(e, segment, rules)), None):
                dates.lines.append(segment)
            elif before and not aside and _runs_on(before, segment, segments, column, right, rules):
                before.lines.append(segment)
            else:
                paragraphs.append(EntryParagraph([segment], gutter, aside))
    return paragraphs


def _cut_at_gutter(segments: list[TextSegment], rules: TaggingRules) -> list[TextSegment]:
    """Dates or a label that fill their gutter are read as one line with the text beside them."""
    edges = [row[1].box.left for row in rows_of(segments) if row[1:]]
    parts = []
    for segment in segments:
        cuts = (
            index
            for index, (a, b) in enumerate(pairwise(segment.tokens[:_LONGEST_GUTTER]), 1)
            if b.box.left - a.box.right > _NARROWEST_GUTTER * segment.size + a.font.tracking
            if (a.style != b.style and any(abs(b.box.left - edge) < 1 for edge in edges))
            or (
                b.text[0].isupper()
                and _are_dates(segment.tokens[:index], rules)
                and not _are_dates(segment.tokens[: index + 1], rules)
            )
        )
        if not segment.chip and not segment.marker and (cut := next(cuts, 0)):
            parts += [TextSegment(segment.tokens[:cut]), TextSegment(segment.tokens[cut:])]
        else:
            parts.append(segment)
    return parts


def _are_dates(tokens: list[StyledToken], rules: TaggingRules) -> bool:
    return bool(rules.dates.fullmatch(fold_letters(text_of(tokens).strip("(),:"))))


def _ends_dates(before: EntryParagraph, segment: TextSegment, rules: TaggingRules) -> bool:
    """Whether this is the rest of dates that wrapped, whatever stands between the two."""
    last = before.lines[-1]
    is_under = 0.5 * last.size < segment.y - last.y < _WIDEST_LEADING * last.size
    if not is_under or last.box.overlap_x(segment.box) <= 0 or last.text[-1].isdigit():
        return False
    start = fold_letters(text_of(before.tokens))
    found = rules.dates.finditer(f"{start} {fold_letters(segment.text)}")
    return not segment.marker and any(each.start() < len(start) < each.end() for each in found)


def _gutter_edge(rows: list[list[TextSegment]], right: float, rules: TaggingRules) -> float:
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
        crossing = sum(each.box.right >= x for each in before)
        # A subheading or a remark may cross a gutter of dates that several rows show.
        shown = dated * sum(
            row[0].box.right < x and abs(row[1].box.left - x) < _ALIGNED for row in rows if row[1:]
        )
        if (beside or dated) and (not crossing or crossing < shown):
            return x
    return 0.0


def _runs_on(
    before: EntryParagraph,
    segment: TextSegment,
    segments: list[TextSegment],
    column: DetectedColumn,
    right: float,
    rules: TaggingRules,
) -> bool:
    last, first = before.lines[-1], segment.tokens[0]
    step = segment.y - last.y
    if segment.chip or last.chip:
        return bool(segment.chip and last.chip) and last.main.style == segment.main.style
    if segment.marker or not 0.5 * segment.size < step < _WIDEST_LEADING * segment.size:
        return False
    if before.gutter:
        return _gutter_runs_on(last, segment, segments, rules)
    if not {token.style for token in last.tokens} & {token.style for token in segment.tokens}:
        return False
    if is_dates(segment, rules) or is_dates(last, rules):
        return False
    start = before.lines[0].box.left
    if (
        column.align is Align.LEFT
        and not -2.5 * segment.size < segment.box.left - start < 2 * segment.size
    ):
        return False
    hangs = abs(segment.box.left - start) < 1 or first.text[0].islower()
    if before.lines[0].marker and column.align is Align.LEFT and hangs:
        return True
    if first.text[0].isupper() and _is_finished(before, segment):
        return False
    room = _room_after(last, segments, column, right)
    full = room < first.box.width + 1.5 * segment.size and len(last.tokens) > 1
    opens_alike = first.style == before.lines[0].tokens[0].style != last.tokens[-1].style
    opens_alike = opens_alike and not first.text[0].islower()
    beside = [each for each in segments if abs(each.y - segment.y) < 1]
    if is_dates(beside[0], rules):
        return False
    lower = first.text[0].islower() and (full or len(last.tokens) > 3)
    return not opens_alike and (
        lower or last.text[-1] in ",-&" or (full and (len(last.tokens) > 3 or last.text[-1] != "."))
    )


def _is_finished(before: EntryParagraph, segment: TextSegment) -> bool:
    """Though it fills its line: "French (fluent)", or a bold title and its place above prose."""
    last, first = before.lines[-1], before.tokens[0]
    if last.text[-1] == ")" and len(before.tokens) <= 4:
        return True
    words = [token.text for token in before.tokens if token.text[0].isalpha()]
    is_head = first.font.weight > 500 and sum(word[0].islower() for word in words) < len(words) / 3
    is_sentence = sum(token.text[0].islower() for token in segment.tokens) > max(
        3, 0.7 * len(segment.tokens)
    )
    return is_head and is_sentence and last.text[-1] not in ",-&:"


def _room_after(
    line: TextSegment, segments: list[TextSegment], column: DetectedColumn, right: float
) -> float:
    """Prose may wrap short of the column's edge, as the longest of its lines shows."""
    if column.align is not Align.LEFT:
        return column.right - column.left - line.box.width
    alike = [each.box.right for each in segments if each.main.style == line.main.style]
    return (max(alike) if len(line.tokens) > 6 else right) - line.box.right


def _gutter_runs_on(
    last: TextSegment, segment: TextSegment, segments: list[TextSegment], rules: TaggingRules
) -> bool:
    """Dates in a gutter may take several lines."""
    first = segment.tokens[0]
    whole = is_dates(last, rules) and len(last.text) > 9 and is_dates(segment, rules)
    level = any(abs(s.y - segment.y) < 1 and s is not segment for s in segments)
    unfinished = last.text[-1] in "-–—|" or first.text[0] in "-–—|" or first.text.islower()
    alike = last.main.style == segment.main.style and is_dates(last, rules) >= is_dates(
        segment, rules
    )
    return unfinished or (alike and not (whole or level))


def _cut(
    paragraphs: list[EntryParagraph], kind: str, sample: SampleCv, rules: TaggingRules
) -> list[DetectedEntry]:
    main = [each for each in paragraphs if not each.gutter and not each.aside]
    rows = [b for a, b in zip([None, *main], main, strict=False) if not a or b.y > a.y + b.size / 2]
    if not rows or kind == SUMMARY:
        return [DetectedEntry(paragraphs)] if paragraphs else []
    if subheadings := _subheadings(rows, paragraphs, kind, rules):
        rest = _cut([each for each in paragraphs if each not in subheadings], kind, sample, rules)
        every = rest + [DetectedEntry([each]) for each in subheadings]
        return sorted(every, key=lambda entry: entry.paragraphs[0].y)
    if kind not in LISTS and _ends_in_remark(rows):
        rest = _cut([each for each in paragraphs if each is not rows[-1]], kind, sample, rules)
        if rest[1:]:
            return [*rest, DetectedEntry([rows[-1]])]
    starts = [each.y - 0.9 * each.size for each in _openers(rows, paragraphs, kind, sample, rules)]
    cuts = [-1.0, *starts[1:], float("inf")]
    entries = [
        DetectedEntry([e for e in paragraphs if low <= e.y < high]) for low, high in pairwise(cuts)
    ]
    return [entry for entry in entries if entry.paragraphs]


def _ends_in_remark(rows: list[EntryParagraph]) -> bool:
    """Prose that stands further off the last entry than any prose does inside one."""
    steps = [b.y - a.lines[-1].y for a, b in pairwise(rows) if b.is_prose and not b.lines[0].marker]
    last = rows[-1]
    if len(rows) < 3 or not last.is_prose or last.lines[0].marker:
        return False
    return steps[-1] > max([_WIDEST_LEADING * last.size, *(_WIDER * step for step in steps[:-1])])


def _subheadings(
    rows: list[EntryParagraph], paragraphs: list[EntryParagraph], kind: str, rules: TaggingRules
) -> list[EntryParagraph]:
    """Such as "Vocational": a word alone, above several dated entries that start otherwise."""
    if kind in LISTS or len(rows) < 3 or len(rows[0].tokens) > 3:
        return []
    first, second = (
        [e for e in rows if e.tokens[0].style == row.tokens[0].style] for row in rows[:2]
    )

    def is_dated(row: EntryParagraph) -> bool:
        return any(abs(each.y - row.y) < 3 and each.has_dates(rules) for each in paragraphs)

    plain = rules.found("organisation", rows[0].lines[0].text) or any(map(is_dated, first))
    starts_bold = rows[1].tokens[0].font.weight > max(500, rows[0].tokens[0].font.weight)
    return first if starts_bold and len(first) < len(second) and not plain else []


def _openers(
    rows: list[EntryParagraph],
    paragraphs: list[EntryParagraph],
    kind: str,
    sample: SampleCv,
    rules: TaggingRules,
) -> list[EntryParagraph]:
    def row_style(paragraph: EntryParagraph) -> object:
        line = paragraph.lines[0]
        return line.tokens[0].style, bool(line.marker), bool(line.chip), is_dates(line, rules)

    counts = Counter(map(row_style, rows))
    first = rows[0]
    if kind in LISTS and first.is_prose and rows[1:] and counts[row_style(first)] == 1:
        first = rows[1]
    alike = [each for each in rows if row_style(each) == row_style(first) or each is rows[0]]
    gaps = {
        b: b.y - a.lines[-1].y
        for a, b in pairwise(rows)
        if b in alike and sample.page_of(a.lines[-1]) == sample.page_of(b.lines[0])
    }

    def has_beside(row: EntryParagraph, *, dated: bool) -> bool:
        level = [each for each in paragraphs if abs(each.y - row.y) < 0.6 * row.size]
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
    remark = rows[-1] not in alike and rows[-1].is_prose and counts[row_style(rows[-1])] == 1
    is_list = len(alike) > 2 or bool(first.lines[0].chip)
    return alike + rows[-1:] * (kind in LISTS and remark and is_list)
