"""A paragraph's tokens to sentences. It sees type as well as text: superscripts, run-in heads."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from indexer.sentences import abbreviations
from indexer.sentences.passages import TextToken
from indexer.text import language as languages

# One sentence in a thousand is longer than this, in words; a hit must stay readable.
MAX_WORDS = 130
_RUN_IN_HEADING_WORDS = 8

_STOP = re.compile(
    r"(?P<word>.*?)(?P<stop>[.!?…。！？؟।]+)[)\]”’\"'»“」』）]*"
    r"(?P<citation>(?<=[^\d.]\.)\d{1,3}(?:[,–-]\d{1,3})*|\[[\d,–-]+\])?"
)
_STOP_MARKS = re.compile("[.!?…。！？؟।]")
_CITATION = re.compile(r"\[[\d,–-]+\]\.?")
_OPENING = "([“‘\"'„«¿¡—–-"
_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.-?)+[^\W\d_]")
_NUMBERING = re.compile(r"\(?(?:\d{1,3}(?:\.\d{1,2})*|[IVXivx]{1,5}|[^\W\d_])")


def split_sentences(tokens: Sequence[TextToken], language: str | None) -> list[Sequence[TextToken]]:
    starts = [0]
    if heading := _run_in_heading(tokens):
        starts.append(heading)
    for index, token in enumerate(tokens):
        if index < starts[-1] or token.word.superscript or not _STOP_MARKS.search(token.text):
            continue
        following = index + 1
        while following < len(tokens) and _trails(tokens[following]):
            following += 1
        if following < len(tokens) and _ends_sentence(
            tokens, index, following, starts[-1], language
        ):
            starts.append(following)
    sentences = (tokens[start:end] for start, end in pairwise([*starts, len(tokens)]))
    return [piece for sentence in sentences for piece in _bounded(sentence)]


def _trails(token: TextToken) -> bool:
    """A citation or a closing quote after the stop still belongs to the sentence."""
    return token.word.superscript or token.text in "”»)’" or bool(_CITATION.fullmatch(token.text))


def _ends_sentence(
    tokens: Sequence[TextToken], index: int, following: int, start: int, language: str | None
) -> bool:
    match = _STOP.fullmatch(tokens[index].text)
    if not match:
        return False
    if match["stop"][0] in "。！？":
        return True
    after = tokens[following].text.lstrip(_OPENING)
    if not after and following + 1 < len(tokens):
        after = tokens[following + 1].text.lstrip(_OPENING)
    if not tokens[following].spaced or not after[:1].isalnum():
        return False
    if (
        after[0].islower()
        and (after.islower() or len(after) < 3)
        and after.isascii() == after[0].isascii()
    ):
        return False
    if match["stop"] != "." or match["citation"] or following > index + 1:
        return True
    word = match["word"].lstrip(_OPENING)
    if not tokens[index].spaced and index and tokens[index - 1].line is not tokens[index].line:
        word = tokens[index - 1].text + word
    if index == start and _NUMBERING.fullmatch(word):
        return False
    closed = match.end("stop") < len(match.string)
    before = tokens[index - 1].text if index > start else ""
    return _is_full_stop(before, word, tokens[following].text, language) or (
        closed and after.istitle()
    )


def _is_full_stop(before: str, word: str, following: str, language: str | None) -> bool:
    after = following.lstrip(_OPENING) or following
    folded = word.lower()
    measure = word.islower() and before[-1:].isdecimal()  # "20 ms." is no title
    if (
        abbreviations.precedes_name(folded, language)
        and not measure
        and not (word.isupper() and len(word) > 1)
    ):
        return False
    if abbreviations.precedes_number(folded) and after[0].isdecimal():
        return False
    opens_sentence = following[0] != "(" and languages.is_function_word(after.rstrip(","), language)
    if len(word) == 1 and word.isupper():  # an initial, or "vitamin C."
        return not after.endswith(".") and (opens_sentence or _is_labelled(before, after))
    if abbreviations.may_end_sentence(folded):
        return opens_sentence or (following[0].isupper() and folded in ("etc", "sp", "spp"))
    if _DOTTED.fullmatch(word) or (len(word) == 1 and word.isalpha() and language != "en"):
        return opens_sentence and not after.endswith(".")
    ordinal = (word.isdecimal() and len(word) <= 2) or re.fullmatch("[IVX]{1,5}", word)
    if ordinal and language in abbreviations.DOTTED_ORDINALS:
        return opens_sentence
    return not (following[0] == "(" and after[0].isdecimal() and after[1:2].isdecimal())


def _is_labelled(before: str, after: str) -> bool:
    """Whether a lone capital names a thing rather than starts a person's name."""
    return after.endswith(",") or before.lower() in ("vitamin", "group", "type", "appendix", "°")


def _run_in_heading(tokens: Sequence[TextToken]) -> int:
    """The length of a bold or italic lead such as "Methods:" that the text runs on from."""
    first = tokens[0].word
    if not (first.bold or first.italic) or first.confidence is not None:
        return 0
    for index, token in enumerate(tokens[1 : _RUN_IN_HEADING_WORDS + 1], 1):
        if (token.word.bold, token.word.italic) != (first.bold, first.italic):
            last = tokens[index - 1]
            apart = token.box.left - last.box.right > 0.45 * first.size and first.bold
            set_off = last.text[-1] in ".:" or apart or token.line is not last.line
            return index if set_off and token.spaced and token.text[0].isupper() else 0
    return 0


def _bounded(sentence: Sequence[TextToken]) -> Iterator[Sequence[TextToken]]:
    """Cuts a run with no stops, at the strongest pause in its second half."""
    start = 0
    while len(sentence) - start > MAX_WORDS:
        places = range(start + MAX_WORDS // 3, start + 2 * MAX_WORDS // 3)
        end = max(places, key=lambda index: _pause(sentence[index - 1], sentence[index]))
        yield sentence[start:end]
        start = end
    yield sentence[start:]


def _pause(last: TextToken, token: TextToken) -> int:
    if not token.spaced:
        return -1
    return {";": 4, ":": 3, ",": 2}.get(last.text[-1], int(token.line is not last.line))
