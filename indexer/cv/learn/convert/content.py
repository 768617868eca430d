"""A tagged CV to its content, so that it can be rendered with another's template."""

from __future__ import annotations

import re
from itertools import pairwise

from indexer.cv.content import Link, ResumeContent, ResumeEntry, ResumeSection
from indexer.cv.errors import TemplateError
from indexer.cv.learn.convert.cells import is_label
from indexer.cv.learn.convert.decorations import meter_level
from indexer.cv.learn.sample import SampleCv, StyledToken, runs_of, text_of
from indexer.cv.learn.tag import fields
from indexer.cv.learn.tag.person import SEPARATOR, field_texts
from indexer.cv.learn.tag.tagger import TaggedCv
from indexer.cv.model import CONTACT, LISTS, OTHER, Tag
from indexer.cv.rules import TaggingRules
from indexer.model.geometry import Box
from indexer.text import lexicon

_LANGUAGES = ("en", "tr", "sr", "de")
_DETAILS = (Tag.NAME, Tag.HEADLINE, Tag.EMAIL, Tag.PHONE, Tag.STREET, Tag.CITY)


def build_content(tagged: TaggedCv, rules: TaggingRules) -> ResumeContent:
    content = ResumeContent({tag: value for tag in _DETAILS if (value := tagged.value(tag))})
    if Tag.NAME not in content.fields:
        raise TemplateError("No name was found in the content's PDF. Give it as JSON Resume.")
    content.warnings += tagged.sample.warnings
    if tagged.sample.photo:
        content.warnings.append("The content's photo is left out. JSON Resume can give one.")
    for text in dict.fromkeys(field_texts(tagged.personal, Tag.LINK)):
        network = next(iter(rules.found("network", text.replace(".", " "))), "")
        content.links.append(Link(text, network))
    for section, entries in tagged.entries.items():
        found = []
        for each in entries.found:
            if (entry := _entry(each)).tags:
                found.append(entry)
            if section.kind in LISTS:
                entry.meter = _meter(each, entries.right + each.shift, tagged.sample)
        title = section.heading.text.rstrip(":") if section.heading else ""
        title = _capitalised(title) if title.isupper() or title.islower() else title
        if found:
            taken = any(
                resume_section.kind == section.kind for resume_section in content.resume_sections
            )
            content.resume_sections.append(
                ResumeSection(section.kind, found, title, taken or section.kind == OTHER)
            )
    listed = [
        each for section in tagged.sections if section.kind == CONTACT for each in section.body
    ]
    runs = [run for segment in tagged.header + listed for run in runs_of(segment.tokens)]
    texts = [text_of(run).strip("|•· ") for run in runs if not run[0].tag]
    if rest := [text for text in texts if re.search(r"\w\w", text) and not is_label(text, rules)]:
        content.warnings.append(f"These details have no field, and are left out: {'; '.join(rest)}")
    return content


def _capitalised(title: str) -> str:
    """In Turkish, the small İ is i and the small I is ı."""
    if re.search("[İĞŞ]", title):
        return title[0] + title[1:].replace("I", "ı").replace("İ", "i").lower()
    return title.capitalize()


def _entry(found: fields.DetectedEntry) -> ResumeEntry:
    entry = ResumeEntry()
    for paragraph in found.paragraphs:
        for run in runs_of(paragraph.tokens):
            tag, text = run[0].tag, _unwrapped(run)
            if tag is Tag.IGNORE or SEPARATOR.fullmatch(text) or (not tag and len(text) < 4):
                continue
            if tag is Tag.BULLET:
                entry.bullets.append(text)
            elif tag is Tag.KEYWORDS:
                entry.keywords += filter(None, re.split(r", ", text))
            elif tag is Tag.DATES:
                entry.start = re.sub(r"\)\W*$", "", text).strip("(),").replace(" | ", " – ")
            elif tag:
                tag = (
                    tag
                    if tag in (Tag.TITLE, Tag.ORGANISATION, Tag.PLACE, Tag.LEVEL, Tag.LINK)
                    else Tag.TEXT
                )
                text = text if tag is Tag.TEXT else re.sub(r"^\((.*)\)$", r"\1", text.rstrip(",:;"))
                entry.fields[tag] = "\n".join(filter(None, (entry.fields.get(tag), text)))
    return entry


def _meter(entry: fields.DetectedEntry, right: float, sample: SampleCv) -> float | None:
    """How full the bar or the row of dots is that stands beside or under a skill."""
    line = entry.paragraphs[0].lines[0]
    text = Box.around(s.box for paragraph in entry.paragraphs for s in paragraph.lines)
    later = [s.box.top for s in sample.segments if s.y > text.bottom and s.box.overlap_x(text) > 0]
    region = Box(text.left, text.top, right + 5, min([text.bottom + 1.5 * line.size, *later]))
    marks = [
        m for m in sample.marks if region.holds_center_of(m.box) and m.box.height < 1.5 * line.size
    ]
    return None if line.chip else meter_level(marks, line.size)


def _unwrapped(run: list[StyledToken]) -> str:
    """Without the hyphens that only broke a word at the end of a line."""
    text = run[0].text
    for before, token in pairwise(run):
        if re.search(r"\w-$", before.text) and token.baseline > before.baseline + 1:
            whole = (before.text[:-1] + token.text).strip(".,;:()").lower()
            text = text[:-1] if any(lexicon.is_common(whole, each) for each in _LANGUAGES) else text
        elif not token.glued:
            text += " "
        text += token.text
    return text
