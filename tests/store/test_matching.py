"""Which spellings find which text."""

import unicodedata
from contextlib import closing

import pytest

from store.library import Library
from tests.documents import lit, put, search, texts

TEXTS = {
    "de": [
        "Die Verträge liegen in der Straße.",
        "Ein Vertrag wurde geschlossen.",
        "MASSE UND MACHT",
    ],
    "tr": [
        "İSTANBUL ışıkları yanıyor.",
        "IRMAK kenarında sözleşmeleri imzaladık.",
        "Faturaları ödedi.",
    ],
    "sr": ["Ђорђе је потписао уговоре у Београду.", "Ljubav prema knjigama i čaju."],
    "ru": ["Наш новый договор подписан.", "Ёлка стоит."],
    "fr": [
        "L’homme a signé les conventions générales.",
        unicodedata.normalize("NFD", "Un café crème."),
    ],
    "pt": ["As informações chegaram."],
    "zh": ["本月发票已付清", "票据和发货单"],
    "ja": ["東京でガス料金の請求書を受け取った"],
    "en": [
        "The runner was running quickly.",
        "Send an e-mail about the co-operation today.",
        "Her email arrived.",
        "A well known fact.",
        "Order #20220705_1755 was shipped.",
        "Write to jane.doe@example.org by 2022-07-05.",
        "We use C# and C++ in R&D.",
        "Vitamin C helps R and D staff.",
        "The city had 1,763,637 people.",
        "It cost 2 450 000 crowns, or 98,000.50 pounds.",
        "Exactly 7654321 grains.",
        "It grew 1.5 times.",
        "Take 15 steps.",
        "Rooms 1 5 and 9 are free.",
        "Diagnosis H52.1 - Kurzsichtigkeit, hatt' er.",
        "It isn't Miller's fault.",
        "The guarantor signed the modern agreement.",
        "The guarant0r has a modem.",
        "Born in the U.S.A. long ago.",
    ],
}


@pytest.fixture(scope="module")
def shelf(backend, tmp_path_factory):
    with closing(Library.open(backend(tmp_path_factory.mktemp("shelf")))) as library:
        for language, sentences in TEXTS.items():
            put(library, f"{language}.pdf", *sentences, language=language)
        yield library


@pytest.mark.parametrize(
    ("query", "marked"),
    [
        ("vertrage liegen", ["Verträge", "liegen"]),
        ("VERTRÄGE liegen", ["Verträge", "liegen"]),
        (unicodedata.normalize("NFD", "Verträge liegen"), ["Verträge", "liegen"]),
        ("strasse", ["Straße"]),
        ("maße", ["MASSE"]),
        ("istanbul", ["İSTANBUL"]),
        ("ISTANBUL isiklari", ["İSTANBUL", "ışıkları"]),
        ("ıstanbul IŞIKLARI", ["İSTANBUL", "ışıkları"]),
        ("ırmak", ["IRMAK"]),
        ("irmak", ["IRMAK"]),
        ("café", [unicodedata.normalize("NFD", "café")]),
        ("l'homme", ["L’homme"]),
        ("homme", ["homme"]),
        ("isn’t", ["isn't"]),
        ("isnt", ["isn't"]),
        ("miller", ["Miller's"]),
        ("đorđe beogradu", ["Ђорђе", "Београду"]),
        ("djordje", ["Ђорђе"]),
        ("dorde", ["Ђорђе"]),
        ("љубав чају", ["Ljubav", "čaju"]),
        ('"potpisao ugovore"', ["потписао уговоре"]),
        ("елка", ["Ёлка"]),
        ("发票", ["发票"]),
        ("請求書", ["請求書"]),
        ("ｶﾞｽ", ["ガス"]),
        ("runs", ["running"]),
        ("sözleşme", ["sözleşmeleri"]),
        ("sozlesme", ["sözleşmeleri"]),
        ("fatura", ["Faturaları"]),
        ("ugovor", ["уговоре"]),
        ("књига", ["knjigama"]),
        ("новая договоры", ["новый", "договор"]),
        ("signee general", ["signé", "générales"]),
        ("informacao", ["informações"]),
        ("cooperation", ["co-operation"]),
        ("co operation", ["co", "operation"]),
        ("co-operation", ["co-operation"]),
        ("well-known", ["well known"]),
        ('"an email about"', ["an e-mail about"]),
        ('"an e mail about"', ["an e-mail about"]),
        ('"her e-mail arrived"', ["Her email arrived"]),
        ("1755", ["1755"]),
        ("#20220705_1755", ["20220705_1755"]),
        ("jane.doe@example.org", ["jane.doe@example.org"]),
        ("example.org", ["example.org"]),
        ("doe", ["doe"]),
        ("2022-07-05", None),
        ("2022-07 write", ["Write", "2022-07"]),
        ("C#", ["C#"]),
        ("c++", ["C++"]),
        ("r&d", ["R&D"]),
        ("1763637", ["1,763,637"]),
        ("1.763.637", ["1,763,637"]),
        ("763", ["763"]),
        ("2450000", ["2 450 000"]),
        ("98000", ["98,000"]),
        ("98000.50", ["98,000.50"]),
        ("7,654,321", ["7654321"]),
        ("1.5", ["1.5"]),
        ("15", ["15"]),
        ("usa", ["U.S.A"]),
        ("h52.1 - kurzsichtigkeit", ["H52.1", "Kurzsichtigkeit"]),
        ("hatt'", ["hatt"]),
        ("agree*", ["agreement"]),
        ("jane.d*", ["jane.doe@example.org"]),
        ("1763*", ["1,763,637"]),
        ("agreemnet~", ["agreement"]),
    ],
)
def test_finds_one_sentence_and_marks_what_matched(shelf, query, marked):
    answer = search(shelf, query, "sentence")
    if marked is None:  # the same digits are also part of the order's number
        assert lit(answer["hits"][0]) == [query]
    else:
        assert [lit(hit) for hit in answer["hits"]] == [marked]


@pytest.mark.parametrize(
    "query",
    [
        "нас",
        "票发",
        "カス",
        '"quickly running"',
        '"runner running"',
        "agree",
        "guarantee~0",
        "7654",
    ],
)
def test_finds_nothing(shelf, query):
    assert search(shelf, query)["total"] == 0


def test_a_hyphenated_word_and_its_closed_form_find_each_other(shelf):
    assert len(texts(shelf, "email")) == len(texts(shelf, "e-mail")) == 2


@pytest.mark.parametrize(("query", "first"), [("Vertrag", "Vertrag"), ("Verträge", "Verträge")])
def test_the_exact_form_ranks_higher(shelf, query, first):
    hits = search(shelf, query)["hits"]
    assert len(hits) == 2
    assert lit(hits[0]) == [first]


def test_fuzzy_finds_what_ocr_misread_after_what_it_did_not(shelf):
    assert [lit(hit) for hit in search(shelf, "guarantor~")["hits"]] == [
        ["guarantor"],
        ["guarant0r"],
    ]
    assert [lit(hit) for hit in search(shelf, "modern~")["hits"]] == [["modern"], ["modem"]]


def test_word_forms_follow_the_documents_language(library):
    put(library, "en.pdf", "The gifts were kind.")
    put(library, "de.pdf", "Die Kinder spielen.", language="de")
    put(library, "other.pdf", "A kinder word.")
    assert sorted(texts(library, "kind")) == ["Die Kinder spielen.", "The gifts were kind."]


def test_a_very_common_prefix_is_not_cut_short(library):
    words = [f"pre{''.join(chr(97 + n // 26**i % 26) for i in range(3))}" for n in range(3000)]
    put(library, "words.pdf", *words)
    assert search(library, "pre*")["total"] == search(library, "p*")["total"] == 3000
