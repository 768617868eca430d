"""Search by meaning, with the real models."""

import json
import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from indexer.pretrained.folder import MANIFEST, Purpose
from jobs.ingest.embedding import Embedder
from jobs.maintenance.check import faults
from store.catalog.base import VECTORS
from store.index.tantivy import vector_file
from store.library import Library
from store.record_json import status_json
from store.search.request import MatchMode
from store.vectors import DocumentVectors, Encoders
from tests.documents import id_of, paragraph, put, search, table

MIGRAINE = "The physician prescribed tablets for her migraine."
ENGLISH = {
    "clinic.pdf": MIGRAINE,
    "pharmacy.pdf": "A nurse gave him painkillers to ease the throbbing in his skull.",
    "harbour.pdf": "The channel was dredged so that larger ships could dock.",
    "bakery.pdf": "Sourdough must rise overnight in a cool place.",
}
CASH_FLOWS = table(
    ["Item", "Amount"],
    ["Dividends paid to shareholders", "40"],
    ["Salaries and wages of employees", "310"],
    ["Interest on loans", "12"],
    caption="Expenses",
)


def embed(library):
    embedder = Embedder(library)
    while embedder.advance():
        pass
    library.flush_all()


def fill(library):
    for name, text in ENGLISH.items():
        put(library, name, text, flush=False)
    embed(library)
    return library


def best(library, query, **more):
    return search(library, query, match=MatchMode.BEST, **more)["hits"]


def names(hits):
    return [hit["document"]["name"] for hit in hits]


def repairable(library):
    """Not that the files are missing: these documents never had any."""
    return [fault for fault in faults(library) if fault.repair]


def waiting(library):
    return status_json(library)["vectors"]["waiting"]


@pytest.fixture(scope="module")
def filled(backend, servers, models, tmp_path_factory):
    settings = replace(backend(tmp_path_factory.mktemp("meaning")), models=models)
    with closing(Library.open(settings)) as library:
        put(
            library, "miete.pdf", "Der Vermieter hat die Wohnung fristlos gekündigt.", language="de"
        )
        put(library, "accounts.pdf", CASH_FLOWS)
        yield fill(library)
    servers.drop(settings)


@pytest.fixture
def with_models(library, models, open_library):
    return open_library(like=library.settings, models=models)


def test_other_words_are_found_and_marked_as_such(filled):
    first = best(filled, "doctor medicine headache")[0]
    assert (first["text"], first["matched"]) == (MIGRAINE, "meaning")
    assert first["missing"] == ["doctor", "medicine", "headache"]
    assert set(names(best(filled, "doctor medicine headache"))) <= {"clinic.pdf", "pharmacy.pdf"}


@pytest.mark.parametrize("query", ["Mietvertrag vom Eigentümer beendet", "landlord evicts tenant"])
def test_other_languages_have_a_model_of_their_own(filled, query):
    assert names(best(filled, query))[:1] == ["miete.pdf"]


def test_a_row_is_chosen_by_its_meaning(filled):
    assert (
        best(filled, "staff payroll spending")[0]["text"] == "Salaries and wages of employees | 310"
    )


@pytest.mark.parametrize("query", ["zzqx blorfle wugx", "48213", "volcanic eruption on Jupiter"])
def test_nonsense_and_other_subjects_find_nothing(filled, query):
    assert best(filled, query) == []


def test_filters_apply_inside_the_search(filled, monkeypatch):
    monkeypatch.setattr("store.search.best.ranked_search.NEAREST", 1)
    assert names(best(filled, "doctor medicine headache")) == ["clinic.pdf"]
    assert names(best(filled, "doctor medicine headache -name:clinic")) == ["pharmacy.pdf"]
    assert best(filled, "doctor medicine headache name:clinic -migraine") == []


def test_a_large_library_is_searched_by_bits_first(open_library, models, monkeypatch):
    library = fill(open_library(models=models))
    monkeypatch.setattr(vector_file, "MOST_COMPARED_EXACTLY", 1)
    monkeypatch.setattr("store.search.best.ranked_search.NEAREST", 1)
    assert names(best(library, "doctor medicine headache")) == ["clinic.pdf"]
    assert names(best(library, "doctor medicine headache -name:clinic")) == ["pharmacy.pdf"]


def test_opensearch_keeps_them_in_its_own_field(open_library, models):
    library = fill(open_library("opensearch", models=models))
    assert names(best(library, "doctor medicine headache"))[0] == "clinic.pdf"
    assert names(best(library, "doctor medicine headache -name:clinic")) == ["pharmacy.pdf"]


def test_more_like_a_hit_and_like_a_document(filled):
    (hit,) = search(filled, "migraine")["hits"]
    for like in (hit["id"], hit["document"]["id"]):
        found = search(filled, "", like=like)["hits"]
        assert (names(found)[0], found[0]["matched"]) == ("pharmacy.pdf", "meaning")


def test_a_library_without_vectors_catches_up_and_keeps_them(library, with_models):
    clinic = put(library, "clinic.pdf", MIGRAINE)
    assert "models install" in search(library, "doctor", match=MatchMode.BEST)["hint"]
    assert (waiting(library), waiting(with_models), best(with_models, "doctor pills")) == (0, 1, [])
    embed(with_models)
    library.label(clinic, {"category": "health"})
    library.index_identity.rebuild()
    library.flush_all()
    assert (waiting(with_models), repairable(library)) == (0, [])
    assert names(best(with_models, "doctor pills category:health")) == ["clinic.pdf"]


def test_a_list_of_references_is_found_by_its_words_alone(with_models):
    cited = paragraph(f"{MIGRAINE} Journal of Pain, 2004.", section="7 References")
    put(with_models, "paper.pdf", cited)
    embed(with_models)
    assert (best(with_models, "doctor pills"), len(best(with_models, "migraine cure"))) == ([], 1)
    assert search(with_models, "", like=id_of("paper.pdf"))["total"] == 0


def test_a_stopped_embedder_leaves_the_document_waiting(library, with_models):
    put(library, "clinic.pdf", MIGRAINE)
    assert (Embedder(with_models, lambda: False).advance(), waiting(with_models)) == (0, 1)


def test_they_are_computed_again_for_a_new_reading_or_when_damaged(library, with_models):
    clinic = put(library, "clinic.pdf", MIGRAINE)
    embed(with_models)
    stale = library.catalog.parts(clinic, [VECTORS])[VECTORS]
    put(library, "clinic.pdf", ENGLISH["harbour.pdf"])
    for packed in (stale, b"\0damaged"):
        assert (waiting(with_models), best(with_models, "doctor pills")) == (1, [])
        library.catalog.set_vectors(clinic, Encoders(with_models.settings.models).id, packed)
        library.flush_all()
    embed(with_models)
    assert names(best(with_models, "boats in port")) == ["clinic.pdf"]


def test_a_change_of_model_is_noticed(library, with_models, models, open_library, tmp_path):
    put(library, "clinic.pdf", MIGRAINE)
    embed(with_models)
    other = shutil.copytree(models / Purpose.ENGLISH, tmp_path / "models" / Purpose.ENGLISH)
    about = json.loads((other / MANIFEST).read_text())
    (other / MANIFEST).write_text(json.dumps(about | {"id": "abc123"}))
    changed = open_library(like=library.settings, models=other.parent)
    assert (waiting(changed), best(changed, "doctor pills")) == (1, [])
    embed(changed)
    assert (waiting(changed), names(best(changed, "doctor pills"))) == (0, ["clinic.pdf"])


def test_they_go_with_their_document(with_models):
    library, clinic = fill(with_models), id_of("clinic.pdf")
    (vector,) = DocumentVectors.unpack(library.catalog.parts(clinic, [VECTORS])[VECTORS]).vectors
    library.remove(clinic)
    library.flush_all()
    assert names(best(library, "doctor medicine headache")) == ["pharmacy.pdf"]
    assert library.catalog.parts(clinic) == {}
    files = [each for each in library.settings.data.rglob("*") if each.is_file()]
    assert [each for each in files if vector in each.read_bytes()] == []


def test_a_damaged_file_of_vectors_is_built_again_from_the_catalog(open_library, models):
    library = fill(open_library(models=models))
    (file,) = library.settings.data.glob("index/*/vectors.sqlite")
    file.write_bytes(b"not a database" * 100)
    fault = next(faults(library))
    assert "vectors.sqlite is damaged" in fault.text
    fault.repair()
    assert names(best(library, "doctor medicine headache"))[0] == "clinic.pdf"
