"""What a hit is, in which order hits come, and what is said about them."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier

import pytest

from indexer.model.document import Passage, Role, SentenceRef
from store.errors import RefusedError
from store.query.model import BY_FACTS, Field, Sort
from store.search.request import Request
from store.search.search import Search
from tests.documents import figure, lit, paragraph, passage, put, search, table, texts

JOBS = table(
    ["Country", "2009", "2010"],
    ["Germany", "7.7", "7.1"],
    ["France", "9.1", "9.3"],
    caption="Table 1. Unemployment rate",
    notes="Source: Eurostat.",
)


def kinds(library, query, kind=""):
    return [hit["kind"] for hit in search(library, query, kind)["hits"]]


def test_a_row_is_found_by_its_cells_columns_and_caption(library):
    put(library, "jobs.pdf", JOBS)
    (hit,) = search(library, "germany unemployment 2010")["hits"]
    assert (hit["kind"], hit["caption"]) == ("row", "Table 1. Unemployment rate")
    assert [tuple(cell.values()) for cell in hit["cells"]] == [
        ("Country", "Germany"),
        ("2009", "7.7"),
        ("2010", "7.1"),
    ]
    assert hit["boxes"] == [{"page": 1, "box": [0, 0.52, 0.15, 0.54]}]
    assert len(hit["marks"]) == 3  # the cell, the caption's word and the column's name


@pytest.mark.parametrize("query", ["unemployment", "unemployment 2010", "country", "eurostat"])
def test_a_caption_column_or_note_gives_the_table_and_not_its_rows(library, query):
    put(library, "jobs.pdf", JOBS)
    assert kinds(library, query) == ["table"]


def test_a_table_over_two_pages_is_one_table(library):
    more = table(["Country", "2009", "2010"], ["Spain", "17.9", "19.9"], page=2, continues=True)
    put(library, "jobs.pdf", JOBS, more)
    assert kinds(library, "country") == ["table"]
    (hit,) = search(library, "spain unemployment")["hits"]
    assert (hit["page"], hit["table"][-9:]) == (2, "/tables/0")


def test_a_figure_is_found_by_caption_then_by_inside_words_and_citing_sentences(library):
    put(
        library,
        "a.pdf",
        "The drought is plain in Figure 3.",
        figure("Figure 1. Yield by year", inside="drought wheat"),
        figure("Figure 2. Drought by year"),
        figure("Figure 3. Rain by year", cited_by=(SentenceRef(0, 0),)),
    )
    found = texts(library, "drought", "figure")
    assert (len(found), found[0]) == (3, "Figure 2. Drought by year")
    (hit,) = search(library, "wheat")["hits"]
    assert hit["image"].endswith("/figures/0/image")
    assert hit["marks"] == [{"page": 1, "box": [0.008, 0.3, 0.013, 0.32]}]


def test_words_in_different_places_give_the_document_with_a_passage_for_each(library):
    stamp = paragraph("Received 2019", role=Role.FURNITURE)
    filler = [f"Invoice line {n}." for n in range(5)]
    put(library, "miller.pdf", paragraph("Dear sir.", "Your invoice is due."), *filler, stamp)
    put(library, "other.pdf", "An invoice of 2018.")
    answer = search(library, "miller invoice 2019")
    (hit,) = answer["hits"]
    assert (answer["total"], hit["kind"], hit["document"]["name"]) == (1, "document", "miller.pdf")
    assert {word.lower() for each in hit["passages"] for word in lit(each)} == {"invoice", "2019"}
    assert search(library, "miller invoice 2019", "sentence")["total"] == 0


def test_documents_are_not_mixed_with_passages(library):
    put(library, "a.pdf", "Red apples.", title="Orchard")
    put(library, "b.pdf", "Red.", "Apples.")
    assert kinds(library, "red apples") == ["sentence"]
    assert kinds(library, "red apples", "document") == ["document"] * 2
    assert texts(library, "orchard") == ["Orchard"]


def test_a_remembered_passage_may_run_over_a_full_stop(library):
    sentences = [
        "Rain fell.",
        "The river rose fast.",
        "Nobody slept.",
        "At dawn the dam broke.",
        "End.",
    ]
    put(library, "a.pdf", paragraph(*sentences), "The mill was lost.")
    (hit,) = search(library, "river rose dam broke")["hits"]
    assert (hit["kind"], hit["text"]) == ("sentence", f"{sentences[1]} … {sentences[3]}")
    assert (hit["before"], hit["after"], len(hit["marks"])) == ("Rain fell.", "End.", 4)
    assert texts(library, '"rose fast. Nobody slept"', "sentence") == [" ".join(sentences[1:3])]
    assert kinds(library, "river dam") == kinds(library, "river rose mill lost") == ["document"]


def test_a_sentence_has_its_neighbours_within_its_section(library):
    heading = paragraph("Next", role=Role.HEADING)
    footer = paragraph("Page 1", role=Role.FURNITURE)
    put(library, "a.pdf", "One.", footer, paragraph("Two.", "Three."), heading, "Four.")
    around = {h["text"]: (h["before"], h["after"]) for h in search(library, "two OR three")["hits"]}
    assert around == {"Two.": ("One.", "Three."), "Three.": ("Two.", None)}


def test_a_sentence_over_a_page_break_is_marked_on_both_pages(library):
    first, second = passage("It began here"), passage("              and ended there.", page=2)
    whole = Passage(
        "It began here and ended there.", first.boxes + second.boxes, first.words + second.words
    )
    put(
        library, "a.pdf", replace(paragraph(whole.text), sentences=(whole,)), paragraph("x", page=2)
    )
    (hit,) = search(library, "began ending page:2")["hits"]
    assert (
        [mark["page"] for mark in hit["marks"]] == [box["page"] for box in hit["boxes"]] == [1, 2]
    )


def test_only_the_matched_signs_of_an_unspaced_line_are_marked_on_the_page(library):
    put(library, "a.pdf", "本月发票已付清" * 10, language="zh")
    assert search(library, "发票")["hits"][0]["marks"][0]["box"] == [0.002, 0.1, 0.004, 0.12]


def test_a_phrase_marks_only_where_it_stands(library):
    put(library, "a.pdf", "A red car, a red apple and an apple.")
    assert search(library, '"red apple" -pear')["hits"][0]["highlights"] == [[13, 22]]


def test_words_near_each_other_rank_higher(library):
    far, near, next_to = (
        "Tax a b c d e f g return",
        "Tax a b return c d e f g",
        "a b c d Tax return e f g",
    )
    put(library, "a.pdf", far, near, next_to)
    assert texts(library, "tax return") == [next_to, near, far]


def test_rare_words_and_short_sentences_rank_higher(library):
    put(library, "a.pdf", "Common words fill up this rather long line.", "Common one.", "Rare one.")
    assert [text[:8] for text in texts(library, "common OR rare")] == [
        "Rare one",
        "Common o",
        "Common w",
    ]


def test_headings_and_captions_are_lifted_and_furniture_is_last(library):
    put(
        library,
        "a.pdf",
        paragraph("Harvest", role=Role.FURNITURE),
        "The harvest " + "went on and on " * 40,
        "Harvest aa",
        paragraph("Harvest bb", role=Role.HEADING),
        figure("Harvest cc"),
    )
    assert [text[:10] for text in texts(library, "harvest")] == [
        *("Harvest bb", "Harvest cc", "Harvest aa", "The harves", "Harvest")
    ]


def test_a_running_head_counts_once_but_its_changing_stamp_is_found(library):
    heads = [paragraph(f"Annual review 00{n}7", role=Role.FURNITURE, page=n) for n in range(1, 6)]
    put(library, "a.pdf", *heads)
    assert search(library, "annual review")["total"] == 1
    assert [hit["page"] for hit in search(library, "review 0047")["hits"]] == [4]


def test_facets_count_and_narrow(library):
    first = put(library, "a.pdf", "Wheat one.", "Wheat two.", figure("Wheat"), folder="x/y")
    second = put(
        library, "b.txt", "Wheat.", folder="z", file_type="text", language="de", date="1999-01-02"
    )
    answer = search(library, "wheat")
    assert answer["facets"] == {
        "kind": {"sentence": 3, "row": 0, "table": 0, "figure": 1, "document": 2},
        "document": {first: 3, second: 1},
        "folder": {"x/y": 3, "z": 1},
        "type": {"pdf": 3, "text": 1},
        "language": {"en": 3, "de": 1},
        "year": {"2020": 3, "1999": 1},
        "category": {},
        "signed": {"no": 4},
        "month": {"2020-06": 3, "1999-01": 1},
        "issuer": {},
        "tag": {},
    }
    assert answer["document_names"] == {first: "a.pdf", second: "b.txt"}
    for field, counts in list(answer["facets"].items())[1:]:
        for value, count in counts.items():
            assert search(library, "wheat", chosen={Field(field): (value,)})["total"] == count
    figures = search(library, "wheat", "figure")["facets"]
    assert (figures["kind"]["sentence"], figures["type"]) == (3, {"pdf": 1})


def test_sorts_by_date_and_by_place(library):
    below = paragraph("x old below", top=0.95)
    put(library, "old.pdf", "x old above", below, figure("x old figure"), date="1950-01-01")
    put(library, "new.pdf", "x new and long", paragraph("x new", page=2), date="2024-01-01")
    old, new = ["x old above", "x old figure", "x old below"], ["x new and long", "x new"]
    assert texts(library, "x", sort=Sort.PLACE) == old + new
    assert texts(library, "x", sort=Sort.DATE) == new + old


def walk(library, query, limit, sort=Sort.RELEVANCE, between=lambda: None):
    ids, cursor = [], None
    while True:
        answer = search(library, query, limit=limit, cursor=cursor, sort=sort)
        ids += [hit["id"] for hit in answer["hits"]]
        if not (cursor := answer["next"]):
            return ids, answer["total"]
        between()


def test_paging_has_no_ceiling_gaps_or_repeats(library):
    for number in range(5):
        put(library, f"{number}.pdf", *["Same words."] * 2010)
    ids, total = walk(library, "words", 1000)
    assert total == len(ids) == len(set(ids)) == 10_050
    assert [hit.unit.id for hit in Search(library, Request("words")).all_hits()] == ids


@pytest.mark.parametrize("sort", [each for each in Sort if each not in BY_FACTS])
def test_paging_within_one_document_holds_while_others_are_added(library, sort):
    put(library, "a.pdf", *[f"Same words {'and ' * (n % 3)}" for n in range(60)])
    names = iter(range(100))
    ids, total = walk(
        library,
        "words",
        7,
        sort,
        lambda: put(library, f"{next(names)}", "Words", date="2030-01-01"),
    )
    assert total == len(ids) == len(set(ids)) == 60


def test_a_cursor_from_elsewhere_is_refused(library):
    with pytest.raises(RefusedError, match="cursor"):
        search(library, "x", cursor="nonsense")


def test_one_document_cannot_crowd_out_the_rest(library):
    put(library, "big.pdf", *["Wheat."] * 500)
    put(library, "small.pdf", "A long sentence that has some wheat in it.")
    groups, more = Search(library, Request("wheat")).groups(0, 10, 3)
    assert [(g.record.name, g.total, len(g.hits)) for g in groups] == [
        ("big.pdf", 500, 3),
        ("small.pdf", 1, 1),
    ]
    assert not more


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("guarentor", "guarantor"),
        ("Xuarantor signd", "Guarantor signed"),
        ('"the guarentor" -draft type:pdf', '"the guarantor" -draft type:pdf'),
        ("kundigunk", "kündigung"),
        ("guarantorsigned", "guarantor signed"),
        ("signed 2018", None),
        ("zebra", None),
        ("guarentor type:png", None),
        ("guarantor", None),
    ],
)
def test_suggests_a_spelling_from_the_collection_that_has_hits(library, typed, offered):
    put(library, "a.pdf", "The guarantor signed in 2019.", "Eine Kündigung.")
    assert search(library, typed)["suggestion"] == offered


def meeting(monkeypatch, view, *names):
    """Each of these calls goes on only once a second one is under way."""
    barrier = Barrier(2, timeout=10)
    for name in names:
        real = getattr(type(view), name)

        def after_meeting(*arguments, real=real, **named):
            barrier.wait()
            return real(*arguments, **named)

        monkeypatch.setattr(type(view), name, after_meeting)


def test_one_search_does_not_wait_for_the_counts_of_another(library, monkeypatch):
    put(library, "jobs.pdf", JOBS)
    searches = [Search(library, Request(typed)) for typed in ("germany", "france")]
    meeting(monkeypatch, library.view(None), "facets")
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda each: each.total, searches)) == [1, 1]


def test_the_hits_are_sought_while_the_facets_are_counted(library, monkeypatch):
    put(library, "jobs.pdf", JOBS)
    asked = Search(library, Request("germany"))
    meeting(monkeypatch, library.view(None), "facets", "search")
    hits, _ = asked.page()
    assert len(hits) == 1


def test_each_document_has_its_best_passages_beside_one_with_many(library):
    put(library, "many.pdf", *["Wheat wheat wheat."] * 200, "Rye.", flush=False)
    put(library, "few.pdf", "Some wheat in a long and weak sentence.", "Oats.", "Rye too.")
    found = {x["document"]["name"]: x["passages"] for x in search(library, "wheat rye")["hits"]}
    assert {each["text"][:4] for each in found["few.pdf"]} == {"Some", "Rye "}
    assert {each["text"][:4] for each in found["many.pdf"]} == {"Whea", "Rye."}
