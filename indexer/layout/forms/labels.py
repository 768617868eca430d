"""What a phrase's wording says about its being the label of a field."""

from __future__ import annotations

import re

from indexer.text.folding import without_accents

LONGEST_LABEL = 12  # words
_LONGEST_BARE_LABEL = 5  # words, without a colon

# What labels start or end with, in English, German, French, Spanish, Portuguese, Italian, Dutch,
# Czech, Turkish, Serbian and Russian.
_LABEL_WORDS = frozenset(
    without_accents(
        "name surname date address street city town state zip postcode country phone telephone "
        "tel fax mobile email e-mail number no company employer organisation organization "
        "institution department title position occupation subject reference ref account amount "
        "total price quantity signature sender recipient attn age nationality code id "
        "vorname nachname datum geburtsdatum anschrift adresse straße ort plz telefon firma "
        "betreff nummer nr betrag unterschrift nom prénom ville téléphone société objet numéro "
        "montant nombre apellidos fecha dirección ciudad teléfono empresa número importe nome "
        "endereço cidade telefone cognome indirizzo città naam adres plaats telefoon bedrag "
        "jméno příjmení adresa adı soyadı tarih tarihi adresi tutar imza ime prezime broj iznos "
        "име презиме датум адреса број имя фамилия дата адрес телефон номер сумма"
    ).split()
)
_LABELS_ALONE = frozenset(["to", "from", "cc", "re", "for", "by"])
_WORD = re.compile(r"[^\W\d_]+(?:-mail)?")
_MID_SENTENCE = re.compile(r"[a-z], .*, |; |\d{4}|^[(\[][a-z]{3}")
_REMARK = re.compile(r"\([^)]*\)")


def has_colon(text: str) -> bool:
    return text.rstrip("_. ")[-1:] in (":", "：")


def could_be_label(text: str) -> bool:
    """Short, worded, and not the end of a sentence."""
    letters = sum(map(str.isalpha, text))
    if letters < 2 or text.count(" ") >= LONGEST_LABEL or 3 * letters < len(text.rstrip("_. ")):
        return False
    if _MID_SENTENCE.search(text):
        return False
    return not text[0].islower() or (text.count(" ") < 2 and has_colon(text))


def is_usual_label(text: str) -> bool:
    """Whether forms commonly ask for this: "Date of birth", "Fax number", "To"."""
    if text.count(" ") > 2 * _LONGEST_BARE_LABEL or re.search(r"\d\d|@", text):
        return False
    words = _WORD.findall(without_accents(_REMARK.sub("", text).lower()))
    if not 0 < len(words) <= _LONGEST_BARE_LABEL:
        return False
    if len(words) == 1:
        return words[0] in _LABEL_WORDS or words[0] in _LABELS_ALONE
    return words[-1] in _LABEL_WORDS or (words[0] in _LABEL_WORDS and words[0] != "no")
