import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from indexer.text.delimited import SEPARATORS, sniff

CELL = st.text('ab1 ,;|\t"\n', max_size=6).map(str.strip)
ROWS = st.lists(st.lists(CELL, min_size=3, max_size=3), max_size=4)
HEADER = ["one", "two", "three"]


def has_the_header(rows, separator):
    return rows[0] == HEADER or None


@given(ROWS, st.sampled_from(SEPARATORS), st.booleans(), st.booleans())
def test_what_a_spreadsheet_writes_is_read_back(rows, separator, declared, strict):
    text = io.StringIO()
    text.write(f"sep={separator}\n" * declared)
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows([HEADER, *rows])
    assert sniff(text.getvalue(), has_the_header, strict) == [HEADER, *rows]


def test_text_that_no_separator_fits_gives_none():
    assert sniff("one, two\nthree", has_the_header) is None
