"""Signed documents are found, and so are those that break a rule."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.model.document import SignatureKind
from indexer.model.geometry import Box
from jobs.categories.training import train
from store.errors import ConflictError, NotFoundError, RefusedError
from store.signatures import rules
from store.signatures.breaches import breaches
from store.signatures.places import PARTS
from store.signatures.rules import EXAMPLE, SignatureRule, SignatureRules
from tests.documents import put, search
from tests.office import HIGH, LOW, pages, signed, teach


def contract(library, name, count=2, **about):
    added = put(library, name, *pages(*["contract"] * count), **about)
    library.label(added, {"category": "Contract"})


def broken(library, text):
    return {each.record.name: each.reason for each in breaches(library, SignatureRule.read(text))}


@pytest.mark.parametrize(
    ("typed", "rule"),
    [
        (EXAMPLE, SignatureRule("contract", 1, "last", "lower half")),
        ("Every Invoice must be signed.", SignatureRule("Invoice")),
        ("the invoice is signed", SignatureRule("invoice")),
        ("any document is signed", SignatureRule(None)),
        ("each document is signed on each page", SignatureRule(None, 1, "every")),
        ('a "Kira sözleşmesi" is signed at least twice', SignatureRule("Kira sözleşmesi", 2)),
        (
            "deed IS SIGNED,in the Bottom Right quarter of the page,  on page 12, 3 times",
            SignatureRule("deed", 3, "12", "lower right quarter"),
        ),
    ],
)
def test_rules_are_read_as_people_write_them(typed, rule):
    assert SignatureRule.read(typed) == rule


@pytest.mark.parametrize(
    "typed",
    [
        *("", "sign it", "a deed is signed by the notary", "a deed is signed on page 0"),
        *("a deed is signed on its first page on its last page", "a deed is not signed"),
    ],
)
def test_what_is_not_understood_is_refused_not_guessed(typed):
    with pytest.raises(RefusedError, match="Write it as"):
        SignatureRule.read(typed)


@given(
    st.builds(
        SignatureRule,
        st.sampled_from([None, "invoice", "tax return"]),
        st.integers(1, 99),
        st.sampled_from([None, "first", "last", "every", "7"]),
        st.sampled_from([None, *PARTS]),
    )
)
def test_a_rule_reads_back_from_its_text_and_its_json(rule):
    assert SignatureRule.read(rule.text) == SignatureRule.from_json(rule.to_json()) == rule


def test_rules_are_kept_once_up_to_a_limit(library, monkeypatch):
    kept = SignatureRules(library.catalog)
    monkeypatch.setattr(rules, "MOST_RULES", 1)
    for name in ("deed", "DEED"):
        kept.add(SignatureRule(name))
    with pytest.raises(ConflictError, match="Remove one"):
        kept.add(SignatureRule("lease"))
    assert kept.all() == [SignatureRule("deed")]
    kept.remove(SignatureRule("deed").id)
    with pytest.raises(NotFoundError):
        kept.remove(SignatureRule("deed").id)


def test_signed_is_a_filter_and_a_facet_of_the_whole_document(library):
    put(
        library,
        "yes.pdf",
        "The guarantor pays.",
        *pages("invoice", "invoice")[1:],
        **signed((2, LOW)),
    )
    put(library, "no.pdf", "The guarantor waits.")
    for query, name in (
        ("signed:yes", "yes.pdf"),
        ("signed:NO", "no.pdf"),
        ("-signed:yes", "no.pdf"),
    ):
        assert [
            hit["document"]["name"] for hit in search(library, f"guarantor {query}")["hits"]
        ] == [name]
    assert search(library, "guarantor")["facets"]["signed"] == {"yes": 1, "no": 1}


def test_the_documents_that_break_a_rule(library):
    contract(library, "good", **signed((2, LOW)))
    contract(library, "turned", **signed((2, HIGH), turns=2))
    contract(library, "invisible", **signed((1, Box(0, 0, 0, 0)), kind=SignatureKind.DIGITAL))
    contract(library, "high", **signed((2, HIGH)))
    contract(library, "first", **signed((1, LOW)))
    contract(library, "unsigned")
    contract(library, "old", extractor=1)
    put(library, "other", "No contract.")
    where = "No signature in the lower half of page 2. It is signed elsewhere, on page"
    assert broken(library, EXAMPLE) == {
        "high": f"{where} 2.",
        "first": f"{where} 1.",
        "unsigned": "No signature was found.",
        "old": "It was read before signatures were looked for. Run `pagehound reindex`.",
    }
    assert list(broken(library, "a document is signed")) == ["unsigned", "old", "other"]


def test_counts_and_pages(library):
    contract(library, "a", 3, **signed((1, LOW), (3, LOW), (3, HIGH)))
    for kept in ("3 times", "twice on its last page", "on page 3, in the upper right quarter"):
        assert broken(library, f"a contract is signed {kept}") == {}
    for rule, reason in {
        "on every page": "No signature on page 2.",
        "twice on its first page": "Only 1 signature on page 1.",
        "4 times": "Only 3 signatures on pages 1–3.",
        "on page 4": "It has only 3 pages.",
    }.items():
        assert broken(library, f"a contract is signed {rule}")["a"].startswith(reason)


def test_in_a_bundle_each_contract_must_keep_it(library):
    teach(library)
    train(library)
    kinds = pages("contract", "contract", "invoice", "contract", "invoice")
    put(library, "good", *kinds, **signed((2, LOW), (4, LOW)))
    put(library, "bad", *kinds, **signed((2, LOW), (5, LOW)))
    found = broken(library, EXAMPLE)
    assert "good" not in found and "page 4" in found["bad"]


def test_documents_that_keep_a_rule_are_not_opened(library, monkeypatch):
    contract(library, "kept.pdf", **signed((2, LOW)))
    contract(library, "high.pdf", **signed((2, HIGH)))
    opened, contents = [], library.contents
    monkeypatch.setattr(library, "contents", lambda each: opened.append(each) or contents(each))
    assert list(broken(library, EXAMPLE)) == ["high.pdf"]
    assert [library.record(each).name for each in opened] == ["high.pdf"]
