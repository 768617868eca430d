"""Compares the catalog, the index and the originals. Others may use the library meanwhile."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from jobs.maintenance.check_originals import leftover_faults, original_faults
from jobs.maintenance.faults import Fault
from jobs.watch.mounts import Mounts
from store import backends
from store.catalog.folders import Copies
from store.catalog.records import Failure, Record, State
from store.categories.assignment import LABEL
from store.display import counted
from store.errors import DamagedError, NotFoundError
from store.fields import Storage, stored_as
from store.index.base import IndexView
from store.index.entries import entries
from store.index.unit import decode, encode
from store.library import Library
from store.query.model import AllOf, Field, Kind, Sort, Term


def faults(library: Library) -> Iterator[Fault]:
    """Each is to be repaired, if at all, before the next is asked for."""
    if damage := library.catalog.damage():
        yield Fault("catalog", f"It is damaged ({damage}). Import an export into a new library.")
        return
    if fault := _whole_index_fault(library):
        yield fault
    yield from _model_faults(library)
    view = None if _whole_index_fault(library) else library.index.view()
    mounts, model = Mounts(library), _model_id(library)
    for record in library.all_records():
        yield from _stored_faults(library, record, view)
        yield from _guess_faults(library, record.id) if _is_stale(record, model) else ()
        yield from original_faults(library, record, mounts)
    if view and _has_strays(library):
        yield Fault("index", "It has documents that the catalog lacks.", partial(_rebuild, library))
    yield from leftover_faults(library)
    if count := library.catalog.strays(drop=False):
        text = f"It has {counted(count, 'original')} of no document."
        yield Fault("catalog", text, partial(library.catalog.strays, drop=True))


def _whole_index_fault(library: Library) -> Fault | None:
    if not library.settings.elasticsearch_url:
        from store.index.tantivy.checksums import damaged_file

        if file := damaged_file(library.settings.data):
            return Fault("index", f"Its file {file} is damaged.", partial(_rebuild, library))
    if library.index_identity.matches() or not any(library.catalog.totals().documents.values()):
        return None
    return Fault("index", "It is missing, or another library's.", partial(_rebuild, library))


def _rebuild(library: Library) -> None:
    backends.drop_damaged_index(library.settings)
    library.index_identity.rebuild()
    library.flush_all()


def _model_faults(library: Library) -> Iterator[Fault]:
    try:
        model = library.models.stored()
    except DamagedError:
        text = "The model is damaged. Once it is deleted, `pagehound train` learns it again."
        yield Fault("categories", text, partial(library.models.save, None))
    else:
        if (model.report if model else None) != library.models.report():
            text = "Training was stopped while it stored the model."
            yield Fault("categories", text, partial(library.models.save, model))


def _model_id(library: Library) -> str | None:
    try:
        model = library.models.model()
    except DamagedError:
        return None
    return model.id if model else None


def _is_stale(record: Record, model: str | None) -> bool:
    wanted = model if record.summary and LABEL not in record.labels else None
    return (record.guess.model if record.guess else None) != wanted


def _guess_faults(library: Library, document_id: str) -> Iterator[Fault]:
    """A second look, as a guess may have been on its way."""
    if not library.catalog.outbox(1, document_id):
        for record in library.catalog.records([document_id]).values():
            if _is_stale(record, _model_id(library)) and not library.catalog.outbox(1, document_id):
                reindex = partial(library.catalog.label, document_id, {})
                yield Fault(record.name, "Its category is not the current model's guess.", reindex)


def _stored_faults(library: Library, record: Record, view: IndexView | None) -> Iterator[Fault]:
    if not record.summary:
        return
    try:
        if not view:
            library.document(record.id)
        elif not _is_shown(library, record, view) and _stays_wrong(library, record.id):
            reindex = partial(library.catalog.label, record.id, {})
            yield Fault(record.name, "The index does not show it as the catalog has it.", reindex)
    except (DamagedError, NotFoundError):
        if (now := library.catalog.records([record.id]).get(record.id)) and now.summary:
            yield Fault(record.name, "Its extraction is damaged.", partial(_reread, library, now))


def _is_shown(library: Library, record: Record, view: IndexView) -> bool:
    expected: Counter[int] = Counter()
    copies = Copies(library.catalog.records).of(record)
    for entry in entries(record, library.document(record.id), copies=copies):
        expected[hash(encode(decode(entry.unit)))] += 1
    own = view.scan(Term(Field.DOCUMENT, record.id), Sort.PLACE)
    # The last entry is the document's own, and has its labels and folders.
    keywords = stored_as(Storage.KEYWORD)
    labels = (Term(key, str(each)) for key in keywords for each in entry.values.get(key, ()))
    is_labelled = view.count(AllOf(tuple(labels))) == 1
    return is_labelled and expected == Counter(hash(encode(match.unit)) for match in own)


def _stays_wrong(library: Library, document_id: str) -> bool:
    """A change on its way to the index is no fault. The outbox is read around the second look."""
    if library.catalog.outbox(1, document_id):
        return False
    record = library.record(document_id)
    if _is_shown(library, record, library.index.view()):
        return False
    return not library.catalog.outbox(1, document_id) and library.record(document_id) == record


def _reread(library: Library, record: Record) -> None:
    library.catalog.discard(record.id, Failure(State.FAILED, "Its extraction was damaged."))
    library.catalog.requeue(record.id, record.lang)


def _has_strays(library: Library) -> bool:
    for match in library.index.view().scan(Term(Field.KIND, Kind.DOCUMENT), Sort.PLACE):
        document_id = match.unit.document_id
        with suppress(NotFoundError):
            if library.record(document_id).summary:
                continue
        is_pending = library.catalog.outbox(1, document_id)
        if not is_pending and library.index.view().count(Term(Field.DOCUMENT, document_id)):
            return True
    return False
