"""What the MongoDB catalog does beyond the contract in `test_catalog`."""

import io
import os
import random
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest
from pymongo.errors import AutoReconnect

from jobs.ingest import intake
from store.catalog.extractions import pack
from store.catalog.mongo import lock, maintenance, queue
from store.catalog.mongo.catalog import MongoCatalog
from store.catalog.mongo.locations import MongoLocations
from store.catalog.records import InnerEntry, Location, Member, RecordFilter, Stamp, State
from store.errors import NewerFormatError, NotFoundError
from store.library import stamp_of
from store.settings import MEGABYTE
from store.system.lease_owners import process_table
from store.system.retry import ServiceDownError
from tests.documents import document, id_of, location, paragraph, put, search, texts
from tests.files import write_pdf
from tests.servers import database

A = id_of("a.pdf")


@pytest.fixture
def library(open_library):
    return open_library("mongodb")


def stored(library):
    """How many rows each collection of documents' contents has."""
    with database(library.settings) as db:
        names = ("documents", "parts", "originals.files", "originals.chunks")
        return [db[name].estimated_document_count() for name in names]


def test_a_document_of_5000_pages_and_more_than_16_mb(library):
    pages = [paragraph(f"Sheet marker{n}x.", page=n) for n in range(1, 5001)]
    summary, parts = pack(document(*pages))
    parts["too large for a row"] = random.Random(0).randbytes(17 * MEGABYTE)
    library.catalog.add(A, location("a.pdf"))
    library.catalog.claim("owner", 60)
    library.catalog.finish(A, "owner", summary, parts)
    assert library.catalog.parts(A) == parts
    put(library, "a.pdf", *pages)
    assert [hit["page"] for hit in search(library, "marker5000x")["hits"]] == [5000]
    assert stored(library)[1] == len(parts) - 1  # the earlier reading is gone


def test_an_original_of_more_than_16_mb_reaches_another_machine(library, open_library, tmp_path):
    data = random.Random(0).randbytes(17 * MEGABYTE)
    record = library.upload(io.BytesIO(data), "big.pdf")
    elsewhere = open_library(like=library.settings, data=tmp_path / "elsewhere")
    assert elsewhere.original(record).read_bytes() == data


def test_a_file_from_a_folder_is_kept_once_and_removed_with_its_document(library, tmp_path):
    for name in ("a.pdf", "copy.pdf"):
        path = write_pdf(tmp_path / name, "Wheat.")
        document_id = intake.register_file(library, path, Location(name, "", stamp_of(path), path))
    data = path.read_bytes()
    for each in tmp_path.glob("*.pdf"):
        each.unlink()
    assert library.original(library.record(document_id)).read_bytes() == data
    assert stored(library) == [1, 0, 1, 1]
    library.remove(document_id)
    assert stored(library) == [0, 0, 0, 0]


def test_a_file_that_changed_after_it_was_hashed_is_not_kept_as_the_original(library, tmp_path):
    library.catalog.add(A, location("a.pdf"), source=write_pdf(tmp_path / "a.pdf", "Other."))
    assert stored(library) == [1, 0, 0, 0]
    with pytest.raises(NotFoundError):
        library.original(library.record(A))


def test_a_removal_that_was_cut_short_is_finished_by_the_next_flush(library, monkeypatch):
    put(library, "a.pdf", "Wheat.")
    with monkeypatch.context() as crash:
        crash.setattr(MongoCatalog, "_purge", lambda *_: None)
        library.catalog.remove(A)
    assert (library.catalog.records([A]), library.catalog.parts(A)) == ({}, {})
    library.flush_all()
    assert (stored(library), texts(library, "wheat")) == ([0, 0, 0, 0], [])


def test_of_many_workers_each_document_goes_to_one(library):
    ids = [id_of(str(number)) for number in range(80)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda each: library.catalog.add(each, location(each)), ids * 2))
        claims = list(pool.map(lambda n: library.catalog.claim(f"${n}", 60), range(120)))
    assert sorted(record.id for record in claims if record) == sorted(ids)
    assert {len(record.locations) for record in claims if record} == {1}


def test_a_claim_whose_answer_was_lost_is_found_again(library, monkeypatch):
    for name in ("a.pdf", "b.pdf"):
        library.catalog.add(id_of(name), location(name))

    def lose_the_answer(row):
        monkeypatch.undo()
        raise AutoReconnect

    monkeypatch.setattr(queue, "to_record", lose_the_answer)
    with library.retry_policy.waiting(lambda seconds: True):
        assert library.catalog.claim("owner", 60).id == A
    assert library.catalog.queued(5) == [id_of("b.pdf")]


def test_no_query_reads_more_than_it_needs(library):
    catalog = library.catalog
    for number in range(100):
        put(library, f"report {number}.pdf", "Wheat.", flush=False)
    library.flush_all()
    with database(library.settings) as db:
        db.command("profile", 2)
        put(library, "Zebra.pdf", "Barley.")
        library.label(id_of("Zebra.pdf"), {"category": "x"})
        for wanted in ({}, {"name": "zebr"}, {"name": "z"}, {"states": (State.FAILED,)}):
            catalog.listing(RecordFilter(**wanted, limit=5))
        (
            catalog.listing(RecordFilter(labelled=True)),
            catalog.label_counts(),
            catalog.doubtful(0.7, 5),
        )
        catalog.file_state(location("a").path), catalog.forget(location("report 1.pdf").path)
        catalog.totals(), catalog.owners(), catalog.queued(5), catalog.claim("owner", 1)
        catalog.renew("owner", 1, {A: (1, 2)}), catalog.release("owner")
        library.remove(id_of("Zebra.pdf"))
        db.command("profile", 0)
        operations = [each for each in db.system.profile.find() if "planSummary" in each]
    assert len(operations) > 30
    assert [x for x in operations if "COLLSCAN" in x["planSummary"] or x["docsExamined"] > 15] == []


def test_names_and_labels_stay_text(library):
    odd = Location("$a.(b)*.pdf", "$x", Stamp(1, 1), location(os.fsdecode(b"\xff")).path)
    library.catalog.add(A, odd)
    library.catalog.label(A, {"$set.x": "$state", "gone": "x"})
    library.catalog.label(A, {"gone": None})
    (record,) = library.catalog.listing(RecordFilter(name="a.(b)*"))
    assert (record.locations, record.labels) == ((odd,), {"$set.x": "$state"})
    assert library.catalog.listing(RecordFilter(name=".*")) == []


def test_the_lock_is_kept_while_its_holder_lives_and_no_longer(library, monkeypatch):
    def is_free():
        with library.catalog.lock(0) as held:
            return held()

    def leave_locked(owner, seconds):
        with database(library.settings) as db:
            lease = {"owner": owner, "until": lock.from_now(seconds)}
            db.notes.update_one({"_id": "lock"}, [{"$set": lease}])

    with library.catalog.lock(0) as held:
        assert held() and not is_free()
    leave_locked("elsewhere 1 1 a", 600)
    assert not is_free()
    leave_locked("elsewhere 1 1 a", -1)
    assert is_free()
    leave_locked(f"{process_table()} {os.getpid()} 1 a", 600)  # an earlier process of this id
    assert is_free()


def test_a_newer_catalog_is_refused(library, open_library):
    put(library, "a.pdf", "Wheat.")
    with database(library.settings) as db:
        db.notes.update_one({"_id": "format"}, {"$set": {"value": 99}})
    with pytest.raises(NewerFormatError, match="Upgrade pagehound"):
        open_library(like=library.settings).catalog.totals()


def test_an_outage_names_the_server_and_not_the_password(library, open_library):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        url = f"mongodb://ann:hunter2@{address}/?serverSelectionTimeoutMS=50"
        settings = replace(library.settings, mongodb_url=url)
        with pytest.raises(ServiceDownError, match=f"mongodb://{address}/ does not") as raised:
            open_library(like=settings).catalog.totals()
    assert "hunter2" not in f"{raised.value} {settings}"


def test_originals_of_no_document_are_sought_in_short_steps(library, monkeypatch):
    monkeypatch.setattr(maintenance, "ROWS_AT_ONCE", 4)
    records = [library.upload(io.BytesIO(b"%d" % n * MEGABYTE), f"{n}.txt") for n in range(10)]
    with database(library.settings) as db:
        db.documents.delete_many({"_id": {"$in": [records[0].id, records[-1].id]}})
        assert library.catalog.strays(drop=False) == 0  # they may still be on their way in
        monkeypatch.setattr(maintenance, "STRAY_AFTER", timedelta(seconds=-5))
        db.command("profile", 2)
        assert library.catalog.strays(drop=False) == 2
        db.command("profile", 0)
        steps = list(db.system.profile.find({"ns": f"{db.name}.originals.chunks"}))
    assert max(step["nreturned"] for step in steps) == 4
    assert sum(step["docsExamined"] for step in steps) == 2  # a chunk only for a stray's age
    assert (library.catalog.strays(drop=True), stored(library)[2]) == (2, 8)


def test_inner_files_outlive_a_crash_of_a_lone_server(servers, open_library, tmp_path, monkeypatch):
    """They are written without waiting for the disk, so the crash takes the first ones along."""
    add, crashed = MongoLocations.add, []

    def add_and_crash(part, document_id, *more):
        add(part, document_id, *more)
        if document_id == id_of("1") and not crashed:
            crashed.append(int((own.folder / "mongodb" / "pid").read_text().split()[0]))
            os.kill(crashed[0], signal.SIGKILL)
            own.script("kill", "mongodb")  # which waits for its end, but is too slow to cause it
            own.script("up", "mongodb")

    with servers.spare("mongodb") as own:
        own.script("up", "mongodb")
        library = open_library(like=own.settings(tmp_path, "mongodb"))
        library.catalog.add(A, location("a.zip"))
        places = {n: Location(n, "", Stamp(1, 1), member=Member(A, n)) for n in "012"}
        monkeypatch.setattr(MongoLocations, "add", add_and_crash)
        with library.retry_policy.waiting(lambda seconds: seconds < 60):
            library.catalog.add_inner(A, [InnerEntry(id_of(n), x) for n, x in places.items()])
            assert {record.name for record in library.all_records(parent=A)} == set(places)


def test_a_removal_that_an_outage_cuts_short_can_be_repeated(library, monkeypatch):
    def outage(*_, **__):
        raise AutoReconnect

    put(library, "a.pdf", "Wheat.")
    inner = Location("b.txt", "", Stamp(1, 1), member=Member(A, "b"))
    library.catalog.add_inner(A, [InnerEntry(id_of("b.txt"), inner)])
    with monkeypatch.context() as patch, pytest.raises(ServiceDownError):
        patch.setattr(MongoLocations, "_vacate", outage)
        library.remove(A)
    library.remove(library.record(A).id)  # as the API does it
    assert list(library.all_records()) == []
