"""Writes a library out as plain files. Others may use the library meanwhile."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import orjson

from indexer.model.serialization import to_json
from jobs.maintenance.export_access import write_access
from jobs.maintenance.export_format import FORMAT, Exported, ExportFolder, place_json, to_line
from store.catalog.ids import is_id_of
from store.catalog.records import Record, RecordFilter
from store.display import printable
from store.errors import DamagedError, NotFoundError, RefusedError
from store.library import BATCH_DOCUMENTS, Library, file_id, stamp_of
from store.signatures.rules import SignatureRules


def export_library(library: Library, folder: Path, warn: Callable[[str, str], None]) -> int:
    """Returns the number of documents. Each is written as it was at one moment."""
    layout = _begin(folder)
    count = 0
    with layout.documents.open("w") as lines:
        for record in _oldest_first(library):
            if exported := _export(library, layout, record, warn):
                print(json.dumps(to_line(exported)), file=lines)
                count += 1
    with layout.removed.open("w") as lines:
        for path, stamp in library.catalog.removed_paths():
            print(json.dumps(place_json(path, stamp)), file=lines)
    with layout.rules.open("w") as lines:
        for rule in SignatureRules(library.catalog).all():
            print(json.dumps(rule.to_json()), file=lines)
    write_access(library, layout)
    _export_model(library, layout, warn)
    _flush(folder)  # the manifest says that the rest is whole, so it reaches the disk last
    created = datetime.now(UTC).isoformat(timespec="seconds")
    manifest = {"format": FORMAT, "created": created, "documents": count}
    manifest["model"] = layout.model.exists()
    with layout.manifest.open("w") as file:
        print(json.dumps(manifest, indent=2), file=file, flush=True)
        os.fsync(file.fileno())
    return count


def _begin(folder: Path) -> ExportFolder:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise RefusedError(f"{printable(folder)} is not an empty folder. Name a new one.")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    layout = ExportFolder(folder)
    for path in (layout.extraction("any"), layout.original("any")):
        path.parent.mkdir()
    return layout


def _export_model(library: Library, layout: ExportFolder, warn: Callable[[str, str], None]) -> None:
    try:
        if model := library.models.stored():
            layout.model.write_text(model.to_text(), encoding="utf-8")
    except DamagedError:
        warn("categories", "The model is damaged and was left out. Run `pagehound train`.")


def _flush(folder: Path) -> None:
    for above, _, names in os.walk(folder):
        for name in names:
            with Path(above, name).open("rb") as file:
                os.fsync(file.fileno())


def _oldest_first(library: Library) -> Iterator[Record]:
    """The catalog lists newest first, so its pages are found first and then read backwards."""
    ends: list[int] = []
    while page := library.catalog.listing(
        RecordFilter(before=ends[-1] if ends else None, limit=BATCH_DOCUMENTS)
    ):
        ends += [page[-1].number] if ends else [page[0].number + 1, page[-1].number]
    for before, lowest in reversed(list(pairwise(ends))):
        page = library.catalog.listing(RecordFilter(before=before, limit=BATCH_DOCUMENTS))
        yield from (record for record in reversed(page) if record.number >= lowest)


def _export(
    library: Library, layout: ExportFolder, record: Record, warn: Callable[[str, str], None]
) -> Exported | None:
    extraction, original = layout.extraction(record.id), layout.original(record.id)
    try:
        extraction.write_bytes(orjson.dumps(to_json(library.document(record.id), words=True)))
    except NotFoundError:
        pass
    except DamagedError:
        warn(
            record.name,
            "Its extraction is damaged and was left out. Run `pagehound check --repair`.",
        )
    is_upload = any(each.is_upload for each in record.locations)
    is_in_place = any(each.path and each.stamp == stamp_of(each.path) for each in record.locations)
    if is_upload or record.parent_ids or not is_in_place:
        with library.scratch() as scratch, suppress(FileNotFoundError):
            if kept := library.catalog.kept(record.id, Path(scratch)):
                shutil.copyfile(kept, original)
    if not (now := library.catalog.records([record.id]).get(record.id)):
        extraction.unlink(missing_ok=True)
        original.unlink(missing_ok=True)
        return None
    if original.exists() and not is_id_of(record, file_id(original)):
        original.unlink()
    if is_upload and not original.exists():
        warn(record.name, "Its upload is lost or damaged, so only its text was written.")
    return Exported(now, extraction.exists(), original.exists())
