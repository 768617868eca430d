"""The labels of figures and tables ("Fig. 3", "Şekil 2.1", "Табела 4") in captions and prose."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from indexer.model.layout import CaptionKind

_FIGURE_WORDS = (
    "figure figura figur figuur figs fig chart graph diagram illustration ill plate photograph "
    "photo picture image map scheme şekil sekil resim grafik harita fotoğraf çizim слика сл slika "
    "sl графикон grafikon дијаграм dijagram рисунок рис схема диаграмма график abbildung abb bild "
    "schaubild tafel karte graphique schéma carte gráfico gráfica grafico imagen imagem "
    "ilustración ilustração foto mapa obrázek obr afbeelding rysunek rys 图 圖 図"
).split()
_TABLE_WORDS = (
    "table tab tbl exhibit tablo çizelge табела tabela таблица табл tablica tabelle tableau "
    "tabla cuadro quadro tabel tabulka tabella 表"
).split()
# How OCR misreads them.
_FIGURE_MISREAD = (
    r"f[il1!|íı][gq9](?:[uv][rt][eca])?|[ep]ig(?:ure)?|fi[ezs](?=\.)|[sş$§]ek[iıl1]{2}|"
    r"p[uhи]c(?:yho[kx])?|c[jnл]{1,2}[uиh][kк]a|a[bh]{2}(?:[il1]{2}dung)?"
)
_TABLE_MISREAD = r"t[aä][bh][l1i|]e|tab[l1i]o|ta[6б][eе][jnл]{1,2}a|ta[6б][jnл]{1,2}[uиh][uцy]a"

_NUMBER = (
    r"(?:[A-ZА-Я]{1,2}[.\-–]? ?)?\d{1,4}(?:[.\-–,]\d{1,3}|\. \d{1,2}(?=[.:]))*[a-zA-Z]?"
    r"|[IVXL]{1,6}|[A-Z]|[l|]|(?=[.:] [A-ZА-Я])"  # OCR loses or misreads a lone 1
)
_QUALIFIER = r"(?:(?:supplementa(?:ry|l)|appendix|annex|extended data|online|text|web)\s+)?"


def _any_of(words: list[str]) -> str:
    return "|".join(sorted(words, key=len, reverse=True))


_LABEL = re.compile(
    rf"[^\w(\[]{{0,2}}(?i:{_QUALIFIER}(?:(?P<table>{_any_of(_TABLE_WORDS)}|{_TABLE_MISREAD})"
    rf"|{_any_of(_FIGURE_WORDS)}|{_FIGURE_MISREAD}))[.,]?\s*(?i:n[or°º]\.?\s*|№\s*|бр\.\s*|br\.\s*)?"
    rf"(?P<number>{_NUMBER})(?![a-zA-Zа-я\d])"
)
_SMALL_START = re.compile("[a-zа-яş]{2}")
# In prose the word is inflected: "на слици 4", "на рисунке 2", "Figures 2 and 3".
_CITED_WORDS = (
    rf"(?P<plural>figs|figures|figuras|abbildungen|şekiller)|(?:{_any_of(_FIGURE_WORDS)})s?"
    r"|(?:сли[кц]|sli[kc]|рисун|график|grafik|схем|диаграмм|дијаграм|dijagram)\w{1,4}"
)
_CITED_NUMBER = r"(?:[A-ZА-Я]\.?)?\d{1,4}(?:\.\d{1,3})*|[IVX]{1,5}\b"
_CITATION = re.compile(
    # Looking ahead for the number spares most words the long list.
    r"(?<![a-zа-я])(?=[^\W\d_]++\.?\s*\(?[\dA-ZА-Я])"
    rf"(?i:{_CITED_WORDS})\.?\s*\(?(?P<numbers>(?:{_CITED_NUMBER})[a-zA-Z]?"
    # After "Figure 1," a number is more likely the sentence going on.
    rf"(?:\s*(?:(?(plural),|&)|[&\-–]|and|to|ve|und|et|[иiye])\s*(?:{_CITED_NUMBER})[a-zA-Z]?)*)"
)
# "Figures 2-40" is more likely a chapter's numbering than a range.
_MAX_CITED_RANGE = 8


class CaptionLabel(NamedTuple):
    kind: CaptionKind
    number: str
    rest: str  # the text after it


def leading_label(text: str) -> CaptionLabel | None:
    if _SMALL_START.match(text):
        return None
    match = _LABEL.match(text) or _LABEL.match(_closed_up(text))
    if not match or _SMALL_START.match(match.string):
        return None
    if not match["number"] and match.string[match.start("number") - 1] != " ":
        return None  # "Figure. The" ends a sentence
    if match["number"].isalpha() and match.string[match.start("number") - 1].isalpha():
        return None  # "TABLES", "FIGURES"
    kind = CaptionKind.TABLE if match["table"] else CaptionKind.FIGURE
    number = re.sub(r"[,\-–]", ".", match["number"].replace(" ", ""))
    return CaptionLabel(kind, "1" if number in "l|" else number, match.string[match.end() :])


def cited_figures(text: str) -> Iterator[str]:
    """The numbers of the figures that a sentence mentions."""
    for match in _CITATION.finditer(text):
        yield from re.findall(_CITED_NUMBER, match["numbers"])
        for first, last in re.findall(
            r"(?<![.\d])(\d+)\s*(?:[\-–]|to)\s*(\d+)(?!\.\d)", match["numbers"]
        ):
            yield f"{first}.{last}"
            if int(last) - int(first) <= _MAX_CITED_RANGE:
                yield from map(str, range(int(first) + 1, int(last)))


def _closed_up(text: str) -> str:
    """Letter-spaced labels are read as "F I G U R E 1" or "TA B L E 2"."""
    match = re.match(r"(?:[^\W\d]{1,3} ){2,}(?=\d)", text)
    return match[0].replace(" ", "") + " " + text[match.end() :] if match else ""
