"""What the catalog knows about a document, apart from its extraction."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, date, datetime
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from indexer.categories.guess import Guess, PageGuess
from indexer.model.document import FACT_NAMES, Fact, Facts
from indexer.model.serialization import facts_from, facts_json
from indexer.text.dates import date_in_name
from store.catalog.edits import NO_EDITS, Edits


class State(StrEnum):
    QUEUED = "queued"
    WORKING = "working"  # being read, or read and not yet searchable
    INDEXED = "indexed"
    FAILED = "failed"
    SKIPPED = "skipped"


class Stamp(NamedTuple):
    """A file with the same stamp is taken to be unchanged."""

    size: int
    modified_ns: int

    @staticmethod
    def of(status: os.stat_result) -> Stamp:
        # A wrong clock can leave a time that no database's integers hold.
        return Stamp(status.st_size, max(-(2**63), min(status.st_mtime_ns, 2**63 - 1)))


class Member(NamedTuple):
    """Where an inner file lies in the document that holds it."""

    parent: str  # that document's id
    key: str  # unique within it
    folder: str = ""  # inside an archive


class Parent(NamedTuple):
    id: str
    name: str


@dataclass(frozen=True, slots=True)
class Location:
    """One of the places where a document's bytes were found."""

    name: str
    folder: str
    stamp: Stamp
    path: Path | None = None  # None for an upload or an inner file
    member: Member | None = None

    @property
    def is_upload(self) -> bool:
        return not (self.path or self.member)


class FileState(NamedTuple):
    """What a path held when it was last looked at."""

    stamp: Stamp
    document_id: str | None  # None once the user has removed the document


@dataclass(frozen=True, slots=True)
class Summary:
    """The little of an extraction that lists and hits show."""

    file_type: str
    title: str | None
    language: str | None
    date: str | None
    pages: int
    scanned_pages: int
    warnings: tuple[str, ...]
    extractor: int
    signatures: int = 0
    sender: str | None = None  # of a mail
    recipients: tuple[str, ...] = ()
    facts: Facts | None = None  # None for an extraction from before facts, until it is flushed
    sketch: str = ""  # from `indexer.text.minhash`

    @property
    def is_searched_for_signatures(self) -> bool:
        return self.extractor > 1


@dataclass(frozen=True, slots=True)
class Failure:
    """Why a file was not read."""

    state: State  # failed or skipped
    reason: str
    transient: bool = False  # the machine or a setting is the cause, so the next run tries again


class InnerEntry(NamedTuple):
    """The arguments of `Catalog.add`, for an inner file."""

    document_id: str
    location: Location
    failure: Failure | None = None
    source: Path | None = None


class DateSource(StrEnum):
    """In the order in which they count."""

    USER = "user"
    PRINTED = "printed"
    NAME = "name"
    RECORDED = "recorded"
    MODIFIED = "modified"


class SearchDate(NamedTuple):
    day: date
    source: DateSource


@dataclass(frozen=True, slots=True)
class Record:
    id: str  # the SHA-256 of its bytes
    number: int  # counts up as documents are added
    state: State
    added: str  # ISO 8601, in UTC
    locations: tuple[Location, ...]  # at least one; the first gives the name
    failure: Failure | None = None
    summary: Summary | None = None
    lang: str | None = None  # the OCR language that the user asked for
    labels: dict[str, str] = field(default_factory=dict)
    pages_read: int = 0
    page_count: int = 0
    deaths: int = 0  # of workers that held it, since it was last read or asked for
    guess: Guess | None = None  # as of its last entry in the index
    parent: Parent | None = None  # what holds its first location
    edits: Edits = NO_EDITS
    dated_by: Location | None = None  # the first of all, where a user sees only others

    @property
    def parent_ids(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.member.parent for each in self.locations if each.member))

    @property
    def name(self) -> str:
        return self.locations[0].name

    @property
    def folders(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.folder for each in self.locations if each.folder))

    @property
    def language(self) -> str | None:
        return self.summary.language if self.summary else None

    @property
    def refusal(self) -> Failure | None:
        """The name under which `failure` was released."""
        return self.failure

    @property
    def title(self) -> str | None:
        return self.edits.title or (self.summary.title if self.summary else None)

    def fact(self, name: str) -> Fact | None:
        """The user's, which has no place on a page, or else the one that was read."""
        if (typed := getattr(self.edits, name)) is not None:
            return Fact(typed) if typed else None
        return self.summary.facts.get(name) if self.summary and self.summary.facts else None

    @property
    def facts(self) -> Facts:
        return Facts(*map(self.fact, FACT_NAMES))

    @property
    def file_date(self) -> SearchDate:
        """The date that the file records, or else the day when it was last changed."""
        if self.summary and self.summary.date:
            return SearchDate(date.fromisoformat(self.summary.date), DateSource.RECORDED)
        stamp = (self.dated_by or self.locations[0]).stamp
        changed = datetime.fromtimestamp(stamp.modified_ns / 1e9, UTC)
        return SearchDate(changed.date(), DateSource.MODIFIED)

    @property
    def search_date(self) -> SearchDate:
        if fact := self.fact("date"):
            source = DateSource.PRINTED if fact.place else DateSource.RECORDED
            return SearchDate(
                date.fromisoformat(fact.value), DateSource.USER if self.edits.date else source
            )
        named = date_in_name((self.dated_by or self.locations[0]).name)
        return SearchDate(named, DateSource.NAME) if named else self.file_date

    @property
    def day(self) -> date:
        return self.search_date.day

    @property
    def ended(self) -> bool:
        return self.state not in (State.QUEUED, State.WORKING)


def with_parents(
    records: list[Record], names_of: Callable[[Collection[str]], dict[str, str]]
) -> list[Record]:
    """A parent's name is looked up each time, as its file may be renamed."""
    ids = {member.parent for each in records if (member := each.locations[0].member)}
    names = names_of(ids) if ids else {}
    return [
        replace(each, parent=Parent(member.parent, names[member.parent]))
        if (member := each.locations[0].member) and member.parent in names
        else each
        for each in records
    ]


def summary_json(summary: Summary) -> dict[str, Any]:
    return asdict(replace(summary, facts=None)) | {
        "facts": summary.facts and facts_json(summary.facts)
    }


def summary_from(values: dict[str, Any]) -> Summary:
    lists: dict[str, Any] = {key: tuple(values.get(key, ())) for key in ("warnings", "recipients")}
    facts = facts_from(values["facts"]) if values.get("facts") else None
    return replace(Summary(**values | lists), facts=facts)


def guess_from(values: dict[str, Any]) -> Guess:
    values = values | {"pages": tuple(PageGuess(*each) for each in values["pages"])}
    return Guess(**values)


class AuditEvent(NamedTuple):
    id: str  # sorts by time
    time: str  # ISO 8601, in UTC
    who: str
    action: str
    what: str
    address: str = ""


class OutboxItem(NamedTuple):
    """The index does not yet show this change to a document."""

    document_id: str
    revision: int


@dataclass(frozen=True, slots=True)
class Totals:
    documents: dict[State, int]
    pages: int
    units: int


@dataclass(frozen=True, slots=True)
class RecordFilter:
    """Which records to list. They come newest first."""

    states: tuple[State, ...] = ()
    name: str = ""  # a part of it, in any case
    before: int | None = None  # a record's number
    limit: int = 50
    labelled: bool = False  # only those that have a label
    parent: str | None = None  # only the files directly inside this document
