from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.facts.date_spellings import printed_dates
from tests.indexer.facts.pages import facts_of, printed
from tests.indexer.printing import ENGLISH, wrapped

PROSE = "\n".join(wrapped(ENGLISH, 400))


def letter(tmp_path, head, body=PROSE, greeting="Dear customer,", **options):
    path = printed(
        tmp_path / "a.pdf", f"{head}\n\n{greeting}\n\n{body}", made=options.pop("made", None)
    )
    return facts_of(path, **options).get("date")


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("22nd May 2005", "en"),
        ("May 22nd, 2005", "en"),
        ("the 22nd day of May, 2005", "en"),
        ("22-MAY-05", "en"),
        ("22May2005", "en"),
        ("22 May '05", "en"),
        ("2005/05/22", "en"),
        ("22. 5. 2005", "cs"),
        ("22.05.05", "de"),
        ("22 de mayo de 2005", "es"),
        ("22 Mayıs 2005", "tr"),
        ("«22» мая 2005 г.", "ru"),
        ("2005. május 22.", "hu"),
        ("22 Μαΐου 2005", "el"),
        ("22 gegužės 2005", "lt"),
        ("2005年5月22日", "zh"),
    ],
)
def test_spellings(text, language):
    assert [each.readings for each in printed_dates(text, language)] == [(date(2005, 5, 22),)]


@pytest.mark.parametrize(
    "text", ["22/O5/2OO5", "22 May 2OO5", "22/05,2005", '22" May 2005', "2205/2005"]
)
def test_slips_of_ocr(text):
    assert [each.readings for each in printed_dates(text, "en", True)] == [(date(2005, 5, 22),)]


@pytest.mark.parametrize(
    "text", ["1.2.13", "31/02/2020", "22/05/2905", "05.22.95.66.66", "12 pieces 2019"]
)
def test_what_is_no_date(text):
    assert not printed_dates(text, "en")


def test_a_short_year_is_never_far_in_the_future():
    assert printed_dates("14/07/62", "en")[0].readings == (date(1962, 7, 14),)


@given(
    st.dates(date(1900, 1, 1), date(2025, 12, 31)),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y-%m-%d", "%d %B %Y", "%b. %d, %Y"]),
    st.booleans(),
)
def test_any_day_is_among_the_readings_of_its_spelling(day, form, is_scanned):
    (found,) = printed_dates(f"Date: {day:{form}} at noon", "en", is_scanned)
    assert day in found.readings


@given(st.text("0123456789/.-, OlMayth'年", max_size=30), st.booleans())
def test_any_text_gives_dates_that_lie_apart_within_it(text, is_scanned):
    edges = [at for each in printed_dates(text, "en", is_scanned) for at in (each.start, each.end)]
    assert edges == sorted(edges) and all(0 <= at <= len(text) for at in edges)


@pytest.mark.parametrize(
    ("head", "body", "expected"),
    [
        ("Dayton, OH 45402", "", "2016-03-10"),
        ("Leith EH6 6QA", "", "2016-10-03"),
        ("", "Please pay $40.00.", "2016-03-10"),
        ("Sydney NSW 2000", "Please pay $40.00.", "2016-10-03"),
        ("", "Please pay €40.00.", "2016-10-03"),
        ("Leith EH6 6QA", "Please come by 3/24/2016.", "2016-03-10"),
        ("Dayton, OH 45402", "Please come by 24/10/2016.", "2016-10-03"),
    ],
)
@pytest.mark.parametrize("order", ["day-first", "month-first"])
def test_the_document_settles_the_order_before_the_setting(tmp_path, head, body, expected, order):
    assert (
        letter(tmp_path, f"{head}\n\n3/10/2016", f"{body}\n{PROSE}", date_order=order) == expected
    )


def test_the_language_and_the_file_s_own_date_settle_it_too(tmp_path):
    french = "Nous vous disons que le bateau est dans le port et que vous pouvez le prendre."
    assert (
        letter(tmp_path, "Brest, le 3/10/2016", french, "Madame,", date_order="month-first")
        == "2016-10-03"
    )
    assert letter(tmp_path, "3/10/2016", made="20160311") == "2016-03-10"


def test_the_setting_settles_the_rest(tmp_path):
    assert letter(tmp_path, "3/10/2016") == "2016-10-03"
    assert letter(tmp_path, "3/10/2016", date_order="month-first") == "2016-03-10"


@pytest.mark.parametrize(
    "other",
    [
        "Date of birth: 12 January 1961",
        "Due date|30 November 2016",
        "Period: 01.09.2016 - 30.09.2016",
        "Valid until\n30 November 2016",
        "Geboren am 12.01.1961",
    ],
)
def test_other_dates_are_not_the_day_of_issue(tmp_path, other):
    assert letter(tmp_path, other) is None
    assert letter(tmp_path, f"{other}\n\n\n\nKassel, 3 October 2016") == "2016-10-03"


def test_a_date_in_the_text_or_in_a_column_is_not_it(tmp_path):
    assert letter(tmp_path, "", f"The ship came in on 3 October 2016 and stayed.\n{PROSE}") is None
    rows = "Date|Ship\n3 October 2016|Tern\n5 October 2016|Skua"
    assert "date" not in facts_of(printed(tmp_path / "b.pdf", rows))


def test_an_article_is_dated_when_it_was_published(tmp_path):
    history = "Received: 2 March 2020 / Accepted: 9 June 2020 / Published online: 1 July 2020"
    found = facts_of(printed(tmp_path / "a.pdf", f"*Tides of the bay\n\n{history}\n\n{PROSE}"))
    assert found == {"date": "2020-07-01", "title": "Tides of the bay"}
