"""Fails when wordfreq changes its data files, which would otherwise read as empty lists."""

import pytest
import wordfreq

from indexer.text.wordfreq_files import word_list


@pytest.mark.parametrize(
    ("language", "theirs", "size"),
    [("tr", "tr", "small"), ("sr", "sh", "small"), ("no", "nb", "small"), ("ca", "ca", "large")],
)
def test_the_files_hold_what_wordfreqs_api_gives(language, theirs, size):
    expected = wordfreq.get_frequency_dict(theirs, size)
    assert len(expected) > 10_000
    is_same = word_list(language, size) == expected
    assert is_same, "wordfreq's files have changed: update indexer/text/wordfreq_files.py"
