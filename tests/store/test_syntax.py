"""Operators and filters, and that nothing typed is an error."""

from contextlib import closing
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.model.document import Role
from store.errors import RefusedError
from store.fields import FILTERS
from store.library import Library
from tests.documents import figure, paragraph, put, search, table


@pytest.fixture(scope="module")
def shelf(backend, tmp_path_factory):
    with closing(Library.open(backend(tmp_path_factory.mktemp("shelf")))) as library:
        put(
            library,
            "Annual Report.pdf",
            paragraph("Key Results", role=Role.HEADING, section="Key Results"),
            paragraph("A red apple.", section="Key Results"),
            paragraph("B green apple.", page=3),
            table(["Fruit", "Unit price"], ["C apple", "4"], page=4),
            figure("D apple tree", page=5),
            folder="archive/tax/2019",
            date="2019-12-31",
        )
        scan = put(
            library,
            "scan_0042.jpg",
            "E red pear.",
            "F apple red, note: this or that.",
            folder="inbox",
            file_type="jpeg",
            language="de",
            date="2020-01-01",
        )
        library.label(scan, {"category": "Süße Früchte"})
        yield library


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("red apple", "AF"),
        ("red AND apple", "AF"),
        ('"red apple"', "A"),
        ("“red apple”", "A"),
        ("apple -red", "BCD"),
        ('red -"red apple"', "EF"),
        ("green OR pear", "BE"),
        ("red apple OR pear", "AEF"),
        ("(green apple) OR (red pear)", "BE"),
        ("apple -(red OR green)", "CD"),
        ("-apple -results -fruit", "E"),
        ("red (pear OR -note)", "AE"),
        ("this or that", "F"),
        ("that OR", "F"),
        ("apple kind:row", "C"),
        ("apple KIND:Figures", "D"),
        ("apple kind:row,figure", "CD"),
        ("apple -kind:sentence", "CD"),
        ("red name:report", "A"),
        ('red name:"annual report.pdf"', "A"),
        ("red name:0042", "EF"),
        ("red name:sca*", "EF"),
        ("red name:*.jpg", "EF"),
        ("red folder:archive", "A"),
        ("red folder:tax/2019", "A"),
        ("red -folder:tax", "EF"),
        ("red type:pdf", "A"),
        ("red type:jpg", "EF"),
        ("red type:image", "EF"),
        ("red lang:de", "EF"),
        ("red lang:German", "EF"),
        ("red lang:eng", "A"),
        ("apple section:results", "A"),
        ("apple column:price", "C"),
        ('apple column:"unit price"', "C"),
        ('apple column:"fruit unit"', ""),
        ("apple page:3", "B"),
        ("apple page:3-4", "BC"),
        ("apple page:4-", "CD"),
        ("apple (page:3 OR page:5)", "BD"),
        ("red after:2020", "EF"),
        ("red before:2020", "A"),
        ("red after:2019-12-31 before:2020-01-01", "A"),
        ("red after:01.01.2020", "EF"),
        ('red category:"susse fruchte"', "EF"),
        ("type:jpeg", "EF"),
        ("note:this", "F"),
        ("note: that", "F"),
        ('red "pear', "E"),
        ("red (pear", "E"),
        ("red) pear", "E"),
        ("red - pear", "E"),
        ("red\x00pear\x1b", "E"),
        ("pear & red !", "E"),
        ("pear,red", "E"),
        ('pear ""', "E"),
        ("(" * 500 + "pear" + ")" * 500, "E"),
        ("pear kind:banana", ""),
        ("pear after:2020-13", ""),
        ("", ""),
        ("* ? -", ""),
    ],
)
def test_matches(shelf, query, expected):
    assert "".join(sorted(hit["text"][0] for hit in search(shelf, query)["hits"])) == expected


def test_kind_document_may_be_typed(shelf):
    assert [hit["kind"] for hit in search(shelf, "pear kind:document")["hits"]] == ["document"]


def test_a_kind_alone_lists_what_there_is(shelf):
    assert search(shelf, "", "figure")["total"] == 1


def test_a_query_past_a_limit_is_refused_with_the_setting(shelf):
    with pytest.raises(RefusedError, match="PAGEHOUND_MAX_QUERY_LENGTH"):
        search(shelf, "x" * 2001)
    with pytest.raises(RefusedError, match="PAGEHOUND_MAX_QUERY_TERMS"):
        search(shelf, "x " * 301)


SYNTAX = st.sampled_from(
    [
        *"\"()-*~: \\#+&,.'|",
        " OR ",
        " AND ",
        " -",
        "~2",
        "apple",
        "red",
        "1",
        "2020",
        "发",
        "đ",
        "я",
    ]
    + [f" {name}:" for name in FILTERS]
)
TYPED = st.lists(
    SYNTAX | st.text(st.characters(exclude_categories=()), max_size=4), max_size=14
).map("".join)


def test_no_string_breaks_a_query(shelf):
    # The parser is the same for both, and a server's answer takes eight times as long.
    @settings(max_examples=150 if shelf.settings.elasticsearch_url else 700)
    @given(TYPED)
    def check(query):
        answer = search(shelf, query)
        assert answer["total"] == len(answer["hits"])
        for hit in answer["hits"]:
            assert all(0 <= start < end <= len(hit["text"]) for start, end in hit["highlights"])

    check()


def test_any_printed_word_finds_its_sentence(library):
    library.settings = replace(library.settings, max_query_terms=10_000)
    letters = st.characters(categories=("L", "Nd", "P", "Mn", "S"), exclude_characters='"“”„‟«»＂')

    @settings(max_examples=40)
    @given(
        st.lists(st.text(letters, max_size=8).map("a".__add__), min_size=1, max_size=8),
        st.sampled_from(["en", "ru", None]),
    )
    def check(words, language):
        put(library, "a.pdf", " ".join(words), language=language)
        for word in [*words, " ".join(words)]:
            assert [hit["kind"] for hit in search(library, f'"{word}"')["hits"]] == ["sentence"]

    check()
