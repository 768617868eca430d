"""Finds the section headings: those the rules name, and whatever is dressed like them."""

from __future__ import annotations

import re
from collections import defaultdict

from indexer.cv.learn.sheet import Segment, Sheet, by_look, text_of
from indexer.cv.model import OTHER, Tag, color_distance
from indexer.cv.rules import Rules, fold_letters, squeeze
from indexer.model.geometry import Box

_LONGEST = 6  # words
_ALIGNED = 2.5  # points
_LARGER = 1.15  # than the text, which sets a heading off by its size alone

Dress = tuple[object, ...]


def find_headings(sheet: Sheet, rules: Rules) -> dict[Segment, str]:
    """Each heading with the kind of its section."""
    _join_wrapped(sheet, rules)
    _part_run_in(sheet, rules)
    groups: dict[Dress, list[Segment]] = defaultdict(list)
    for segment in sheet.segments:
        if _could_be(segment, rules):
            groups[_dress(segment)].append(segment)
    ranked = sorted(groups.values(), key=lambda group: -_strength(group, sheet, rules))
    found: list[Segment] = []
    for group in ranked:
        named = [segment for segment in group if rules.kind(segment.text)]
        is_doubtful = not found and (not named or _prominence(named[0], sheet) < 1.05)
        if is_doubtful and (found := _by_prominence(ranked, sheet)):
            break
        named = [each for each in named if not _is_in_grid(each, group, named, sheet)]
        if found:
            colors = {each.main.font.color for each in named}
            common = sum(each.main.font.color in colors for each in group) > 2 * len(named) + 1
            named = [e for e in named if not common and _stands_apart(e, found, sheet, rules)]
        found += _like(named, group, sheet, rules) if named else []
    found += [
        e
        for g in ranked
        for e in g
        if e not in found and _is_measured_apart(e, found, sheet, rules)
    ]
    headings = {segment: rules.kind(segment.text) or OTHER for segment in found}
    for segment in sheet.segments:
        tag, _, kind = segment.tokens[0].chosen.partition(":")
        if tag == Tag.HEADING:
            headings[segment] = kind or rules.kind(segment.text) or OTHER
    return headings


def _is_in_grid(segment: Segment, group: list[Segment], named: list[Segment], sheet: Sheet) -> bool:
    """A skill called "Tools" may end a row of skills, or stand beside a heading in the gutter."""
    if sum(_aligned(segment, each) for each in named) > 1:
        return False
    before = [e for e in group if abs(e.y - segment.y) < 1 and e.box.left < segment.box.left]
    return any(each not in named or not _has_text_under(each, named, sheet) for each in before)


def _has_text_under(heading: Segment, named: list[Segment], sheet: Sheet) -> bool:
    return any(
        0 < each.y - heading.y < 4 * heading.size and each.box.overlap_x(heading.box) > 0
        for each in sheet.segments
        if each not in named
    )


def _could_be(segment: Segment, rules: Rules) -> bool:
    text = segment.text
    if segment.tags or len(text.split()) > _LONGEST or len(squeeze(text)) < 3 or text[-1] in ",;":
        return False
    if re.search(r": \S", text):
        return False
    if segment.marker and not rules.named_kind(text):
        return False
    sizes = [token.font.size for token in segment.tokens if token.text.isalpha()]
    return bool(sizes or rules.kind(text)) and not rules.dates.fullmatch(fold_letters(text))


def _dress(segment: Segment) -> Dress:
    """Its colour is left out, which may change with the ground or from section to section."""
    font = segment.tokens[-1].font if len(by_look(segment.tokens)) == 2 else segment.main.font
    size = max(token.font.size for token in segment.tokens)
    return font.name, round(size * 2), font.weight, font.italic, segment.text.isupper()


def _prominence(segment: Segment, sheet: Sheet) -> float:
    font = segment.main.font
    return (
        min(2.0, font.size / sheet.body_size)
        + 0.15 * (font.weight > 500)
        + 0.15 * segment.text.isupper()
        + 0.25 * any(_ornaments(segment, sheet))
    )


def _strength(group: list[Segment], sheet: Sheet, rules: Rules) -> float:
    named = [segment for segment in group if rules.kind(segment.text)]
    if not named:
        return 0.0
    kinds = {rules.kind(each.text) for each in named}
    exact = {rules.named_kind(each.text) for each in named} - {None}
    prominence = sum(_prominence(each, sheet) for each in named[:5]) / len(named[:5])
    return (len(exact) + 0.4 * len(kinds)) * prominence**3


def _ornaments(segment: Segment, sheet: Sheet) -> tuple[bool, bool]:
    """Whether a rule or a bar runs just above it, and beside or under it."""
    text, size = segment.box, segment.size
    above = below = False
    for box in sheet.bars:
        if box.height < 3 * size and box.overlap_x(text) > -2 * size and box.width > 2 * size:
            blocked = any(
                min(box.center_y, text.center_y) < s.box.center_y < max(box.center_y, text.center_y)
                and s.box.overlap_x(text) > 0
                and s is not segment
                for s in (sheet.segments if abs(box.center_y - text.center_y) < 3 * size else ())
            )
            above |= not blocked and 0 < text.top - box.center_y < 1.3 * size
            below |= not blocked and text.top <= box.center_y < text.bottom + 0.9 * size
    return above, below


def _like(named: list[Segment], group: list[Segment], sheet: Sheet, rules: Rules) -> list[Segment]:
    """Titles may share the headings' font. Then colour, place and ornaments must agree too."""
    sure = [each for each in named if rules.named_kind(each.text)] or named
    sure = _without_odd_color(sure, sheet)
    ornaments = {each: _ornaments(each, sheet) for each in group}
    usual = [2 * sum(ornaments[each][side] for each in sure) > len(sure) for side in (0, 1)]
    colors = {each.main.font.color for each in sure}
    varied = len(colors) > 2
    plain = _dress(sure[0])[:4] == sheet.body_dress and not any(usual)

    color = sure[0].main.font.color
    tinted = len(group) <= 2 * len(sure) and color != "#ffffff"
    tinted = tinted and not _is_near(color, sheet.body_font.color)

    def is_dressed(segment: Segment) -> bool:
        pairs = zip(ornaments[segment], usual, strict=True)
        return not any(usual) or any(has and needed for has, needed in pairs)

    def agrees(segment: Segment) -> bool:
        colored = varied or segment.main.font.color in colors
        aligned = any(_aligned(segment, each) for each in sure)
        beside = any(abs(each.y - segment.y) < 1 for each in sure)
        distinct = segment.size > _LARGER * sheet.body_size or (any(usual) and not beside)
        large = segment in named and segment.size > _LARGER * sheet.body_size
        return (
            colored
            and (is_dressed(segment) or large or tinted)
            and (aligned or (distinct and segment in named))
        )

    unnamed = [each for each in group if each not in sure and agrees(each)]
    if (plain and not sure[0].text.isupper()) or len(unnamed) > 2 * len(sure) + 2:
        unnamed = []
    shared = len(group) > len(sure) + len(unnamed) + 2
    dressed = list(filter(is_dressed, sure))
    kept = [
        e for e in sure if e in dressed or not (shared and sum(_aligned(e, o) for o in dressed) > 1)
    ]
    heads = kept + unnamed
    return kept + [each for each in unnamed if not _is_entry_title(each, heads, kept, sheet, rules)]


def _without_odd_color(named: list[Segment], sheet: Sheet) -> list[Segment]:
    """Among coloured headings, one word in the colour of the text is a title or a skill."""
    body = sheet.body_font.color
    plain = [
        e for e in named if _is_near(e.main.font.color, body) and e.size < _LARGER * sheet.body_size
    ]
    colored = [each for each in named if each not in plain and each.main.font.color != "#ffffff"]
    return [each for each in named if each not in plain] if len(colored) > 2 * len(plain) else named


def _is_near(color: str, other: str) -> bool:
    return color_distance(color, other) < 45


def _is_entry_title(
    segment: Segment, heads: list[Segment], sure: list[Segment], sheet: Sheet, rules: Rules
) -> bool:
    """It follows a heading at once, stands above the name, or has its dates beside it."""
    if any(
        0 < segment.y - each.y < 2.4 * segment.size and _aligned(each, segment) for each in heads
    ):
        return True
    names = [each for each in sheet.front if Tag.NAME in each.tags]
    if any(abs(segment.y - name.y) < 1.6 * name.size and _aligned(name, segment) for name in names):
        return True

    def is_dated(one: Segment) -> bool:
        row = [each for each in sheet.segments if abs(each.y - one.y) < one.size / 2]
        return any(rules.dates.fullmatch(fold_letters(each.text)) for each in row)

    distinct = segment.size > _LARGER * sheet.body_size or any(_ornaments(segment, sheet))
    return not distinct and is_dated(segment) and not any(map(is_dated, sure))


def _aligned(one: Segment, other: Segment) -> bool:
    a, b = one.box, other.box
    # Icons differ in width, and push their headings along.
    return abs(a.left - b.left) < 3 * _ALIGNED or (
        min(abs(a.right - b.right), abs(a.center_x - b.center_x)) < _ALIGNED
    )


def _stands_apart(segment: Segment, found: list[Segment], sheet: Sheet, rules: Rules) -> bool:
    """A heading in another dress must be as large, or stand in another column or on a band."""
    has_colon = segment.text.endswith(":")
    if not rules.named_kind(segment.text) or has_colon != found[0].text.endswith(":"):
        return False
    in_line = [each for each in sheet.segments if each.box.overlap_x(segment.box) > 0]
    above = [each for each in in_line if each.y < segment.y - 1]
    under = [each.main.look for each in in_line if each.y > segment.y + 1]
    is_plain = under[:1] == [segment.main.look] and not segment.text.isupper()
    if is_plain or (above and above[-1] in found):
        return False
    if segment.size >= found[0].size * 0.95 and segment.size > _LARGER * sheet.body_size:
        return True
    ground = sheet.ground(segment.box)
    if ground and all(sheet.ground(each.box) is not ground for each in found):
        return True
    return _is_in_own_column(segment, found, sheet)


def _is_in_own_column(segment: Segment, found: list[Segment], sheet: Sheet) -> bool:
    left, right = sorted((segment.box, Box.around(each.box for each in found)))
    if left.right > right.left:
        return False
    x, top = right.left - 2, min(segment.y, *(each.y for each in found))
    crossing = [each for each in sheet.front if each.y > top and each.box.left < x < each.box.right]
    # A label in a gutter has its value beside it.
    labelled = any(
        abs(each.y - segment.y) < 0.5 and 0 < each.box.left - segment.box.right < 8 * segment.size
        for each in sheet.segments
        if each not in found
    )
    return len(crossing) < 2 and not labelled


def _is_measured_apart(segment: Segment, found: list[Segment], sheet: Sheet, rules: Rules) -> bool:
    """Weight, and the size of a font without a name, are measured, and may come out unequal."""
    font, named = segment.main.font, rules.named_kind(segment.text)
    for heading in found:
        other = heading.main.font
        slack = 0.15 if named and (sheet.scanned or not font.name) else 0.02
        if (font.name, font.color, font.italic) != (other.name, other.color, other.italic):
            continue
        if abs(font.size - other.size) > slack * font.size or _dress(segment) == _dress(heading):
            continue
        alike = segment.text.isupper() == heading.text.isupper() and _aligned(segment, heading)
        ruled = any(own := _ornaments(segment, sheet)) and own == _ornaments(heading, sheet)
        if alike and (ruled or (named and _dress(segment)[:4] != sheet.body_dress)):
            return True
    return False


def _by_prominence(groups: list[list[Segment]], sheet: Sheet) -> list[Segment]:
    """In a language that the rules lack: the most striking dress that comes back."""
    repeated = [g for g in groups if len(g) > 1 and g[-1].y - g[0].y > 5 * g[0].size]
    best = max(repeated, key=lambda group: _prominence(group[0], sheet), default=[])
    return best if best and _prominence(best[0], sheet) > 1.1 else []


def _join_wrapped(sheet: Sheet, rules: Rules) -> None:
    """A heading in a narrow gutter may take two lines."""
    short = [each for each in sheet.segments if len(each.tokens) <= 3 and not each.tags]
    for first in short:
        for second in short:
            if not 0.8 * first.size < second.y - first.y < 1.5 * first.size:
                continue
            if first.main.look != second.main.look or first.box.overlap_x(second.box) <= 0:
                continue
            text = f"{first.text} {second.text}"
            unfinished = re.search(r"(&| and| und| ve| i)$", first.text, re.IGNORECASE)
            loud = _dress(first)[:4] != sheet.body_dress or first.text.isupper()
            halves = bool(rules.named_kind(first.text) and rules.named_kind(second.text))
            large = first.size > 1.1 * sheet.body_size or first.text.isupper()
            whole = rules.named_kind(text) or (rules.kind(text) and (unfinished or large))
            if loud and whole and (unfinished or not halves) and second in sheet.segments:
                first.tokens += second.tokens
                first.refresh()
                sheet.segments.remove(second)


def _part_run_in(sheet: Sheet, rules: Rules) -> None:
    """A heading that fills its gutter is read as one line with the text beside it."""
    alone = {_dress(each) for each in sheet.segments if rules.named_kind(each.text)}
    for segment in list(sheet.segments):
        first, *rest = by_look(segment.tokens)
        if not rest or rest[0][0].glued or text_of(first).endswith(":"):
            continue
        gap = rest[0][0].box.left - first[-1].box.right
        head = Segment(first)
        if gap > 0.55 * head.size and rules.kind(head.text) and _dress(head) in alone:
            segment.tokens = segment.tokens[len(first) :]
            segment.refresh()
            sheet.segments.insert(sheet.segments.index(segment), head)
