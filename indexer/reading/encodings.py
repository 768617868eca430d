"""The bytes of a text file to text: Unicode where it is, else the code page that makes words."""

from __future__ import annotations

import re
from contextlib import suppress

from indexer import lexicon
from indexer.reading.file_types import unicode_encoding

# Each code page with the languages it serves. Byte statistics cannot tell 1250, 1252 and 1254
# apart on a short text; whether the accented words exist can.
_CODE_PAGES = {
    "cp1252": ("en", "de", "fr", "es", "pt", "it", "nl", "sv"),
    "cp1250": ("sh", "cs", "pl", "hu", "sk", "ro", "sl"),
    "cp1254": ("tr",),
    "cp1251": ("ru", "sr", "uk", "bg"),
}
_SAMPLE_WORDS = 300
# UTF-8 with a few broken bytes is still UTF-8; in a code page nearly every high byte is broken.
_MAX_BROKEN_SHARE = 0.2
_ACCENTED_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and a warning where the encoding was a guess that nothing confirmed."""
    if encoding := unicode_encoding(data):
        return data.decode(encoding, "replace"), None
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), None
    text = data.decode("utf-8", "replace")
    if text.count("\ufffd") < _MAX_BROKEN_SHARE * len(re.findall("[^\x00-\x7f]", text)):
        return text, "Some bytes of this file are not valid UTF-8, and were read as \ufffd."
    sample = list(dict.fromkeys(_ACCENTED_WORD.findall(data[:1_000_000])))[:_SAMPLE_WORDS]
    scores = {page: _score(sample, page) for page in _CODE_PAGES}
    best = max(scores, key=lambda page: scores[page])
    rivals = [page for page in scores if scores[page] == scores[best]]
    text = data.decode(best, "replace")
    if all(data.decode(page, "replace") == text for page in rivals) and scores[best] >= 0:
        return text, None
    return text, (
        f"This file is not Unicode, and its code page is unclear; it was read as "
        f"Windows-{best[2:]}. If accented letters look wrong, save it as UTF-8."
    )


def _score(sample: list[bytes], page: str) -> float:
    """Known words count for a code page; symbols and mixed scripts inside words, against it."""
    words = [word.decode(page, "replace") for word in sample]
    odd = sum(
        bool(re.search(r"\w[^\w’‘“”„«»–—…·´\xa0\xad]\w|\ufffd|[a-z][а-я]|[а-я][a-z]", w))
        for w in words
    )
    runs = [run for word in words for run in re.findall(r"[^\W\d_]+", word) if not run.isascii()]
    known = max(
        sum(len(run) for run in runs if len(run) > 1 and lexicon.is_common(run, language))
        for language in _CODE_PAGES[page]
    )
    return known - 2 * odd
