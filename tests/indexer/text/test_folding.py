"""Stored indexes and models depend on these spellings."""

import pytest

from indexer.text.folding import (
    fold,
    fold_bare,
    fold_phrase,
    strip_accents,
    to_serbian_latin,
    without_accents,
)


@pytest.mark.parametrize(
    ("function", "text", "folded"),
    [
        (strip_accents, "Grüße, saygılar", "Gruße, saygılar"),
        (without_accents, "Grüße, saygılar", "Gruße, saygilar"),
        (to_serbian_latin, "ђачки џеп", "đački džep"),
        (fold_phrase, "Ph.D. – Ђорђе’s  İŞ/Đak", "phd djordjes is djak"),
        (fold, "Łódź", "lodz"),
        (fold, "Новый", "новый"),
        (fold, "٢٠", "20"),
    ],
)
def test_each_folding(function, text, folded):
    assert function(text) == folded


def test_both_serbian_alphabets_fold_alike():
    assert fold("Ђачкиџепљњћжш", latin=True) == fold("Đačkidžepljnjćžš") == "djackidzepljnjczs"
    assert fold_bare("Ђак", latin=True) == fold_bare("Đak", latin=True) == "dak"
