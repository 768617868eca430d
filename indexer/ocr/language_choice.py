"""Chooses a document's OCR language, and a page's way up, by reading a few sample lines."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from indexer.model.geometry import Box
from indexer.ocr import languages
from indexer.ocr.languages import OcrLanguage
from indexer.ocr.results import OcrWord
from indexer.ocr.tesseract import Segmentation, Tesseract
from indexer.options import Options
from indexer.scan import ink
from indexer.scan.deskew import DeskewedScan
from indexer.scan.ink import ConnectedComponents
from indexer.text import language, lexicon

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Mean confidence. The right script and way up give over 0.8 on fair print; the wrong, under 0.6.
CONFIDENT = 0.76
_ILLEGIBLE = 0.62
_SURE = 0.83
# Accents that the model lacks cost a few points, so above this no other language would do better.
_FLAWLESS = 0.91
# Another reading must be this much surer to displace the first.
_CLEARLY_BETTER = 0.08
_SLIGHTLY_BETTER = 0.025
# About thirty words, which take a tenth of a page's time.
_SAMPLE_LINES = 4
_QUICK_LINES = 2  # enough for upright, clear prose
_SAMPLE_LINE_LETTERS = 55
_SAMPLE_GAP = 20  # pixels
# A second language in a document must fill a good part of a page before the model changes.
_WORDS_TO_SWITCH = 25
# A logo or a label is too little to tell languages apart by, and each trial loads a model.
_FEWEST_LETTERS = 15

# Read by another language's model, a third of the words lose an accent, and a third are rare.
_KNOWN_SHARE = 0.25
_FEWEST_KNOWN = 4

_LONG_WORD = re.compile(r"[^\W\d_]{4,}")
_SCRIPTS = {"Han": "CJK", "Japanese": "HIRAGANA", "Korean": "HANGUL"}


class _Trial(NamedTuple):
    confidence: float
    text: str
    turns: int
    model: OcrLanguage


def mean_confidence(words: list[OcrWord]) -> float:
    letters = sum(len(word.text) for word in words)
    return sum(word.confidence * len(word.text) for word in words) / letters if letters else 0.0


class LanguageChoice:
    """One for each document: what its first pages teach is kept for the rest."""

    def __init__(self, tesseract: Tesseract, options: Options) -> None:
        self._tesseract = tesseract
        self._forced = options.lang and "+".join(languages.resolve(options.lang, options))
        self._installed = languages.installed_languages(options)
        self._candidates = languages.candidates(options)
        self._model = self._candidates[0]
        self._asked_script = False
        self.settled = False
        self.is_shown = False  # by words, and not only by which model is the surest
        self.warning: str | None = None

    @property
    def lang(self) -> str:
        """For Tesseract. Texts in other scripts quote Latin names and terms."""
        if self._forced:
            return self._forced
        with_english = self._model.script != "LATIN" and "eng" in self._installed
        return self._model.code + ("+eng" if with_english else "")

    def try_on(self, deskewed: DeskewedScan) -> int:
        """Chooses the language by this page, and returns the quarter turns that it still needs."""
        lines = _lines(deskewed)
        quick = self._trial(_sample(deskewed, lines, _QUICK_LINES), 0, self._model)
        if quick.confidence >= _SURE and (self._forced or self.consider(quick.text, 0)):
            self.settled = True
            return 0
        sample = _sample(deskewed, lines)
        best = first = self._trial(sample, 0, self._model)
        if not self._is_convincing(first):
            best = self._search(deskewed, sample, first)
        if not self._forced:
            self._model = best.model
            if best.confidence < _ILLEGIBLE or not self.consider(best.text, fewest_words=0):
                self._resolve_doubt(deskewed, best)
        self.settled = self.settled or best.confidence >= CONFIDENT
        return best.turns

    def consider(
        self, text: str, fewest_words: int = _WORDS_TO_SWITCH, *, warn: bool = False
    ) -> bool:
        """Moves to the language that `text` is in. Returns whether the text showed one."""
        iso = language.identify(text) if len(text.split()) >= fewest_words else None
        if iso is None or self._forced:
            return False
        self.is_shown = True
        fitting = languages.known_for(iso, language.main_script(text))
        usable = [model for model in fitting if model in self._candidates]
        if usable and self._model not in usable:
            self._model = usable[0]
        is_missing = fitting and not any(model.code in self._installed for model in fitting)
        if warn and is_missing and (language.is_prose(text) or self._is_spelled_in(iso, text)):
            self._warn(fitting[0].name, fitting[0])
        return True

    def follow(self, other: LanguageChoice) -> None:
        """Takes the language that other pages have shown."""
        self._model, self.settled, self.is_shown = other._model, True, True

    def review(self, gray: Pixels, lines: list[list[OcrWord]]) -> None:
        """A whole page shows its language better than the sample did."""
        words = [word for line in lines for word in line]
        if mean_confidence(words) >= _ILLEGIBLE:
            text = " ".join(word.text for word in words)
            if not self.consider(text, warn=True):
                self._check_short_text(text)
        self._consider_other_script(gray, lines)

    def _check_short_text(self, text: str) -> None:
        """Too short to change the model by, but its words may still be another language's."""
        iso = None if self._forced else language.identify(text)
        fitting = languages.known_for(iso, language.main_script(text)) if iso else []
        is_missing = fitting and not any(model.code in self._installed for model in fitting)
        if iso and is_missing and self._is_spelled_in(iso, text):
            self._warn(fitting[0].name, fitting[0])

    def _is_spelled_in(self, iso: str, text: str) -> bool:
        """By its longer words, since forms and headings have few of the small ones."""
        words = set(_LONG_WORD.findall(text))
        theirs, ours = (
            sum(lexicon.is_common(word, each) for word in words) for each in (iso, self._model.iso)
        )
        return theirs >= max(_FEWEST_KNOWN, _KNOWN_SHARE * len(words), 2 * ours)

    def _consider_other_script(self, gray: Pixels, lines: list[list[OcrWord]]) -> None:
        """A Cyrillic line on a Latin page, such as a listing's caption, reads as nonsense."""
        others = [model for model in self._candidates if model.script != "LATIN"]
        if self._forced or self._model.script != "LATIN" or not others:
            return
        unsure = [line for line in lines if len(line) >= 3 and mean_confidence(line) < _ILLEGIBLE]
        unsure.sort(key=lambda line: -sum(sum(map(str.isalpha, word.text)) for word in line))
        boxes = [Box.around(word.ink for word in line) for line in unsure[:_SAMPLE_LINES]]
        if not boxes:
            return
        sample = stacked(gray, [box.grown(0.2 * box.height) for box in boxes], _SAMPLE_GAP)[0]
        for model in {model.script: model for model in reversed(others)}.values():
            read = self._tesseract.read(sample, model.code, Segmentation.BLOCK)
            text = " ".join(w.text for line in read if mean_confidence(line) > _SURE for w in line)
            if len(text) >= _FEWEST_LETTERS and language.main_script(text) == model.script:
                self._model = model
                self.consider(text, fewest_words=0)

    def _is_convincing(self, trial: _Trial) -> bool:
        if trial.confidence >= _FLAWLESS or (self._forced and trial.confidence >= CONFIDENT):
            return True
        known = language.identify(trial.text) is not None
        return known and trial.confidence >= (CONFIDENT if trial.model.script == "LATIN" else _SURE)

    def _search(self, deskewed: DeskewedScan, sample: Pixels | None, first: _Trial) -> _Trial:
        by_script = {model.script: model for model in reversed(self._candidates)}
        by_script.pop(self._model.script)
        others = [] if self._forced else list(by_script.values())[::-1]
        best = first
        for turns in (0, 1):
            # Sideways text is nearly always seen by its shape, so this is a last resort.
            sample = _sample(deskewed.turned(1)) if turns else sample
            for model in (self._model, *others):
                for flipped in (0, 2):
                    if (turns + flipped, model) == (0, first.model):
                        continue
                    trial = self._trial(sample, turns + flipped, model)
                    if 3 * len(trial.text) < len(first.text):
                        continue  # a few fragments can be read with confidence any way up
                    if trial.confidence > max(best.confidence, first.confidence + _CLEARLY_BETTER):
                        best = trial
                    if best.confidence >= _FLAWLESS or self._is_convincing(best):
                        return best
            if best.confidence >= _ILLEGIBLE:
                return best
        # Guesses at handwriting or a drawing are no reason to turn a page.
        return best if best.confidence > first.confidence + 2 * _CLEARLY_BETTER else first

    def _resolve_doubt(self, deskewed: DeskewedScan, best: _Trial) -> None:
        """The words did not name their language: a form, a list, or a script that we lack."""
        if self.settled or best.confidence >= _FLAWLESS or len(best.text) < _FEWEST_LETTERS:
            return
        if best.confidence >= _ILLEGIBLE:
            # Even on figures alone, one model may know the typeface far better than another.
            sample = _sample(deskewed.turned(best.turns))
            rivals = [m for m in self._candidates if m.script == best.model.script]
            trials = [self._trial(sample, 0, model) for model in rivals if model != best.model]
            winner = max(trials, default=best, key=lambda trial: trial.confidence)
            if winner.confidence > best.confidence + _SLIGHTLY_BETTER:
                self._model, best = winner.model, winner
        if best.confidence < CONFIDENT and not self._asked_script:
            self._asked_script = True
            name = self._tesseract.script(deskewed.gray) or ""
            models = languages.known_for(None, _SCRIPTS.get(name, name.upper()))
            if models and not any(model.code in self._installed for model in models):
                self._warn(f"the {name} script", models[0])

    def _trial(self, sample: Pixels | None, turns: int, model: OcrLanguage) -> _Trial:
        if sample is None:
            return _Trial(0.0, "", turns, model)
        pixels = np.ascontiguousarray(sample[::-1, ::-1]) if turns >= 2 else sample
        lines = self._tesseract.read(pixels, self._forced or model.code, Segmentation.BLOCK)
        words = [word for line in lines for word in line]
        return _Trial(mean_confidence(words), " ".join(w.text for w in words), turns, model)

    def _warn(self, what: str, model: OcrLanguage) -> None:
        self.warning = (
            f"The text seems to be in {what}, and Tesseract has no data for it, so it may be "
            f"misread. {languages.how_to_install(model.code)}, then read the file again."
        )


def stacked(gray: Pixels, boxes: list[Box], gap: int) -> tuple[Pixels, list[int]]:
    """The boxes' pixels one under another, `gap` from the left, and the top of each."""
    strips = [ink.crop(gray, box) for box in boxes]
    height = sum(strip.shape[0] + gap for strip in strips) + gap
    image = np.full((height, max(strip.shape[1] for strip in strips) + 2 * gap), 255, np.uint8)
    tops = [gap]
    for strip in strips:
        image[tops[-1] : tops[-1] + strip.shape[0], gap : gap + strip.shape[1]] = strip
        tops.append(tops[-1] + strip.shape[0] + gap)
    return image, tops[:-1]


def _lines(deskewed: DeskewedScan) -> list[Box]:
    return ConnectedComponents.of(ink.find_ink(deskewed.gray)).lines(deskewed.letter, shortest=2.5)


def _sample(
    deskewed: DeskewedScan, lines: list[Box] | None = None, count: int = _SAMPLE_LINES
) -> Pixels | None:
    """A few of the longest lines, from all over the page."""
    lines = _lines(deskewed) if lines is None else lines
    if not lines:
        return None
    longest = _SAMPLE_LINE_LETTERS * deskewed.letter
    lines.sort(key=lambda box: -box.width)
    long = sorted(lines[: max(2 * _SAMPLE_LINES, len(lines) // 3)], key=lambda box: box.top)
    usual = sum(min(box.width, longest) for box in long) / len(long)
    wanted = min(len(long), 3 * count, round(count * longest / usual))
    chosen = [long[(2 * i + 1) * len(long) // (2 * wanted)] for i in range(wanted)]
    margin = 0.25 * deskewed.letter
    boxes = [b._replace(right=min(b.right, b.left + longest)).grown(margin) for b in chosen]
    return stacked(deskewed.gray, boxes, round(deskewed.letter))[0]
