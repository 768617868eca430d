"""Changing a setting never leaves a catalog with an index that is not its own."""

from tests.documents import id_of, put, search, texts


def found(library):
    library.flush_all()
    return sorted(texts(library, "wheat"))


def test_to_the_search_server_and_back_with_changes_in_between(open_library):
    on_server = open_library("elasticsearch")
    embedded = open_library(like=on_server.settings, elasticsearch_url=None)
    put(embedded, "a.pdf", "Wheat one.")
    assert found(on_server) == ["Wheat one."]
    put(on_server, "b.pdf", "Wheat two.")
    on_server.remove(id_of("a.pdf"))
    assert found(open_library(like=embedded.settings)) == ["Wheat two."]


def test_another_catalog_does_not_inherit_the_folders_index(open_library):
    on_mongodb = open_library("mongodb")
    put(open_library(like=on_mongodb.settings, mongodb_url=None), "a.pdf", "Wheat one.")
    put(on_mongodb, "b.pdf", "Wheat two.")
    assert search(on_mongodb, "wheat")["total"] == 1
    assert found(open_library(like=on_mongodb.settings, mongodb_url=None)) == ["Wheat one."]


def test_a_worker_elsewhere_leaves_the_outbox_to_the_machine_with_the_index(open_library, tmp_path):
    server = open_library("mongodb")
    server.flush_all()
    worker = open_library(like=server.settings, data=tmp_path / "worker")
    put(worker, "a.pdf", "Wheat.", flush=False)
    assert (worker.flush(), server.flush()) == (0, 1)
    assert texts(server, "wheat") == ["Wheat."]
