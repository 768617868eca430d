"""What a CV says, apart from how it looks."""

from __future__ import annotations

from dataclasses import dataclass, field

from indexer.cv.model import Tag


@dataclass(frozen=True, slots=True)
class Link:
    text: str
    network: str = ""
    address: str = ""  # where a click leads


@dataclass(slots=True)
class ResumeEntry:
    fields: dict[Tag, str] = field(default_factory=dict)
    bullets: list[str] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    # As YYYY, YYYY-MM or free text, to be written as the template writes its own.
    start: str = ""
    end: str | None = None  # empty while it goes on, and None for a single date
    meter: float | None = None  # a level that another CV showed only as a bar or dots

    @property
    def tags(self) -> set[Tag]:
        listed = {Tag.BULLET: self.bullets, Tag.KEYWORDS: self.keywords, Tag.DATES: self.start}
        return {tag for tag, value in (listed | self.fields).items() if value}


@dataclass(slots=True)
class ResumeSection:
    kind: str
    entries: list[ResumeEntry]
    title: str = ""  # used where the template has no section of its kind
    has_fixed_title: bool = False  # the title is used in any case


@dataclass(slots=True)
class ResumeContent:
    fields: dict[Tag, str] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    resume_sections: list[ResumeSection] = field(default_factory=list)
    photo: bytes | None = None
    language: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.fields[Tag.NAME]
