"""What every catalog and index promise, and how the two are kept in step."""

import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from indexer.model.document import SentenceRef
from store.catalog.extractions import pack
from store.catalog.records import Failure, RecordFilter, State
from store.errors import NotFoundError, TooLargeError
from store.excerpts import read_figure, read_page, read_table
from store.library import Library
from tests.documents import document, figure, id_of, location, paragraph, put, search, table, texts

A, B = id_of("a.pdf"), id_of("b.pdf")


def test_a_document_comes_back_as_it_was_stored(library):
    parts = [paragraph(f"Page {n}.", page=n) for n in (1, 9, 8, 30)]
    parts += [table(["H"], ["c"], page=20), figure("F", page=12), figure("G", page=25)]
    put(library, "a.pdf", *parts)
    assert library.document(A) == document(*parts, source="a.pdf")
    assert [each.text for each in read_page(library, A, 9).paragraphs] == ["Page 9."]
    assert read_figure(library, A, 1).caption.text == "G"


def test_a_table_is_read_whole_across_the_stored_parts(library):
    parts = [table(["H"], [str(n)], page=n, continues=n > 7) for n in range(7, 19)]
    put(library, "a.pdf", table(["X"], ["y"]), *parts, table(["Z"], ["z"], page=18))
    assert read_table(library, A, 1) == parts
    with pytest.raises(NotFoundError):
        read_table(library, A, 2)


def test_a_document_is_claimed_once_and_in_order(library):
    catalog = library.catalog
    catalog.add(A, location("a.pdf"))
    catalog.add(B, location("b.pdf"))
    assert [catalog.claim(owner, 60).id for owner in "xy"] == [A, B]
    assert catalog.claim("z", 60) is None
    catalog.release("y")
    assert (catalog.claim("z", 60, A), catalog.claim("z", 60).id) == (None, B)


def test_only_the_holder_of_the_lease_can_end_a_document(library):
    catalog = library.catalog
    catalog.add(A, location("a.pdf"))
    catalog.claim("late", 60)
    catalog.release("late")
    catalog.claim("holder", 60)
    catalog.finish(A, "late", *pack(document("Stale.")))
    catalog.fail(A, "late", Failure(State.FAILED, "No."))
    assert (library.record(A).state, catalog.parts(A)) == (State.WORKING, {})


def test_indexed_means_searchable_and_the_outbox_outlives_its_process(library):
    put(library, "a.pdf", "Wheat.", flush=False)
    assert (library.record(A).state, texts(library, "wheat")) == (State.WORKING, [])
    with closing(Library.open(library.settings)) as later:
        later.flush_all()
    assert (library.record(A).state, texts(library, "wheat")) == (State.INDEXED, ["Wheat."])
    assert (library.catalog.totals().pages, library.catalog.totals().units) == (1, 1)


def test_a_change_made_while_flushing_stays_pending(library):
    put(library, "a.pdf", "Wheat.", flush=False)
    (item,) = library.catalog.outbox(10)
    library.catalog.label(A, {"category": "grain"})
    library.catalog.clear_outbox({item: 1})
    library.flush_all()
    assert texts(library, "category:grain") == ["Wheat."]


def test_the_outbox_waits_while_another_holds_the_write_lock(library):
    put(library, "a.pdf", "Wheat.", flush=False)
    with library.index.writing(None):
        assert library.flush(seconds=0) == 0
    assert library.flush(seconds=0) == 1


def test_reading_again_replaces_the_units_and_keeps_the_labels(library):
    put(library, "a.pdf", "Wheat.")
    library.label(A, {"category": "grain"})
    put(library, "a.pdf", "Barley.")
    assert texts(library, "category:grain") == ["Barley."]


def test_a_copy_is_the_same_document_in_one_more_place(library):
    put(library, "a.pdf", "Wheat.", folder="one")
    library.catalog.add(A, location("copy.pdf", "two"))
    library.flush_all()
    assert search(library, "wheat name:copy")["facets"]["folder"] == {"one": 1, "two": 1}
    library.catalog.forget(location("a.pdf", "one").path)
    assert library.record(A).name == "copy.pdf"


def test_a_path_with_new_bytes_drops_the_old_document(library):
    put(library, "a.pdf", "Wheat.")
    library.catalog.add(B, location("a.pdf"))
    library.flush_all()
    assert (list(library.catalog.records([A, B])), texts(library, "wheat")) == ([B], [])


def test_a_removed_document_is_gone_and_can_be_added_again(library):
    put(library, "a.pdf", "Wheat.")
    library.remove(A)
    assert (search(library, "wheat")["total"], library.catalog.parts(A)) == (0, {})
    put(library, "a.pdf", "Wheat.")
    assert texts(library, "wheat") == ["Wheat."]


def test_lists_newest_first_by_state_and_name(library):
    put(library, "Köprü Planı.pdf", "x")
    library.catalog.add(B, location("b.pdf"), Failure(State.FAILED, "Bad."))

    def names(**wanted):
        return [record.name for record in library.catalog.listing(RecordFilter(**wanted))]

    assert names() == ["b.pdf", "Köprü Planı.pdf"]
    assert names(states=(State.FAILED,)) == names(limit=1) == ["b.pdf"]
    assert names(name="kopru plan") == names(before=library.record(B).number) == ["Köprü Planı.pdf"]


def test_an_upload_is_kept_once_until_it_is_removed(library):
    first, again = (library.upload(io.BytesIO(b"bytes"), "a.txt") for _ in range(2))
    path = library.original(again)
    assert (first.id, len(again.locations), path.read_bytes()) == (again.id, 1, b"bytes")
    library.remove(first.id)
    assert not path.exists()


def test_an_upload_past_the_limit_leaves_nothing(library):
    library.settings = replace(library.settings, max_file_mb=1)
    with pytest.raises(TooLargeError, match="PAGEHOUND_MAX_FILE_MB"):
        library.upload(io.BytesIO(bytes(2**20 + 1)), "big.pdf")
    assert library.catalog.listing(RecordFilter()) == []
    assert not list((library.settings.data / "incoming").iterdir())


def test_a_document_that_cannot_be_indexed_fails_alone(library):
    put(library, "a.pdf", "Wheat.", figure(cited_by=(SentenceRef(9, 9),)), flush=False)
    put(library, "b.pdf", "More wheat.")
    assert texts(library, "wheat") == ["More wheat."]
    assert "cannot be indexed" in library.record(A).failure.reason


def test_names_and_indexed_paths_are_looked_up_many_at_a_time(library):
    first, copy, waiting = (replace(location(n), path=Path("/in", n)) for n in ("a", "c", "b"))
    library.catalog.add(A, first)
    library.catalog.add(A, copy)
    library.catalog.add(B, waiting)
    library.catalog.claim("x", 60, A)
    library.catalog.finish(A, "x", *pack(document("Wheat.")))
    library.flush_all()
    assert library.catalog.names([A, B, id_of("none")]) == {A: "a", B: "b"}
    assert library.catalog.indexed_at([copy.path, waiting.path]) == {copy.path: copy.stamp}
    library.remove(A)
    assert (library.catalog.names([A]), library.catalog.indexed_at([copy.path])) == ({}, {})


def test_the_outbox_is_cleared_before_another_writer_could_flush_it_again(library, monkeypatch):
    library.flush_all()
    put(library, "a.pdf", "Wheat.", flush=False)
    clear, others = library.catalog.clear_outbox, []

    def clear_after_another_try(units):
        monkeypatch.undo()
        with ThreadPoolExecutor(1) as pool:
            others.append(pool.submit(library.flush, 0).result())
        clear(units)

    monkeypatch.setattr(library.catalog, "clear_outbox", clear_after_another_try)
    assert (library.flush(), others) == (1, [0])
