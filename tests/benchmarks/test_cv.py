"""The CV benchmark: each check can fail, and a few generated designs pass them all."""

from click.testing import CliRunner

from benchmarks.cv.checks import CHECKS, Result, faults
from benchmarks.cv.command import cv
from benchmarks.cv.likeness import likeness
from benchmarks.cv.printed import read_printed
from indexer.cv.json_resume import parse_resume
from indexer.cv.rules import TaggingRules
from tests.indexer.cv import cvs

CONTENT = b"""
basics: {name: Ada Brook}
work:
  - position: Pilot
    name: Harbour
    startDate: 2021
    highlights: [Kept the ferry on time, Never printed]
"""


def test_every_check_finds_its_fault(tmp_path):
    sample = read_printed(cvs.one_column(tmp_path / "old.pdf"))
    page = cvs.CvPage(tmp_path / "new.pdf")
    page.text(10, 40, "Globex")
    page.text(50, 60, "Ada Brook", color="#ffffff")
    page.text(50, 90, "Education")
    page.text(50, 120, "Pilot 2021")
    page.text(52, 121, "Harbour")
    for index, line in enumerate(("Kept the", "ferry on", "time")):
        page.text(50, 140 + 12 * index, line)
    page.text(50, 800, "Experience")
    content, printed = parse_resume(CONTENT), read_printed(page.saved())
    headings = ["Experience", "Education"]
    found = faults(Result(sample, headings, 9, content, printed, TaggingRules.load(), True))
    assert found.keys() == CHECKS.keys()
    assert found["headings"] == ["Education", "Experience"]
    assert found["margins"] == found["old words"] == ["globex"]
    assert found["narrow"] == ["Kept the ferry on time"]
    assert found["illegible"] == ["ada", "brook"]


def test_likeness_falls_when_text_moves(tmp_path):
    one = read_printed(cvs.one_column(tmp_path / "one.pdf"))
    same, other = (
        likeness(one, one),
        likeness(one, read_printed(cvs.date_gutter(tmp_path / "other.pdf"))),
    )
    assert same.kept == same.in_place == other.kept == 1 and same.picture > 0.999
    assert other.in_place < 0.5 and other.picture < 0.9


def test_generated_designs_take_every_content(tmp_path):
    done = CliRunner().invoke(cv, ["--count", "2", "--misses", "--out", str(tmp_path)])
    assert "| results without a fault | 6 of 6 |" in done.output, done.output
    assert "| round trip: kept | 1.000 |" in done.output
    assert len(list(tmp_path.glob("*.png"))) == 2
