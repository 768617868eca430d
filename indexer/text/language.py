"""Names the language of a text from its script, its commonest words and its own letters.

Statistical identifiers expect clean text. This one must also work on a few lines read by the
wrong OCR model, with their accents lost, since its answer chooses the right model.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from functools import cache

from indexer.text.folding import without_accents

_LATIN_WORDS = {
    "en": "the of and to in is that for with was are as by on this be from it at which have not or"
    " were has an their they you your will been his had we but our he she would than",
    "de": "der die und den von zu das mit sich des auf für ist im dem nicht ein eine als auch es"
    " werden aus er hat dass sie nach wird bei einer um am sind noch wie über oder zur zum in",
    "fr": "de la le et les des en un du une que est pour qui dans par plus pas au sur ne se ce il"
    " sont avec aux ou cette nous vous être été mais leur",
    "es": "de la que el en y los del se las por un para con no una su al es lo como más pero sus"
    " este entre son esta fue sobre también han",
    "pt": "de que do da em um para com não uma os no se na por mais as dos como ao das seu sua ou"
    " são foi pelo pela entre também foram nos",
    "it": "di che il la per un in non del le della si una con dei sono da gli al nel alla delle"
    " più anche come questo nella essere",
    "nl": "de van het een en in is dat op te zijn voor met die niet aan er om ook als bij wordt"
    " door naar worden uit heeft deze maar",
    "tr": "ve bir bu için ile da de olarak çok daha olan gibi en her kadar sonra ise veya ancak"
    " göre değil var olduğu tarafından üzere arasında ilgili tüm sayın tarihi ayrıca içinde",
    "cs": "se na je že do to ve pro za by jako ale po od jsou které který nebo při jeho také byl"
    " podle však bude této být",
    "sk": "sa na je že do to vo pre za by ako ale po od sú ktoré ktorý alebo pri jeho aj bol podľa"
    " však bude tejto byť",
    "pl": "się na nie do to że jest jak po co ale od przez dla oraz są czy tym jego które może"
    " przy być lub został",
    "sr": "je da se na za su od sa koji što ne iz kao ili će biti koje ali bi to po koja kako samo"
    " sve nije može kada prema između ovo zbog",
    "sl": "je in se na za da so ki pa ne tudi bi od po kot ali iz bo pri lahko ter ker sem zaradi",
    "hu": "az és hogy nem is egy meg de csak volt vagy már ez mint még el szerint kell azt között",
    "ro": "de și în la cu care din pe să este nu pentru un mai se sunt ca sau fost prin acest",
    "sv": "och att det som en på är av för med till den har de inte om ett från men var kan sig",
    "da": "og at det en den til er som på de med af for ikke der var et har fra ved blev efter",
    "no": "og det på som er en til av for med at har de ikke den om et fra var ble etter seg",
    "fi": "ja on ei että oli se hän mutta kun ovat myös tai joka sen niin kuin ole mukaan sekä",
    "ca": "de la que el en les del per els amb un una és no al dels com més aquest són també",
    "id": "yang dan di dengan untuk dari ini dalam tidak itu pada adalah akan ke oleh juga atau",
}
_CYRILLIC_WORDS = {
    "ru": "и в не на что с по как это из для к о от за его при или так также был были быть все"
    " который которые если только может у но",
    "sr": "и у је да се на за су од са који што не из као или ће бити које али би то по која како"
    " само све није може када према",
    "uk": "і в у не на що з до як це та для від за його при або також був були бути який які є",
    "bg": "и в на да се за от е не с че са по като това ще към или които който при след във със",
    "mk": "и во на да се за од е не со ќе што како ова или кои кој при по го ги дека беше",
}
_ENGLISH_OPENERS = frozenset(
    "a i these those there however thus then after before when while although all both each some "
    "many most such its if no therefore moreover also since because one other".split()
)
# Letters that few languages have. A text read by the right model shows them even when short.
_OWN_LETTERS = {
    "tr": "ğışİ",
    "cs": "řěů",
    "sk": "ľĺŕ",
    "pl": "łąęńśźż",
    "hu": "őű",
    "ro": "ășț",
    "de": "ßä",
    "es": "ñ¿¡",
    "pt": "ãõ",
    "fr": "œèêù",
    "sr": "đćђћјљњџ",
    "ru": "ыэёя",
    "uk": "їєі",
    "mk": "ѓќѕ",
}
_BY_SCRIPT = {
    "GREEK": "el",
    "ARABIC": "ar",
    "HEBREW": "he",
    "CJK": "zh",
    "HIRAGANA": "ja",
    "KATAKANA": "ja",
    "HANGUL": "ko",
    "DEVANAGARI": "hi",
    "THAI": "th",
    "ARMENIAN": "hy",
    "GEORGIAN": "ka",
}
# A word that only one language has scores 1. Less than this in all is chance.
_MIN_EVIDENCE = 1.5
# Function words are a third of prose; a list of names or nonsense has next to none.
_MIN_EVIDENCE_SHARE = 0.02
# Turkish, which has the fewest, has one function word in ten.
_PROSE_SHARE = 0.08
_PROSE_KINDS = 4
# Enough text to be sure of any language, taken from the whole length of a document.
_SAMPLE_LENGTH = 12_000
_SAMPLE_PIECES = 12

_WORD = re.compile(r"[^\W\d_]+")


def identify(text: str) -> str | None:
    """The ISO 639-1 code, or None where the text does not show its language."""
    text = _sample(text)
    script = main_script(text)
    if script not in ("LATIN", "CYRILLIC"):
        return "ja" if script == "CJK" and re.search("[ぁ-ゖ]", text) else _BY_SCRIPT.get(script)
    table = _LATIN_WORDS if script == "LATIN" else _CYRILLIC_WORDS
    speakers = _speakers(script)
    words = Counter(_WORD.findall(without_accents(text.lower())))
    scores: dict[str, float] = defaultdict(float)
    for word in words.keys() & speakers.keys():
        for language in speakers[word]:
            # Repeats count for less, so that one name such as "van" or "de" decides nothing.
            scores[language] += words[word] ** 0.7 / len(speakers[word]) ** 0.7
    for language, letters in _OWN_LETTERS.items():
        if language in table:
            scores[language] += sum(min(text.count(letter), 8) ** 0.7 for letter in letters) / 2
    best = max(table, key=lambda language: scores[language])
    needed = max(_MIN_EVIDENCE, _MIN_EVIDENCE_SHARE * words.total() ** 0.85)
    return best if scores[best] >= needed else None


def is_prose(text: str) -> bool:
    """Whether it has the share of small words that sentences have, and OCR's noise has not."""
    language = identify(text)
    words = [word for word in _WORD.findall(text) if len(word) > 1]
    small = {word.lower() for word in words if is_function_word(word, language)}
    count = sum(word.lower() in small for word in words)
    return len(small) >= _PROSE_KINDS and count >= _PROSE_SHARE * len(words)


def is_function_word(word: str, language: str | None) -> bool:
    """Whether it is one of the small words that are capitalised only at a sentence's start."""
    folded = without_accents(word.lower())
    if language in (None, "en") and folded in _ENGLISH_OPENERS:
        return True
    return any((language or "en") in _speakers(s).get(folded, ()) for s in ("LATIN", "CYRILLIC"))


def main_script(text: str) -> str:
    """Unicode's name for the script of most letters: LATIN, CYRILLIC, CJK..., or "" for none."""
    scripts: Counter[str] = Counter()
    for letter, count in Counter(text).items():
        if letter.isalpha():
            script = unicodedata.name(letter, " ").split(" ")[0]
            scripts[script] += count * (3 if script == "CJK" else 1)  # one sign is a syllable
    return scripts.most_common(1)[0][0] if scripts else ""


@cache
def _speakers(script: str) -> dict[str, set[str]]:
    speakers: dict[str, set[str]] = defaultdict(set)
    for language, words in (_LATIN_WORDS if script == "LATIN" else _CYRILLIC_WORDS).items():
        for word in without_accents(words).split():
            speakers[word].add(language)
    return dict(speakers)


def _sample(text: str) -> str:
    if len(text) <= _SAMPLE_LENGTH:
        return text
    # The last quarter of a paper is often references, in English whatever its own language.
    step = len(text) * 3 // 4 // _SAMPLE_PIECES
    length = min(step, _SAMPLE_LENGTH // _SAMPLE_PIECES)
    return " ".join(text[i * step : i * step + length] for i in range(_SAMPLE_PIECES))
