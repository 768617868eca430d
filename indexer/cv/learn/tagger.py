"""Tags a sheet: its person, columns, sections and entries."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice, pairwise

from indexer.cv.errors import TemplateError
from indexer.cv.learn import person
from indexer.cv.learn.columns import Lane, Part, find_lanes
from indexer.cv.learn.entries import Entries, find_entries
from indexer.cv.learn.headings import find_headings
from indexer.cv.learn.sheet import Segment, Sheet, in_order, rows_of
from indexer.cv.model import CONTACT, CONTACTS, OTHER, SUMMARY, Tag
from indexer.cv.rules import Rules

# Page numbers and the like stand this near the edge, as a share of the page.
_TOP_MARGIN, _BOTTOM_MARGIN = 0.085, 0.11
_MOST_FOOTER_ROWS = 3
_FOOTER_GAPS = (math.inf, 4, 2.6, 1.6)  # in ems, by the signs that it is one
_FURNITURE = re.compile(
    r"\b\d+ ?(?:/|of|von) ?\d+$|^\W*\d{1,2}\W*$|\b(?:page|seite|sayfa|strana) \d|updated", re.I
)
_FEWEST_WORDS_OF_SUMMARY = 12
_PERSONAL = {*CONTACTS, Tag.NAME}


@dataclass(slots=True, eq=False)
class Tagged:
    sheet: Sheet
    lanes: list[Lane]
    header: list[Segment]
    footer: list[Segment]
    ignored: list[Segment]
    # An address or a number that stands only in the text of some section.
    strays: dict[Tag, str | None] = field(default_factory=dict)
    entries: dict[Part, Entries] = field(default_factory=dict)

    @property
    def parts(self) -> list[Part]:
        return [part for lane in self.lanes for part in lane.parts]

    @property
    def column_count(self) -> int:
        return max(1, sum(not lane.spanning for lane in self.lanes))

    @property
    def personal(self) -> list[Segment]:
        """Where the owner's own details stand, as against an employer's or a referee's."""
        listed = [each for part in self.parts if part.kind == CONTACT for each in part.body]
        return [
            *self.header,
            *listed,
            *(each for each in self.footer if each.y < self.sheet.height),
        ]

    def value(self, tag: Tag) -> str | None:
        own = self.sheet.segments if tag is Tag.NAME else self.personal
        return person.field_text(own, tag) or self.strays.get(tag)


def tag_sheet(sheet: Sheet, rules: Rules, corrections: Mapping[str, str]) -> Tagged:
    _correct(sheet, corrections, rules)
    ignored = [s for s in sheet.segments if all(token.tag is Tag.IGNORE for token in s.tokens)]
    sheet.segments = [each for each in sheet.segments if each not in ignored]
    if not sheet.front:
        raise TemplateError("corrections: all of the first page is ignored. Leave something.")
    person.tag_contacts(sheet.segments, rules)
    person.tag_name(sheet, rules)
    headings = find_headings(sheet, rules)
    for heading in headings:
        heading.suggest(Tag.HEADING)
    furniture = _furniture(sheet, headings)
    lanes = find_lanes(sheet, [each for each in sheet.segments if each not in furniture], headings)
    footer = [each for each in furniture if each.y % sheet.height > sheet.height / 2]
    tagged = Tagged(sheet, lanes, [], footer, ignored)
    for lane in lanes:
        _take_header(lane, tagged)
    tagged.header = in_order(tagged.header)
    for part in tagged.parts:
        if part.kind != CONTACT and _is_mostly_contacts(part):
            part.kind = CONTACT
    person.tag_details(tagged.personal, rules)
    others = [each for part in tagged.parts if part.kind != "references" for each in part.body]
    others = [each for each in others if each.y < sheet.height] + furniture
    tagged.strays = {tag: person.field_text(others, tag) for tag in (Tag.EMAIL, Tag.PHONE)}
    for lane in lanes:
        _take_summary(lane, tagged)
        for part in lane.parts:
            if part.kind != CONTACT:
                tagged.entries[part] = find_entries(part, lane, sheet, rules)
    return tagged


def choices(rules: Rules) -> list[str]:
    """What a correction may say."""
    tags = [tag.value for tag in Tag if tag not in (Tag.HEADING, Tag.MARKER, Tag.LABEL, Tag.FOOTER)]
    return tags + [f"{Tag.HEADING}:{kind}" for kind in rules.sections]


def _correct(sheet: Sheet, corrections: Mapping[str, str], rules: Rules) -> None:
    """Each key is the numbers of a run's first and last word, such as "12-14"."""
    tokens = [token for segment in sheet.segments for token in segment.tokens]
    for key, chosen in corrections.items():
        match = re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", key)
        if not match or not int(match[1]) <= int(match[2]) < len(tokens):
            raise TemplateError(f"corrections: {key!r} is not the id of any text in this CV.")
        if chosen not in choices(rules):
            raise TemplateError(
                f"corrections: {chosen!r} is not one of {', '.join(choices(rules))}."
            )
        for token in tokens[int(match[1]) : int(match[2]) + 1]:
            token.chosen, token.tag = chosen, Tag(chosen.partition(":")[0])
        tokens[int(match[1])].opens = True


def _furniture(sheet: Sheet, headings: dict[Segment, str]) -> list[Segment]:
    found = []
    for number in sorted({sheet.page_of(each) for each in sheet.segments}):
        rows = rows_of(each for each in sheet.segments if sheet.page_of(each) == number)
        if rows[0][0].y % sheet.height < _TOP_MARGIN * sheet.height:
            found += [each for each in rows[0] if _FURNITURE.search(each.text) and not each.tags]
        found += _footer(rows, sheet, headings)
    return found if len(found) < len(sheet.front) else []


def _footer(rows: list[list[Segment]], sheet: Sheet, headings: dict[Segment, str]) -> list[Segment]:
    """A page's last rows, if they stand off. The more they look like a footer, the less far."""
    foot: list[Segment] = []
    for row, above in islice(pairwise(reversed(rows)), _MOST_FOOTER_ROWS):
        first = row[0]
        is_low = first.y % sheet.height > (1 - _BOTTOM_MARGIN) * sheet.height
        if not is_low or any(each in headings for each in row + above):
            break
        foot += row
        telling = any(_FURNITURE.search(each.text) or each.tags & _PERSONAL for each in foot)
        small = first.size < sheet.body_size or first.main.font.italic
        signs = 3 if len(row) == 1 and _FURNITURE.search(first.text) else telling + small
        if first.y - above[0].y > _FOOTER_GAPS[signs] * first.size:
            return foot
    return []


def _take_header(lane: Lane, tagged: Tagged) -> None:
    sheet = tagged.sheet
    is_last = lane.spanning and lane is not tagged.lanes[0]
    if not is_last:
        tagged.header += [each for each in lane.loose if each.y < sheet.height]
    elif any(each.tags & _PERSONAL for each in lane.loose):
        tagged.footer += lane.loose
    elif parts := max(
        (each.parts for each in tagged.lanes[:-1]),
        key=lambda found: found[-1].segments[-1].y if found else 0,
    ):
        parts[-1].body += lane.loose


def _is_mostly_contacts(part: Part) -> bool:
    """Such as an "About" that lists them."""
    own = [each for each in part.body if each.tags & {Tag.EMAIL, Tag.PHONE}]
    is_list = part.kind in (SUMMARY, OTHER) and all(len(s.tokens) < 7 for s in part.body)
    most_rows = 4 * len(own) * (2 if is_list else len(own) > 1)
    return part.kind != "references" and 0 < len(rows_of(part.body)) <= most_rows


def _take_summary(lane: Lane, tagged: Tagged) -> None:
    """Prose under the name is a summary that has no heading."""
    loose = [each for each in lane.loose if each in tagged.header]
    last = max((each.y for each in loose if each.tags - {Tag.TEXT}), default=0)
    prose = [each for each in loose if each.y > last + 1 and not each.tags - {Tag.TEXT}]
    prose = prose[
        next((i for i, s in enumerate(prose) if len(s.tokens) > 4 or s.tags), len(prose)) :
    ]
    long = sum(len(each.tokens) for each in prose) >= _FEWEST_WORDS_OF_SUMMARY
    if long or any(each.tags for each in prose):
        lane.parts.insert(0, Part(SUMMARY, None, prose))
        tagged.header = [each for each in tagged.header if each not in prose]
