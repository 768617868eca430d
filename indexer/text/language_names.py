"""The names that languages go by: ISO 639-1 in documents, three letters in Tesseract."""

from __future__ import annotations

from typing import NamedTuple


class Language(NamedTuple):
    code: str
    tesseract: str
    name: str


_TABLE = """
ar ara Arabic; be bel Belarusian; bg bul Bulgarian; bn ben Bengali; bs bos Bosnian; ca cat Catalan;
cs ces Czech; da dan Danish; de deu German; el ell Greek; en eng English; eo epo Esperanto;
es spa Spanish; et est Estonian; eu eus Basque; fa fas Persian; fi fin Finnish; fr fra French;
ga gle Irish; he heb Hebrew; hi hin Hindi; hr hrv Croatian; hu hun Hungarian; hy hye Armenian;
id ind Indonesian; is isl Icelandic; it ita Italian; ja jpn Japanese; kk kaz Kazakh; ko kor Korean;
la lat Latin; lt lit Lithuanian; lv lav Latvian; mk mkd Macedonian; ms msa Malay; ne nep Nepali;
nl nld Dutch; no nor Norwegian; pl pol Polish; pt por Portuguese; ro ron Romanian; ru rus Russian;
sk slk Slovak; sl slv Slovenian; sq sqi Albanian; sr srp Serbian; sv swe Swedish; ta tam Tamil;
th tha Thai; tr tur Turkish; uk ukr Ukrainian; ur urd Urdu; vi vie Vietnamese; yi yid Yiddish;
zh chi Chinese
"""
LANGUAGES = {each.code: each for each in (Language(*row.split()) for row in _TABLE.split(";"))}
_BY_ANY_NAME = {name.lower(): language for language in LANGUAGES.values() for name in language}
_VARIANTS = {"latn": "Latin", "cyrl": "Cyrillic", "sim": "simplified", "tra": "traditional"}


def find_language(name: str) -> Language | None:
    """By `de`, `deu`, `German` or `de-AT`."""
    return _BY_ANY_NAME.get(name.lower().replace("_", "-").partition("-")[0])


def language_name(code: str) -> str:
    """`srp_latn` is "Serbian (Latin)". A code that we do not know stands for itself."""
    language, variant = find_language(code), code.partition("_")[2]
    if language is None:
        return code
    return f"{language.name} ({_VARIANTS.get(variant, variant)})" if variant else language.name
