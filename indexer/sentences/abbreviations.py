"""Words whose full stop does not end a sentence."""

from __future__ import annotations

# These lead into a name or a term, so not even a capital after them starts a sentence.
_LEADING = {
    None: "dr prof mr mrs ms messrs st vs cf e.g i.e viz approx ca fig figs eq eqs ref refs",
    "en": "rev hon gen col lt capt sgt gov sen rep mt ft dept univ assoc asst incl esp resp",
    "de": "hr fr bzw vgl ggf evtl sog inkl zzgl geb dipl ing med bspw gem lt z.b d.h u.a i.d.r",
    "fr": "mm mme mlle me ste env ex p.ex c.-à-d",
    "es": "sr sra srta dra lic ing av ud uds ej p.ej aprox",
    "pt": "sr sra dra profa av ex p.ex aprox exmo",
    "it": "sig dott avv ing es",
    "nl": "dhr mevr ir drs bijv o.a d.w.z m.b.t",
    "tr": "doç yrd av sn op uzm öğr gör arş müh bkz örn hz alb gen cad sok mah",
    "sr": "др проф доц мр инж г гђа нпр тј тзв одн ул св doc inž gđa npr tj tzv odn ul sv",
    "ru": "проф акад доц им ул т.е т.к т.н напр см ср гор пос тов св",
    "cs": "ing mgr doc mudr judr např tj tzv tzn resp ul sv",
}
# These lead into a number, but can also end a sentence: "no. 5", "He said no."
_BEFORE_NUMBERS = frozenset(
    "no nos nr p pp vol vols ch chap sec sect art par para tab ed op al min max est jan feb mar "
    "apr jun jul aug sep sept oct nov dec abb abs bd s kap ziff br str sl čl бр стр сл чл рис "
    "табл с п ст гл т şek md pág págs núm n tel ext suppl cat lot".split()
)
# These often end a sentence too, and then a common word follows: "etc. The", but "Inc. (Boston)".
_EITHER = frozenset(
    "al etc inc ltd co corp jr sr bros sp spp subsp var cv a.m p.m usw vb vd itd итд "
    "др г гг".split()
)
# These write an ordinal as a number and a stop: "am 3. Oktober", "2. Dünya Savaşı".
DOTTED_ORDINALS = frozenset(["de", "tr", "sr", "cs", "sk", "sl", "hu", "pl", "da", "no", "fi"])

_LEADING_SETS = {language: frozenset(words.split()) for language, words in _LEADING.items()}


def precedes_name(word: str, language: str | None) -> bool:
    own = _LEADING_SETS.get(language or "en", frozenset())
    return word in _LEADING_SETS[None] or word in own


def precedes_number(word: str) -> bool:
    return word in _BEFORE_NUMBERS


def may_end_sentence(word: str) -> bool:
    return word in _EITHER
