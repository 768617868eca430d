from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.text.dates import find_dates, may_be_month
from indexer.text.decompounding import parts
from indexer.text.quantities import has_decimal_comma, quantity

DAYS = st.dates(date(1970, 1, 1), date(2060, 1, 1))
SPELLINGS = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d %B %Y", "%b %d, %Y", "%d-%b-%Y"]


@given(DAYS, st.sampled_from(SPELLINGS))
def test_a_date_is_found_where_it_stands(day, spelling):
    text = day.strftime(spelling)
    assert list(find_dates(f"Seen {text}, it says.")) == [(day, 5, 5 + len(text))]


@pytest.mark.parametrize(
    "text", ["7. März 1998", "7 марта 1998 г.", "7 de marzo de 1998", "1998年3月7日", "7 MART 1998"]
)
def test_dates_in_other_languages(text):
    assert [each.day for each in find_dates(text)] == [date(1998, 3, 7)]


def test_slashes_are_read_both_ways_where_the_month_may_lead():
    assert [x.day.month for x in find_dates("3/7/1998")] == [3, 7]
    assert [x.day.month for x in find_dates("3/7/1998", month_may_lead=False)] == [7]


@pytest.mark.parametrize("text", ["version 1.2.10", "31.02.1998", "10.10.10.10", "7 apples 1998"])
def test_what_is_no_date(text):
    assert list(find_dates(text)) == []


@given(
    st.integers(-(10**10), 10**10), st.booleans(), st.sampled_from(["{}", "$ {}", "{} kg", "{}%"])
)
def test_a_printed_number_is_read_back(cents, comma, frame):
    digits = f"{abs(cents) / 100:,.2f}".translate(str.maketrans(".,", ",.") if comma else {})
    text = frame.format(f"({digits})" if cents < 0 else digits)
    assert quantity(text, has_decimal_comma([text], "en")) == cents / 100


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("−3.5", -3.5), ("1 200", 1200), ("12.5 ± 0.3", 12.5), ("41 (12%)", 41), ("300-", -300)),
        *(("$1.5 million", 1.5e6), ("EUR 12", 12), ("2e-3", 0.002), ("40 m2", 40), (".5*", 0.5)),
        *(("2019-03-07", None), ("7.3.1998", None), ("n/a", None), ("10:30", None), ("A4", None)),
    ],
)
def test_cells(text, value):
    assert quantity(text, decimal_comma=False) == value


@given(st.text("019.,-()%$ek/ März", max_size=30))
def test_no_text_makes_them_raise(text):
    assert quantity(text, True) is None or any(map(str.isdigit, text))
    assert all(text[start:end].strip() for _, start, end in find_dates(text))


@pytest.mark.parametrize(
    ("word", "language", "expected"),
    [
        ("Kündigungsfrist", "de", "kündigung frist"),
        ("Finanzamt", "de", "finanz amt"),
        ("hemförsäkring", "sv", "hem försäkring"),
        *((word, "de", "") for word in ("Unternehmen", "Gesellschaft", "Mitarbeiterinnen")),
        ("blackboard", "en", ""),
    ],
)
def test_compounds(word, language, expected):
    assert parts(word, language) == expected.split()


def test_only_a_word_that_begins_as_a_month_does_may_be_one_in_a_listed_language():
    assert may_be_month("out", "pt")
    assert not may_be_month("volume", "pt")
    assert may_be_month("Ιανουαρίου", "el")
