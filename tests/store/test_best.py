"""`match=best` on words alone. `test_meaning.py` has it with the models."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.model.document import Role
from store.errors import NotFoundError, RefusedError
from store.library import Library
from store.query.model import Field, Sort
from store.search.best import results
from store.search.request import MatchMode, Request
from store.search.search import Search
from tests.documents import figure, id_of, lit, paragraph, put, search, table

BEAVERS = paragraph(
    "The valley was drained for pasture long ago.",
    "Beavers returned to the river in 2004.",
    "Their dams now slow the spring floods.",
)


def accounts(year, spent):
    rows = ["Revenue", "900"], ["Capital expenditure", spent], ["Dividends", "40"]
    return table(["Item", str(year)], *rows, caption="Cash flows")


@pytest.fixture(scope="module")
def library(backend, servers, tmp_path_factory):
    library = Library.open(backend(tmp_path_factory.mktemp("best")))
    for name, parts in {
        "river.pdf": [BEAVERS, figure("A lodge of branches", page=2)],
        "otters.pdf": ["Otters returned to the coast.", paragraph("A draft on otters.", page=2)],
        "Zinnia_2018.pdf": [accounts(2018, "71")],
        "Zinnia_2022.pdf": [accounts(2022, "85")],
        "BlueQuill_2018.pdf": [accounts(2018, "12")],
        "deed.pdf": ["The mortgage was paid by the widow."],
        "scan.pdf": ["The rnortgage passed to the widow."],
        "levy.pdf": ["The pharmaceutical levy rose.", "Order 48213 used a modem."],
        "together.pdf": ["France had the largest total."],
        "apart.pdf": ["France is in the west.", paragraph("The total was small.", page=2)],
        "wheat.pdf": [
            paragraph("Irrigation", role=Role.HEADING, section="Irrigation"),
            paragraph("It doubled the yield of wheat.", section="Irrigation"),
            paragraph("Storage", role=Role.HEADING, section="Storage"),
            paragraph("Mice halved the yield of wheat.", section="Storage"),
        ],
    }.items():
        put(library, name, *parts, flush=False)
    library.flush_all()
    yield library
    library.close()
    servers.drop(library.settings)


def best(library, query, kind="", **more):
    return search(library, query, kind, match=MatchMode.BEST, **more)


def names(answer):
    return [hit["document"]["name"] for hit in answer["hits"]]


def test_a_question_finds_its_answer_and_says_what_that_lacks(library):
    question = "when did beavers come back to the river?"
    first = best(library, question)["hits"][0]
    assert "Beavers returned to the river in 2004." in first["text"]
    assert (first["matched"], first["missing"]) == ("some", ["when", "did", "come", "back"])
    assert lit(first) == ["Beavers", "river"]
    assert len(first["marks"]) == 2


def test_all_is_the_default_and_points_to_best_when_it_finds_nothing(library):
    nothing, found = search(library, "beavers otters"), search(library, "beavers")
    assert (nothing["total"], "match=best" in nothing["hint"], found["hint"]) == (0, True, None)
    assert (found["hits"][0]["matched"], found["hits"][0]["missing"]) == ("all", [])


def test_hits_with_every_word_come_first_and_scores_never_rise(library):
    hits = best(library, "otters returned")["hits"]
    assert hits[0]["text"] == "Otters returned to the coast."
    assert [hit["matched"] for hit in hits] == ["all", "some", "some"]
    assert sorted(hit["missing"] for hit in hits[1:]) == [["otters"], ["returned"]]
    assert [hit["score"] for hit in hits] == sorted((hit["score"] for hit in hits), reverse=True)


@pytest.mark.parametrize(
    ("query", "row"),
    [
        ("capital expenditure Zinnia 2018", "Capital expenditure | 71"),
        ("capital expenditure Zinnia 2022", "Capital expenditure | 85"),
        ("What was the capital expenditure of Blue Quill in FY2018?", "Capital expenditure | 12"),
    ],
)
def test_a_row_is_judged_with_its_columns_and_its_document(library, query, row):
    assert best(library, query)["hits"][0]["text"] == row


def test_a_sentence_is_judged_with_its_heading(library):
    first = best(library, "storage wheat yield")["hits"][0]
    assert (first["text"], first["matched"]) == ("Mice halved the yield of wheat.", "all")


def test_a_passage_does_not_hide_documents_with_the_words_apart(library):
    answer = best(library, "france total")
    assert [(hit["kind"], hit["document"]["name"]) for hit in answer["hits"][:2]] == [
        ("sentence", "together.pdf"),
        ("document", "apart.pdf"),
    ]
    assert [each["page"] for each in answer["hits"][1]["passages"]] in ([1, 2], [2, 1])


def test_a_misread_word_matches_below_the_exact_one(library):
    answer = best(library, "mortgage")
    assert names(answer) == ["deed.pdf", "scan.pdf"]
    assert (lit(answer["hits"][1]), answer["hits"][1]["matched"]) == (["rnortgage"], "some")


def test_a_misspelt_word_matches(library):
    assert lit(best(library, "pharmacuetical")["hits"][0]) == ["pharmaceutical"]


@pytest.mark.parametrize("query", ["48214", "ZX-48213", "modern", "window", "zzqx blorfle wug"])
def test_numbers_codes_real_words_and_nonsense_are_not_matched_loosely(library, query):
    assert best(library, query)["total"] == 0


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("otters beavers -draft -name:river", ["Otters returned to the coast."]),
        ('otters "spring floods"', ["Their dams now slow the spring floods."]),
        ("+beavers otters", ["Beavers returned to the river in 2004."]),
        ("otters beavers page:2", ["A draft on otters."]),
        ("otters lodge kind:figure", ["A lodge of branches"]),
        ("otters lodge -kind:sentence", ["A lodge of branches"]),
        ("zinnia spending 2022>80 2022<100", ["Capital expenditure | 85"]),
        ("beav* otters", ["Beavers returned to the river in 2004."]),
    ],
)
def test_quotes_minus_filters_and_conditions_hold(library, query, expected):
    assert [hit["text"] for hit in best(library, query)["hits"]] == expected


def test_an_excluded_sentence_is_not_shown_as_a_neighbour(library):
    texts = [x["text"] for x in best(library, "why did the beavers leave the river -dams")["hits"]]
    assert texts and not any("dams" in text for text in texts)


def test_a_document_with_an_excluded_word_is_no_document_hit(library):
    assert names(best(library, "otters beavers -draft", "document")) == ["river.pdf"]


def test_what_only_a_condition_found_is_not_said_to_match_by_meaning(library):
    assert [hit["matched"] for hit in best(library, "2022>500 xqzvw")["hits"]] == ["some"]


def test_where_it_is_the_exact_search_it_neither_points_to_itself_nor_starts_again(library):
    assert best(library, '"no such phrase"')["hint"] is None
    with pytest.raises(RefusedError):
        best(library, "page:1", cursor="b-2")


def test_either_word_of_an_or_is_enough(library):
    first = best(library, "beavers OR lynxes narwhals")["hits"][0]
    assert first["missing"] == ["narwhals"]


def test_the_total_is_what_can_be_paged_through_and_the_facets_count_it(library):
    query = "otters beavers wheat"
    whole, paged, cursor = best(library, query), [], None
    for _ in range(whole["total"]):
        page = best(library, query, limit=1, cursor=cursor)
        paged, cursor = paged + page["hits"], page["next"]
    assert (paged, cursor) == (whole["hits"], None)
    assert sum(whole["facets"]["document"].values()) == whole["total"] == 5
    assert whole["facets"]["kind"]["sentence"] == 5
    chosen = best(library, query, chosen={Field.DOCUMENT: (id_of("otters.pdf"),)})
    assert names(chosen) == ["otters.pdf"] * 2
    assert sorted(names(best(library, query, "document"))) == sorted(set(names(whole)))
    in_order = best(library, query, sort=Sort.PLACE)
    assert names(in_order) == ["river.pdf", *["otters.pdf"] * 2, *["wheat.pdf"] * 2]


def test_with_enough_exact_hits_it_is_the_exact_search(library, monkeypatch):
    monkeypatch.setattr(results, "ENOUGH_EXACT", 1)
    assert best(library, "otters returned")["hits"] == search(library, "otters returned")["hits"]


def test_a_hit_opens_again_by_its_units(library):
    request = Request("when did beavers come back to the river?", match=MatchMode.BEST)
    (hit, *_), _ = Search(library, request).page()
    again = Search(library, request).passage(hit.record.id, 1, 3)
    assert ("passage=1-3" in hit.url, again.text, again.marks()) == (True, hit.text, hit.marks())


def test_more_like_this_goes_by_words_and_leaves_itself_out(library):
    (deed,) = search(library, "mortgage")["hits"]
    assert names(search(library, "", like=deed["id"]))[0] == "scan.pdf"
    alike = names(search(library, "", like=id_of("Zinnia_2018.pdf")))
    assert set(alike) == {"Zinnia_2022.pdf", "BlueQuill_2018.pdf"}
    assert set(names(search(library, "name:bluequill", like=id_of("Zinnia_2018.pdf")))) == {
        "BlueQuill_2018.pdf"
    }
    with pytest.raises(NotFoundError):
        search(library, "", like=f"{id_of('deed.pdf')}-99")
    with pytest.raises(RefusedError):
        search(library, "", like="deed.pdf")


PIECES = (
    """ "otters" beavers -draft OR ( ) + kind:row page:2 2018>5 the 发票 wheat* x~ ? 7.3.1998"""
)


@settings(max_examples=40)
@given(st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=4), max_size=6).map(" ".join))
def test_whatever_is_typed_it_has_every_passage_that_all_has(library, query):
    exact = search(library, query, limit=100)["hits"]
    found = {hit["id"] for hit in best(library, query, limit=300)["hits"]}
    assert {hit["id"] for hit in exact if hit["kind"] != "document"} <= found


def test_quoted_mail_and_running_heads_come_last(open_library):
    library = open_library()
    quoted = paragraph("The pontoon hinges are rusty.", role=Role.QUOTED)
    put(library, "reply.eml", "We will replace the hinges.", quoted)
    put(library, "report.pdf", paragraph("Pontoon hinges", role=Role.FURNITURE))
    roles = [hit["role"] for hit in best(library, "pontoon hinges")["hits"]]
    assert (roles[0], sorted(roles[1:])) == ("body", ["furniture", "quoted"])
