"""Hyphens, sentence ends and misread words, on lines of words."""

import pytest

from indexer.model.geometry import Box, Frame
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.sentences.passages import PassageBuilder, passage
from indexer.sentences.splitter import MAX_WORDS, split_sentences

FRAME = Frame.as_shown(1, 100_000, 1000)


def tokens(text, language="en", elsewhere="", confidence=None):
    lines = [
        Line.of(
            [
                Word(word, Box(50 * x, 12 * y, 50 * x + 47, 12 * y + 10), 10, confidence=confidence)
                for x, word in enumerate(line.split())
            ]
        )
        for y, line in enumerate(text.split("\n"))
    ]
    builder = PassageBuilder([*text.split("\n"), *elsewhere.split("\n")], language)
    return builder.tokens((line, FRAME) for line in lines)


@pytest.mark.parametrize(
    ("printed", "language", "meant"),
    [
        ("infor-\nmation", "en", "information"),
        ("an anti-\ninflammatory drug", "en", "an anti-inflammatory drug"),
        ("a two-\nsided test", "en", "a two-sided test"),
        ("some-\ntimes", "en", "sometimes"),
        ("phyto-\nconstituents", "en", "phytoconstituents"),
        ("state-of-\nthe-art", "en", "state-of-the-art"),
        ("COVID-\n19", "en", "COVID-19"),
        ("Anglo-\nSaxon", "en", "Anglo-Saxon"),
        ("INTRO-\nDUCTION", "en", "INTRODUCTION"),
        ("pre-\nand post-war", "en", "pre- and post-war"),
        ("a thous-\nand ships", "en", "a thousand ships"),
        ("1914–\n1918", "en", "1914–1918"),
        ("and/\nor", "en", "and/or"),
        ("example.org/a/\nb.html", "en", "example.org/a/b.html"),
        ("example.org/a/\nand more", "en", "example.org/a/ and more"),
        ("Hafen-\nmeisterei", "de", "Hafenmeisterei"),
        ("müdür-\nlüğü", "tr", "müdürlüğü"),
        ("евиден-\nцију", "sr", "евиденцију"),
        ("observou-\nse", "pt", "observou-se"),
        ("guarda-\n-chuva", "pt", "guarda-chuva"),
    ],
)
def test_line_end_hyphens(printed, language, meant):
    assert passage(tokens(printed, language)).text == meant


def test_the_documents_own_spelling_decides():
    assert passage(tokens("co-\noperate", elsewhere="they co-operate")).text == "co-operate"
    assert passage(tokens("co-\noperate", elsewhere="they cooperate")).text == "cooperate"


def test_both_halves_of_a_broken_word_have_a_box():
    joined = passage(tokens("more infor-\nmation"))
    assert [joined.text[word.start : word.end] for word in joined.words] == [
        "more",
        "infor",
        "mation",
    ]
    assert len(joined.boxes) == 2


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "Dr. J. R. Hale paid 3.50 for No. 7, e.g. Petrel.|It sank."),
        ("en", "See Fig. 2 and Hale et al. (1999) for more.|Was it lost?|“Yes.”|Nobody knows."),
        ("en", "It grows with O. Sanctum and E. coli in the U.S. Navy yards."),
        ("en", "They lacked vitamin C.|The cure was known."),
        ("en", "It held rope, tar, etc.|Nothing else was found."),
        ("en", "It took 20 ms.|Later runs were slower."),
        ("en", "The bay silts up. [4]|Dredging helps."),
        ("en", "The bay silts up.12,13|Dredging helps."),
        ("en", "1. The first rule holds.|mRNA was not studied."),
        ("de", "Am 3. Oktober kam z.B. Prof. Weber an.|Er blieb bis Seite 12.|Die Akte fehlt."),
        ("tr", "Doç. Dr. Kaya 2. Dünya Savaşı yıllarını inceledi.|Sonuç açıktır."),
        ("sr", "Брод је стигао 5. маја 1921. године, нпр. Петрел.|Лука је била пуна."),
        ("ru", "Это отметил проф. Орлов, см. рис. 3.|Порт был закрыт."),
    ],
)
def test_sentence_ends(language, text):
    found = split_sentences(tokens(text.replace("|", " "), language), language)
    assert [passage(sentence).text for sentence in found] == text.split("|")


def test_a_run_with_no_stops_is_cut_at_its_pauses():
    text = "rope and tar and sail cloth and nails for the yard; " * 40
    found = [passage(sentence).text for sentence in split_sentences(tokens(text), "en")]
    assert " ".join(found) == text.strip()
    assert all(len(piece.split()) <= MAX_WORDS and piece.endswith(";") for piece in found)


@pytest.mark.parametrize(
    ("read", "confidence", "meant"),
    [
        ("the aggreeate sum", 0.7, "the aggregate sum"),
        ("Ihave seen", 0.7, "I have seen"),
        ("the aggreeate sum", 0.95, "the aggreeate sum"),
        ("Mister Pamters", 0.7, "Mister Pamters"),
        ("a zorblax here", 0.7, "a zorblax here"),
    ],
)
def test_only_unsure_words_with_one_likely_reading_are_repaired(read, confidence, meant):
    assert passage(tokens(read, confidence=confidence)).text == meant
