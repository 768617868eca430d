"""Labels, the model and its guesses, in a library of either kind."""

import pytest

from indexer.categories.guess import DOUBTFUL
from indexer.categories.model import FORMAT, CategoryModel
from jobs.categories.training import train
from jobs.maintenance.check import faults
from jobs.maintenance.exporting import export_library
from jobs.maintenance.importing import import_library, verified
from store.categories.assignment import CategoryAssignment
from store.categories.labels import label_documents, label_page
from store.categories.model_store import GUESSING_NOTE, MODEL_NOTE, REPORT_NOTE
from store.errors import ConflictError, DamagedError, NewerFormatError
from store.query.model import Field
from store.signatures.rules import SignatureRule, SignatureRules
from tests.documents import id_of, put, search
from tests.office import LOW, pages, signed, teach, text

STRANGE = "Redshank wade over wet mud by night."


@pytest.fixture
def trained(library):
    teach(library)
    put(library, "old.pdf", text("invoice", 50))
    train(library)
    library.flush_all()
    return library


def category(library, name):
    return CategoryAssignment(library.record(id_of(name))).of_document()


def found(library, query, kind="sentence", **more):
    hits = search(library, query, kind, **more)["hits"]
    return sorted((hit["document"]["name"], hit["page"]) for hit in hits)


def repaired(library):
    texts = []
    for fault in faults(library):
        if fault.subject == "categories" or "category" in fault.text or "index" in fault.text:
            texts.append(fault.text)
            fault.repair()
    library.flush_all()
    return texts


def test_old_and_new_documents_get_a_guess_also_from_another_process(trained, open_library):
    elsewhere = open_library(like=trained.settings)
    put(elsewhere, "new.pdf", text("contract", 51))
    for name, kind in (("old.pdf", "invoice"), ("new.pdf", "contract")):
        assert category(trained, name).name == kind
        assert DOUBTFUL < category(trained, name).confidence <= 1
        assert found(elsewhere, f"name:{name} category:{kind}") == [(name, 1)]


def test_a_label_is_never_overwritten_and_its_removal_brings_the_guess_back(trained):
    label_documents(trained, [(trained.record(id_of("old.pdf")), " CONTRACT ")])
    train(trained)
    put(trained, "old.pdf", text("invoice", 50))
    assert category(trained, "old.pdf") == ("contract", None)
    assert found(trained, "name:old category:invoice") == []
    label_documents(trained, [(trained.record(id_of("old.pdf")), None)])
    assert category(trained, "old.pdf").confidence is not None


def test_the_facet_has_the_users_spelling_and_the_filter_any(trained):
    facets = search(trained, "", "document")["facets"]
    assert facets["category"] == {"invoice": 5, "contract": 4, "Dilekçe": 4}
    chosen = found(trained, "", chosen={Field.CATEGORY: ("Dilekçe",)})
    assert len(chosen) == 4 and chosen == found(trained, "category:DILEKCE")


def test_a_bundle_is_found_by_each_page_and_a_page_can_be_corrected(trained):
    bundle = put(trained, "bundle.pdf", *pages("invoice", "contract", "contract"))
    assert CategoryAssignment(trained.record(bundle)).is_bundle()
    assert found(trained, "name:bundle category:invoice") == [("bundle.pdf", 1)]
    assert found(trained, "name:bundle category:invoice category:contract", "document")
    label_page(trained, trained.record(bundle), 3, "Invoice")
    runs = CategoryAssignment(trained.record(bundle)).runs()
    assert [(run.last, run.category.name) for run in runs] == [
        *((1, "invoice"), (2, "contract"), (3, "invoice"))
    ]
    assert [page for _, page in found(trained, "name:bundle category:invoice")] == [1, 3]
    assert train(trained).report["examples"] == 13
    assert trained.catalog.label_counts() == {"invoice": 5, "contract": 4, "Dilekçe": 4}


def test_doubts_come_least_sure_first_and_leave_when_settled(trained):
    texts = STRANGE, "Payment of the tenant shall be due.", "Wind and rain."
    ids = [put(trained, f"odd{n}.pdf", each) for n, each in enumerate(texts)]
    records, total = trained.catalog.doubtful(0.99, 10)
    confidences = [each.guess.confidence for each in records]
    assert confidences == sorted(confidences) and set(ids) <= {each.id for each in records}
    assert trained.catalog.doubtful(0.99, 1) == (records[:1], total)
    label_page(trained, trained.record(ids[0]), 1, "birds")
    trained.remove(ids[1])
    assert trained.catalog.doubtful(0.99, 10)[1] == total - 2
    label_page(trained, trained.record(ids[0]), 1, None)
    assert trained.catalog.doubtful(0.99, 10)[1] == total - 1


def test_too_few_examples_leave_the_model_as_it_is(trained):
    before = trained.models.report()
    label_documents(trained, [(each, "one") for each in trained.all_records()])
    with pytest.raises(ConflictError, match="too few examples: one has 13"):
        train(trained)
    assert trained.models.report() == before


def test_forgetting_takes_the_guesses_and_leaves_the_labels(trained):
    trained.models.save(None)
    trained.flush_all()
    assert category(trained, "old.pdf") == (None, None)
    assert len(found(trained, "category:invoice")) == 4


def test_a_damaged_model_keeps_no_document_out_and_is_found_by_check(trained, open_library):
    assert repaired(trained) == []
    trained.catalog.set_note(MODEL_NOTE, "{")
    library = open_library(like=trained.settings)
    put(library, "new.pdf", STRANGE)
    assert found(library, "redshank") == [("new.pdf", 1)]
    assert "damaged" in repaired(library)[0]
    assert (repaired(library), library.models.report()) == ([], None)


def test_check_finds_a_training_that_was_cut_short(trained):
    model = train(trained)
    trained.catalog.set_note(GUESSING_NOTE, "")
    assert repaired(trained) == ["Its category is not the current model's guess."]
    trained.catalog.set_note(REPORT_NOTE, "")
    assert repaired(trained) == ["Training was stopped while it stored the model."]
    assert (repaired(trained), trained.record(id_of("old.pdf")).guess.model) == ([], model.id)


def test_a_newer_model_discards_nothing(trained, open_library):
    newer = trained.catalog.note(MODEL_NOTE).replace(f'"format": {FORMAT}', '"format": 9')
    trained.catalog.set_note(MODEL_NOTE, newer)
    with pytest.raises(NewerFormatError, match="Upgrade"):
        put(open_library(like=trained.settings), "new.pdf", STRANGE)
    assert trained.record(id_of("new.pdf")).summary


def test_an_export_carries_the_model_the_labels_and_the_rules(trained, open_library, tmp_path):
    bundle = put(trained, "b.pdf", *pages("invoice", "contract"), **signed((2, LOW)))
    label_page(trained, trained.record(bundle), 2, "Dilekçe")
    SignatureRules(trained.catalog).add(SignatureRule.read("a contract is signed twice on page 2"))
    export_library(trained, tmp_path / "out", pytest.fail)

    def state(library):
        records = [(each.labels, each.guess, each.summary) for each in library.all_records()]
        return records, library.models.report(), SignatureRules(library.catalog).all()

    for copy in (open_library(), trained):
        list(import_library(copy, verified(tmp_path / "out")))
        assert state(copy) == state(trained)
    for name, damage in (("categories.json", "{}"), ("rules.jsonl", '{"times": 0}')):
        (tmp_path / "out" / name).write_text(damage)
        with pytest.raises(DamagedError, match=name):
            verified(tmp_path / "out")


def test_a_fault_in_guessing_costs_only_the_guess(trained, monkeypatch):
    monkeypatch.setattr(CategoryModel, "guess", lambda *_: 1 / 0)
    put(trained, "new.pdf", STRANGE)
    assert (search(trained, "redshank")["total"], trained.record(id_of("new.pdf")).guess) == (
        1,
        None,
    )


def test_training_again_indexes_only_what_changes_its_category(trained, monkeypatch, caplog):
    monkeypatch.setattr("store.categories.guessing.RECORDS_AT_ONCE", 5)
    put(trained, "bill.pdf", text("invoice", 50))
    put(trained, "lease.pdf", text("contract", 50))
    for seed in range(4):
        trained.label(id_of(f"invoice{seed}.pdf"), {"category": "bill"})
    model = train(trained)
    with caplog.at_level("INFO", "store.library"):
        trained.flush_all()
    assert ("bill.pdf" in caplog.text, "lease.pdf" in caplog.text) == (True, False)
    assert "contract0.pdf" not in caplog.text
    assert {trained.record(id_of(x)).guess.model for x in ("bill.pdf", "lease.pdf")} == {model.id}
    assert search(trained, "name:bill category:bill", "document")["total"] == 1
