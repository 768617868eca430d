"""Check, export, import and removal."""

import io
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from jobs.ingest.enqueue import IngestOptions, enqueue_paths
from jobs.maintenance import exporting
from jobs.maintenance.check import faults
from jobs.maintenance.exporting import export_library
from jobs.maintenance.importing import import_library, verified
from store.catalog.extractions import pack
from store.catalog.records import State
from store.errors import DamagedError, NewerFormatError, RefusedError
from store.library import file_id
from tests.documents import document, figure, put, search, table, texts

LATIN = os.fsdecode(b"caf\xe9.txt")


def read(library, document_id, *parts):
    library.catalog.claim("test 1 1 a", 60, document_id)
    library.catalog.finish(document_id, "test 1 1 a", *pack(document(*parts)))


def fill(library, folder):
    """One document of every sort."""
    folder.mkdir()
    files = {"a.txt": "Wheat.", "copy.txt": "Wheat.", LATIN: "Rye.", "gone.txt": "Oats."}
    for name, text in (files | {"empty.pdf": "", "waits.txt": "Millet."}).items():
        (folder / name).write_text(text)
    list(enqueue_paths(library, [folder], IngestOptions()))
    for name, text in files.items():
        read(library, file_id(folder / name), text)
    upload = library.upload(io.BytesIO(b"Barley."), "up.txt", "post").id
    library.catalog.requeue(upload, "deu")
    read(library, upload, "Barley.", table(["Crop", "Tons"], ["Spelt", "4"]), figure("A sheaf."))
    library.catalog.backdate(upload, "2020-01-02T03:04:05+00:00")
    library.catalog.label(upload, {"category": "Grain"})
    library.flush_all()
    library.remove(file_id(folder / "gone.txt"))
    return upload


def contents(library):
    records = [replace(each, number=0) for each in library.all_records()]
    documents = [library.document(each.id) for each in records if each.summary]
    queries = "wheat OR rye OR oats", "spelt tons", "sheaf category:grain"
    hits = [sorted(hit["id"] for hit in search(library, each)["hits"]) for each in queries]
    return records, documents, hits, list(library.catalog.removed_paths()), library.catalog.totals()


def export(library, folder):
    return export_library(library, folder, lambda record, text: pytest.fail(text))


def restore(library, folder):
    return [label for label, _ in import_library(library, verified(folder))]


def found(library, repair=False):
    texts = []
    for fault in faults(library):
        texts.append(f"{Path(fault.subject).name}: {fault.text}")
        if repair and fault.repair:
            fault.repair()
    library.flush_all()
    return texts


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "in"


@pytest.fixture
def embedded(open_library, folder):
    library = open_library()
    library.upload_id = fill(library, folder)
    return library


def test_an_export_restores_all_into_either_store_and_back(
    embedded, library, open_library, tmp_path, monkeypatch
):
    monkeypatch.setattr(exporting, "BATCH_DOCUMENTS", 2)
    assert export(embedded, tmp_path / "one") == 5
    assert restore(library, tmp_path / "one") == ["restored"] * 5
    assert restore(library, tmp_path / "one").count("already there") == 4
    export(library, tmp_path / "two")
    restore(third := open_library(), tmp_path / "two")
    for each in (library, third):
        assert contents(each) == contents(embedded)
        assert each.original(each.record(embedded.upload_id)).read_bytes() == b"Barley."
        assert found(each) == []
    assert all(contents(third)[1:4])


def test_an_import_leaves_what_is_newer(embedded, folder, tmp_path):
    export(embedded, tmp_path / "out")
    (folder / LATIN).write_text("Rye no longer.")
    list(enqueue_paths(embedded, [folder / LATIN], IngestOptions()))
    embedded.label(embedded.upload_id, {"category": "Beer"})
    assert restore(embedded, tmp_path / "out").count("outdated") == 1
    assert embedded.record(embedded.upload_id).labels == {"category": "Beer"}
    assert embedded.catalog.file_state(folder / LATIN).document_id == file_id(folder / LATIN)


def test_an_import_keeps_the_spelling_that_a_category_has(embedded, open_library, tmp_path):
    export(embedded, tmp_path / "out")
    other = open_library()
    other.label(other.upload(io.BytesIO(b"Maize."), "own.txt").id, {"category": "GRAIN"})
    restore(other, tmp_path / "out")
    assert other.record(embedded.upload_id).labels == {"category": "GRAIN"}


def test_a_document_removed_during_an_export_is_left_out(embedded, tmp_path, monkeypatch):
    kept = embedded.catalog.kept

    def removing(document_id, scratch):
        embedded.catalog.remove(document_id)
        return kept(document_id, scratch)

    monkeypatch.setattr(embedded.catalog, "kept", removing)
    assert export(embedded, tmp_path / "out") == 4
    assert not list(verified(tmp_path / "out").folder.glob(f"*/{embedded.upload_id}*"))


@pytest.mark.parametrize(
    ("file", "change", "error"),
    [
        ("export.json", None, RefusedError),
        ("export.json", lambda text: text.replace('"format": 4', '"format": 99'), NewerFormatError),
        ("extractions/*", lambda text: text.replace('"format":1', '"format":9'), NewerFormatError),
        ("extractions/*", lambda text: text[:-9], DamagedError),
        ("uploads/*", str.upper, DamagedError),
        ("uploads/*", None, DamagedError),
        ("documents.jsonl", lambda text: text.partition("\n")[2], DamagedError),
        ("documents.jsonl", lambda text: text.replace('"id": "', '"id": "../'), DamagedError),
    ],
)
def test_a_bad_or_newer_export_is_refused_whole(embedded, tmp_path, file, change, error):
    export(embedded, tmp_path / "out")
    path = next((tmp_path / "out").glob(file))
    path.write_text(change(path.read_text())) if change else path.unlink()
    with pytest.raises(error):
        verified(tmp_path / "out")


def test_an_export_overwrites_nothing(embedded, folder):
    with pytest.raises(RefusedError, match="not an empty folder"):
        export(embedded, folder)


def test_check_finds_and_mends_an_index_that_has_drifted(library, folder):
    upload = fill(library, folder)
    before = contents(library)
    assert found(library) == []
    with library.index.writing(None) as writer:
        writer.replace(file_id(folder / "a.txt"), ())
    library.catalog.label(upload, {"category": "Beer"})
    assert len(list(faults(library))) == 1  # the label is on its way
    library.catalog.clear_outbox(dict.fromkeys(library.catalog.outbox(9), 4))
    assert [each.partition(":")[0] for each in found(library, repair=True)] == ["up.txt", "a.txt"]
    assert len(texts(library, "barley category:beer")) == 1
    library.label(upload, {"category": "Grain"})
    stray = put(library, "stray.pdf", "Weeds.")
    library.catalog.remove(stray)
    library.catalog.clear_outbox(dict.fromkeys(library.catalog.outbox(9), 0))
    assert found(library, repair=True) == ["index: It has documents that the catalog lacks."]
    assert (found(library), contents(library)[:3]) == ([], before[:3])


def test_check_follows_the_originals(embedded, folder):
    (folder / "copy.txt").unlink()
    (folder / "waits.txt").write_text("Sorghum.")
    status = (folder / LATIN).stat()
    (folder / LATIN).write_text("Rot.")
    os.utime(folder / LATIN, ns=(status.st_atime_ns, status.st_mtime_ns))
    next(embedded.settings.data.glob("uploads/*/*")).write_text("Torn")
    embedded.pictures_folder("f" * 64).mkdir(parents=True)
    before = found(embedded)
    assert found(embedded, repair=True) == before
    assert sorted(each.split(" ", 1)[1][:16] for each in before) == [
        *("Its bytes change", "Its upload is da", "The file has cha"),
        *("The file was del", "These pictures b"),
    ]
    assert found(embedded) == [each for each in before if each.split()[1] == "Its"]


def test_repair_keeps_the_documents_of_a_folder_that_is_away(embedded, folder):
    before = contents(embedded)
    shutil.rmtree(folder)
    assert all("out of reach" in each for each in found(embedded, repair=True))
    assert contents(embedded) == before


def test_repair_takes_in_an_upload_that_the_catalog_lost(embedded, open_library):
    other = open_library()
    shutil.copytree(embedded.settings.data / "uploads", other.settings.data / "uploads")
    assert len(found(other, repair=True)) == 1
    assert other.original(other.record(embedded.upload_id)).read_bytes() == b"Barley."


def test_repair_has_a_damaged_extraction_read_again(embedded):
    with closing(sqlite3.connect(embedded.settings.data / "catalog.sqlite")) as db, db:
        db.execute("UPDATE parts SET data = x'00' WHERE document = ?", [embedded.upload_id])
    assert found(embedded, repair=True) == ["up.txt: Its extraction is damaged."]
    record = embedded.record(embedded.upload_id)
    assert (record.state, record.labels) == (State.QUEUED, {"category": "Grain"})


def test_one_wrong_byte_in_the_index_is_found_and_mended_without_the_files(embedded, folder):
    before = contents(embedded)
    path = max(embedded.settings.data.glob("index/*/*.pos"), key=os.path.getsize)
    with path.open("r+b") as file:
        first = file.read(1)
        file.seek(0)
        file.write(bytes([first[0] ^ 1]))
    assert found(embedded, repair=True) == [f"index: Its file {path.name} is damaged."]
    assert (found(embedded), contents(embedded)) == ([], before)


def test_relabelling_does_not_bloat_the_index(open_library):
    library = open_library()
    ids = [
        put(library, f"{n}.pdf", *(f"Field {n} has {m} sheaves." for m in range(5)), flush=False)
        for n in range(20)
    ]
    library.flush_all()

    def size():
        return sum(each.stat().st_size for each in library.settings.data.glob("index/*/*"))

    before = size()
    for turn in range(100):
        for document_id in ids:
            library.catalog.label(document_id, {"category": f"turn{turn}"})
        library.flush(document_id=ids[turn % 20])  # so that files are left partly out of date
        library.flush_all()
    assert size() < 2 * before
    assert search(library, "sheaves category:turn99")["total"] == 100
