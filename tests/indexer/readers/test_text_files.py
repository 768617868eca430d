import pytest

import indexer
from indexer.readers.plain_text import text_pages
from indexer.text.encodings import decode
from indexer.writers.page_images import render_page
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, SERBIAN, SERBIAN_LATIN, TURKISH, wrapped
from tests.indexer.results import sentence_with, sentences, text_of

GERMAN = "Die Gebühren für größere Schiffe wurden im März erhöht. Das ärgerte die Händler."
CZECH = "Přístavní úřad vede záznamy o každé lodi, která připluje."
RUSSIAN = "Портовое управление ведёт учёт всех судов, которые входят в залив."


def extract(tmp_path, data):
    path = tmp_path / "notes.txt"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return indexer.extract(path)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TURKISH, "utf-8-sig"),
        (TURKISH, "utf-16"),
        (TURKISH, "utf-16-le"),
        (SERBIAN, "utf-16-be"),
        (TURKISH, "cp1254"),
        ("Sayın müşterimiz", "cp1254"),
        (SERBIAN, "cp1251"),
        (RUSSIAN, "cp1251"),
        (SERBIAN_LATIN, "cp1250"),
        (CZECH, "cp1250"),
        (GERMAN, "cp1252"),
        ("Le café était très cher, à 5 € la tasse.", "cp1252"),
        ("It’s “fine” – really.", "cp1252"),
    ],
)
def test_every_encoding_gives_the_same_text(tmp_path, text, encoding):
    document = extract(tmp_path, text.encode(encoding))
    assert text_of(document) == text
    assert document["warnings"] == []


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("港务局记录了每一艘进入海湾的船只，本月发票已付清。", "gbk"), (RUSSIAN, "koi8_r")],
)
def test_rarer_encodings_are_guessed_and_say_so(tmp_path, text, encoding):
    document = extract(tmp_path, text.encode(encoding))
    assert text_of(document) == text
    assert "save it as UTF-8" in document["warnings"][0]


def test_colour_codes_and_a_stray_nul_are_left_out(tmp_path):
    spoilt = ENGLISH.replace("harbour", "\x1b[32mharbour\x1b[0m").replace("ship", "sh\x00ip")
    assert text_of(extract(tmp_path, spoilt)) == ENGLISH


def test_a_code_page_that_no_word_confirms_is_a_warning(tmp_path):
    assert "code page" in extract(tmp_path, b"Signed by Xq\xf0zv today.")["warnings"][0]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_hard_wrapped_sentences_are_recovered(tmp_path, line_end):
    lines = [*wrapped(ENGLISH, 250), "", *wrapped(MORE_ENGLISH, 250)]
    document = extract(tmp_path, line_end.join(lines))
    assert [paragraph["text"] for paragraph in document["paragraphs"]] == [ENGLISH, MORE_ENGLISH]


def test_a_sentence_runs_across_a_form_feed_and_a_page_number(tmp_path):
    lines = wrapped(ENGLISH, 250)
    document = extract(
        tmp_path, "\n".join([*lines[:2], "", "1", "\f" + lines[2], *lines[3:], "", "2", "\f"])
    )
    assert len(document["pages"]) == 2
    assert [box["page"] for box in sentence_with(document, "Each entry")["boxes"]] == [1, 2]
    assert sentences(document, "furniture") == ["1", "2"]


def test_right_to_left_text_keeps_its_order(tmp_path):
    text = "הספינה הגיעה (בשנת 1948) לנמל."
    assert text_of(extract(tmp_path, text)) == text


@pytest.mark.parametrize(
    "text",
    [
        f"It is at https://example.org/{'abcdefghij' * 25} now.",
        "Buy\nmilk\neggs\n\nTo do\n\ncall the bank",
    ],
    ids=["long address", "lists"],
)
def test_words_stay_whole_and_in_order(tmp_path, text):
    assert text_of(extract(tmp_path, text)).split() == text.split()


def test_long_lines_are_paragraphs(tmp_path):
    document = extract(tmp_path, f"{ENGLISH}\n{MORE_ENGLISH}\n")
    assert [paragraph["text"] for paragraph in document["paragraphs"]] == [ENGLISH, MORE_ENGLISH]


def test_each_record_of_a_list_stands_alone(tmp_path):
    records = [f"Berth {number} was dredged to a depth of nine metres" for number in range(6)]
    assert sentences(extract(tmp_path, "\n".join(records))) == records


def test_a_long_file_is_cut_into_pages_and_loses_nothing(tmp_path):
    text = "\n\n".join("\n".join(wrapped(ENGLISH, 250)) for _ in range(60))
    document = extract(tmp_path, text)
    assert text_of(document).split() == text.split()
    assert len(text_pages(tmp_path / "notes.txt")) == len(document["pages"]) > 3
    assert render_page(tmp_path / "notes.txt", 2, 300).convert("L").getextrema()[0] < 200


def test_chinese_is_split_at_its_stops_and_joined_without_spaces(tmp_path):
    document = extract(
        tmp_path,
        "本月发票已付清。港务局记录了每一艘进入海湾的船只以及它们从哪一个港口出发和所载\n货物的重量。",
    )
    assert sentences(document) == [
        "本月发票已付清。",
        "港务局记录了每一艘进入海湾的船只以及它们从哪一个港口出发和所载货物的重量。",
    ]
    assert document["language"] == "zh"


def test_a_code_page_is_known_however_late_its_letters_come():
    text = "A line of a log.\n" * 15_000 + TURKISH
    assert decode(text.encode("cp1254")) == (text, None)
