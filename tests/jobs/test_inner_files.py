"""Attachments and members of archives, and the types that are read."""

import io
from dataclasses import replace

import pytest

import indexer
from indexer.model.serialization import from_json
from jobs.ingest import intake
from jobs.ingest.discovery import discover
from jobs.ingest.readable_types import reconsider
from jobs.maintenance.check import faults
from jobs.maintenance.exporting import export_library
from jobs.maintenance.importing import import_library, verified
from store.catalog.extractions import pack
from store.catalog.ids import placeholder_id
from store.catalog.records import Failure, State
from store.errors import SettingError
from store.library import file_id
from store.settings import Settings
from tests.containers import archive, mail, mailbox
from tests.documents import search
from tests.jobs.test_indexing import run

PRICES = b"Item,Price\nShackle,12\nFender,30\n"
OFFER = mail("Offer", "Our prices are attached.", {"prices.csv": PRICES})


@pytest.fixture
def library(library):
    library.settings = replace(library.settings, workers=1)
    return library


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


def by_name(library):
    return {record.name: record for record in library.all_records()}


def names(library, query):
    return [hit["document"]["name"] for hit in search(library, query, "sentence,row")["hits"]]


def test_they_come_nested_survive_an_export_and_go_with_their_parent(
    library, folder, open_library, tmp_path
):
    members = {"bad.txt": b"Spoilt in transit.", "2021/offer.eml": OFFER, ".git/HEAD": b"main"}
    (folder / "post.zip").write_bytes(archive(members).replace(b"Spoilt", b"SPOILT"))
    (folder / "again.eml").write_bytes(mail("Again", "Once more.", {"prices.csv": PRICES}))
    outcomes, _ = run(library, folder / "post.zip")
    good = dict.fromkeys(("post.zip", "offer.eml", "prices.csv"), "indexed")
    assert outcomes == good | {"bad.txt": "failed"}
    run(library, folder)
    known = by_name(library)
    prices, offer = known["prices.csv"], known["offer.eml"]
    assert prices.parent_ids == (offer.id, known["again.eml"].id)
    assert (prices.folders, str(prices.day)) == (("in/2021", "in"), "2025-01-13")
    assert intake.retry(library, known["bad.txt"]) == known["post.zip"].id
    run(library, folder)
    assert list(faults(library)) == []

    export_library(library, tmp_path / "export", pytest.fail)
    other = open_library(*(() if library.settings.mongodb_url else ("mongodb",)))
    list(import_library(other, verified(tmp_path / "export")))
    for each in (library, other):
        (hit,) = search(each, "fender", "row")["hits"]
        assert hit["document"]["parent"] == {"id": offer.id, "name": "offer.eml"}
        assert hit["address"] == "A3"
        assert each.original(each.record(prices.id)).read_bytes() == PRICES
        each.remove(known["post.zip"].id)
        assert by_name(each).keys() == {"again.eml", "prices.csv"}
        assert each.record(prices.id).parent.name == "again.eml"
        each.catalog.forget(folder / "again.eml")
        each.flush_all()
        assert by_name(each) == {}
        assert names(each, "fender") == []
        assert list(each.settings.data.glob("inner/*/*")) == list(faults(each)) == []


def test_a_changed_mailbox_keeps_its_other_mails_and_they_move_with_it(library, folder):
    tides, dues = mail("Tides", "The ebb is at noon."), mail("Dues", "The levy has risen.")
    (folder / "a.mbox").write_bytes(mailbox(tides, OFFER))
    run(library, folder)
    before = by_name(library)["prices.csv"]
    library.label(before.id, {"category": "offer"})
    (folder / "a.mbox").write_bytes(mailbox(OFFER, dues))
    _, pages = run(library, folder)
    assert pages == 2  # the mailbox and the new mail
    assert (names(library, "ebb"), names(library, "levy")) == ([], ["Dues.eml"])
    (folder / "old").mkdir()
    (folder / "a.mbox").rename(folder / "old" / "b.mbox")
    run(library, folder)
    assert names(library, "fender category:offer folder:in/old") == ["prices.csv"]
    assert by_name(library)["Dues.eml"].parent.name == "b.mbox"
    (folder / "old" / "b.mbox").write_text("It is plain text now.")
    run(library, folder)
    assert by_name(library).keys() == {"b.mbox"}


def test_a_stopped_run_resumes_its_inner_files_and_a_limit_names_its_setting(library, folder):
    library.settings = replace(library.settings, max_nesting=1)
    (folder / "a.zip").write_bytes(archive({"offer.eml": OFFER}))
    run(library, folder)
    offer = by_name(library)["offer.eml"]
    assert "PAGEHOUND_MAX_NESTING" in offer.summary.warnings[0]
    library.catalog.requeue(offer.id, None)
    library.settings = replace(library.settings, max_nesting=2)
    outcomes, _ = run(library, folder)
    assert outcomes == {"a.zip": "unchanged", "offer.eml": "indexed", "prices.csv": "indexed"}


def test_check_has_a_lost_copy_unpacked_again(open_library, folder):
    library = open_library(workers=1)
    (folder / "offer.eml").write_bytes(OFFER)
    run(library, folder)
    library.original(by_name(library)["prices.csv"]).write_bytes(b"")
    (fault,) = faults(library)
    fault.repair()
    run(library, folder)
    assert library.original(by_name(library)["prices.csv"]).read_bytes() == PRICES


def test_mail_is_filtered_by_its_people_and_what_it_quotes_ranks_low(library):
    said = "Can you send the hinges before the spring tides come in, please?"
    reply = "Yes.\n\nOn 9 January 2025, Harbour Office wrote:\n> Hinges?\n"
    mails = {
        "reply.eml": mail("Re: Order", reply),
        "order.eml": mail(
            "Order", said, sender="office@quay.example", to="Chandlery <o@c.example>"
        ),
    }
    for name, data in mails.items():
        record = library.upload(io.BytesIO(data), name)
        give_extraction(library, record.id, from_json(indexer.extract(library.original(record))))
    assert names(library, "hinges") == ["order.eml", "reply.eml"]
    assert names(library, "hinges from:chandlery") == ["reply.eml"]
    assert names(library, "hinges to:chandlery") == ["order.eml"]
    assert names(library, "hinges to:office@quay.example") == ["reply.eml"]


def give_extraction(library, document_id, document):
    library.catalog.claim("test 1 1 a", 60, document_id)
    library.catalog.finish(document_id, "test 1 1 a", *pack(document))
    library.flush_all()


def test_what_an_earlier_version_skipped_or_read_as_text_is_read_once(library, folder, tmp_path):
    (folder / "a.zip").write_bytes(archive({"note.txt": b"The barley is in."}))
    (folder / "prices.csv").write_bytes(PRICES)
    (plain := tmp_path / "prices.txt").write_bytes(PRICES)
    skipped, as_text = map(intake.location_of, discover([folder]))
    unread = placeholder_id(skipped.path)
    library.catalog.add(unread, skipped, Failure(State.SKIPPED, "It is an archive."))
    library.catalog.add(file_id(plain), as_text)
    give_extraction(library, file_id(plain), from_json(indexer.extract(plain)))
    for document_id in (unread, file_id(plain)):
        library.catalog.label(document_id, {"category": "kept"})
    outcomes, _ = run(library, folder / "a.zip")
    assert outcomes == dict.fromkeys(("a.zip", "note.txt", "prices.csv"), "indexed")
    known = by_name(library)
    assert known["prices.csv"].summary.file_type == "csv"
    assert known["prices.csv"].labels == known["a.zip"].labels == {"category": "kept"}
    assert run(library, folder) == ({"a.zip": "unchanged", "prices.csv": "unchanged"}, 0)


def test_types_are_left_out_until_the_setting_goes(library, folder):
    usual = library.settings
    (folder / "offer.eml").write_bytes(OFFER)
    (folder / "page.html").write_text("<html><p>The fender is new.</p></html>")
    without = replace(usual, skip_types=("csv", "html"))
    for settings, found in ((without, 0), (usual, 2), (without, 0)):
        library.settings = settings
        run(library, folder)
        assert len(names(library, "fender")) == found
    assert "PAGEHOUND_SKIP_TYPES" in by_name(library)["prices.csv"].failure.reason


def test_the_types_to_leave_out_may_be_suffixes_or_groups():
    given = Settings.parse({"PAGEHOUND_SKIP_TYPES": ".HTM, archive"})
    assert given.skip_types == ("html", "tar", "zip")
    with pytest.raises(SettingError, match="such as html,csv,zip"):
        Settings.parse({"PAGEHOUND_SKIP_TYPES": "exe"})


def labelled(library, path, data, name):
    path.write_bytes(data)
    run(library, path)
    library.label(by_name(library)[name].id, {"category": "kept"})


@pytest.mark.parametrize("length", [0, 60])
def test_a_parent_that_is_cut_short_keeps_its_inner_files(library, folder, length):
    members = {"a.txt": b"The ebb is at noon.", "b.txt": b"The levy has risen."}
    labelled(library, folder / "t.zip", archive(members), "b.txt")
    (folder / "t.zip").write_bytes(archive(members)[:length])
    assert run(library, folder)[0]["t.zip"] == "failed"
    assert names(library, "levy category:kept") == ["b.txt"]
    assert list(faults(library)) == []
    (folder / "t.zip").write_bytes(archive({"b.txt": members["b.txt"]}))
    run(library, folder)
    assert by_name(library).keys() == {"t.zip", "b.txt"}
    assert names(library, "levy category:kept") == ["b.txt"]
    (folder / "t.zip").write_bytes(archive(members)[:length])
    run(library, folder)
    library.remove(by_name(library)["t.zip"].id)
    assert by_name(library) == {}


def test_an_unpacking_that_breaks_off_keeps_what_it_did_not_reach(library, folder):
    labelled(library, folder / "a.zip", archive({"offer.eml": OFFER}), "prices.csv")
    library.settings = replace(library.settings, max_nesting=1)
    intake.retry(library, by_name(library)["offer.eml"])
    run(library, folder)
    assert "Not all of the files" in by_name(library)["offer.eml"].summary.warnings[0]
    assert names(library, "fender category:kept") == ["prices.csv"]


@pytest.mark.parametrize("key", ["in.zip", "moved/in.zip"])
def test_labels_outlast_a_change_of_the_container_in_between(library, folder, key):
    same = {"a.txt": b"The ebb is at noon."}
    inner = archive(same | {"b.txt": b"The levy has risen."})
    labelled(library, folder / "n.zip", archive({"in.zip": inner}), "a.txt")
    inner = archive(same | {"c.txt": b"The barley is in."})
    (folder / "n.zip").write_bytes(archive({key: inner}))
    run(library, folder)
    known = by_name(library)
    assert known.keys() == {"n.zip", "in.zip", "a.txt", "c.txt"}
    assert names(library, "ebb category:kept") == ["a.txt"]
    assert [each.member.parent for each in known["a.txt"].locations] == [known["in.zip"].id]
    assert list(faults(library)) == []
    library.remove(known["n.zip"].id)
    assert by_name(library) == {}


def test_what_was_read_as_text_is_read_again_when_its_disk_is_back(library, folder, tmp_path):
    (folder / "prices.csv").write_bytes(PRICES)
    (plain := tmp_path / "prices.txt").write_bytes(PRICES)
    (as_text,) = map(intake.location_of, discover([folder]))
    library.catalog.add(file_id(plain), as_text)
    give_extraction(library, file_id(plain), from_json(indexer.extract(plain)))
    folder.rename(tmp_path / "away")
    assert reconsider(library) == reconsider(library) == []
    (tmp_path / "away").rename(folder)
    assert run(library, folder)[0] == {"prices.csv": "indexed"}
    assert by_name(library)["prices.csv"].summary.file_type == "csv"
    assert run(library, folder) == ({"prices.csv": "unchanged"}, 0)
