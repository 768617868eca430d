"""What is indexed, by the short way, is what is highlighted, by the long one."""

from hypothesis import given, settings
from hypothesis import strategies as st

from store.query.analyzer import Streams, analyse, streams

PIECES = st.sampled_from(
    [
        *"(),.;:-' \n\u00a0\x1c",
        *"Ships dJordje a I running 1 204 000 köprüleri лука 港 C# ª".split(),
    ]
)
TEXTS = st.lists(PIECES, max_size=12).map("".join)
LANGUAGES = st.sampled_from(["en", "tr", "sr", "ru", "zh", None])


@settings(max_examples=500)
@given(TEXTS, LANGUAGES)
def test_streams_are_the_tokens_of_the_analysis(text, language):
    words, joined, forms = (" ".join(t.text for t in each) for each in analyse(text, language))
    assert streams(text, language) == (words, "" if joined == words else joined, forms)


def test_a_paragraph_is_its_sentences_run_together():
    sentences = ["The ships left.", "An e-mail came.", "It said 1,204."]
    parts = [streams(each, "en") for each in sentences]
    assert Streams.of_running(parts) == streams(" ".join(sentences), "en")
