"""What the search server's index does beyond the contract, on Elasticsearch and on OpenSearch."""

import socket
from itertools import product
from types import SimpleNamespace

import pytest

from store import library as library_module
from store.catalog.records import State
from store.errors import NewerFormatError, UnavailableError
from store.index.elastic import aliases as elastic_layout
from store.index.elastic import bulk, client
from store.index.elastic import writer as elastic_writer
from store.index.entries import entries
from store.query.model import Sort
from store.system.retry import ServiceDownError
from tests.documents import id_of, put, search, texts
from tests.servers import ask, indexes
from tests.store.test_results import walk

A = id_of("a.pdf")


@pytest.fixture(params=["elasticsearch", "opensearch"])
def library(request, open_library):
    opened = open_library(request.param)
    put(opened, "a.pdf", "Wheat.")
    assert opened.index.describe().lower().startswith(request.param)
    return opened


def block(library, kind, on):
    settings = library.settings
    ask(settings, "PUT", f"/{settings.namespace}/_settings", {f"index.blocks.{kind}": on})


def test_items_refused_with_429_are_sent_again_after_growing_pauses(library, monkeypatch):
    pauses = []

    def pause(seconds):
        pauses.append(seconds)
        if len(pauses) == 3:
            block(library, "read_only_allow_delete", False)

    block(library, "read_only_allow_delete", True)  # answers each item with 429
    monkeypatch.setattr(client, "sleep", pause)
    put(library, "b.pdf", "More wheat.")
    assert (len(pauses), sorted(pauses)) == (3, pauses)
    assert texts(library, "wheat") == ["Wheat.", "More wheat."]


@pytest.mark.parametrize("kind", ["write", "read_only_allow_delete"])
def test_a_document_whose_items_are_refused_stays_pending(library, kind, monkeypatch):
    monkeypatch.setattr(client, "sleep", lambda seconds: None)
    block(library, kind, True)
    with pytest.raises(UnavailableError, match=r"blocked|disk space"):
        put(library, "b.pdf", "More wheat.")
    assert library.record(id_of("b.pdf")).state is State.WORKING
    block(library, kind, False)
    library.flush_all()
    assert len(texts(library, "wheat")) == 2


def test_a_rebuild_is_searched_only_once_it_is_whole(library, monkeypatch):
    for name in "bc":
        put(library, name, "Wheat.")
    (old,) = indexes(library.settings)
    monkeypatch.setattr(library_module, "BATCH_DOCUMENTS", 2)
    library.index_identity.rebuild()
    library.label(A, {"category": "grain"})
    seen = []
    while library.index.is_rebuilding():
        seen.append((search(library, "wheat")["total"], search(library, "category:grain")["total"]))
        library.flush()
    seen.append((search(library, "wheat")["total"], search(library, "category:grain")["total"]))
    assert len(seen) > 2 and set(seen) == {(3, 1)}
    ((new, aliases),) = indexes(library.settings).items()
    assert new != old and aliases == [library.settings.namespace]


def test_a_deleted_index_is_built_again_with_its_mapping(library):
    (name,) = indexes(library.settings)
    ask(library.settings, "DELETE", f"/{name}")
    assert library.flush() == 1
    assert texts(library, "wheat") == ["Wheat."]
    (index,) = ask(library.settings, "GET", f"/{library.settings.namespace}/_mapping").values()
    assert index["mappings"]["dynamic"] == "strict"


def test_an_older_format_is_replaced_and_a_newer_refused(library, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(elastic_layout, "INDEX_FORMAT", 99)
        library.flush_all()
        assert texts(library, "wheat") == ["Wheat."]
    with pytest.raises(NewerFormatError, match="Upgrade pagehound"):
        library.flush_all()


def test_what_a_dead_writer_left_is_cleared(library, monkeypatch):
    put(library, "b.pdf", *["Barley."] * 5)
    monkeypatch.setattr(bulk, "REQUEST_BYTES", 0)
    longer = entries(library.record(A), library.document(id_of("b.pdf")))
    with pytest.raises(KeyboardInterrupt), library.index.writing(None) as writer:
        writer.replace(A, longer)
        raise KeyboardInterrupt
    put(library, "a.pdf", "Rye.")
    assert (search(library, "barley")["total"], texts(library, "rye OR wheat")) == (5, ["Rye."])


def test_two_workers_write_at_once_but_never_the_same_document(library, open_library):
    other = open_library(like=library.settings)
    for name in "bcdefg":
        put(library, name, "Rye.", flush=False)
    with library.index.writing(None) as writer:
        held = next(writer.share(library.catalog.outbox(10), are_last=True))
        assert (other.flush(0), other.flush(0)) == (5, 0)
        assert other.catalog.outbox(10) == [held]
    other.flush_all()
    assert search(library, "rye")["total"] == 6


def test_a_writer_whose_lock_ran_out_sends_nothing(library):
    lost = SimpleNamespace(are_held=lambda: False)
    writer = elastic_writer.ElasticWriter(library.index._client, library.settings, lost)
    writer.replace(A, ())
    with pytest.raises(ServiceDownError, match="lock"):
        writer.commit()
    assert texts(library, "wheat") == ["Wheat."]


@pytest.mark.parametrize("sort", [Sort.RELEVANCE, Sort.DATE])
def test_paging_goes_on_when_its_point_in_time_is_gone(library, sort):
    put(library, "b.pdf", *[f"Same words {'and ' * (n % 3)}" for n in range(20)])

    def expire():
        point = library.index.view().point
        if "OpenSearch" in library.index.describe():
            ask(library.settings, "DELETE", "/_search/point_in_time", {"pit_id": [point]})
        else:
            ask(library.settings, "DELETE", "/_pit", {"id": point})

    ids, total = walk(library, "words", 7, sort, expire)
    assert total == len(ids) == len(set(ids)) == 20


def test_a_very_long_query_is_answered(library):
    words = (f"-{a}{b}ing" for a, b in product("bcdfghklmnprstv", repeat=2))
    assert texts(library, " ".join(["wheat", *words])) == ["Wheat."]


def test_a_node_that_is_down_is_passed_over(library, open_library):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nodes = f"http://127.0.0.1:{closed.getsockname()[1]},{library.settings.elasticsearch_url}"
        for _ in range(4):  # the clients begin with either
            opened = open_library(like=library.settings, elasticsearch_url=nodes)
            assert texts(opened, "wheat") == ["Wheat."]


def test_a_term_that_the_server_refuses_fails_its_document_alone(library):
    put(library, "b.pdf", "Barley.", folder="x" * 40_000, flush=False)
    put(library, "c.pdf", "More wheat.")
    assert "search server refuses" in library.record(id_of("b.pdf")).failure.reason
    assert texts(library, "wheat OR barley") == ["Wheat.", "More wheat."]


def test_the_deepest_brackets_are_answered(library):
    assert texts(library, "wheat OR (rye " * 12 + "oats" + ")" * 12) == ["Wheat."]
