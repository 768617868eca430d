"""The bytes of a text file to text: Unicode where it is, else the code page that makes words."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from indexer.text import lexicon
from indexer.text.unicode_detection import unicode_encoding

# Each code page with the languages it serves. Byte statistics cannot tell 1250, 1252 and 1254
# apart on a short text; whether the accented words exist can.
_CODE_PAGES = {
    "cp1252": ("en", "de", "fr", "es", "pt", "it", "nl", "sv"),
    "cp1250": ("sh", "cs", "pl", "hu", "sk", "ro", "sl"),
    "cp1254": ("tr",),
    "cp1251": ("ru", "sr", "uk", "bg"),
}
_OTHER_ENCODINGS = (
    *("gb18030", "cp932", "cp949", "big5", "euc_jp"),
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256"),
)
# What programs mean by these names, as browsers take them.
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_SEVEN_BIT = ("iso2022", "utf-7", "hz")
_DECLARED_SAMPLE_BYTES = 256  # enough to tell UTF-16, and quick for a small mail
_SAMPLE_BYTES = 200_000
_SAMPLE_WORDS = 300
# The right code page makes known words of half the accented letters or more; names are the rest.
_CONFIRMED_SHARE = 0.25
# UTF-8 with a few broken bytes is still UTF-8; in a code page nearly every high byte is broken.
_MAX_BROKEN_SHARE = 0.2
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and a warning where the encoding was a guess that nothing confirmed."""
    if encoding := unicode_encoding(data):
        return data.decode(encoding, "replace"), None
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), None
    text = data.decode("utf-8", "replace")
    if text.count("\ufffd") < _MAX_BROKEN_SHARE * len(re.findall("[^\x00-\x7f]", text)):
        return text, "Some bytes of this file are not valid UTF-8, and were read as \ufffd."
    return _in_a_code_page(data)


def decode_declared(data: bytes, charset: str | None) -> tuple[str, str | None]:
    """For mail and web pages, whose declaration is often wrong. Valid UTF-8 is never chance."""
    try:
        name = codecs.lookup(charset or "ascii").name
    except (LookupError, ValueError):
        name = "ascii"
    if unicode_encoding(data[:_DECLARED_SAMPLE_BYTES]) or name in ("ascii", "utf-8"):
        return decode(data)
    with suppress(UnicodeDecodeError):
        if not (name.startswith(_SEVEN_BIT) and data.isascii()):
            return data.decode("utf-8"), None
    with suppress(UnicodeError, LookupError):
        if not name.startswith(("utf-16", "utf-32")):  # which would have shown above
            return data.decode(_SUPERSETS.get(name, name)), None
    return decode(data)


def _in_a_code_page(data: bytes) -> tuple[str, str | None]:
    first = re.search(rb"[\x80-\xff]", data)  # the ASCII before its line tells nothing
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    head = data[start : start + _SAMPLE_BYTES]
    sample = list(dict.fromkeys(_ACCENTED_WORD.findall(head)))[:_SAMPLE_WORDS]
    scores = {page: _score(sample, page) for page in _CODE_PAGES}
    best = max(scores, key=lambda page: scores[page])
    text = data.decode(best, "replace")
    rivals = [page for page in scores if scores[page] == scores[best]]
    unrivalled = all(data.decode(page, "replace") == text for page in rivals)
    only_signs = not any(map(str.isalpha, re.findall("[^\x00-\x7f]", head.decode(best, "replace"))))
    confirmed = scores[best] >= _CONFIRMED_SHARE * sum(map(len, sample)) or only_signs
    if unrivalled and confirmed and scores[best] >= 0:
        return text, None
    if not confirmed:
        best = _other_encoding(head) or best
    return data.decode(best, "replace"), (
        f"This file is not Unicode, and its code page is unclear; it was read as {best}. "
        "If some letters look wrong, save it as UTF-8."
    )


def _other_encoding(data: bytes) -> str | None:
    """For the scripts that our code pages lack, byte statistics do well enough."""
    from charset_normalizer import from_bytes

    whole_lines = data[: data.rfind(b"\n") + 1] or data
    match = from_bytes(whole_lines, cp_isolation=list(_OTHER_ENCODINGS)).best()
    in_words = re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}", data)
    return match.encoding if match and in_words else None


def _score(sample: list[bytes], page: str) -> float:
    """Known words count for a code page; symbols and mixed scripts inside words, against it."""
    words = [word.decode(page, "replace") for word in sample]
    odd = sum(
        bool(re.search(r"\w[^\w’‘“”„«»–—…·´\xa0\xad]\w|\ufffd|[a-z][а-я]|[а-я][a-z]", w))
        for w in words
    )
    runs = [run for word in words for run in re.findall(r"[^\W\d_]+", word) if not run.isascii()]
    runs = [run for run in runs if len(run) > 1]
    known = max(lexicon.count_common_letters(runs, language) for language in _CODE_PAGES[page])
    return known - 2 * odd
