"""Corrections, notes and tags, and that nothing typed is lost."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jobs.maintenance.exporting import export_library
from jobs.maintenance.importing import import_library, verified
from store.catalog import edits
from store.catalog.edits import Edits
from store.catalog.records import InnerEntry, Location, Member, Record, Stamp, State
from store.editing import tags
from store.editing.changes import MOST_TAGS, change_of, edit_document
from store.editing.saved_searches import SavedSearch, SavedSearches
from store.editing.tags import found_for_tagging, known_tags, tag_documents, undo_tagging
from store.errors import NotFoundError, RefusedError
from store.search.request import MatchMode, Request
from tests.documents import facts, id_of, location, put, search, texts

TYPED = {
    "title": "Boat shed",
    "date": "2019-04-01",
    "tags": ["Paid"],
    "note": "Ask the notary.",
    "facts": {"total": "12"},
}
KEPT = Edits("Boat shed", "2019-04-01", total="12.00", note="Ask the notary.", tags=("Paid",))
BLANK = Record("", 0, State.QUEUED, "", ())


def edited(library, document_id, **typed):
    edit_document(library, library.record(document_id), typed)
    return library.record(document_id)


def typed_on(library, name="a.pdf"):
    document_id = put(library, name, "Wheat.")
    library.label(document_id, {"category": "lease"})
    return edited(library, document_id, **TYPED).id


def has_it(library, name):
    record = library.record(id_of(name))
    assert bool(record.edits) == bool(record.labels)
    return (record.edits, record.labels) == (KEPT, {"category": "lease"})


def test_what_is_left_out_stays_and_null_gives_back_what_was_read(library):
    read = facts(issuer="Alder Ltd", total="5.00", number="7")
    document_id = put(library, "a.pdf", "Wheat.", title="Read", facts=read)
    edited(library, document_id, title="Typed", facts={"issuer": "Birch Ltd", "number": ""})
    record = edited(library, document_id, note="Later.")
    assert (record.title, record.fact("issuer").value, record.fact("number")) == (
        "Typed",
        "Birch Ltd",
        None,
    )
    assert texts(library, "typed issuer:birch total:5", "document") == ["Typed"]
    assert not texts(library, "number:7") + texts(library, "issuer:alder")
    record = edited(library, document_id, title=None, facts=None)
    assert (record.title, record.facts, record.edits) == ("Read", read, Edits(note="Later."))


@pytest.mark.parametrize("match", MatchMode)
def test_a_note_is_found_and_a_tag_is_a_filter_and_a_facet(library, match):
    typed_on(library)
    edited(library, put(library, "b.pdf", "Wheat."), tags=["paid", "PAID", " to  do "])
    put(library, "c.pdf", "Wheat.")
    (hit,) = search(library, "notary", match=match)["hits"]
    assert (hit["text"], hit["role"], hit["boxes"]) == ("Ask the notary.", "note", [])
    assert texts(library, "notary wheat", "document", match=match)[0] == "Boat shed"
    assert sorted(search(library, "wheat", match=match)["facets"]["tag"].values()) == [1, 2]
    assert search(library, "wheat tag:paid", match=match)["total"] == 2
    assert search(library, 'wheat tag:"To do"', match=match)["total"] == 1


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"note": "x" * 10_001}, "10,001 characters, and the limit is 10,000"),
        ({"tags": ["x" * 101]}, "the limit is 100"),
        ({"tags": [str(n) for n in range(51)]}, "50 tags"),
        ({"date": "3/10/2016"}, "Write it as 2024-03-31"),
        ({"date": "2016-10-03", "facts": {"date": "soon"}}, "'soon' is not clearly one day"),
        ({"facts": {"total": "twelve"}}, "Write it as 1234.50"),
        ({"facts": {"currency": "€"}}, "three letters"),
    ],
)
def test_what_cannot_be_kept_is_refused(typed, message):
    with pytest.raises(RefusedError, match=message):
        change_of(BLANK, typed)


@pytest.mark.parametrize("day", ["2016-10-23", "23.10.2016", "10/23/2016", "23 October 2016"])
def test_a_day_in_any_clear_spelling(day):
    assert change_of(BLANK, {"date": day})(Edits()).date == "2016-10-23"


@given(st.decimals(-(10**12), 10**12, places=2), st.sampled_from([",.", ".,", " ,", "'."]))
def test_an_amount_in_either_convention(value, marks):
    typed = f"{value:,}".translate(str.maketrans(",.", marks))
    assert Decimal(change_of(BLANK, {"facts": {"total": typed}})(Edits()).total) == value


def test_it_survives_reading_again(library):
    typed_on(library)
    put(library, "a.pdf", "Barley.")
    assert has_it(library, "a.pdf") and texts(library, "barley tag:paid")


@pytest.mark.parametrize("old_goes_first", [True, False])
def test_it_survives_a_move_and_stays_off_the_next_file_at_the_old_path(library, old_goes_first):
    document_id, old = typed_on(library), location("a.pdf")
    steps = [
        lambda: library.catalog.add(document_id, location("b.pdf")),
        lambda: library.catalog.forget(old.path),
    ]
    for step in steps[:: -1 if old_goes_first else 1]:
        step()
        library.flush_all()
    library.catalog.add(id_of("next scan"), old)
    assert has_it(library, "a.pdf") and not has_it(library, "next scan")


@pytest.mark.parametrize("how", ["in place", "deleted first", "a copy stays", "twice"])
def test_it_survives_saving_the_file_again(library, how):
    document_id, place = typed_on(library), location("a.pdf")
    if how == "deleted first":
        library.catalog.forget(place.path)
    elif how == "a copy stays":
        library.catalog.add(document_id, location("copy.pdf"))
    elif how == "twice":
        library.catalog.add(id_of("half written"), place)
    library.catalog.add(id_of("saved"), place)
    assert has_it(library, "saved")
    assert library.catalog.label_counts() == {"lease": 1 + (how == "a copy stays")}


def test_a_file_that_is_renamed_as_another_takes_its_name_keeps_it(library):
    document_id = typed_on(library)
    library.catalog.add(id_of("new"), location("a.pdf"))
    library.catalog.add(document_id, location("a-old.pdf"))
    assert has_it(library, "a.pdf")


def test_a_file_of_the_same_name_much_later_is_another(library, monkeypatch):
    typed_on(library)
    library.catalog.forget(location("a.pdf").path)
    for backend in ("sqlite", "mongo"):
        monkeypatch.setattr(
            f"store.catalog.{backend}.former_edits.SAVED_AGAIN_SECONDS", -edits.SAVED_AGAIN_SECONDS
        )
    library.catalog.add(id_of("later"), location("a.pdf"))
    assert not has_it(library, "later")


def test_a_changed_inner_file_keeps_it_until_the_user_removes_its_parent(library):
    parent = put(library, "all.zip", "Files.")

    def unpacked(name):
        place = Location("a.txt", "", Stamp(1, 1), None, Member(parent, "a.txt"))
        library.catalog.add_inner(parent, [InnerEntry(id_of(name), place)])
        library.catalog.prune_inner(parent, [(id_of(name), "a.txt")])

    unpacked("first")
    library.label(id_of("first"), {"category": "lease"})
    edited(library, id_of("first"), **TYPED)
    unpacked("second")
    assert has_it(library, "second")
    library.remove(parent)
    for name in ("first", "second"):
        library.catalog.add(id_of(name), location(name))
        assert not has_it(library, name)


def test_removing_a_document_erases_what_was_typed_about_it_and_its_last_version(library):
    typed_on(library)
    library.catalog.add(id_of("saved"), location("a.pdf"))
    library.remove(id_of("saved"))
    for name in ("a.pdf", "saved"):
        library.catalog.add(id_of(name), location(f"again {name}"))
        assert not has_it(library, name)


def test_it_survives_export_and_import(library, open_library, tmp_path):
    typed_on(library)
    saved = SavedSearches(library).save(SavedSearch.of("Grain", Request("wheat"), "grain"))
    put(library, "b.pdf", "Wheat.")
    export_library(library, tmp_path / "export", print)
    other = open_library()
    list(import_library(other, verified(tmp_path / "export")))
    assert has_it(other, "a.pdf") and texts(other, "notary")
    assert SavedSearches(other).all() == [saved]
    assert SavedSearches(other).new_documents(saved) == [id_of("b.pdf")]


def test_all_that_a_search_finds_is_tagged_and_that_is_undone(library, monkeypatch):
    had = typed_on(library)
    lacked, _ = put(library, "b.pdf", "Wheat."), put(library, "c.pdf", "Barley.")
    done = tag_documents(library, "paid", found_for_tagging(library, Request("wheat")))
    assert (done.documents, sum(known_tags(library).values())) == ([lacked], 2)
    taken = tag_documents(library, "PAID", [had], remove=True)
    undo_tagging(library, done.undo)
    assert not known_tags(library)
    assert undo_tagging(library).documents == taken.documents == [had]
    with pytest.raises(NotFoundError, match="undone already"):
        undo_tagging(library, done.undo)
    monkeypatch.setattr(tags, "MOST_TAGGED", 1)
    with pytest.raises(RefusedError, match="more than 1 documents"):
        found_for_tagging(library, Request("wheat"))


def test_nothing_is_tagged_if_one_document_has_no_room(library):
    free, full = put(library, "a.pdf", "Wheat."), put(library, "b.pdf", "Wheat.")
    edited(library, full, tags=[str(n) for n in range(MOST_TAGS)])
    with pytest.raises(RefusedError, match=r"b\.pdf has 50 tags"):
        tag_documents(library, "paid", [free, full])
    assert not library.record(free).edits


def test_a_saved_search_counts_what_is_new_and_tags_it_once(library):
    before, early = put(library, "a.pdf", "Wheat."), put(library, "b.pdf", "Not read yet.")
    saved = SavedSearches(library)
    grain = saved.save(SavedSearch.of("Grain", Request("wheat"), "grain"))
    assert saved.described(grain)["new"] == 0
    put(library, "b.pdf", "Wheat, after all.")
    late, _ = put(library, "c.pdf", "Wheat."), put(library, "d.pdf", "Barley.")
    saved.tag_new_documents()
    assert [library.record(each).edits.tags for each in (before, early, late)] == [
        (),
        ("grain",),
        ("grain",),
    ]
    edited(library, late, tags=[])
    saved.tag_new_documents()
    assert not library.record(late).edits
    assert saved.open(saved.find("grain")) == [early, late]
    assert saved.described(grain)["new"] == 0
    assert saved.save(SavedSearch.of("GRAIN", Request("barley"))).feed == grain.feed
    saved.remove(grain)
    assert saved.all() == []
