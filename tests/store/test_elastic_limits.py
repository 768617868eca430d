"""A search server as people run it: with a limit on requests, short of memory, and in disguise."""

from contextlib import contextmanager
from itertools import islice, product

import pytest

from store.catalog.records import State
from store.errors import UnavailableError
from store.index.elastic import client as elastic_client
from store.index.elastic import view as elastic_view
from store.query.model import Sort, Term
from store.search.batch import search_batch
from store.search.request import Request
from store.system.retry import ServiceDownError
from tests.documents import id_of, paragraph, put, search, texts
from tests.servers import ask

WORDS = ["".join(letters) for letters in product("bdfgklmnprst", "aeiou", "bdfgklmnprst", ["ing"])]
LANGUAGES = ("en", "de", "fr", "nl", "tr", "es", "it", "sv")


@pytest.fixture(scope="module")
def servers(servers):
    """OpenSearch, which allows the fewest clauses, with the limit that nginx has by default."""
    with servers.spare("opensearch") as own:
        (config := own.folder / "opensearch" / "config").mkdir(parents=True)
        (config / "extra.yml").write_text("http.max_content_length: 1mb")
        own.script("up", "opensearch")
        yield own


@pytest.fixture
def library(open_library):
    opened = open_library("opensearch")
    put(opened, "a.pdf", "Wheat.")
    return opened


@contextmanager
def cluster_setting(library, name, value):
    def change(to):
        ask(library.settings, "PUT", "/_cluster/settings", {"transient": {name: to}})

    change(value)
    try:
        yield lambda: change(None)
    finally:
        change(None)


def test_compatibility_mode_is_still_opensearch(library, open_library):
    with cluster_setting(library, "compatibility.override_main_response_version", True):
        assert "distribution" not in ask(library.settings, "GET", "/")["version"]
        assert texts(open_library(like=library.settings), "wheat") == ["Wheat."]


def test_an_address_without_a_port_means_the_same_to_both_clients(open_library, monkeypatch):
    """Nothing here may listen on port 80, so the server's own stands in for it."""
    url = open_library("opensearch").settings.elasticsearch_url
    bare, _, port = url.rpartition(":")
    assert elastic_client._port(elastic_client.urlsplit(bare)) == 80
    monkeypatch.setattr(elastic_client, "_port", lambda url: url.port or int(port))
    assert open_library("opensearch", elasticsearch_url=bare).index.generation() is None


def test_a_document_larger_than_a_request_is_found_by_its_words_and_phrases(library):
    """Its stems alone are more than a request."""
    body = [f"Page {n} has {' '.join(WORDS[n : n + 300])}." for n in range(400)]
    put(library, "book.pdf", "Alpha comes first.", *body, "Omega comes last.")
    assert library.record(id_of("book.pdf")).state is State.INDEXED
    assert search(library, "page")["total"] == 400
    assert texts(library, '"omega comes"') == ["Omega comes last."]
    assert search(library, "alpha omega coming", "document")["total"] == 1
    assert search(library, '"alpha omega"', "document")["total"] == 0


def test_a_document_that_is_still_refused_fails_alone_and_by_name(library, caplog):
    caplog.set_level("INFO", "store")
    codes = (f"{a}{b}{'x' * 20}" for a, b in product(WORDS, repeat=2))
    put(library, "codes.pdf", *[" ".join(islice(codes, 100)) for _ in range(200)], flush=False)
    put(library, "b.pdf", "More wheat.")
    failure = library.record(id_of("codes.pdf")).failure
    assert failure.state is State.FAILED and "http.max_content_length" in failure.reason
    assert "failed codes.pdf" in caplog.text
    assert texts(library, "wheat") == ["Wheat.", "More wheat."]
    assert (library.catalog.outbox(1), search(library, "x*")["total"]) == ([], 0)
    assert search(library, f"{WORDS[0]}*")["total"] == 0


def test_a_long_query_in_eight_languages_has_the_embedded_indexs_hits(library, open_library):
    embedded, words = open_library(), WORDS[:150]
    for each in (library, embedded):
        for language in LANGUAGES:
            put(each, f"{language}.pdf", "Barley.", flush=False, language=language)
        put(each, "all.pdf", " ".join(words), flush=False)
        put(each, "stems.pdf", " ".join(word.replace("ing", "ed") for word in words), flush=False)
        put(each, "most.pdf", paragraph(" ".join(words[:99]), " ".join(words[100:])))
    queries = [" ".join(words[:count]) for count in (40, 100, 150)]
    queries += [" OR ".join(words[50:]), "barley " + " ".join(f"-{word}" for word in WORDS[:240])]
    for query in queries:
        ours, theirs = (search(each, query, limit=100) for each in (library, embedded))
        assert ours["total"] == theirs["total"] > 0
        assert {hit["id"] for hit in ours["hits"]} == {hit["id"] for hit in theirs["hits"]}
    assert search(library, queries[1])["hits"][0]["document"]["name"] == "all.pdf"
    assert search(library, queries[2], match="best")["hits"]


def test_a_query_that_the_server_refuses_costs_only_its_line(library):
    too_long = " ".join(f"{word[:3]}~" for word in WORDS[:290])
    answers = list(search_batch(library, ["wheat", too_long, "wheat"], Request("")))
    assert [each.total for each in answers] == [1, 0, 1]
    assert "Shorten it" in answers[1].error


@pytest.fixture
def export(library, monkeypatch):
    """One that has given its first page, after which the index has changed."""
    monkeypatch.setattr(elastic_view, "SCANNED_AT_ONCE", 5)
    put(library, "b.pdf", *[f"Barley {n}." for n in range(12)])
    view = library.view()
    matches = view.scan(Term("text", "barley"), Sort.RELEVANCE)
    first = list(islice(matches, 5))
    put(library, "c.pdf", *["Barley, barley and more barley than ever, in a long sentence."] * 9)
    return view, lambda: [match.unit.passage.text for match in (*first, *matches)]


def test_an_export_waits_out_a_429_and_keeps_its_moment(library, export, monkeypatch):
    view, rest = export
    with cluster_setting(library, "network.breaker.inflight_requests.limit", "1b") as relieve:
        paused = []
        monkeypatch.setattr(elastic_client, "sleep", paused.append)
        with pytest.raises(ServiceDownError, match="too busy"):
            view.count(Term("text", "barley"))
        monkeypatch.setattr(elastic_client, "sleep", lambda _: relieve())
        assert rest() == [f"Barley {n}." for n in range(12)]
    assert paused


def test_an_export_whose_moment_is_lost_does_not_go_on_in_a_changed_index(library, export):
    view, rest = export
    ask(library.settings, "DELETE", "/_search/point_in_time", {"pit_id": [view.point]})
    with pytest.raises(UnavailableError, match="has changed since"):
        rest()


def test_the_newest_id_of_a_point_in_time_is_used(library):
    """A lone node always repeats the id, so its answer is given another point's."""
    view, send = library.view(), library.index._client.send
    put(library, "b.pdf", "More wheat.")
    newer, words = library.view().point, Term("text", "wheat")

    def renamed(call):
        answer = send(call)
        assert answer.body["pit_id"]
        return answer._replace(body=answer.body | {"pit_id": newer})

    library.index._client.send = renamed
    assert [view.count(words), view.count(words)] == [1, 2]
