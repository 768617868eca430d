"""Says what each mark belongs to: the page, a section, a heading, a field or an entry."""

from __future__ import annotations

from dataclasses import replace

from indexer.cv.learn.personal_marks import is_personal_mark
from indexer.cv.learn.sample import SampleCv, TextSegment
from indexer.cv.learn.tag.columns import DetectedColumn, DetectedSection
from indexer.cv.learn.tag.tagger import TaggedCv
from indexer.cv.model import Anchor, Mark, MarkRole
from indexer.model.geometry import Box

# A path with more steps is a drawing, which may be the owner's logo or signature.
_MOST_PLAIN_STEPS = 24
_MOST_SCRAPS = 30  # more small marks outside the sections are a QR code
_LARGE = 0.015  # of the page
_TALL = 0.45  # of its height
# In ems.
_LARGEST_ICON = 2.4
_ICON_REACH = 2.0
_HEADING_REACH = 2.2


class Decorations:
    """Hands each mark out once."""

    def __init__(self, tagged: TaggedCv) -> None:
        self._tagged, self._sample = tagged, tagged.sample
        self._free = _visible(tagged.sample)
        self._panels: dict[DetectedSection, list[Mark]] = {}
        self._backgrounds = [mark for mark in self._free if self._is_background(mark)]
        self._take(self._backgrounds)

    def panel(self, section: DetectedSection) -> tuple[Mark, ...]:
        return tuple(self._panels.get(section, ()))

    def backdrop(self) -> tuple[Mark, ...]:
        """The backgrounds, and the plain marks outside the sections. To be asked for last."""
        sample, panels = self._sample, {mark for marks in self._panels.values() for mark in marks}
        loose = [
            mark
            for mark in self._free
            if mark.box.top < sample.height and self._is_outside(mark.box)
            if _is_plain(mark)
            or (mark.box.width > 0.3 * sample.width and not is_personal_mark(mark))
        ]
        scraps = [mark for mark in loose if max(mark.box.width, mark.box.height) < 30]
        small_text = [
            each.box.grown(2 * each.size) for each in self._tagged.header if not each.tags
        ]
        unwanted = {
            m
            for m in scraps
            if len(scraps) > _MOST_SCRAPS or any(m.box.touches(b) for b in small_text)
        }
        kept = {*self._backgrounds, *loose} - panels - unwanted
        return tuple(
            replace(mark, role=MarkRole.REPEAT) if self._repeats(mark.box) else mark
            for mark in sample.marks
            if mark in kept and mark.box.center_y < sample.height
        )

    def of_heading(
        self, heading: TextSegment, body: list[TextSegment], column: DetectedColumn
    ) -> tuple[Mark, ...]:
        text, size = heading.box, heading.size
        others = [s.box for s in column.segments if s is not heading]
        under = [each.box.top for each in body if each.box.top > text.bottom - 0.2 * size]
        low = min([text.bottom + 1.2 * size, *under])
        high = max(
            [text.top - _HEADING_REACH * size, *(b.bottom for b in others if b.bottom < text.top)]
        )
        beside = min((s.box.left for s in body if s.box.top < text.center_y), default=None)
        neighbours = [
            e for e in self._tagged.columns if e.right < column.left or e.left > column.right
        ]
        found = []
        for mark in self._free:
            box = mark.box
            inside = box.right > column.left - 4 * size and box.left < column.right
            inside &= not any(each.left < box.center_x < each.right for each in neighbours)
            level = box.overlap_y(text) > 0
            if not inside or not high < box.center_y < low or box.height > 3.5 * size:
                continue
            if level and beside and box.center_x > text.right + 2 * size and box.height > 3:
                continue
            # A thick bar well above it is the last skill's.
            is_rule = box.height < (2.5 if box.bottom < text.top - size / 2 else 4.5)
            if level or (is_rule and box.width > size):
                found.append(mark)
        return tuple(_anchored(mark, text, size, column) for mark in self._take(found))

    def frame(self, text: Box, size: float) -> tuple[Mark, ...]:
        """What is drawn closely around a piece of text."""
        around = Box(
            text.left - 2 * size, text.top - 3 * size, text.right + 2 * size, text.bottom + 3 * size
        )
        near = [m for m in self._free if m.box.share_inside(around) > 0.99]
        holding = [mark for mark in near if text.share_inside(mark.box) > 0.8]
        return tuple(mark.anchored(Anchor.START, Anchor.END) for mark in self._take(holding))

    def icon(self, text: Box, size: float, *, after: bool = False) -> tuple[Mark, ...]:
        def gap(box: Box) -> float:
            return box.left - text.right if after else text.left - box.right

        near = [
            mark
            for mark in self._free
            if max(mark.box.width, mark.box.height) < _LARGEST_ICON * size
            and abs(mark.box.center_y - text.center_y) < 0.7 * size
            and -1 < gap(mark.box) < _ICON_REACH * size
        ]
        nearest = min(near, key=lambda mark: gap(mark.box), default=None)
        parts = [mark for mark in near if nearest and mark.box.touches(nearest.box, 1)]
        edge = Anchor.END if after else Anchor.START
        return tuple(mark.anchored(edge, edge) for mark in self._take(parts))

    def dividers(self, region: Box) -> tuple[Mark, ...]:
        return tuple(self._take([m for m in self._free if region.holds_center_of(m.box)]))

    def network(self, icon: tuple[Mark, ...]) -> str:
        paths = [mark.path for mark in icon]
        return next((name for m, name in self._sample.networks.items() if m.path in paths), "")

    def within(self, region: Box) -> list[Mark]:
        """Those that reach into it. They stay free, as a time line runs past many entries."""
        return [
            mark
            for mark in self._free
            if region.left < mark.box.center_x < region.right
            and (region.holds_center_of(mark.box) or mark.box.overlap_y(region) > region.height / 2)
        ]

    def _take(self, marks: list[Mark]) -> list[Mark]:
        taken = set(marks)
        self._free = [mark for mark in self._free if mark not in taken]
        return marks

    def _is_background(self, mark: Mark) -> bool:
        box, sample, tagged = mark.box, self._sample, self._tagged
        held = [p for p in tagged.sections if p.heading and box.holds_center_of(p.heading.box)]
        passed = [p for p in tagged.sections if p.heading and box.top < p.heading.y < box.bottom]
        in_column = any(
            column.left < box.center_x < column.right
            for column in tagged.columns
            if column.sections
        )
        if box.height > _TALL * sample.height and (len(passed) > 1 or not in_column):
            return True
        if box.area < _LARGE * sample.width * sample.height:
            return False
        if any(box.holds_center_of(each.box) for each in tagged.header):
            return box.width > 0.5 * sample.width or box.height > 100 or min(box.left, box.top) < 2
        if len(held) == 1 and all(box.holds_center_of(each.box) for each in held[0].body[:1]):
            self._panels.setdefault(held[0], []).append(mark)
            return True
        return len(held) > 1

    def _is_outside(self, box: Box) -> bool:
        for column in self._tagged.columns:
            own = [
                s
                for section in column.sections
                for s in section.segments
                if s.y < self._sample.height
            ]
            if own and column.left - 25 < box.center_x < column.right + 5:
                top, bottom = min(s.box.top for s in own), max(s.box.bottom for s in own)
                if top - 4 < box.center_y < max(bottom + 25, 0.88 * self._sample.height):
                    return False
        return True

    def _repeats(self, box: Box) -> bool:
        height = self._sample.height
        held = [
            p for p in self._tagged.sections if any(box.holds_center_of(s.box) for s in p.segments)
        ]
        return bool(held) or box.height > _TALL * height or box.top > 0.9 * height


def meter(marks: list[Mark], size: float) -> list[Mark]:
    """A skill's bar or row of dots among the marks of its entry, with their roles."""
    marks = list(filter(_is_plain, marks))
    bars = [
        m
        for m in marks
        if m.box.width > 3 * m.box.height and m.box.width > size and m.box.height > 1.6
    ]
    if bars:
        whole = Box.around(bar.box for bar in bars)
        level = min(
            reversed(bars),
            key=lambda bar: (round(bar.box.left), bar.box.width > 0.99 * whole.width),
        )
        inside = [mark for mark in marks if mark.box.share_inside(whole.grown(1)) > 0.5]
        return [
            replace(m.fitted(m.box._replace(right=whole.right)), role=MarkRole.LEVEL)
            if m is level
            else replace(
                m.fitted(m.box._replace(left=whole.left)) if m in bars else m, role=MarkRole.TRACK
            )
            for m in sorted(inside, key=lambda m: m is level or m not in bars)
        ]
    dots = sorted((m for m in marks if m.box.height < 1.5 * size), key=lambda mark: mark.box.left)
    places = list({round(dot.box.center_x / 3): dot for dot in dots}.values())
    if len(places) < 3:
        return []

    def repeated(place: Mark, role: MarkRole) -> list[Mark]:
        parts = [dot for dot in dots if abs(dot.box.center_x - place.box.center_x) < 1.5]
        model = next((part for part in parts if part.fill and role is MarkRole.LEVEL), parts[-1])
        shifts = [each.box.center_x - place.box.center_x for each in places]
        return [replace(model.moved(shift, 0), role=role) for shift in shifts]

    full, empty = repeated(places[0], MarkRole.LEVEL), repeated(places[-1], MarkRole.TRACK)
    if (full[0].fill, len(full[0].path)) == (empty[0].fill, len(empty[0].path)):
        empty = [replace(dot, opacity=0.25) for dot in empty]
    return empty + full


def meter_level(marks: list[Mark], size: float) -> float | None:
    """From 0 to 1, where the marks hold a meter."""
    if not (levels := [each for each in meter(marks, size) if each.role is MarkRole.LEVEL]):
        return None
    if len(levels) == 1:
        whole = levels[0].box
        ends = [m.box.right for m in marks if m.fill == levels[0].fill and m.box.touches(whole)]
        return (min(ends) - whole.left) / whole.width if ends else None
    alike = [m.box for m in marks if (m.fill, len(m.path)) == (levels[0].fill, len(levels[0].path))]
    return sum(any(dot.box.holds_center_of(box) for box in alike) for dot in levels) / len(levels)


def beside_entry(marks: list[Mark], text: Box, region: Box) -> list[Mark]:
    """Time lines and cards, which grow with the entry, and plain dots and dividers."""
    kept = []
    for mark in filter(_is_plain, marks):
        box = mark.box
        if box.height > max(14, 0.6 * text.height):
            part = box._replace(
                top=max(box.top, region.top - 6), bottom=min(box.bottom, region.bottom)
            )
            kept.append(replace(mark.fitted(part), role=MarkRole.STRETCH))
        elif box.top > text.bottom - 2 and box.width > text.width / 2:
            kept.append(replace(mark, role=MarkRole.STRETCH))
        elif box.right < text.left + 1:
            kept.append(mark)
    return kept


def _is_plain(mark: Mark) -> bool:
    return len(mark.path) <= _MOST_PLAIN_STEPS and not is_personal_mark(mark)


def _visible(sample: SampleCv) -> list[Mark]:
    """Without white paper, and what a sample of it covers."""
    kept: list[Mark] = []
    for mark in sample.marks:
        box = mark.box
        if (
            mark.fill
            and mark.opacity == 1
            and len(mark.path) <= 6
            and box.area > 0.5 * sample.width * sample.height
        ):
            kept = [each for each in kept if each.box.share_inside(box.grown(1)) < 1]
        is_paper = mark.fill == "#ffffff" and not mark.stroke
        if not is_paper or any(each.box.touches(box, -0.1) for each in kept):
            kept.append(mark)
    return kept


def _anchored(mark: Mark, text: Box, size: float, column: DetectedColumn) -> Mark:
    box, reach = mark.box, _HEADING_REACH * size
    if box.width < 3 * size and box.overlap_x(text) < 0.9 * text.width:
        after = box.left > text.right - 1
        near = box.overlap_x(text) > -reach
        edge = Anchor.PAGE if not near else Anchor.END if after else Anchor.START
        return mark.anchored(edge, edge)
    if box.right < text.left + 1:
        return mark.anchored(Anchor.PAGE, Anchor.START)
    if box.left > text.right - 1:
        level = box.overlap_y(text) > 0 and box.left - text.right < reach
        return mark.anchored(Anchor.END if level else Anchor.PAGE, Anchor.PAGE)
    hugs = abs(box.left - text.left) < reach and abs(box.right - text.right) < reach
    if hugs and box.width < 0.9 * (column.right - column.left):
        return mark.anchored(Anchor.START, Anchor.END)
    return mark
