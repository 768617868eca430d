"""Removed text leaves every file of the data folder, however it came to be removed."""

import io
import random
import sqlite3
import threading
from contextlib import closing

import pytest

from jobs.ingest.periodic import outbox_relay
from jobs.maintenance.check import faults
from store.index import erasure
from store.index.tantivy import writer
from store.index.tantivy.segments import SegmentList
from tests.documents import id_of, location, put, search, texts
from tests.files import pagehound, until

SECRET = "The word is xqzjvkw."
FULL = 40


@pytest.fixture
def library(open_library, monkeypatch):
    """Its segments are full at a size that a test can afford, and none is erased in a request."""
    monkeypatch.setattr(writer, "SMALL_ENTRIES", 8)
    monkeypatch.setattr(writer, "FULL_ENTRIES", FULL)
    monkeypatch.setattr(erasure, "FEW_ENTRIES", 0)
    return open_library()


def traces(library, *words):
    """The index packs its words by their beginnings, so the first letter is left out."""
    files = [each for each in library.settings.data.rglob("*") if each.is_file()]
    words = words or [b"qzjvkw"]
    return [each.name for each in files if any(word in each.read_bytes() for word in words)]


def segments(library):
    return SegmentList(next(library.settings.data.glob("index/format-*"))).all


def put_sheaves(library, name, count=9):
    return put(library, name, *(f"Sheaf {n} of {name} is wheat." for n in range(count)))


def put_secret(library, name="secret.pdf", neighbours=FULL):
    """Returns its id, and bytes that give it away."""
    secret = put(library, name, SECRET, title="Xqzjvkw", flush=False)
    put_sheaves(library, f"beside-{name}", neighbours)
    return secret, [b"qzjvkw", *library.catalog.parts(secret).values()]


def test_a_small_library_has_no_trace_once_a_request_is_answered(open_library):
    library = open_library()
    secret = library.upload(io.BytesIO(b"xqzjvkw"), "wkvjzqx.txt").id
    library.pictures_folder(secret).mkdir(parents=True)
    (library.pictures_folder(secret) / "1-page.jpeg").write_bytes(b"xqzjvkw")
    other, words = put_secret(library, neighbours=1)
    assert len(traces(library, b"wkvjzqx", *words)) >= 4
    library.remove(secret)
    library.remove(other)
    assert (traces(library, b"wkvjzqx", *words), len(texts(library, "wheat"))) == ([], 1)


def test_the_command_erases_before_it_returns_and_status_tells_of_a_wait(library):
    first, _ = put_secret(library, "first.pdf")
    _, words = put_secret(library, "second.pdf", neighbours=2100)
    data = library.settings.data
    library.remove(first)
    assert "being erased" in pagehound("status", data=data).stdout
    assert pagehound("remove", "second.pdf", data=data).returncode == 0
    assert (traces(library, *words), library.index.pending_erasure()) == ([], None)
    assert search(library, "wheat")["total"] == FULL + 2100


@pytest.mark.parametrize("how", ["removed", "deleted", "changed"])
def test_a_worker_erases_unasked(library, monkeypatch, how):
    monkeypatch.setattr(erasure, "QUIET_SECONDS", 0)
    secret, words = put_secret(library)
    if how == "removed":
        library.remove(secret)
    elif how == "deleted":
        library.catalog.forget(location("secret.pdf").path)
    else:
        library.catalog.add(id_of("other bytes"), location("secret.pdf"))
    assert traces(library)
    with closing(outbox_relay(library)):
        until(lambda: not (library.catalog.outbox(1) or library.index.pending_erasure()))
    assert traces(library, *words) == []


def test_only_the_segments_that_held_it_are_written_again(library):
    secret, _ = put_secret(library)
    library.label(secret, {"category": "moved"})  # the copy that it leaves must go too
    held = {each.id for each in segments(library)}
    relabelled = put(library, "relabelled.pdf", "Oats.", flush=False)
    put_sheaves(library, "others.pdf", FULL)
    library.catalog.remove(secret)
    library.label(relabelled, {"category": "oats"})
    [others] = [each for each in segments(library) if each.id not in held and each.deleted]
    library.flush_all()
    assert (traces(library), others in segments(library)) == ([], True)


def test_removals_that_come_together_share_one_rewriting(library, monkeypatch):
    monkeypatch.setattr(erasure, "QUIET_SECONDS", 600)
    ids = [put(library, f"{n}.pdf", SECRET, flush=False) for n in range(3)]
    put_sheaves(library, "beside.pdf", FULL)
    [before] = segments(library)
    for document_id in ids:
        library.remove(document_id)
        library.erase_if_due(None)
    assert [each.id for each in segments(library)] == [before.id]
    monkeypatch.setattr(erasure, "LONGEST_WAIT_SECONDS", 0)
    library.erase_if_due(None)
    assert traces(library) == []


def test_segments_stay_few_and_bounded_and_lose_nothing(library):
    chance, counts = random.Random(0), {}
    for turn in range(24):
        name = f"{chance.randrange(20)}.pdf"
        if name in counts and turn % 2:
            library.remove(id_of(name))
            del counts[name]
        else:
            counts[name] = chance.randint(8, 15)  # two chunks and the document add three entries
            put_sheaves(library, name, counts[name])
        assert search(library, "wheat")["total"] == sum(counts.values())
    sizes = [each.entries for each in segments(library)]
    assert FULL <= max(sizes) < 2 * FULL < sum(sizes)
    assert len(sizes) <= len(counts) / 2


@pytest.mark.parametrize(
    ("step", "passes"), [("mark", 1), ("publish", 1), ("_sweep", 0), ("_sweep", 2)]
)
def test_an_erasure_that_was_stopped_is_finished(library, monkeypatch, step, passes):
    put_secret(library, "first.pdf")
    put_secret(library, "second.pdf")
    real, left = getattr(SegmentList, step), iter(range(passes))

    def stop(*arguments):
        if next(left, None) is None:
            raise KeyboardInterrupt
        real(*arguments)

    library.remove_from_catalog([id_of("first.pdf"), id_of("second.pdf")])
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(SegmentList, step, stop)
        library.flush_all()
    assert search(library, "wheat")["total"] == 2 * FULL
    library.flush_all()
    assert traces(library) == []
    assert [each for each in faults(library) if "index" in f"{each.subject} {each.text}"] == []


def test_the_log_is_emptied_once_a_reader_lets_go(library):
    _, words = put_secret(library)
    path = library.settings.data / "catalog.sqlite"
    with closing(sqlite3.connect(path, check_same_thread=False)) as reader:
        reader.execute("BEGIN").execute("SELECT * FROM parts").fetchall()
        library.catalog.forget(location("secret.pdf").path)
        threading.Timer(0.3, reader.rollback).start()
        library.flush_all()
        assert traces(library, *words) == []
