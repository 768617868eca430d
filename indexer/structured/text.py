"""Cleans a structured file's text, and splits it into sentences by the rules that PDFs get."""

from __future__ import annotations

import re

from indexer.model.geometry import Box, Frame
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.sentences.passages import TextToken
from indexer.sentences.splitter import split_sentences
from indexer.text.characters import COLOUR_CODE, clean

# Chinese and Japanese may end a sentence with no space after it.
_TOKEN = re.compile(r"[^\s。！？]{1,500}[。！？]*[”’」』）]*|[。！？]+")
# The splitter also looks at type and place, which are the same for all of these words.
_WORD = Word("", Box(0, 0, 1, 1), 1.0)
_LINE = Line.of([_WORD])
_FRAME = Frame.as_shown(1, 1, 1)


def tidy(text: str) -> str:
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    words = COLOUR_CODE.sub("", text).replace("\u00ad", "").split()
    return " ".join(clean(" ".join(words)).split())


def sentence_spans(text: str, language: str | None) -> list[tuple[int, int]]:
    """`text` is tidy and not empty."""
    matches = list(_TOKEN.finditer(text))
    tokens = [
        TextToken(
            m[0], m.start() == 0 or text[m.start() - 1] == " ", _WORD, _WORD.box, _LINE, _FRAME
        )
        for m in matches
    ]
    spans, index = [], 0
    for sentence in split_sentences(tokens, language):
        spans.append((matches[index].start(), matches[index + len(sentence) - 1].end()))
        index += len(sentence)
    return spans
