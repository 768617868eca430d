"""The folder that `export` writes and `import` reads (docs/running.md)."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from indexer.model.document import FACT_NAMES
from indexer.model.serialization import Json
from store.catalog.edits import Edits
from store.catalog.records import AuditEvent, Failure, Location, Member, Record, Stamp, State
from store.editing.changes import change_of
from store.editing.saved_searches import SavedSearch
from store.errors import RefusedError

# Raised with any change that an earlier `import` would misread. Every earlier one stays readable.
FORMAT = 4

Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class ExportFolder:
    folder: Path

    @property
    def manifest(self) -> Path:
        return self.folder / "export.json"

    @property
    def documents(self) -> Path:
        return self.folder / "documents.jsonl"

    @property
    def removed(self) -> Path:
        return self.folder / "removed.jsonl"

    @property
    def rules(self) -> Path:
        return self.folder / "rules.jsonl"

    @property
    def searches(self) -> Path:
        return self.folder / "searches.jsonl"

    @property
    def accounts(self) -> Path:
        return self.folder / "accounts.json"

    @property
    def audit(self) -> Path:
        return self.folder / "audit.jsonl"

    @property
    def model(self) -> Path:
        return self.folder / "categories.json"

    def extraction(self, document_id: str) -> Path:
        return self.folder / "extractions" / f"{document_id}.json"

    def original(self, document_id: str) -> Path:
        return self.folder / "uploads" / document_id


@dataclass(frozen=True, slots=True)
class Exported:
    record: Record
    has_extraction: bool
    has_original: bool


def to_line(exported: Exported) -> Json:
    record, failure = exported.record, exported.record.failure
    return {
        "id": record.id,
        "added": record.added,
        "locations": [
            {"name": each.name, "folder": each.folder}
            | place_json(each.path, each.stamp)
            | {"member": each.member and each.member._asdict()}
            for each in record.locations
        ],
        "labels": record.labels,
        "edits": record.edits.to_json(),
        "lang": record.lang,
        "refusal": failure
        and {"state": failure.state.value, "reason": failure.reason, "passing": failure.transient},
        "extraction": exported.has_extraction,
        "upload": exported.has_original,
    }


def place_json(path: Path | None, stamp: Stamp) -> Json:
    return {"path": path and os.fspath(path), "size": stamp.size, "modified_ns": stamp.modified_ns}


def from_line(line: Json) -> Exported:
    """Raises ValueError, KeyError or TypeError for a line that `to_line` could not have given."""
    if not re.fullmatch("[0-9a-f]{64}", line["id"]) or not line["locations"]:
        raise ValueError("a document needs an id and a location")
    datetime.fromisoformat(line["added"])
    record = Record(
        id=line["id"],
        number=0,
        state=State.QUEUED,
        added=line["added"],
        locations=tuple(map(_location, line["locations"])),
        failure=_failure(line["refusal"]) if line["refusal"] else None,
        lang=_of_type(str, line["lang"] or "") or None,
        labels={key: _of_type(str, value) for key, value in dict(line["labels"]).items()},
    )
    record = replace(record, edits=_edits(record, line.get("edits", {})))  # since format 4
    return Exported(record, bool(line["extraction"]), bool(line["upload"]))


def read_place(line: Json) -> tuple[Path | None, Stamp]:
    stamp = Stamp(_of_type(int, line["size"]), _of_type(int, line["modified_ns"]))
    return (Path(line["path"]) if line["path"] else None), stamp


def _location(line: Json) -> Location:
    path, stamp = read_place(line)
    held = line.get("member")  # since format 3
    member = Member(*(_of_type(str, held[key]) for key in Member._fields)) if held else None
    return Location(_of_type(str, line["name"]), _of_type(str, line["folder"]), stamp, path, member)


def _edits(record: Record, typed: Json) -> Edits:
    """Checked as if they were typed now, since the file may have been edited."""
    facts = {name: typed[name] for name in FACT_NAMES if name in typed}
    try:
        checked = change_of(record, typed | {"facts": facts})(Edits())
    except RefusedError as error:
        raise ValueError(error) from error
    # Its decimals depend on a currency that may have been read rather than typed.
    is_plain = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", typed.get("total", ""))
    return replace(checked, total=typed["total"]) if is_plain else checked


def search_from(line: Json) -> tuple[SavedSearch, list[str], list[str]]:
    """With the documents that it has seen, and those that it has tagged."""
    seen, tagged = ([_of_type(str, each) for each in line.pop(key)] for key in ("seen", "tagged"))
    search = SavedSearch(**{key: value for key, value in line.items() if key != "owner"})
    if not re.fullmatch("[0-9a-f]+", search.id) or not (search.request and search.url):
        raise ValueError("a saved search needs an id and a query")
    return search, seen, tagged


def event_from(line: Json) -> AuditEvent:
    return AuditEvent(*(_of_type(str, line[key]) for key in AuditEvent._fields))


def _failure(line: Json) -> Failure:
    return Failure(State(line["state"]), _of_type(str, line["reason"]), bool(line["passing"]))


def _of_type(kind: type[Value], value: Any) -> Value:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r} is no {kind.__name__}")
    return value
