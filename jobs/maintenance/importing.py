"""Restores an export into a library of either kind, without reading any file again."""

from __future__ import annotations

import json
import shutil
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import orjson

from indexer.categories.model import CategoryModel
from indexer.errors import CategoryError, UnknownFormatError
from indexer.model.serialization import Json, from_json
from jobs.ingest.abandoned import LEASE_SECONDS
from jobs.ingest.readable_types import reconsider_next_time
from jobs.maintenance.export_access import restore_access
from jobs.maintenance.export_format import (
    FORMAT,
    Exported,
    ExportFolder,
    event_from,
    from_line,
    read_place,
    search_from,
)
from store.access.accounts import validated
from store.catalog.edits import Edits
from store.catalog.extractions import PackedExtraction, pack
from store.catalog.ids import is_id_of
from store.catalog.records import Location, Record
from store.categories.labels import CategoryNames
from store.display import printable
from store.editing.changes import MOST_TAGS
from store.errors import DamagedError, NewerFormatError, RefusedError
from store.library import Library, file_id, stamp_of
from store.query.filter_values import category_key
from store.signatures.rules import SignatureRule, SignatureRules
from store.system.lease_owners import new_owner

_FIRST_FORMAT_WITH_RULES, _FIRST_FORMAT_WITH_ACCESS = 2, 4


def verified(folder: Path) -> ExportFolder:
    """Reads all of an export, so that a bad one is refused before anything is changed."""
    layout = ExportFolder(folder)
    if not layout.manifest.is_file():
        raise RefusedError(
            f"{printable(folder)} has no export.json, so it is not an export, or one that was cut "
            "short. Name a folder that `pagehound export` finished."
        )
    with _reading(layout.manifest):
        manifest = json.loads(layout.manifest.read_bytes())
        if manifest["format"] > FORMAT:
            raise NewerFormatError(
                f"The export has format {manifest['format']}, and this pagehound reads up to "
                f"{FORMAT}. Nothing was changed. Upgrade pagehound."
            )
        promised = manifest["documents"]
    with _reading(layout.documents):
        count = sum(_verify(layout, from_line(line)) for line in _lines(layout.documents))
        if count != promised:
            raise ValueError(f"it lists {count:,} documents of {promised:,}")
    with _reading(layout.removed):
        for line in _lines(layout.removed):
            read_place(line)
    if manifest["format"] >= _FIRST_FORMAT_WITH_RULES:
        _rules(layout)
    if manifest["format"] >= _FIRST_FORMAT_WITH_ACCESS:
        _accounts(layout)
        for path, read in ((layout.searches, search_from), (layout.audit, event_from)):
            with _reading(path):
                deque(map(read, _lines(path)), maxlen=0)
    if manifest.get("model") or layout.model.exists():
        _model(layout)
    return layout


def import_library(library: Library, layout: ExportFolder) -> Iterator[tuple[str, Record]]:
    """Says of each document whether it was restored, already there, or outdated.

    What the library has wins, so running it again finishes an import that was stopped.
    """
    library.index_identity.ensure()
    category_names = CategoryNames.of(library)
    for rule in _rules(layout) if layout.rules.exists() else ():
        SignatureRules(library.catalog).add(rule)
    if layout.accounts.exists():
        restore_access(library, _accounts(layout), _lines(layout.searches), _lines(layout.audit))
    if layout.model.exists() and not library.models.report():
        library.models.save(_model(layout))
    parents: set[str] = set()
    for exported in map(from_line, _lines(layout.documents)):
        parents.update(exported.record.parent_ids)
        yield _restore(library, layout, exported, category_names), exported.record
    for parent in parents:  # only now, as an inner file can be older than its parent
        if not library.catalog.names([parent]):
            library.catalog.prune_inner(parent)
    reconsider_next_time(library)
    for path, stamp in map(read_place, _lines(layout.removed)):
        if path and not library.catalog.file_state(path):
            library.remove_path(Location("", "", stamp, path))
    library.flush_all()


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except UnknownFormatError as error:
        raise NewerFormatError(f"{printable(path)}: {error} Nothing was changed.") from error
    except (OSError, ValueError, LookupError, TypeError, AttributeError, CategoryError) as error:
        why = error.strerror if isinstance(error, OSError) else f"{type(error).__name__}: {error}"
        raise DamagedError(
            f"{printable(path)} is missing or damaged ({why}). Nothing was changed. "
            "Copy the export again, or use another."
        ) from error


def _lines(path: Path) -> Iterator[Json]:
    with path.open("rb") as file:
        encoding = json.detect_encoding(file.read(4))  # an editor may have saved it as UTF-16
    with path.open(encoding=encoding) as lines:
        yield from (json.loads(line) for line in lines if line.strip())


def _rules(layout: ExportFolder) -> list[SignatureRule]:
    with _reading(layout.rules):
        return list(map(SignatureRule.from_json, _lines(layout.rules)))


def _accounts(layout: ExportFolder) -> Json:
    with _reading(layout.accounts):
        return validated(json.loads(layout.accounts.read_bytes()))


def _model(layout: ExportFolder) -> CategoryModel:
    with _reading(layout.model):
        return CategoryModel.from_text(layout.model.read_text("utf-8-sig"))


def _verify(layout: ExportFolder, exported: Exported) -> bool:
    document_id = exported.record.id
    if exported.has_extraction:
        _packed(layout, document_id)
    with _reading(layout.original(document_id)):
        if exported.has_original and not is_id_of(
            exported.record, file_id(layout.original(document_id))
        ):
            raise ValueError("its SHA-256 is not its name")
    return True


def _packed(layout: ExportFolder, document_id: str) -> PackedExtraction:
    with _reading(layout.extraction(document_id)):
        return pack(from_json(orjson.loads(layout.extraction(document_id).read_bytes())))


def _restore(
    library: Library, layout: ExportFolder, exported: Exported, category_names: CategoryNames
) -> str:
    catalog, record = library.catalog, exported.record
    before = catalog.records([record.id]).get(record.id)
    locations = [each for each in record.locations if _is_free(library, each, record.id)]
    if not (locations or before):
        return "outdated"
    original = layout.original(record.id) if exported.has_original else None
    for location in locations:
        _place(library, record.id, location, original)
    if original and locations and not library.settings.mongodb_url:
        _keep_as_upload(library, record.id, locations[0], original)
    own = before.labels if before else {}
    if labels := {key: value for key, value in record.labels.items() if key not in own}:
        catalog.label(
            record.id, {key: category_names.spelled(name) for key, name in labels.items()}
        )
    if record.edits:
        catalog.edit(record.id, partial(_merged, record.edits))
    if before and (before.summary or (before.failure and not exported.has_extraction)):
        return "already there"
    catalog.backdate(record.id, record.added)
    catalog.requeue(record.id, record.lang)
    if exported.has_extraction:
        _give_extraction(library, record, _packed(layout, record.id))
    if record.failure and locations:
        catalog.add(record.id, locations[0], record.failure)
    return "restored"


def _merged(exported: Edits, own: Edits) -> Edits:
    tags = {category_key(tag): tag for tag in (*own.tags, *exported.tags, *own.tags)}
    both = exported.to_json() | own.to_json() | {"tags": list(tags.values())[:MOST_TAGS]}
    return Edits.from_json(both)


def _is_free(library: Library, location: Location, document_id: str) -> bool:
    """A path that now holds another document keeps it."""
    seen = library.catalog.file_state(location.path) if location.path else None
    return seen is None or seen.document_id in (None, document_id)


def _place(library: Library, document_id: str, location: Location, original: Path | None) -> None:
    if original:
        with library.scratch() as scratch:  # the catalog may take the file over
            copy = Path(shutil.copyfile(original, Path(scratch, "upload")))
            library.catalog.add(document_id, location, source=copy)
    else:
        is_there = location.path and stamp_of(location.path)
        library.catalog.add(document_id, location, source=location.path if is_there else None)


def _keep_as_upload(library: Library, document_id: str, like: Location, original: Path) -> None:
    """MongoDB kept a folder's file that is out of reach. The data folder keeps only uploads."""
    if not library.catalog.kept(document_id, library.pictures_folder(document_id)):
        _place(library, document_id, replace(like, path=None), original)


def _give_extraction(library: Library, record: Record, packed: PackedExtraction) -> None:
    catalog, owner = library.catalog, new_owner()
    while not catalog.claim(owner, LEASE_SECONDS, record.id) and catalog.records([record.id]):
        catalog.requeue(record.id, record.lang)  # a running worker was quicker
    catalog.finish(record.id, owner, *packed)
