"""Finds labelled captions, and where each ends."""

from __future__ import annotations

import re
from itertools import pairwise

from indexer.layout.caption_labels import CaptionLabel, leading_label
from indexer.layout.cues import is_finished, is_wordy
from indexer.layout.lines import group_lines
from indexer.model.geometry import Box
from indexer.model.layout import Caption, CaptionKind, Line, same_size
from indexer.model.page import Page, Word

# Distances between baselines are in ems. Captions are set at up to one-and-a-half spacing.
_MAX_PITCH = 1.95
# Once a caption's spacing is known, a step this much larger leads to something else.
_PITCH_GROWTH = 1.3

_SEPARATOR = re.compile(r"\s*[.:|–—\-：]")
_CONTENTS_ENTRY = re.compile(r"(?:[.·]\s?){5,}|(?:…\s?){2,}")


def find_captions(page: Page, lines: list[Line]) -> list[Caption]:
    """`lines` run from the top of the page down."""
    labelled = {line: label for line in lines if (label := leading_label(line.text))}
    captions: list[Caption] = []
    taken: set[Line] = set()
    for line, label in labelled.items():
        if line in taken or _is_prose(line, label, lines):
            continue
        free = [other for other in lines if other not in taken]
        caption = Caption(label.kind, label.number, _extent(line, label, free, page))
        if any(_CONTENTS_ENTRY.search(each.text) for each in caption.lines):
            continue
        taken.update(caption.lines)
        if original := next((each for each in captions if _translates(caption, each)), None):
            original.lines += caption.lines
        else:
            captions.append(caption)
    listed = [caption for caption in captions if _has_page_number(caption, lines)]
    return [c for c in captions if c not in listed] if len(listed) > 1 else captions


def captions_among(page: Page, words: list[Word]) -> list[Caption]:
    """For a page that is still being read, and has no lines yet."""
    return find_captions(page, group_lines(words))


def _has_page_number(caption: Caption, lines: list[Line]) -> bool:
    """As each entry has in a list of figures that is set without leaders."""
    last = caption.lines[-1]
    level = [line for line in lines if abs(line.baseline - last.baseline) < 0.3 * last.size]
    after = [line.text for line in level if line.box.left > last.box.right]
    return len(after) == 1 and after[0].strip(". ").isdecimal()


def _translates(caption: Caption, above: Caption) -> bool:
    """Some journals give each caption twice, in two languages."""
    same = (caption.kind, caption.number) == (above.kind, above.number)
    return same and caption.box.touches(above.box, 2 * caption.lines[0].size)


def _is_prose(line: Line, label: CaptionLabel, lines: list[Line]) -> bool:
    """Whether the label only starts a line of a sentence: "Figure 3 shows", "see / Table 2."."""
    rest = label.rest.strip()
    after_label = [word for word in line.words[2:] if word.text.isalpha()]
    set_off = line.words[0].bold and bool(after_label) and not after_label[0].bold
    separated = bool(_SEPARATOR.match(label.rest))
    if rest[:1] in (",", ")", ";") and not (line.words[0].confidence and rest[0] != ")"):
        return True
    if not separated and re.match(r"(?:\(\w+\)\s*)?[^\W\d]", rest):
        first_word = re.sub(r"^\(\w+\)\s*", "", rest)
        if first_word[0].islower() and not (set_off and len(first_word.split()[0]) == 1):
            return True
    if set_off or rest[:1] == ":":
        return False
    above = _neighbour(line, line.box, lines, -1)
    return (
        above is not None
        and len(above.words) >= 4
        and not (leading_label(above.text) and abs(above.box.left - line.box.left) < 1 and rest)
        and line.baseline - above.baseline < 1.45 * line.size
        and same_size(above, line)
        and above.bold == line.words[0].bold
        and -0.5 * line.size < above.box.left - line.box.left < 3 * line.size
        and above.box.right > line.box.right - 3 * line.size
        and not is_finished(above)
        and sum(map(str.isalpha, above.text)) > 0.6 * len(above.text)
    )


def _extent(first: Line, label: CaptionLabel, lines: list[Line], page: Page) -> list[Line]:
    rows = [_row_from(first, lines, reach=10 if len(label.rest.strip()) <= 1 else 1.5)]
    bare = len(rows[0]) == 1 and len(label.rest.strip()) <= 1
    while True:
        last = _merged(rows[-1])
        span = Box.around(line.box for row in rows for line in row)
        below = _neighbour(last, span, lines, 1)
        if below is None or any(below in row for row in rows) or _starts_caption(below, last):
            break
        row = _row_within(below, span, [o for o in lines if not any(o in each for each in rows)])
        if not _continues(rows, row, bare=bare and len(rows) == 1, kind=label.kind, page=page):
            break
        rows.append(row)
    return [line for row in rows for line in row]


def _starts_caption(line: Line, above: Line) -> bool:
    label = leading_label(line.text)
    return label is not None and not _is_prose(line, label, [above])


def _continues(
    rows: list[list[Line]], row: list[Line], *, bare: bool, kind: CaptionKind, page: Page
) -> bool:
    last, line = _merged(rows[-1]), _merged(row)
    size = max(last.size, line.size)
    pitch = line.baseline - last.baseline
    span = Box.around(each.box for earlier in rows for each in earlier)
    if any(b.box.left - a.box.right > 2.5 * size for a, b in pairwise(row)):
        return False
    if _is_ruled_off(last, line, page):
        return False
    centred = abs(line.box.center_x - span.center_x) < 1.5 * size
    starts = [word.box.left for word in _merged(rows[0]).words[:4]] + [last.box.left]
    flush = any(abs(line.box.left - start) < 0.6 * size for start in starts)
    if bare:
        wordy = kind is CaptionKind.TABLE or sum(map(str.isalpha, line.text)) > 0.5 * len(line.text)
        return pitch < 2.6 * size and (centred or flush) and wordy
    usual = last.baseline - rows[-2][0].baseline if len(rows) > 1 else _MAX_PITCH * size
    if pitch > min(_MAX_PITCH * size, max(_PITCH_GROWTH * usual, 1.25 * size)):
        return False
    if not same_size(last, line) and not (line.size < last.size and pitch < 1.4 * size and flush):
        return False
    outdented = len(rows) == 1 and 0 < span.left - line.box.left < 4 * size
    hanging = len(rows) == 1 and 0 < line.box.left - span.left < 4 * size
    if not (centred or flush or outdented or hanging):
        return False
    # Had the caption gone on, this line's first word would have stood on the line before.
    room = max(span.right, line.box.right) - last.box.right
    ended_early = room > line.words[0].box.width + 2 * size and not (centred and not flush)
    finished = is_finished(last)
    if ended_early and (pitch > 1.35 * size or kind is CaptionKind.TABLE):
        return not finished and line.text[0].islower() and line.box.width < 1.3 * span.width
    if len(rows) == 1 and pitch > 1.6 * size:
        return not finished and line.box.width < span.width + 6 * size
    return line.box.width < 1.5 * span.width or pitch < 1.3 * size


def _is_ruled_off(above: Line, below: Line, page: Page) -> bool:
    return any(
        above.baseline + 0.25 * above.size < rule.box.center_y < below.baseline - 0.5 * below.size
        and rule.box.overlap_x(below.box) > 0.5 * below.box.width
        for rule in page.rules
    )


def _neighbour(line: Line, span: Box, lines: list[Line], direction: int) -> Line | None:
    """The nearest line below (direction 1) or above (-1) that shares some of the span's width."""
    near = [
        other
        for other in lines
        if 0.6 * line.size < direction * (other.baseline - line.baseline) < 3 * line.size
        and other.box.overlap_x(span) > 0
    ]
    return min(near, key=lambda other: abs(other.baseline - line.baseline), default=None)


def _row_from(first: Line, lines: list[Line], reach: float) -> list[Line]:
    """The label's line, and the caption's text where a tab parts the two."""
    beside = [
        line
        for line in lines
        if -0.8 * first.size < line.baseline - first.baseline < 0.4 * first.size
        and 0 < line.box.left - first.box.right < reach * first.size
        and not leading_label(line.text)
    ]
    if not beside or len(first.words) > 4:
        return [first]
    text = min(beside, key=lambda line: line.box.left)
    above = _neighbour(text, text.box, lines, -1)
    if (
        above
        and text.baseline - above.baseline < 1.7 * text.size
        and is_wordy(above, 3)
        and abs(above.box.left - text.box.left) < 2 * text.size
    ):
        return [first]  # the body, flowing past the picture
    return [first, text]


def _row_within(member: Line, span: Box, lines: list[Line]) -> list[Line]:
    row = [
        line
        for line in lines
        if abs(line.baseline - member.baseline) < 0.6 * member.size and line.box.overlap_x(span) > 0
    ]
    return sorted(row, key=lambda line: line.box.left)


def _merged(row: list[Line]) -> Line:
    return row[0] if len(row) == 1 else Line.of([word for line in row for word in line.words])
