"""Finds the section headings: those the rules name, and whatever is styled like them."""

from __future__ import annotations

import re
from collections import defaultdict

from indexer.cv.learn.sample import SampleCv, TextSegment, by_style, text_of
from indexer.cv.model import OTHER, Tag, color_distance
from indexer.cv.rules import TaggingRules, fold_compact, fold_letters
from indexer.model.geometry import Box

_LONGEST = 6  # words
_ALIGNED = 2.5  # points
_LARGER = 1.15  # than the text, which sets a heading off by its size alone

HeadingStyle = tuple[object, ...]


def find_headings(sample: SampleCv, rules: TaggingRules) -> dict[TextSegment, str]:
    """Each heading with the kind of its section."""
    _join_wrapped(sample, rules)
    _part_run_in(sample, rules)
    groups: dict[HeadingStyle, list[TextSegment]] = defaultdict(list)
    for segment in sample.segments:
        if _could_be(segment, rules):
            groups[_heading_style(segment)].append(segment)
    ranked = sorted(groups.values(), key=lambda group: -_strength(group, sample, rules))
    found: list[TextSegment] = []
    for group in ranked:
        named = [segment for segment in group if rules.kind(segment.text)]
        is_doubtful = not found and (not named or _prominence(named[0], sample) < 1.05)
        if is_doubtful and (found := _by_prominence(ranked, sample)):
            break
        named = [each for each in named if not _is_in_grid(each, group, named, sample)]
        if found:
            colors = {each.main.font.color for each in named}
            common = sum(each.main.font.color in colors for each in group) > 2 * len(named) + 1
            named = [e for e in named if not common and _stands_apart(e, found, sample, rules)]
        found += _like(named, group, sample, rules) if named else []
    found += [
        e
        for g in ranked
        for e in g
        if e not in found and _is_measured_apart(e, found, sample, rules)
    ]
    headings = {segment: rules.kind(segment.text) or OTHER for segment in found}
    for segment in sample.segments:
        tag, _, kind = segment.tokens[0].chosen.partition(":")
        if tag == Tag.HEADING:
            headings[segment] = kind or rules.kind(segment.text) or OTHER
    return headings


def _is_in_grid(
    segment: TextSegment, group: list[TextSegment], named: list[TextSegment], sample: SampleCv
) -> bool:
    """A skill called "Tools" may end a row of skills, or stand beside a heading in the gutter."""
    if sum(_aligned(segment, each) for each in named) > 1:
        return False
    before = [e for e in group if abs(e.y - segment.y) < 1 and e.box.left < segment.box.left]
    return any(each not in named or not _has_text_under(each, named, sample) for each in before)


def _has_text_under(heading: TextSegment, named: list[TextSegment], sample: SampleCv) -> bool:
    return any(
        0 < each.y - heading.y < 4 * heading.size and each.box.overlap_x(heading.box) > 0
        for each in sample.segments
        if each not in named
    )


def _could_be(segment: TextSegment, rules: TaggingRules) -> bool:
    text = segment.text
    if (
        segment.tags
        or len(text.split()) > _LONGEST
        or len(fold_compact(text)) < 3
        or text[-1] in ",;"
    ):
        return False
    if re.search(r": \S", text):
        return False
    if segment.marker and not rules.named_kind(text):
        return False
    sizes = [token.font.size for token in segment.tokens if token.text.isalpha()]
    return bool(sizes or rules.kind(text)) and not rules.dates.fullmatch(fold_letters(text))


def _heading_style(segment: TextSegment) -> HeadingStyle:
    """Its colour is left out, which may change with the background or from section to section."""
    font = segment.tokens[-1].font if len(by_style(segment.tokens)) == 2 else segment.main.font
    size = max(token.font.size for token in segment.tokens)
    return font.name, round(size * 2), font.weight, font.italic, segment.text.isupper()


def _prominence(segment: TextSegment, sample: SampleCv) -> float:
    font = segment.main.font
    return (
        min(2.0, font.size / sample.body_size)
        + 0.15 * (font.weight > 500)
        + 0.15 * segment.text.isupper()
        + 0.25 * any(_decorations(segment, sample))
    )


def _strength(group: list[TextSegment], sample: SampleCv, rules: TaggingRules) -> float:
    named = [segment for segment in group if rules.kind(segment.text)]
    if not named:
        return 0.0
    kinds = {rules.kind(each.text) for each in named}
    exact = {rules.named_kind(each.text) for each in named} - {None}
    prominence = sum(_prominence(each, sample) for each in named[:5]) / len(named[:5])
    return (len(exact) + 0.4 * len(kinds)) * prominence**3


def _decorations(segment: TextSegment, sample: SampleCv) -> tuple[bool, bool]:
    """Whether a rule or a bar runs just above it, and beside or under it."""
    text, size = segment.box, segment.size
    above = below = False
    for box in sample.bars:
        if box.height < 3 * size and box.overlap_x(text) > -2 * size and box.width > 2 * size:
            blocked = any(
                min(box.center_y, text.center_y) < s.box.center_y < max(box.center_y, text.center_y)
                and s.box.overlap_x(text) > 0
                and s is not segment
                for s in (sample.segments if abs(box.center_y - text.center_y) < 3 * size else ())
            )
            above |= not blocked and 0 < text.top - box.center_y < 1.3 * size
            below |= not blocked and text.top <= box.center_y < text.bottom + 0.9 * size
    return above, below


def _like(
    named: list[TextSegment], group: list[TextSegment], sample: SampleCv, rules: TaggingRules
) -> list[TextSegment]:
    """Titles may share the headings' font. Then colour, place and decorations must agree too."""
    sure = [each for each in named if rules.named_kind(each.text)] or named
    sure = _without_odd_color(sure, sample)
    decorations = {each: _decorations(each, sample) for each in group}
    usual = [2 * sum(decorations[each][side] for each in sure) > len(sure) for side in (0, 1)]
    colors = {each.main.font.color for each in sure}
    varied = len(colors) > 2
    plain = _heading_style(sure[0])[:4] == sample.body_style and not any(usual)

    color = sure[0].main.font.color
    tinted = len(group) <= 2 * len(sure) and color != "#ffffff"
    tinted = tinted and not _is_near(color, sample.body_font.color)

    def is_decorated(segment: TextSegment) -> bool:
        pairs = zip(decorations[segment], usual, strict=True)
        return not any(usual) or any(has and needed for has, needed in pairs)

    def agrees(segment: TextSegment) -> bool:
        colored = varied or segment.main.font.color in colors
        aligned = any(_aligned(segment, each) for each in sure)
        beside = any(abs(each.y - segment.y) < 1 for each in sure)
        distinct = segment.size > _LARGER * sample.body_size or (any(usual) and not beside)
        large = segment in named and segment.size > _LARGER * sample.body_size
        return (
            colored
            and (is_decorated(segment) or large or tinted)
            and (aligned or (distinct and segment in named))
        )

    unnamed = [each for each in group if each not in sure and agrees(each)]
    if (plain and not sure[0].text.isupper()) or len(unnamed) > 2 * len(sure) + 2:
        unnamed = []
    shared = len(group) > len(sure) + len(unnamed) + 2
    decorated = list(filter(is_decorated, sure))
    kept = [
        e
        for e in sure
        if e in decorated or not (shared and sum(_aligned(e, o) for o in decorated) > 1)
    ]
    heads = kept + unnamed
    return kept + [
        each for each in unnamed if not _is_entry_title(each, heads, kept, sample, rules)
    ]


def _without_odd_color(named: list[TextSegment], sample: SampleCv) -> list[TextSegment]:
    """Among coloured headings, one word in the colour of the text is a title or a skill."""
    body = sample.body_font.color
    plain = [
        e
        for e in named
        if _is_near(e.main.font.color, body) and e.size < _LARGER * sample.body_size
    ]
    colored = [each for each in named if each not in plain and each.main.font.color != "#ffffff"]
    return [each for each in named if each not in plain] if len(colored) > 2 * len(plain) else named


def _is_near(color: str, other: str) -> bool:
    return color_distance(color, other) < 45


def _is_entry_title(
    segment: TextSegment,
    heads: list[TextSegment],
    sure: list[TextSegment],
    sample: SampleCv,
    rules: TaggingRules,
) -> bool:
    """It follows a heading at once, stands above the name, or has its dates beside it."""
    if any(
        0 < segment.y - each.y < 2.4 * segment.size and _aligned(each, segment) for each in heads
    ):
        return True
    names = [each for each in sample.front if Tag.NAME in each.tags]
    if any(abs(segment.y - name.y) < 1.6 * name.size and _aligned(name, segment) for name in names):
        return True

    def is_dated(one: TextSegment) -> bool:
        row = [each for each in sample.segments if abs(each.y - one.y) < one.size / 2]
        return any(rules.dates.fullmatch(fold_letters(each.text)) for each in row)

    distinct = segment.size > _LARGER * sample.body_size or any(_decorations(segment, sample))
    return not distinct and is_dated(segment) and not any(map(is_dated, sure))


def _aligned(one: TextSegment, other: TextSegment) -> bool:
    a, b = one.box, other.box
    # Icons differ in width, and push their headings along.
    return abs(a.left - b.left) < 3 * _ALIGNED or (
        min(abs(a.right - b.right), abs(a.center_x - b.center_x)) < _ALIGNED
    )


def _stands_apart(
    segment: TextSegment, found: list[TextSegment], sample: SampleCv, rules: TaggingRules
) -> bool:
    """A heading in another style must be as large, or stand in another column or on a band."""
    has_colon = segment.text.endswith(":")
    if not rules.named_kind(segment.text) or has_colon != found[0].text.endswith(":"):
        return False
    in_line = [each for each in sample.segments if each.box.overlap_x(segment.box) > 0]
    above = [each for each in in_line if each.y < segment.y - 1]
    under = [each.main.style for each in in_line if each.y > segment.y + 1]
    is_plain = under[:1] == [segment.main.style] and not segment.text.isupper()
    if is_plain or (above and above[-1] in found):
        return False
    if segment.size >= found[0].size * 0.95 and segment.size > _LARGER * sample.body_size:
        return True
    background = sample.background(segment.box)
    if background and all(sample.background(each.box) is not background for each in found):
        return True
    return _is_in_own_column(segment, found, sample)


def _is_in_own_column(segment: TextSegment, found: list[TextSegment], sample: SampleCv) -> bool:
    left, right = sorted((segment.box, Box.around(each.box for each in found)))
    if left.right > right.left:
        return False
    x, top = right.left - 2, min(segment.y, *(each.y for each in found))
    crossing = [
        each for each in sample.front if each.y > top and each.box.left < x < each.box.right
    ]
    # A label in a gutter has its value beside it.
    labelled = any(
        abs(each.y - segment.y) < 0.5 and 0 < each.box.left - segment.box.right < 8 * segment.size
        for each in sample.segments
        if each not in found
    )
    return len(crossing) < 2 and not labelled


def _is_measured_apart(
    segment: TextSegment, found: list[TextSegment], sample: SampleCv, rules: TaggingRules
) -> bool:
    """Weight, and the size of a font without a name, are measured, and may come out unequal."""
    font, named = segment.main.font, rules.named_kind(segment.text)
    for heading in found:
        other = heading.main.font
        slack = 0.15 if named and (sample.scanned or not font.name) else 0.02
        if (font.name, font.color, font.italic) != (other.name, other.color, other.italic):
            continue
        if abs(font.size - other.size) > slack * font.size or _heading_style(
            segment
        ) == _heading_style(heading):
            continue
        alike = segment.text.isupper() == heading.text.isupper() and _aligned(segment, heading)
        ruled = any(own := _decorations(segment, sample)) and own == _decorations(heading, sample)
        if alike and (ruled or (named and _heading_style(segment)[:4] != sample.body_style)):
            return True
    return False


def _by_prominence(groups: list[list[TextSegment]], sample: SampleCv) -> list[TextSegment]:
    """In a language that the rules lack: the most striking style that comes back."""
    repeated = [g for g in groups if len(g) > 1 and g[-1].y - g[0].y > 5 * g[0].size]
    best = max(repeated, key=lambda group: _prominence(group[0], sample), default=[])
    return best if best and _prominence(best[0], sample) > 1.1 else []


def _join_wrapped(sample: SampleCv, rules: TaggingRules) -> None:
    """A heading in a narrow gutter may take two lines."""
    short = [each for each in sample.segments if len(each.tokens) <= 3 and not each.tags]
    for first in short:
        for second in short:
            if not 0.8 * first.size < second.y - first.y < 1.5 * first.size:
                continue
            if first.main.style != second.main.style or first.box.overlap_x(second.box) <= 0:
                continue
            text = f"{first.text} {second.text}"
            unfinished = re.search(r"(&| and| und| ve| i)$", first.text, re.IGNORECASE)
            loud = _heading_style(first)[:4] != sample.body_style or first.text.isupper()
            halves = bool(rules.named_kind(first.text) and rules.named_kind(second.text))
            large = first.size > 1.1 * sample.body_size or first.text.isupper()
            whole = rules.named_kind(text) or (rules.kind(text) and (unfinished or large))
            if loud and whole and (unfinished or not halves) and second in sample.segments:
                first.tokens += second.tokens
                first.refresh()
                sample.segments.remove(second)


def _part_run_in(sample: SampleCv, rules: TaggingRules) -> None:
    """A heading that fills its gutter is read as one line with the text beside it."""
    alone = {_heading_style(each) for each in sample.segments if rules.named_kind(each.text)}
    for segment in list(sample.segments):
        first, *rest = by_style(segment.tokens)
        if not rest or rest[0][0].glued or text_of(first).endswith(":"):
            continue
        gap = rest[0][0].box.left - first[-1].box.right
        head = TextSegment(first)
        if gap > 0.55 * head.size and rules.kind(head.text) and _heading_style(head) in alone:
            segment.tokens = segment.tokens[len(first) :]
            segment.refresh()
            sample.segments.insert(sample.segments.index(segment), head)
