"""What was stored in any earlier format opens whole. The folders beside this file never change."""

import json
import shutil
from pathlib import Path

import pytest
from bson import json_util

from indexer.model.serialization import to_json
from jobs.ingest.embedding import Embedder
from jobs.maintenance.export_format import Exported, to_line
from jobs.maintenance.importing import import_library, verified
from store.access.account_logins import AccountLogins
from store.access.accounts import Accounts
from store.access.scoped_library import scoped
from store.access.tokens import Tokens
from store.editing.saved_searches import SavedSearches
from store.search.request import MatchMode
from store.signatures.rules import EXAMPLE, SignatureRules
from tests.accounts import add_user, library_of
from tests.documents import search
from tests.files import CROSSING
from tests.kept.make import ATTACHED, NOTE, PASSWORD
from tests.office import post
from tests.servers import database

KEPT = sorted(each.parent for each in Path(__file__).parent.glob("*/export"))


def holds(now, then):
    """Later formats may add fields."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def assert_whole(library, kept):
    library.flush_all()
    lines = (kept / "export" / "documents.jsonl").read_text().splitlines()
    records = list(library.all_records())[::-1]
    for record, then in zip(records, map(json.loads, lines), strict=True):
        is_upload = record.locations[0].path is None
        assert holds(to_line(Exported(record, bool(record.summary), is_upload)), then)
        if record.summary:
            extraction = (kept / "export" / "extractions" / f"{record.id}.json").read_bytes()
            now = json.dumps(to_json(library.document(record.id), words=True))
            assert holds(json.loads(now), json.loads(extraction))
    assert library.original(records[2]).read_bytes() == NOTE
    assert [path.name for path, _ in library.catalog.removed_paths()] == ["removed.pdf"]
    for query in (CROSSING, "sluice gate inspection", "barley category:grain"):
        assert search(library, query, "sentence")["total"] == 1, query
    for kind in ("row", "figure"):
        assert search(library, "", kind)["total"]
    assert library.catalog.label_counts()["Grain"] == 1
    if (kept / "export" / "categories.json").exists():
        assert library.models.model().guess(post("invoice")).category == "invoice"
        assert records[0].guess.model == library.models.report()["id"]
        assert [rule.text for rule in SignatureRules(library.catalog).all()] == [EXAMPLE]
        assert search(library, "guarantor signed:yes category:contract")["total"]
    assert search(library, "sluice after:2024-11-25 before:2024-11-26")["total"]
    export_format = json.loads((kept / "export" / "export.json").read_text())["format"]
    if export_format >= 4:
        assert search(library, "sacks tag:stores")["total"] == 1
        saved = SavedSearches(library)
        assert saved.described(saved.find("Barley"))["new"] == 0
        account = AccountLogins(library.catalog).verified("miller", PASSWORD, "192.0.2.1")
        millers = scoped(library, Accounts(library.catalog).principal(account))
        assert [search(millers, each)["total"] for each in ("barley", "sluice")] == [1, 0]
    if export_format >= 3:
        (row,) = search(library, "shackle", "row")["hits"]
        (said,) = search(library, "attached from:chandlery", "sentence")["hits"]
        assert row["document"]["parent"] == {"id": said["document"]["id"], "name": "offer.eml"}
        assert library.original(library.record(row["document"]["id"])).read_bytes() == ATTACHED


def has_its_token(library, kept):
    return Tokens(library.catalog).find((kept / "token.txt").read_text().strip())


def test_there_is_one():
    assert KEPT


@pytest.mark.parametrize("kept", KEPT, ids=lambda path: path.name)
class TestEachKeptLibrary:
    def test_its_data_folder(self, kept, open_library, tmp_path):
        library = open_library(data=shutil.copytree(kept / "data", tmp_path / "copy"))
        assert_whole(library, kept)
        assert has_its_token(library, kept)

    def test_its_export(self, kept, library):
        list(import_library(library, verified(kept / "export")))
        assert_whole(library, kept)

    def test_its_mongodb_database(self, kept, open_library):
        library = open_library("mongodb")
        with database(library.settings) as db:
            for name, dumped in json_util.loads((kept / "mongodb.json").read_text()).items():
                db.command("createIndexes", name, indexes=dumped["indexes"])
                for row in dumped["rows"]:
                    db[name].insert_one(row)
        library.index_identity.ensure()
        assert_whole(library, kept)
        assert has_its_token(library, kept)


@pytest.mark.parametrize("kept", KEPT, ids=lambda path: path.name)
def test_its_vectors_serve_and_it_waits_for_those_that_it_lacks(
    kept, open_library, models, tmp_path
):
    library = open_library(data=shutil.copytree(kept / "data", tmp_path / "copy"), models=models)
    library.flush_all()  # an index of an earlier format is built again
    has_them = any((kept / "data").glob("index/*/vectors.sqlite"))
    assert bool(Embedder(library).waiting()) != has_them
    if has_them:
        found = search(library, "where is the grain kept?", match=MatchMode.BEST)["hits"]
        assert NOTE.decode().strip() in [hit["text"] for hit in found]


@pytest.mark.parametrize("kept", KEPT[1:], ids=lambda path: path.name)  # format 1 is too unlike
def test_it_is_searched_while_its_new_index_is_built(kept, open_library, tmp_path, monkeypatch):
    library = open_library(data=shutil.copytree(kept / "data", tmp_path / "copy"))
    monkeypatch.setattr("store.library.BATCH_DOCUMENTS", 4)
    clerks = library_of(library, add_user(library, "clerk"))
    is_building = True
    while is_building:
        for match in MatchMode:
            assert search(library, "barley -tag:x", match=match)["total"]
            assert search(library, "sluice gate inspection", match=match)["hits"][0]["marks"]
            assert not search(clerks, "barley", match=match)["hits"]
        is_building = library.flush()
    assert len(list((tmp_path / "copy").glob("index/format-*"))) == 1
