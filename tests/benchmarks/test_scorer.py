"""The scorer gives the figures that small inputs have when worked out by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy.scoring.sample import Sample
from benchmarks.accuracy.scoring.scorer import score, unscored_keys

BOX = [0.1, 0.1, 0.5, 0.5]


def scored(*pairs):
    samples = [Sample("a", gold, extraction) for gold, extraction in pairs]
    return pytest.approx({name: each.value for name, each in score(samples).items()})


def prose(*paragraphs):
    return {
        "paragraphs": [
            {"text": " ".join(each), "sentences": [{"text": text} for text in each]}
            for each in paragraphs
        ]
    }


def table(*rows, page=1):
    cells = [
        {"row": row, "col": col, "text": text}
        for row, texts in enumerate(rows)
        for col, text in enumerate(texts)
    ]
    return {"page": page, "box": BOX, "cells": cells}


def test_words_count_as_often_as_they_stand_wherever_they_were_put():
    extraction = prose(["The ﬁrst har bour"]) | {"tables": [table(["12"])]}
    assert scored(({"text": "the first, the har-\nbour 12"}, extraction)) == {
        "word_recall": 3 / 5,
        "word_precision": 3 / 5,
    }


def test_distinct_words_are_averaged_by_file():
    read = prose(["One two."])
    assert scored(({"words": ["one"]}, read), ({"words": ["one", "six"]}, read)) == {
        "words_kept": 0.75,
        "files_whole": 0.5,
    }


def test_a_sentence_is_intact_in_one_paragraph_and_exact_as_one_sentence():
    gold = ["It rains.", "We stay in.", "Tea is hot.", "Dr. Lee left.", "A cat sat."]
    read = prose(["It rains. 3", "We stay in. Tea"], ["is hot.", "Dr.", "Lee left.", "Ha cat sat."])
    assert scored(({"sentences": gold}, read)) == {
        "sentences_intact": 3 / 5,
        "sentences_exact": 1 / 4,
    }


def test_two_rows_read_as_one():
    gold, read = table("ab", "cd", "ef"), table("ab", ["c e", "d f"])
    assert scored(({"tables": [gold]}, {"tables": [read]})) == {
        "table_found_f1": 1,
        "table_adjacency_f1": 2 * 1 / (7 + 4),
        "table_rows_f1": 2 * 1 / (3 + 2),
        "table_shape_exact": 0,
    }


def test_a_spanning_cell_has_each_cell_below_it_and_an_empty_cell_is_passed_over():
    gold, read = table("a", "bc", ["", "d"], "ef"), table("a", "bc", ["", "d"], "ef")
    gold["cells"][0]["colspan"] = 2
    assert scored(({"tables": [gold]}, {"tables": [read]})) == {
        "table_found_f1": 1,
        "table_adjacency_f1": 2 * 6 / (7 + 6),
        "table_rows_f1": 1,
        "table_shape_exact": 1,
    }


@given(st.lists(st.lists(st.text("ab1", min_size=1), min_size=2, max_size=4), min_size=1))
def test_a_table_is_right_on_its_own_page_and_wrong_on_another(rows):
    names = ["table_found_f1", "table_adjacency_f1", "table_rows_f1", "table_shape_exact"]
    for page, value in ((1, 1), (2, 0)):
        pair = {"tables": [table(*rows)]}, {"tables": [table(*rows, page=page)]}
        assert scored(pair) == dict.fromkeys(names, value)


def test_figures_pair_one_to_one_and_only_on_labelled_pages():
    figure = {"page": 1, "box": BOX, "caption": "Figure 1. Rainfall by month"}
    loose = figure | {"box": [0.1, 0.1, 0.5, 0.7], "caption": "Figure 1: Rainfall by rnonth"}
    read = [loose, loose, figure | {"page": 2}, figure | {"caption": None}]
    assert scored(({"figures": [figure], "labelled_pages": [1]}, {"figures": read})) == {
        "figure_found_f1": 2 / 3,
        "figure_tight_f1": 0,
        "caption_f1": 2 / 3,
        "figure_caption_f1": 0,
    }


def test_signatures_count_by_page_and_by_box():
    signed, unsigned = {"signatures": [{"page": 1, "box": BOX}]}, {"signatures": []}
    assert scored((signed, signed), (signed, unsigned), (unsigned, unsigned)) == {
        "signed_page_accuracy": 2 / 3,
        "signed_page_sensitivity": 1 / 2,
        "signed_page_specificity": 1,
        "signature_f1": 2 / 3,
    }


def test_a_fact_left_out_is_not_right_but_not_wrong_either():
    gold = {"date": "2026-02-17", "issuer": "Cronus Trading Ltd", "total": "6.80", "number": "7"}
    read = {"date": "2026-02-17", "issuer": "CRONUS TRADING", "total": "6.30"}
    assert scored(({"facts": gold}, {"facts": read})) == {
        "date_right": 1,
        "facts_right": 2 / 4,
        "facts_not_wrong": 3 / 4,
    }


def test_pairs_and_rows():
    read = prose(["Name: Ada", "Town:", "Leeds"]) | {"tables": [table(["Age", "", "36"])]}
    gold = {
        "pairs": [["Name", "Ada"], ["Town", "Leeds"], ["Age", "36"]],
        "rows": [["age", "36", ""], ["Age", "63"]],
    }
    assert scored((gold, read)) == {"pairs_together": 2 / 3, "rows_recall": 1 / 2}


def test_a_file_is_read_right_with_its_pages_and_phrases_or_refused_with_the_cause():
    gold, read = {"pages": 1, "phrases": [{"text": "high tide"}]}, prose(["At High-tide."])
    assert scored(
        (gold, read | {"pages": [{}]}),
        (gold, read | {"pages": [{}, {}]}),
        (gold, {"pages": [{}]}),
        ({"refusal": "password"}, {"error": "It needs a Password."}),
        ({"refusal": "password"}, {"error": "It is damaged."}),
    ) == {"files_read_right": 2 / 5}


def test_keys_that_are_not_scored_are_named():
    gold = {"text": "", "labelled_pages": [1], "logos": [], "category": "memo"}
    assert unscored_keys([Sample("a", gold, {})]) == ["category", "logos"]
