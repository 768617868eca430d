"""Runs over real files."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest

from jobs.ingest import intake
from jobs.ingest.abandoned import release_abandoned
from jobs.ingest.enqueue import IngestOptions, enqueue_paths
from jobs.ingest.progress import Progress
from jobs.ingest.run import IndexRun
from store.catalog.records import State
from store.system.lease_owners import new_owner, process_table
from tests.documents import id_of, location, search, texts
from tests.files import SAMPLES, write_pdf


@pytest.fixture
def folder(tmp_path):
    write_pdf(tmp_path / "in" / "a.pdf", "The wheat is ripe.")
    return tmp_path / "in"


def run(library, *paths, **choices):
    progress = Progress()
    files = enqueue_paths(library, paths, IngestOptions(**choices))
    outcomes = IndexRun(library, progress).outcomes(files, lambda progress: None)
    return {each.name.name: each.label for each in outcomes}, progress.pages_done


def test_every_file_ends_in_a_state_and_unchanged_ones_are_not_read_again(library, folder):
    (folder / "cut.pdf").write_bytes(b"%PDF-1.7\nnothing more")
    (folder / "empty.pdf").touch()
    (folder / "also empty.pdf").touch()
    (folder / "a.7z").write_bytes(b"7z\xbc\xaf")
    (folder / os.fsdecode(b"caf\xe9.txt")).write_text("The barley is not.")
    refused = dict.fromkeys(("cut.pdf", "empty.pdf", "also empty.pdf"), "failed") | {
        "a.7z": "skipped"
    }
    good = ["a.pdf", os.fsdecode(b"caf\xe9.txt")]
    assert run(library, folder) == (dict.fromkeys(good, "indexed") | refused, 2)
    assert run(library, folder) == (dict.fromkeys(good, "unchanged") | refused, 0)
    assert list(library.catalog.totals().documents.values()) == [0, 0, 2, 3, 1]
    assert search(library, "barley")["hits"][0]["document"]["name"] == "caf\ufffd.txt"


def test_a_moved_file_is_not_read_again_and_a_changed_one_is(library, folder):
    run(library, folder)
    (folder / "a.pdf").rename(folder / "b.pdf")
    assert run(library, folder) == ({"b.pdf": "indexed"}, 0)
    assert search(library, "wheat")["hits"][0]["document"]["name"] == "b.pdf"
    write_pdf(folder / "b.pdf", "The rye is green and tall.")
    assert run(library, folder) == ({"b.pdf": "indexed"}, 1)
    assert texts(library, "wheat OR rye") == ["The rye is green and tall."]


def test_a_file_that_changes_while_it_waits_is_indexed_as_it_is_now(library, folder):
    files = list(enqueue_paths(library, [folder], IngestOptions()))
    write_pdf(folder / "a.pdf", "The rye is green and tall.")
    (outcome,) = IndexRun(library, Progress()).outcomes(iter(files), lambda progress: None)
    assert (outcome.label, len(texts(library, "rye"))) == ("indexed", 1)
    assert sum(library.catalog.totals().documents.values()) == 1


def test_without_tesseract_text_works_and_scans_wait_for_it(library, folder, tmp_path):
    scan, settings = SAMPLES / "harbour-letter.png", library.settings
    library.settings = replace(settings, tessdata=tmp_path)
    assert run(library, folder, scan)[0] == {"a.pdf": "indexed", scan.name: "failed"}
    assert "apt-get install tesseract-ocr" in next(library.all_records(State.FAILED)).failure.reason
    library.settings = settings
    assert run(library, scan)[0] == {scan.name: "indexed"}
    assert len(texts(library, "sluice gate inspection")) == 1


def test_a_file_past_the_limit_fails_until_the_limit_is_raised(library, folder):
    with (folder / "a.pdf").open("ab") as file:
        file.write(b"\n" * 2**20)
    settings, library.settings = library.settings, replace(library.settings, max_file_mb=1)
    assert run(library, folder) == ({"a.pdf": "failed"}, 0)
    library.settings = settings
    assert run(library, folder)[0] == {"a.pdf": "indexed"}
    assert library.catalog.totals().documents[State.FAILED] == 0


def test_only_the_dead_and_the_overdue_lose_their_leases(library):
    with subprocess.Popen([sys.executable, "-c", ""]) as dead:
        pass
    leases = {new_owner(): 600, f"{process_table()} {dead.pid} 1 a": 600}
    leases |= {"elsewhere 1 1 a": 600, "elsewhere 2 2 b": -1}
    for owner, seconds in leases.items():
        library.catalog.add(id_of(owner), location(owner))
        library.catalog.claim(owner, seconds)
    release_abandoned(library.catalog)
    assert set(library.catalog.owners()) == set(list(leases)[::2])
    assert library.catalog.totals().documents[State.QUEUED] == 2


def test_retry_follows_a_file_that_was_mended(library, folder):
    (folder / "a.pdf").write_bytes(b"")
    run(library, folder)
    write_pdf(folder / "a.pdf", "Mended.")
    queued = intake.retry(library, next(library.all_records()))
    assert [(each.id, each.state) for each in library.all_records()] == [(queued, State.QUEUED)]
