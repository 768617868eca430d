import pytest

from indexer.facts.finder import with_facts
from indexer.facts.names import issuer_key
from tests.documents import document
from tests.indexer.facts.pages import facts_of, printed
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, wrapped

PROSE, MORE = ("\n".join(wrapped(each, 400)) for each in (ENGLISH, MORE_ENGLISH))
HEAD = """
*Harbour Pilots Association

2 Custom House Quay
Falmouth TR11 3JT
Tel 01326 555010

Our ref: HP/88/12
4 June 1988

*BY HAND

The Treasurer
Town Hall
Truro TR1 2QQ
"""


def title(tmp_path, sketch):
    return facts_of(printed(tmp_path / "a.pdf", sketch))["title"]


@pytest.mark.parametrize(
    "opening",
    [
        "Subject: Fees for night pilotage\n\nDear Sir,",
        "Dear Sir,\n\nRe: Fees for night pilotage",
        "RE:|Fees for night pilotage\n\nDear Sir,",
        "Fees for night pilotage\n\nDear Sir,",
        "Dear Sir,\n\nFees for night pilotage",
    ],
)
def test_a_letter_goes_by_its_subject(tmp_path, opening):
    assert facts_of(printed(tmp_path / "a.pdf", f"{HEAD}\n{opening}\n\n{PROSE}")) == {
        "title": "Fees for night pilotage",
        "date": "1988-06-04",
        "issuer": "Harbour Pilots Association",
        "number": "HP/88/12",
    }


def test_a_letter_without_one_goes_by_its_file_s_name(tmp_path):
    assert title(tmp_path, f"{HEAD}\nDear Sir,\n\n{PROSE}") is None


def test_a_memorandum_goes_by_its_subject(tmp_path):
    head = "*MEMORANDUM\n\nTo: All pilots\nFrom: The secretary\nSubject: New moorings"
    assert title(tmp_path, f"{head}\n\n{PROSE}") == "New moorings"


@pytest.mark.parametrize("large", ["CONFIDENTIAL", "Contents", "Journal of Harbour History"])
def test_a_stamp_or_a_masthead_is_no_title(tmp_path, large):
    assert title(tmp_path, f"*{large}\n\n{PROSE}\n\n{MORE}") is None


def test_an_excerpt_goes_by_its_first_heading(tmp_path):
    sketch = f"{PROSE}\n\n{MORE}\n---\n{PROSE}\n\n*3.2 Pilots and their fees\n\n{MORE}"
    assert title(tmp_path, sketch) == "Pilots and their fees"


def test_a_page_with_only_a_table_goes_by_its_caption(tmp_path):
    rows = "Port|Ships|Tonnes\nLeith|120|4,100\nWick|85|2,900\nOban|64|1,750"
    assert (
        title(tmp_path, f"Table 4. Cargo landed by port (continued)\n\n{rows}")
        == "Cargo landed by port"
    )


@pytest.mark.parametrize(
    "spellings",
    [
        ("Nordwind B.V.", "NORDWIND BV", "Nordwind", "nordwind.nl"),
        ("Müller & Söhne GmbH & Co. KG", "Muller und Sohne"),
        ("ООО «Северный канат»", "Северный канат"),
    ],
)
def test_one_issuer_s_spellings_share_a_key(spellings):
    assert len(set(map(issuer_key, spellings))) == 1
    assert issuer_key(spellings[0]) not in ("", issuer_key("Nordwind Marine"))


def test_a_first_line_of_names_and_posts_is_no_title():
    lines = ("Fees of the harbour pilots", "Harbour Master, Pilot, Clerk of Works, Treasurer")
    titles = [with_facts(document(each, ENGLISH), is_laid_out=True).title for each in lines]
    assert titles == [lines[0], None]
