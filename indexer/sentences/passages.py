"""Lines to passages: text that records where each of its words is printed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from indexer.layout.lines import is_right_to_left
from indexer.model.document import Passage, Place
from indexer.model.geometry import Box, Frame
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.model.word_places import RECORD, WordPlaces
from indexer.sentences.dehyphenation import Dehyphenator
from indexer.sentences.right_to_left import in_logical_order
from indexer.sentences.spelling_correction import correct_ocr_word, restore_ligature
from indexer.text import lexicon
from indexer.text.characters import UNSPACED

_ORDINAL_ENDINGS = frozenset(["st", "nd", "rd", "th", "e", "er", "re", "ème", "o", "a", "º", "ª"])
_LENGTH_UNIT = re.compile(r"(?:^|[\d/(])[kcdmµμ]?m$")
_POWERS = {"2": "²", "3": "³"}
_RUNS_ACROSS_LINES = re.compile(r"\S[–—]$|^[^/]*\w/$")  # "1914–", "and/"
_REST_OF_A_PATH = re.compile(r".*(?:\w[/._=-]\w|\d|/$)")
_UNSPACED_CLAUSE = re.compile(r".+?(?:[。！？][”’」』）]*|$)")
# In ems: what follows a superscript this closely had no space before it.
_TOUCHING = 0.15


@dataclass(slots=True)
class TextToken:
    text: str
    spaced: bool  # a space stands before it
    word: Word
    box: Box
    line: Line
    frame: Frame


class PassageBuilder:
    def __init__(self, lines: Iterable[str], language: str | None) -> None:
        """`lines` are those of the whole document, whose vocabulary settles doubtful hyphens."""
        self._hyphens = Dehyphenator(lines, language)
        self._language = language

    def compose(self, lines: Sequence[Line], frame: Frame) -> Passage:
        return passage(self.tokens((line, frame) for line in lines))

    def tokens(self, lines: Iterable[tuple[Line, Frame]]) -> list[TextToken]:
        tokens: list[TextToken] = []
        for line, frame in lines:
            mirrored = _is_drawn_backwards(line)
            for word in line.words:
                token = TextToken(word.text, True, word, word.box, line, frame)
                if tokens:
                    last = tokens[-1]
                    if last.line is not line:
                        self._join_lines(last, token)
                    elif word.superscript or last.word.superscript or last.word.drop_capital:
                        self._join_marks(last, token)
                    elif mirrored:
                        apart = -token.box.overlap_x(last.box) > _TOUCHING * word.size
                        token.spaced = apart and last.text not in "([{"
                if mirrored:
                    token.text = in_logical_order(word.text, follows_space=token.spaced)
                elif word.confidence is not None and token.spaced:
                    seen = self._hyphens.occurrences
                    token.text = correct_ocr_word(word.text, word.confidence, self._language, seen)
                if word.text.isascii():
                    tokens.append(token)
                    continue
                if not word.plain:
                    token.text = restore_ligature(token.text, self._language)
                tokens += _unspaced_clauses(token, tokens[-1].text if tokens else "")
        return tokens

    def _join_lines(self, last: TextToken, token: TextToken) -> None:
        if len(last.text) > 1 and last.text[-1] in "-¬" and not last.text.endswith("--"):
            stem = last.text[:-1]
            if self._hyphens.hangs(token.text) and not self._is_word(stem + token.text):
                return
            token.spaced = False
            # Portuguese and Serbian repeat a word's own hyphen on the next line.
            if token.text[0] == "-" or not self._hyphens.is_kept(stem, token.text):
                last.text = stem
        elif _RUNS_ACROSS_LINES.search(last.text) or (
            last.text.endswith("/") and len(last.text) > 1 and _REST_OF_A_PATH.match(token.text)
        ):
            token.spaced = False

    def _join_marks(self, last: TextToken, token: TextToken) -> None:
        if last.word.drop_capital:
            rest = token.text.rstrip(",;:")
            own_word = last.text[-1] in "AIOÀY" and self._is_word(rest)
            token.spaced = own_word and not self._is_word(last.text[-1] + rest)
        elif token.word.superscript:
            if token.text in _POWERS and _LENGTH_UNIT.search(last.text):
                token.text, token.spaced = _POWERS[token.text], False
            elif token.text in ("®", "™") or (
                token.text in _ORDINAL_ENDINGS and last.text.isdecimal()
            ):
                token.spaced = False
        elif not token.text[0].isalnum():
            token.spaced = token.box.left - last.box.right > _TOUCHING * token.word.size

    def _is_word(self, text: str) -> bool:
        return lexicon.is_common(text.strip(".,"), self._language or "en")


def passage(tokens: Sequence[TextToken]) -> Passage:
    parts: list[str] = []
    records: list[bytes] = []
    lines: list[tuple[int, list[tuple[int, int, int, int]]]] = []
    length, line = 0, None
    for token in tokens:
        if token.spaced and parts:
            parts.append(" ")
            length += 1
        if token.line is not line:
            line, frame = token.line, token.frame
            lines.append((frame.page, boxes := []))
        start, length = length, length + len(token.text)
        parts.append(token.text)
        boxes.append(steps := frame.steps(token.box))
        records.append(RECORD.pack(start, length, frame.page, *steps))
    places = (Place(page, Box.of_steps(*map(int, Box.around(each)))) for page, each in lines)
    return Passage("".join(parts), tuple(places), WordPlaces(b"".join(records)))


def _is_drawn_backwards(line: Line) -> bool:
    """Text files and OCR already give Arabic and Hebrew in the order they are read."""
    drawn = not line.is_plain and not line.is_ocr
    return drawn and not line.text.isascii() and is_right_to_left(line.text)


def _unspaced_clauses(token: TextToken, before: str) -> list[TextToken]:
    """Chinese and Japanese take no space at a line's end, and may end a sentence mid-word."""
    text, box = token.text, token.box
    if UNSPACED.match(text) and UNSPACED.match(before[-1:]):
        token.spaced = False
    if not any(stop in text for stop in "。！？"):
        return [token]
    step = box.width / len(text)
    return [
        TextToken(
            match[0],
            token.spaced and match.start() == 0,
            token.word,
            box._replace(left=box.left + step * match.start(), right=box.left + step * match.end()),
            token.line,
            token.frame,
        )
        for match in _UNSPACED_CLAUSE.finditer(text)
    ]
