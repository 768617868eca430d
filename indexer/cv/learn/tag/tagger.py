"""Tags a sample: its person, columns, sections and entries."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice, pairwise

from indexer.cv.errors import TemplateError
from indexer.cv.learn.sample import SampleCv, TextSegment, in_order, rows_of
from indexer.cv.learn.tag import person
from indexer.cv.learn.tag.columns import DetectedColumn, DetectedSection, find_columns
from indexer.cv.learn.tag.entries import SectionEntries, find_entries
from indexer.cv.learn.tag.headings import find_headings
from indexer.cv.model import CONTACT, CONTACTS, MAY_HOLD_CONTACTS, OTHER, SUMMARY, Tag
from indexer.cv.rules import TaggingRules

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
class TaggedCv:
    sample: SampleCv
    columns: list[DetectedColumn]
    header: list[TextSegment]
    footer: list[TextSegment]
    ignored: list[TextSegment]
    # An address or a number that stands only in the text of some section.
    strays: dict[Tag, str | None] = field(default_factory=dict)
    entries: dict[DetectedSection, SectionEntries] = field(default_factory=dict)

    @property
    def sections(self) -> list[DetectedSection]:
        return [section for column in self.columns for section in column.sections]

    @property
    def column_count(self) -> int:
        return max(1, sum(not column.spanning for column in self.columns))

    @property
    def personal(self) -> list[TextSegment]:
        """Where the owner's own details stand, as against an employer's or a referee's."""
        listed = [
            each for section in self.sections if section.kind == CONTACT for each in section.body
        ]
        return [
            *self.header,
            *listed,
            *(each for each in self.footer if each.y < self.sample.height),
        ]

    def value(self, tag: Tag) -> str | None:
        own = self.sample.segments if tag is Tag.NAME else self.personal
        return person.field_text(own, tag) or self.strays.get(tag)


def tag_sample(sample: SampleCv, rules: TaggingRules, corrections: Mapping[str, str]) -> TaggedCv:
    _correct(sample, corrections, rules)
    ignored = [s for s in sample.segments if all(token.tag is Tag.IGNORE for token in s.tokens)]
    sample.segments = [each for each in sample.segments if each not in ignored]
    if not sample.front:
        raise TemplateError("corrections: all of the first page is ignored. Leave something.")
    person.tag_contacts(sample.segments, rules)
    person.tag_name(sample, rules)
    headings = find_headings(sample, rules)
    for heading in headings:
        heading.suggest(Tag.HEADING)
    furniture = _furniture(sample, headings)
    columns = find_columns(
        sample, [each for each in sample.segments if each not in furniture], headings
    )
    footer = [each for each in furniture if each.y % sample.height > sample.height / 2]
    tagged = TaggedCv(sample, columns, [], footer, ignored)
    for column in columns:
        _take_header(column, tagged)
    tagged.header = in_order(tagged.header)
    for section in tagged.sections:
        if section.kind in MAY_HOLD_CONTACTS and _is_mostly_contacts(section, tagged.header):
            section.kind = CONTACT
    person.tag_details(tagged.personal, rules)
    others = [
        each for section in tagged.sections if section.kind != "references" for each in section.body
    ]
    others = [each for each in others if each.y < sample.height] + furniture
    tagged.strays = {tag: person.field_text(others, tag) for tag in (Tag.EMAIL, Tag.PHONE)}
    for column in columns:
        _take_summary(column, tagged)
        for section in column.sections:
            if section.kind != CONTACT:
                tagged.entries[section] = find_entries(section, column, sample, rules)
    return tagged


def choices(rules: TaggingRules) -> list[str]:
    """What a correction may say."""
    tags = [tag.value for tag in Tag if tag not in (Tag.HEADING, Tag.MARKER, Tag.LABEL, Tag.FOOTER)]
    return tags + [f"{Tag.HEADING}:{kind}" for kind in rules.sections]


def _correct(sample: SampleCv, corrections: Mapping[str, str], rules: TaggingRules) -> None:
    """Each key is the numbers of a run's first and last word, such as "12-14"."""
    tokens = [token for segment in sample.segments for token in segment.tokens]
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


def _furniture(sample: SampleCv, headings: dict[TextSegment, str]) -> list[TextSegment]:
    found = []
    for number in sorted({sample.page_of(each) for each in sample.segments}):
        rows = rows_of(each for each in sample.segments if sample.page_of(each) == number)
        if rows[0][0].y % sample.height < _TOP_MARGIN * sample.height:
            found += [each for each in rows[0] if _FURNITURE.search(each.text) and not each.tags]
        found += _footer(rows, sample, headings)
    return found if len(found) < len(sample.front) else []


def _footer(
    rows: list[list[TextSegment]], sample: SampleCv, headings: dict[TextSegment, str]
) -> list[TextSegment]:
    """A page's last rows, if they stand off. The more they look like a footer, the less far."""
    foot: list[TextSegment] = []
    for row, above in islice(pairwise(reversed(rows)), _MOST_FOOTER_ROWS):
        first = row[0]
        is_low = first.y % sample.height > (1 - _BOTTOM_MARGIN) * sample.height
        if not is_low or any(each in headings for each in row + above):
            break
        foot += row
        telling = any(_FURNITURE.search(each.text) or each.tags & _PERSONAL for each in foot)
        small = first.size < sample.body_size or first.main.font.italic
        signs = 3 if len(row) == 1 and _FURNITURE.search(first.text) else telling + small
        if first.y - above[0].y > _FOOTER_GAPS[signs] * first.size:
            return foot
    return []


def _take_header(column: DetectedColumn, tagged: TaggedCv) -> None:
    sample = tagged.sample
    is_last = column.spanning and column is not tagged.columns[0]
    if not is_last:
        tagged.header += [each for each in column.loose if each.y < sample.height]
    elif any(each.tags & _PERSONAL for each in column.loose):
        tagged.footer += column.loose
    elif sections := max(
        (each.sections for each in tagged.columns[:-1]),
        key=lambda found: found[-1].segments[-1].y if found else 0,
    ):
        sections[-1].body += column.loose


def _is_mostly_contacts(section: DetectedSection, header: list[TextSegment]) -> bool:
    """Such as an "About" that lists them. Those that repeat the header's kinds are others'."""
    own = [each for each in section.body if each.tags & {Tag.EMAIL, Tag.PHONE}]
    given = {tag for each in header for tag in each.tags}
    if section.kind == OTHER and all(each.tags & {Tag.EMAIL, Tag.PHONE} <= given for each in own):
        return False
    is_list = section.kind in (SUMMARY, OTHER) and all(len(s.tokens) < 7 for s in section.body)
    most_rows = 4 * len(own) * (2 if is_list else len(own) > 1)
    return 0 < len(rows_of(section.body)) <= most_rows


def _take_summary(column: DetectedColumn, tagged: TaggedCv) -> None:
    """Prose under the name is a summary that has no heading."""
    loose = [each for each in column.loose if each in tagged.header]
    last = max((each.y for each in loose if each.tags - {Tag.TEXT}), default=0)
    prose = [each for each in loose if each.y > last + 1 and not each.tags - {Tag.TEXT}]
    prose = prose[
        next((i for i, s in enumerate(prose) if len(s.tokens) > 4 or s.tags), len(prose)) :
    ]
    long = sum(len(each.tokens) for each in prose) >= _FEWEST_WORDS_OF_SUMMARY
    if long or any(each.tags for each in prose):
        column.sections.insert(0, DetectedSection(SUMMARY, None, prose))
        tagged.header = [each for each in tagged.header if each not in prose]
