"""A library scoped to one user."""

import io
import itertools
from contextlib import closing

import pytest
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st

from jobs.ingest.embedding import Embedder
from jobs.ingest.enqueue import QueuedFile
from jobs.ingest.progress import Progress
from jobs.ingest.run import IndexRun
from store.access.accounts import Accounts, validated
from store.catalog.extractions import pack
from store.catalog.records import RecordFilter, State
from store.editing.changes import edit_document
from store.errors import ForbiddenError, NotFoundError
from store.library import Library
from store.record_json import record_json
from store.search.request import MatchMode
from store.settings import Settings
from tests.accounts import add_user, library_of
from tests.containers import mail
from tests.documents import document, id_of, location, put, search, table, texts

FOLDERS = ("a", "a/b", "ab", "c")
NAMES = ("wheat bill", "rye note", "letter")
TEXTS = ("Wheat is ripe.", "Rye and wheat.", "The oats are late.")
QUERIES = (
    *("wheat", "rye oats", "wheat bill", "note ripe", '"rye note"', "name:bill", "name:let*"),
    *("wheat -name:bill", "folder:a", "folder:c wheat", "oats OR letter", "wheet", "after:2019"),
)
_numbers = itertools.count()

places = st.lists(
    st.tuples(st.sampled_from(NAMES), st.sampled_from(FOLDERS)), min_size=1, max_size=3, unique=True
)
documents = st.lists(
    st.tuples(st.lists(st.sampled_from(TEXTS), min_size=1, max_size=2), places),
    min_size=1,
    max_size=5,
)


def fill(library, described, has):
    for number, (said, its_places) in enumerate(described):
        kept = [location(f"{name} {number}.pdf", folder) for name, folder in its_places]
        if kept := [each for each in kept if has(each.folder)]:
            store(library, id_of(str(number)), kept, *said, date=f"20{18 + number}-01-01")
    library.flush_all()


def store(library, document_id, locations, *parts, **about):
    for each in locations:
        library.catalog.add(document_id, each)
    library.catalog.claim("test 1 1 a", 60, document_id)
    library.catalog.finish(document_id, "test 1 1 a", *pack(document(*parts, **about)))


def comparable(answer):
    """Scores weigh words by the whole library, so the order may differ."""
    if isinstance(answer, list):
        return sorted(map(comparable, answer), key=str)
    if isinstance(answer, dict):
        return {x: comparable(answer[x]) for x in answer if x not in ("score", "took_ms")}
    return answer


@settings(
    max_examples=8,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.explicit, Phase.generate],
)
@example(
    [(["Wheat is ripe."], [("letter", "a"), ("rye note", "c"), ("wheat bill", "ab")])], {*"ac"}
)
@example([(["Wheat is ripe."], [("rye note", "a"), ("letter", "c")])], {"c"})
@given(documents, st.sets(st.sampled_from(FOLDERS), max_size=2))
def test_a_user_finds_what_a_library_of_only_their_documents_finds(
    backend, servers, tmp_path, described, granted
):
    folder = tmp_path / str(next(_numbers))
    with (
        closing(Library.open(backend(folder / "all"))) as whole,
        closing(Library.open(Settings(data=folder / "own"))) as own,
    ):
        fill(whole, described, lambda _: True)
        fill(own, described, lambda x: any(f"{x}/".startswith(f"{y}/") for y in granted))
        add_user(whole, "clerk", read=[f"/nowhere/{each}" for each in granted])
        clerks = library_of(whole, "clerk")
        for query in QUERIES:
            found, wanted = (comparable(search(x, query, limit=100)) for x in (clerks, own))
            assert found == wanted, query
        assert clerks.catalog.totals() == own.catalog.totals()
        assert [x.name for x in clerks.all_records()] == [x.name for x in own.all_records()]
    servers.drop(whole.settings)


def test_a_change_of_rights_holds_at_once_and_touches_no_entry(library):
    put(library, "a.pdf", "Wheat.", folder="tax/2024")
    add_user(library, "clerk")
    accounts = Accounts(library.catalog)

    def found():
        assert not library.catalog.count_outbox()
        return texts(library_of(library, "clerk"), "wheat")

    assert found() == []
    accounts.grant("@office", "/nowhere/tax", False)
    assert found() == []
    accounts.join(accounts.find("clerk"), "Office")
    assert found() == ["Wheat."]
    accounts.revoke("office", "/nowhere/tax")
    assert found() == []


def test_best_match_suggestions_and_cursors_keep_to_the_grant(library):
    put(library, "a.pdf", "Wheat is ripe.", "Wheat is late.", folder="open")
    hidden = put(library, "b.pdf", "Wheat and sorghum.", table(["Crop"], ["Wheat"]), folder="shut")
    clerks = library_of(library, add_user(library, "clerk", read=["/nowhere/open"]))
    assert "sorghum" in str(search(library, "sorghun"))
    assert "sorghum" not in str(search(clerks, "sorghun"))
    assert hidden not in str(search(clerks, "is the sorghum or wheat ripe", match=MatchMode.BEST))
    cursor = search(library, "wheat", limit=1)["next"]
    assert hidden not in str(search(clerks, "wheat", cursor=cursor))
    with pytest.raises(NotFoundError):
        search(clerks, "", like=f"{hidden}-0")


def test_search_by_meaning_keeps_to_the_grant(open_library, models):
    library = open_library(models=models)
    put(library, "a.pdf", "The ferry leaves at noon.", folder="open")
    hidden = put(library, "b.pdf", "The barley is stored in the north barn.", folder="shut")
    while Embedder(library).advance():
        library.flush_all()
    clerks = library_of(library, add_user(library, "clerk", read=["/nowhere/open"]))
    found = [str(search(x, "where's grain kept?", match=MatchMode.BEST)) for x in (library, clerks)]
    assert [hidden in each for each in found] == [True, False]


def read(library, record):
    list(IndexRun(library, Progress()).outcomes(iter([QueuedFile(record.id, "")]), lambda _: None))
    library.flush_all()


def test_an_upload_is_its_owners_until_shared_and_inner_files_follow(library):
    one, other = (add_user(library, name) for name in ("one", "other"))
    offer = mail("Offer", "Prices are attached.", {"prices.csv": b"Item,Price\nShackle,12\n"})
    read(library, library_of(library, one).upload(io.BytesIO(offer), "offer.eml", "post"))

    def rows(name):
        return search(library_of(library, name), "shackle", "row")["hits"]

    assert ([x["document"]["parent"]["name"] for x in rows(one)], rows(other)) == (
        ["offer.eml"],
        [],
    )
    Accounts(library.catalog).grant(other, "uploads:~one/post", False)
    assert len(rows(other)) == 1


def test_the_same_bytes_tell_nothing_of_anothers_copy(library):
    one, other = (library_of(library, add_user(library, name)) for name in ("one", "other"))
    known = library.upload(io.BytesIO(b"The barley is in."), "boss.txt")
    first = one.upload(io.BytesIO(b"The barley is in."), "first.txt")
    for each in (known, first):
        read(library, each)
        edit_document(library, each, {"note": "Private.", "tags": ["private"]})
    second = other.upload(io.BytesIO(b"The barley is in."), "second.txt")
    fresh = other.upload(io.BytesIO(b"Nobody has this.."), "second.txt")
    same, new = (record_json(each) | {"id": "", "url": "", "added": ""} for each in (second, fresh))
    assert (same, second.state) == (new, State.QUEUED)
    assert one.upload(io.BytesIO(b"The barley is in."), "first.txt").id == first.id
    other.remove(second.id)
    assert one.original(one.record(first.id)).read_bytes() == b"The barley is in."


def test_an_upload_goes_only_where_its_sender_may_write(library):
    own = library_of(library, add_user(library, "clerk", ["uploads:tax"], ["uploads:tips"]))
    sent = [own.upload(io.BytesIO(b"x"), "x.txt", x) for x in ("tips", "tax", "~boss", "")]
    folders = [each.locations[0].folder for each in sent]
    assert folders == ["tips", "~clerk/tax", "~clerk/~boss", "~clerk"]


def test_removing_leaves_the_copies_in_other_folders(library):
    shared = put(library, "a.pdf", "Wheat.", folder="open")
    library.catalog.add(shared, location("b.pdf", "shut"))
    library_of(library, add_user(library, "clerk", write=["/nowhere/open"])).remove(shared)
    assert [each.name for each in library.record(shared).locations] == ["b.pdf"]
    assert texts(library_of(library, "clerk"), "wheat") == []
    assert texts(library, "wheat") == ["Wheat."]


def test_the_list_is_the_same_for_a_user_with_many_documents(library, monkeypatch):
    for number in range(6):
        put(library, f"{number}.pdf", "Wheat.", folder="ab"[number % 2], flush=False)
    library.flush_all()
    add_user(library, "clerk", read=["/nowhere/b"])
    for few in (100, 1):
        monkeypatch.setattr("store.access.scoped_catalog.FEW_DOCUMENTS", few)
        listing = library_of(library, "clerk").catalog.listing
        first = listing(RecordFilter(limit=2))
        rest = listing(RecordFilter(before=first[-1].number))
        assert [each.name for each in first + rest] == ["5.pdf", "3.pdf", "1.pdf"]


def test_what_a_scoped_catalog_does_not_know_is_refused(library):
    own = library_of(library, add_user(library, "clerk"))
    assert own.catalog.note("accounts") is None
    for change in (lambda: own.catalog.set_note("accounts", "{}"), lambda: own.catalog.scrub()):
        with pytest.raises(ForbiddenError):
            change()


@pytest.mark.parametrize("change", [{"is_admin": "false"}, {"name": " Clerk"}, {"name": None}])
def test_an_exported_account_that_was_spoilt_is_refused(open_library, change):
    add_user(library := open_library(), "clerk")
    stored = validated(Accounts(library.catalog).stored())
    users = {key: user | change for key, user in stored["users"].items()}
    with pytest.raises((ValueError, TypeError)):
        validated(stored | {"users": users})


def test_a_user_sees_the_date_that_the_search_goes_by(library):
    shared = put(library, "a 2019-03-05.pdf", "Wheat.", folder="shut", date=None)
    library.catalog.add(shared, location("b.pdf", "open"))
    library.flush_all()
    clerks = library_of(library, add_user(library, "clerk", read=["/nowhere/open"]))
    assert texts(clerks, f"wheat after:{clerks.record(shared).day} before:2020") == ["Wheat."]
    assert clerks.record(shared).day == library.record(shared).day
