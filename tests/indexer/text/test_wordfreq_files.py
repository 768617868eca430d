"""Fails when wordfreq changes its data files, which would otherwise read as empty lists."""

import pytest
import wordfreq

from indexer.text.wordfreq_files import large_list, small_list

CHANGED = "wordfreq's files have changed: update indexer/text/wordfreq_files.py"


@pytest.mark.parametrize(("language", "theirs"), [("tr", "tr"), ("sr", "sh"), ("no", "nb")])
def test_the_files_hold_what_wordfreqs_api_gives(language, theirs):
    expected = wordfreq.get_frequency_dict(theirs, "small")
    assert len(expected) > 10_000
    is_same = small_list(language) == expected
    assert is_same, CHANGED


def test_rare_words_are_found_in_their_sorted_lists():
    expected = list(wordfreq.get_frequency_dict("ca", "large").items())[::50]
    assert expected[-1][1] < 2e-8
    listed = large_list("ca")
    assert [word for word, share in expected if listed.frequency(word) != share] == [], CHANGED
    assert listed.frequency("") == listed.frequency("zzxqzz") == 0
    assert large_list("klingon").frequency("the") == 0
