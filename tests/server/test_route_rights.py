"""Every route, as a stranger, a reader and a writer. A new one needs a rule here."""

import io
import re
import zipfile
from contextlib import closing
from types import SimpleNamespace

import pytest

from jobs.categories.training import train
from store.catalog.records import Failure, State
from store.editing.changes import edit_document
from store.editing.saved_searches import SavedSearch, SavedSearches
from store.library import Library
from store.search.request import Request
from store.signatures.rules import SignatureRule, SignatureRules
from tests.accounts import add_user, logged_in
from tests.documents import facts, figure, id_of, location, put, table
from tests.files import ROOT
from tests.office import LOW, PHRASES, signed, teach, text
from tests.server.conftest import client_of
from tests.server.test_login import is_turned_away

OPEN = "static health.healthz login.login login.log_in single_sign_on.start single_sign_on.finish"
BY_ITS_OWN_KEY = "saved_page.feed"
# These answer any user, from what that user may read.
FOR_USERS = """
    openapi.spec reference.static reference.reference login.log_out
    account.own account.change_password account.share
    search.search search.export search.documents search.table search.batch search_page.search
    documents.status documents.listing documents.upload
    library_page.listing library_page.upload library_page.retry_failed
    tags.listing tags.undo editing_page.undo_tags
    saved_searches.listing saved_searches.save saved_searches.open_search saved_searches.remove
    saved_page.listing saved_page.save saved_page.open_search saved_page.remove
    categories.categories categories.review categories_page.overview
    signatures.rules signatures.rule_breaches rules_page.overview rules_page.one
    templates.learn templates.apply templates.schema templates_page.cv_page
    tags.tag_found editing_page.tag_found categories_page.label_from_list
"""
READ_A_DOCUMENT = """
    documents.document documents.duplicates documents.original
    contents.text contents.markdown contents.pdf contents.page contents.page_image
    contents.tables contents.table contents.table_csv contents.table_xlsx
    contents.figures contents.figure contents.figure_image contents.figure_thumbnail
    signatures.signatures signatures.signature_image templates.learn_from_document
    viewer.viewer viewer.page_view viewer.text viewer.table
"""
CHANGE_A_DOCUMENT = """
    documents.label documents.retry documents.remove library_page.retry library_page.remove
    categories.label_many categories.label_one_page categories_page.label
    categories_page.label_in_viewer tags.tag_these editing_page.tag_ticked editing_page.details
"""
FOR_ADMINISTRATORS = """
    administration.accounts administration.change administration.audit_log administration.audit_csv
    metrics.metrics categories.train categories.forget categories_page.train
    signatures.add_rule signatures.remove_rule rules_page.add rules_page.remove
"""
RULES = (OPEN, BY_ITS_OWN_KEY, FOR_USERS, READ_A_DOCUMENT, CHANGE_A_DOCUMENT, FOR_ADMINISTRATORS)

SECRET = "classified"  # in everything that only an administrator may see
SHARED, HIDDEN, UNKNOWN = id_of(f"{SECRET} copy.pdf"), id_of(f"{SECRET}.pdf"), id_of("unknown")
QUERIES = ("guarantor", "classifie", "clas*", f"tag:{SECRET}", "crop", "signed:yes")


def body(endpoint, document_id):
    """What the route would act on, if it were allowed to."""
    ticked = {"document": document_id, "category": "memo", "tag": "seen", "title": "New"}
    return {
        "documents.label": {"json": {"title": "New"}},
        "documents.retry": {"json": {}},
        "documents.upload": {"data": {"file": (io.BytesIO(b"Mine."), "mine.txt")}},
        "categories.label_many": {"json": {"documents": [document_id], "category": "memo"}},
        "categories.label_one_page": {"json": {"category": "memo"}},
        "categories_page.label_from_list": {
            "data": {"file": (io.BytesIO(f"{SECRET}.pdf,memo\n".encode()), "labels.csv")}
        },
        "tags.tag_these": {"json": {"documents": [document_id], "tag": "seen"}},
        "tags.tag_found": {"json": {"tag": "seen"}},
        "saved_searches.save": {"json": {"name": "Mine"}},
        "search.batch": {"json": {"queries": list(QUERIES[:3])}},
        "signatures.add_rule": {"json": {"category": "memo"}},
        "rules_page.add": {"data": {"text": "a memo is signed on its last page"}},
    }.get(endpoint, {"data": ticked})


@pytest.fixture(scope="module")
def office(backend, servers, tmp_path_factory):
    settings = backend(tmp_path_factory.mktemp("office") / "data")
    with closing(Library.open(settings)) as library, client_of(library) as stranger:
        teach(library, 3)
        train(library)
        for name, word in ((f"{SECRET} copy.pdf", "both"), (f"{SECRET}.pdf", SECRET)):
            parts = (
                *PHRASES["contract"],
                text("contract"),
                table(["Crop", word], ["Rye", "3"]),
                figure(f"Crop {word}"),
            )
            about = signed((1, LOW)) | {"facts": facts(issuer=word), "title": word}
            put(library, name, *parts, folder=SECRET, **about)
        library.catalog.add(SHARED, location("both.pdf", "open"))
        failure = Failure(State.FAILED, f"It is {SECRET}.")
        library.catalog.add(id_of("cut"), location(f"cut {SECRET}.pdf", SECRET), failure)
        edit_document(library, library.record(HIDDEN), {"note": SECRET, "tags": [SECRET]})
        library.label(HIDDEN, {"category": SECRET})
        rule = SignatureRule.read("every document is signed twice")
        SignatureRules(library.catalog).add(rule)
        saved = SavedSearches(library).save(SavedSearch.of(SECRET, Request("crop")))
        library.flush_all()
        add_user(library, "reader", read=["/nowhere/open"])
        add_user(library, "writer", write=["/nowhere/open"])
        add_user(library, "boss", is_admin=True)
        rules = list(stranger.application.url_map.iter_rules())

        def ask(name, endpoints, document_id=SHARED, query="crop"):
            """Each route's endpoint and answer."""
            values = {"id:document_id": document_id, "rule_id": rule.id, "search_id": saved.id}
            values |= {"int:index": "0", "undo": "a" * 16}
            for each in (each for each in rules if each.endpoint in endpoints.split()):
                client = logged_in(stranger, library, name) if name else stranger
                path = re.sub("<([^>]+)>", lambda found: values.get(found[1], "1"), each.rule)
                [method] = each.methods - {"HEAD", "OPTIONS"}
                sent = {} if method == "GET" else body(each.endpoint, document_id)
                answer = client.open(path, method=method, query_string={"q": query}, **sent)
                answer.get_data()
                yield each.endpoint, answer

        yield SimpleNamespace(library=library, rules=rules, ask=ask)
    servers.drop(settings)


def shown(answer):
    data = answer.data
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            data = b"".join(map(book.read, book.namelist()))
    return f"{answer.headers} {data.decode(errors='replace')}".lower()


def leaks(answer):
    return SECRET in shown(answer) or HIDDEN in shown(answer)


def test_every_route_has_one_rule(office):
    assert sorted(each.endpoint for each in office.rules) == sorted(" ".join(RULES).split())


def test_only_the_logins_and_the_health_check_reach_the_whole_library():
    files = [x for x in ROOT.glob("server/**/*.py") if "unscoped_library" in x.read_text()]
    assert {x.name for x in files if x.parent.name != "auth"} == {"context.py", "health.py"}


def test_a_stranger_is_turned_away_also_on_this_machine(office):
    for endpoint, answer in office.ask(None, " ".join(RULES[2:])):
        assert is_turned_away(answer), endpoint
    for endpoint, answer in office.ask(None, f"{OPEN} {BY_ITS_OWN_KEY}"):
        assert not leaks(answer), endpoint


@pytest.mark.parametrize("name", ["reader", "writer"])
def test_a_hidden_document_answers_as_an_unknown_one(office, name):
    routes = f"{READ_A_DOCUMENT} {CHANGE_A_DOCUMENT}"
    unknown = dict(office.ask(name, routes, UNKNOWN))
    for endpoint, answer in office.ask(name, routes, HIDDEN):
        assert answer.status_code == 404, endpoint
        assert answer.text.replace(HIDDEN, UNKNOWN) == unknown[endpoint].text, endpoint


@pytest.mark.parametrize("name", ["reader", "writer"])
def test_a_document_shows_only_its_granted_place(office, name):
    all_of_it = dict(office.ask("boss", READ_A_DOCUMENT))
    assert leaks(all_of_it["documents.document"])
    assert leaks(all_of_it["documents.duplicates"])
    for endpoint, answer in office.ask(name, READ_A_DOCUMENT):
        assert answer.status_code == all_of_it[endpoint].status_code, endpoint
        assert not leaks(answer), endpoint


@pytest.mark.parametrize("name", ["reader", "writer"])
def test_nothing_hidden_shows_in_any_list_or_search(office, name):
    reading = [x.endpoint for x in office.rules if "GET" in x.methods and x.endpoint in FOR_USERS]
    assert sum(leaks(answer) for _, answer in office.ask("boss", " ".join(reading))) >= 12
    for query in QUERIES:
        routes = " ".join(x for x in reading if "search" in x or query == "crop")
        for endpoint, answer in office.ask(name, routes, query=query):
            assert answer.status_code not in (401, 403, 500), (endpoint, query)
            assert SECRET in query or not leaks(answer), (endpoint, query)
            assert HIDDEN not in shown(answer), (endpoint, query)


@pytest.mark.parametrize("name", ["reader", "writer"])
def test_only_administrators_manage_the_library(office, name):
    for endpoint, answer in office.ask(name, FOR_ADMINISTRATORS):
        assert (answer.status_code, leaks(answer)) == (403, False), endpoint


def test_a_reader_changes_nothing(office):
    before = office.library.catalog.records([SHARED, HIDDEN, id_of("cut")])
    for endpoint, answer in office.ask("reader", CHANGE_A_DOCUMENT):
        assert (answer.status_code, leaks(answer)) == (403, False), endpoint
    for endpoint, answer in office.ask("reader", FOR_USERS):
        assert answer.status_code < 500, endpoint
        assert not leaks(answer) or endpoint == "categories_page.label_from_list", endpoint
    assert office.library.catalog.records(before) == before
    assert [each.name for each in SavedSearches(office.library).all()] == [SECRET]


def test_a_writer_changes_only_what_is_granted(office):
    library = office.library
    before = library.catalog.records([HIDDEN, id_of("cut")])
    for endpoint, answer in office.ask("writer", FOR_USERS):
        assert answer.status_code < 500, endpoint
    for number, route in enumerate(CHANGE_A_DOCUMENT.split()):
        own = put(library, f"{number}.pdf", "Oats.", folder="open/more")
        record = library.record(own)
        [(_, answer)] = office.ask("writer", route, own)
        assert (answer.status_code < 400, leaks(answer)) == (True, False), route
        assert library.catalog.records([own]).get(own) != record, route
    assert library.catalog.records(before) == before
