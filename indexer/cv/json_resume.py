"""Content from JSON Resume (jsonresume.org), written as JSON or YAML."""

from __future__ import annotations

import base64
import binascii
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from indexer.cv.content import Link, ResumeContent, ResumeEntry, ResumeSection
from indexer.cv.errors import TemplateError
from indexer.cv.inputs import parse_data
from indexer.cv.limits import read_limited
from indexer.cv.model import OTHER, SUMMARY, Tag

_LONGEST_TEXT = 5000
_LONGEST_DETAIL = 200
_MOST_CHARACTERS = 100_000  # about thirty pages

_T, _O, _P, _X = Tag.TITLE, Tag.ORGANISATION, Tag.PLACE, Tag.TEXT
# For each key of the format: the kind of section, and where each field of an entry goes.
_SECTIONS: dict[str, tuple[str, dict[str, Tag]]] = {
    "work": ("experience", {"position": _T, "name": _O, "company": _O}),
    "education": ("education", {"studytype": _T, "area": _T, "institution": _O, "score": _X}),
    "projects": ("projects", {"name": _T, "entity": _O, "roles": _O}),
    "volunteer": ("volunteer", {"position": _T, "organization": _O}),
    "awards": ("awards", {"title": _T, "awarder": _O}),
    "publications": ("publications", {"name": _T, "publisher": _O}),
    "certificates": ("certificates", {"name": _T, "issuer": _O}),
    "skills": ("skills", {"name": _T, "level": Tag.LEVEL}),
    "languages": (
        "languages",
        {"language": _T, "name": _T, "fluency": Tag.LEVEL, "level": Tag.LEVEL},
    ),
    "interests": ("interests", {"name": _T}),
    "references": ("references", {"name": _T, "reference": _X}),
}
_ANY_OTHER = {"title": _T, "name": _T, "position": _T, "organization": _O, "institution": _O}
_COMMON = {"location": _P, "description": _X, "summary": _X, "url": Tag.LINK, "website": Tag.LINK}
_LISTED = (
    "highlights",
    "courses",
    "keywords",
    "startdate",
    "enddate",
    "date",
    "releasedate",
    "type",
)
_BASICS = ("name", "label", "email", "phone", "url", "website", "summary", "image")
_LOCATION = ("address", "postalcode", "city", "region", "country", "countrycode")
# Controls, and the unseen signs that come along with copied text, as around a phone number.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u206f"
    "\ufe00-\ufe0f\ufeff\ud800-\udfff]"
)
_SENTENCE_FIELDS = ("name", "text", "title")  # these start a mapping, not a sentence
_EMPTY = (None, "", "null", "~")


def parse_resume(data: bytes, folder: Path | None = None) -> ResumeContent:
    """`folder` is where a photo's file may be. Without one, no file is read."""
    value, warnings = parse_data(data, "content")
    root = _Node(value, "")
    basics = root.child("basics")
    content = ResumeContent(
        warnings=warnings, language=root.child("meta").text("language").lower()[:2]
    )
    _read_basics(basics, content, folder)
    titles = root.child("meta").child("headings")
    if summary := basics.text("summary"):
        content.resume_sections.append(
            ResumeSection(SUMMARY, [ResumeEntry({_X: summary})], titles.text("summary"))
        )
    others = [key for key in root.names if key not in (*_SECTIONS, "basics", "meta", "$schema")]
    for key in (*_SECTIONS, *others):
        kind, names = _SECTIONS.get(key, (OTHER, _ANY_OTHER))
        if key in others and not isinstance(root.child(key).value, list):
            content.warnings.append(f"{key} is not a list of entries, so it is left out.")
        elif entries := [e for node in root.items(key) if (e := _entry(node, names, content)).tags]:
            own = root.spelling(key).replace("_", " ") if key in others else ""
            title = titles.text(key) or own[:1].upper() + own[1:]
            content.resume_sections.append(ResumeSection(kind, entries, title))
    for resume_section in content.resume_sections:
        resume_section.has_fixed_title = bool(resume_section.title)
    if len(repr(content.resume_sections)) > 2 * _MOST_CHARACTERS:
        raise TemplateError("The content is longer than about thirty pages, which is the limit.")
    return content


class _Node:
    """A value that knows its place, for messages. Keys are matched in any letter case."""

    def __init__(self, value: object, place: str) -> None:
        self.value, self.place = value, place

    @cached_property
    def names(self) -> dict[str, str]:
        if self.value in _EMPTY:
            return {}
        if not isinstance(self.value, dict):
            raise self.fault("a mapping of fields, as in JSON Resume")
        return {str(key).strip().lower(): key for key in self.value}

    def spelling(self, key: str) -> str:
        return self.names.get(key, key)

    def child(self, key: str) -> _Node:
        name = self.spelling(key)
        value = self.value.get(name) if isinstance(self.value, dict) else None
        return _Node(value, f"{self.place}.{name}".lstrip("."))

    def items(self, key: str) -> Iterator[_Node]:
        node = self.child(key)
        if node.value not in _EMPTY and not isinstance(node.value, list):
            raise node.fault("a list")
        for index, value in enumerate(node.value if isinstance(node.value, list) else ()):
            yield _Node(value, f"{node.place}[{index}]")

    def text(self, key: str = "", longest: int = _LONGEST_TEXT) -> str:
        node = self.child(key) if key else self
        if node.value in _EMPTY:
            return ""
        if not isinstance(node.value, str):
            raise node.fault("text")
        if len(node.value) > longest:
            raise node.fault(f"at most {longest:,} characters long")
        lines = _UNPRINTABLE.sub("", unicodedata.normalize("NFC", node.value)).splitlines()
        return "\n".join(" ".join(line.split()) for line in lines if line.strip())

    def texts(self, key: str) -> list[str]:
        if isinstance(self.child(key).value, str):
            return list(filter(None, self.text(key).splitlines()))
        return list(filter(None, (node.sentence() for node in self.items(key))))

    def sentence(self) -> str:
        """YAML reads the line "- Result: twice the sales" as a mapping."""
        if isinstance(self.value, dict) and len(self.value) == 1:
            [(start, rest)] = self.value.items()
            if isinstance(rest, str) and start not in _SENTENCE_FIELDS:
                return _Node(f"{start}: {rest}", self.place).text()
        return self.text()

    def left_out(self, known: Iterable[str]) -> list[str]:
        others = (self.child(key) for key in sorted(self.names.keys() - set(known)))
        return [f"{e.place} is not a known field, so it is left out." for e in others if e.value]

    def fault(self, wanted: str) -> TemplateError:
        return TemplateError(f"In the content: {self.place or 'the whole'} must be {wanted}.")


def _read_basics(basics: _Node, content: ResumeContent, folder: Path | None) -> None:
    def detail(node: _Node, *keys: str) -> str:
        return ", ".join(
            filter(None, (" ".join(node.text(k, _LONGEST_DETAIL).split()) for k in keys))
        )

    place = basics.child("location")
    is_text = isinstance(place.value, str)
    town = (
        ""
        if is_text
        else " ".join(filter(None, (detail(place, "postalcode"), detail(place, "city"))))
    )
    content.warnings += basics.left_out((*_BASICS, "location", "profiles"))
    if is_text:
        region = detail(basics, "location")
    else:
        region = detail(place, "region", "country" if place.text("country") else "countrycode")
        content.warnings += place.left_out(_LOCATION)
    fields = {
        Tag.NAME: detail(basics, "name"),
        Tag.HEADLINE: detail(basics, "label"),
        Tag.EMAIL: detail(basics, "email"),
        Tag.PHONE: detail(basics, "phone"),
        Tag.STREET: "" if is_text else detail(place, "address"),
        Tag.CITY: ", ".join(filter(None, (town, region))),
    }
    if not fields[Tag.NAME]:
        raise basics.child("name").fault("given: a CV needs a name")
    content.fields = {tag: text for tag, text in fields.items() if text}
    if shown_address(url := detail(basics, "url") or detail(basics, "website")):
        content.links.append(Link(shown_address(url), address=url))
    for index, node in enumerate(basics.items("profiles")):
        if index >= 12:
            raise basics.child("profiles").fault("a list of at most 12")
        url = detail(node, "url")
        if text := shown_address(url) or detail(node, "username"):
            content.links.append(Link(text, detail(node, "network"), url))
    content.photo = _photo(basics.child("image"), content, folder)


def shown_address(url: str) -> str:
    return re.sub(r"^https?://(www\.)?|/$", "", url)


def _photo(node: _Node, content: ResumeContent, folder: Path | None) -> bytes | None:
    given = node.text(longest=10**7)
    if given.startswith("data:"):
        try:
            return base64.b64decode(given.partition(",")[2])
        except (binascii.Error, ValueError):
            raise node.fault("a data: address in Base64") from None
    if given and folder and "://" not in given:
        # Path.is_file raises for a name that is too long, such as bare Base64.
        if not os.path.isfile(folder / given):  # noqa: PTH113
            raise node.fault(f"the name of a picture's file, and {given[:80]!r} is none")
        return read_limited(folder / given, "content")
    if given:
        how = "a file's name or a data: address" if folder else "a data: address"
        content.warnings.append(f"basics.image is left out, as nothing is fetched. Give {how}.")
    return None


def _entry(node: _Node, names: dict[str, Tag], content: ResumeContent) -> ResumeEntry:
    if isinstance(node.value, str):
        return ResumeEntry({_T: node.text()})
    entry = ResumeEntry(bullets=node.texts("highlights") + node.texts("courses"))
    entry.keywords = node.texts("keywords")
    for key, tag in (names | _COMMON).items():
        text = ", ".join(node.texts(key)) if key == "roles" else node.text(key)
        if text:
            text = shown_address(text) if tag is Tag.LINK else text
            joiner = "\n" if tag is _X else " " if tag is _T else ", "
            entry.fields[tag] = joiner.join(
                dict.fromkeys(filter(None, (entry.fields.get(tag), text)))
            )
    start, end = _date(node, "startdate"), _date(node, "enddate")
    entry.start = start or end or _date(node, "date") or _date(node, "releasedate")
    entry.end = end if start else None
    content.warnings += node.left_out((*names, *_COMMON, *_LISTED))
    return entry


def _date(node: _Node, key: str) -> str:
    text = node.text(key, _LONGEST_DETAIL)
    if not (match := re.fullmatch(r"(\d{4})[-/](\d\d?)(?:[-/]\d\d?(?:[T ].*)?)?", text)):
        return text
    if not 1 <= int(match[2]) <= 12:
        raise node.child(key).fault(f"a date such as 2021-03, and {text!r} has no such month")
    return f"{match[1]}-{int(match[2]):02}"
