"""A tagged sheet to Content, so that one CV can be dressed in another's look."""

from __future__ import annotations

import re
from itertools import pairwise

from indexer.cv.content import Chapter, Content, Entry, Link
from indexer.cv.errors import TemplateError
from indexer.cv.learn import fields
from indexer.cv.learn.cells import is_label
from indexer.cv.learn.person import SEPARATOR, field_texts
from indexer.cv.learn.sheet import Token, runs_of, text_of
from indexer.cv.learn.tagger import Tagged
from indexer.cv.model import CONTACT, OTHER, Tag
from indexer.cv.rules import Rules
from indexer.text import lexicon

_LANGUAGES = ("en", "tr", "sr", "de")
_DETAILS = (Tag.NAME, Tag.HEADLINE, Tag.EMAIL, Tag.PHONE, Tag.STREET, Tag.CITY)


def build_content(tagged: Tagged, rules: Rules) -> Content:
    content = Content({tag: value for tag in _DETAILS if (value := tagged.value(tag))})
    if Tag.NAME not in content.fields:
        raise TemplateError("No name was found in the content's PDF. Give it as JSON Resume.")
    content.warnings += tagged.sheet.warnings
    if tagged.sheet.photo:
        content.warnings.append("The content's photo is left out. JSON Resume can give one.")
    for text in dict.fromkeys(field_texts(tagged.personal, Tag.LINK)):
        network = next(iter(rules.found("network", text.replace(".", " "))), "")
        content.links.append(Link(text, network))
    for part, entries in tagged.entries.items():
        found = [entry for each in entries.found if (entry := _entry(each)).tags]
        title = part.heading.text.rstrip(":") if part.heading else ""
        title = _capitalised(title) if title.isupper() or title.islower() else title
        if found:
            taken = any(chapter.kind == part.kind for chapter in content.chapters)
            content.chapters.append(Chapter(part.kind, found, title, taken or part.kind == OTHER))
    listed = [each for part in tagged.parts if part.kind == CONTACT for each in part.body]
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


def _entry(found: fields.Entry) -> Entry:
    entry = Entry()
    for passage in found.passages:
        for run in runs_of(passage.tokens):
            tag, text = run[0].tag, _unwrapped(run)
            if tag is Tag.IGNORE or SEPARATOR.fullmatch(text) or (not tag and len(text) < 4):
                continue
            if tag is Tag.BULLET:
                entry.bullets.append(text)
            elif tag is Tag.KEYWORDS:
                entry.keywords += filter(None, re.split(r", ", text))
            elif tag is Tag.DATES:
                entry.start = text.strip("(),").replace(" | ", " – ")
            elif tag:
                tag = (
                    tag
                    if tag in (Tag.TITLE, Tag.ORGANISATION, Tag.PLACE, Tag.LEVEL, Tag.LINK)
                    else Tag.TEXT
                )
                text = text if tag is Tag.TEXT else re.sub(r"^\((.*)\)$", r"\1", text.rstrip(",:;"))
                entry.fields[tag] = "\n".join(filter(None, (entry.fields.get(tag), text)))
    return entry


def _unwrapped(run: list[Token]) -> str:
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
