"""Compares the catalog with the files, the uploads and the cache."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from jobs.ingest import intake
from jobs.maintenance.faults import Fault
from jobs.watch.mounts import Mounts
from store.catalog.ids import is_id_of, placeholder_id
from store.catalog.records import Location, Record, Stamp
from store.inner_files import parent_of_unread
from store.library import Library, file_id, stamp_of


def original_faults(library: Library, record: Record, mounts: Mounts) -> Iterator[Fault]:
    with library.scratch() as scratch:
        kept = library.catalog.kept(record.id, Path(scratch))
        is_kept = kept is not None and is_id_of(record, file_id(kept))
    if not is_kept and any(each.is_upload for each in record.locations):
        how = "damaged" if kept else "missing"
        yield Fault(record.name, f"Its upload is {how}. Remove it, and upload the file again.")
    yield from _inner_faults(library, record, is_kept)
    for location in record.locations:
        if location.path:
            yield from _file_faults(library, record, location, mounts, is_kept)


def _inner_faults(library: Library, record: Record, is_kept: bool) -> Iterator[Fault]:
    catalog, is_lost = library.catalog, not (is_kept or parent_of_unread(record))
    parents = catalog.records(record.parent_ids) if record.parent_ids else {}
    if len(parents) == len(record.parent_ids) and not (parents and is_lost):
        return
    now = catalog.records([record.id]).get(record.id)
    if not now or now.parent_ids != record.parent_ids:  # it went or moved with its parent
        return
    for gone in (each for each in record.parent_ids if each not in parents):
        yield Fault(
            record.name, "The file that held it is gone.", partial(catalog.prune_inner, gone)
        )
    if is_lost and (parent := next(iter(parents.values()), None)):
        text = f"Its copy from {parent.name} is missing or damaged."
        yield Fault(record.name, text, partial(catalog.requeue, parent.id, parent.lang))


def _file_faults(
    library: Library, record: Record, location: Location, mounts: Mounts, is_kept: bool
) -> Iterator[Fault]:
    path = location.path or Path()
    if mounts.is_deleted(path):
        yield Fault(path, "The file was deleted.", partial(intake.forget, library, record, path))
    elif record.id == placeholder_id(path):
        if stamp_of(path) not in (None, location.stamp):
            yield Fault(path, "The file has changed.", partial(_enter, library, path, location))
    elif not (found := file_id(path) if os.path.isfile(path) else None):  # noqa: PTH113 (no raising)
        if not is_kept:
            yield Fault(path, "The file is out of reach. Mount its disk, or `pagehound remove` it.")
    elif found != record.id and stamp_of(path) == location.stamp:
        text = "Its bytes changed while its date did not, which a failing disk can cause. "
        yield Fault(path, text + "Restore the file, or `touch` it to have it read as it is.")
    elif found != record.id:
        yield Fault(path, "The file has changed.", partial(_enter, library, path, location))


def _enter(library: Library, path: Path, location: Location) -> None:
    intake.register_file(library, path, replace(location, stamp=stamp_of(path) or location.stamp))


def leftover_faults(library: Library) -> Iterator[Fault]:
    for folder in library.pictures_folder().glob("*"):
        if not library.catalog.records([folder.name]):
            drop = partial(shutil.rmtree, folder, ignore_errors=True)
            yield Fault(folder, "These pictures belong to no document.", drop)
    # A library on MongoDB may share its data folder with an embedded one.
    uploads = () if library.settings.mongodb_url else library.settings.data.glob("uploads/*/*")
    for file in uploads:
        if _is_unknown(library, file.name):
            yield Fault(file, "The catalog lacks this upload.", partial(_adopt, library, file))
    for file in () if library.settings.mongodb_url else library.settings.data.glob("inner/*/*"):
        if _is_unknown(library, file.name):
            drop = partial(file.unlink, missing_ok=True)
            yield Fault(file, "This inner file belongs to no document.", drop)


def _is_unknown(library: Library, document_id: str) -> bool:
    if library.catalog.records([document_id]):
        return False
    library.catalog.scrub()  # waits for a write that is under way
    return not library.catalog.records([document_id])


def _adopt(library: Library, file: Path) -> None:
    """It may be the only copy, so it is never deleted."""
    if document_id := file_id(file):
        location = Location(f"recovered-{document_id[:12]}", "", Stamp.of(file.stat()))
        library.catalog.add(document_id, location, source=file)
