"""Samples that mislead the learner, and content that its template cannot hold."""

import re

import pytest

from benchmarks.cv.printed import read_printed
from indexer.cv import api
from tests.indexer.cv import cvs
from tests.indexer.cv.cvs import BOLD, ITALIC, CvPage, color_at, learn, rendered, text_of

PROSE = "Kept the service up through two floods and a fire, with no reading lost"
BASICS = {"name": "Ada Brook", "email": "ada@example.org"}
JOB = {"position": "Pilot", "name": "Harbour", "startDate": "2021", "endDate": "2023"}


def started(path, *titles):
    """With a header, and the other sections that a learner needs to know a heading by."""
    page = CvPage(path)
    page.text(50, 60, "Orla Quill", BOLD, 24)
    page.text(50, 80, "orla@old.example | +1 202 555 0143")
    for y, title in zip((120, 400, 600), titles, strict=False):
        page.heading(50, 545, y, title)
        if y > 120:
            page.jobs(50, 545, y + 22)
    return page


def boxes(pdf):
    return {word.text: word.box for word in read_printed(pdf).words}


def own_content(tmp_path, path):
    (tmp_path / "own.xml").write_text(learn(path)["xml"], "utf-8")
    (new := tmp_path / "own.pdf").write_bytes(
        api.apply(tmp_path / "own.xml", path, api.Setup()).pdf
    )
    return new


@pytest.mark.parametrize(
    ("dates", "edge", "remark"),
    [
        ("2016 – 2019", 112, ""),  # they fill the gutter
        ("year–year", 150, ""),
        ("2016 – 2019", 150, "Earlier posts are listed on request, with their referees."),
    ],
)
def test_the_gutter_of_dates_is_kept(path, tmp_path, dates, edge, remark):
    page = started(path, "Experience", "Education")
    for y in (142, 180, 218):
        page.text(50, y, dates)
        page.text(edge, y, "Senior Engineer", BOLD)
        page.text(edge, y + 13, "Globex Corporation", ITALIC)
    page.text(50, 260, remark)
    content = {"basics": BASICS, "work": [JOB | {"highlights": [PROSE]}]}
    at = boxes(rendered(tmp_path, learn(page.saved())["xml"], content)[0])
    assert at["2021"].left < 52 and abs(at["2021"].top - at["pilot"].top) < 2
    assert abs(at["pilot"].left - edge) < 2 and at["kept"].left > edge


def test_a_gutter_for_years_is_widened_for_long_dates(path, tmp_path):
    page = started(path, "Experience", "Education")
    for y in (142, 180):
        page.text(50, y, "2016")
        page.text(86, y, "Senior Engineer", BOLD)
    content = {"basics": BASICS, "work": [JOB | {"startDate": "Michaelmas 2021"}]}
    at = boxes(rendered(tmp_path, learn(page.saved())["xml"], content)[0])
    assert at["michaelmas"].right < at["pilot"].left and at["michaelmas"].width > 50
    assert abs(at["michaelmas"].top - at["pilot"].top) < 2


def test_prose_runs_under_a_table_whose_dates_wrap(path, tmp_path):
    page = started(path, "Experience", "Education")
    for y in (142, 180):
        page.text(50, y, "Senior Engineer", BOLD)
        page.text(230, y, "Globex Corporation", ITALIC)
        page.text(450, y, "Mar 2016 – Dec")
        page.text(450, y + 13, "2019")
    content = {"basics": BASICS, "work": [JOB | {"summary": PROSE}]}
    new, warnings = rendered(tmp_path, learn(page.saved())["xml"], content)
    at = boxes(new)
    assert at["kept"].left < 52 and abs(at["lost"].bottom - at["fire"].bottom) < 1
    assert at["harbour"].left > 229 and not any("plain" in each for each in warnings)


def test_a_full_line_beside_the_gutter_is_not_flush_right(path, tmp_path):
    page = started(path, "Experience", "Education")
    for y in (142, 200):
        page.text(50, y, "Globex Corporation", ITALIC)
        page.text(230, y, "Senior Engineer", BOLD)
        page.text(230, y + 13, "• Rebuilt the calibration bench, which now certifies the")
        page.text(50, y + 26, "2016 – 2019")
        page.text(236, y + 26, "spectrophotometers, interferometers and microdensitometers shipped")
    assert "certifies the spectrophotometers" in learn(page.saved())["xml"]


def test_dates_move_up_to_an_empty_place(path, tmp_path):
    page = started(path, "Experience", "Education")
    for y in (142, 180):
        page.text(50, y, "Senior Engineer, Globex Corporation", BOLD)
        page.text(545, y, "Portland, OR", align="right")
        page.text(545, y + 13, "2016 – 2019", align="right")
    at = boxes(rendered(tmp_path, learn(page.saved())["xml"], {"basics": BASICS, "work": [JOB]})[0])
    assert abs(at["2023"].bottom - at["pilot"].bottom) < 1 and at["2023"].right > 540


def test_a_long_headline_takes_the_names_room_and_capitals_lose_greek_accents(path, tmp_path):
    page = CvPage(path)
    page.text(50, 60, "ORLA QUILL", BOLD, 40)
    page.text(330, 84, "Engineer")
    for y, title in ((130, "Experience"), (400, "Education")):
        page.heading(50, 545, y, title)
        page.jobs(50, 545, y + 22)
    content = {"basics": {"name": "Άννα Δείγμα", "label": PROSE}}
    new, _ = rendered(tmp_path, learn(page.saved())["xml"], content)
    at = boxes(new)
    assert abs(at["fire"].bottom - at["lost"].bottom) < 1 and "ΑΝΝΑ ΔΕΙΓΜΑ" in text_of(new)


def test_publications_with_addresses_are_not_contacts(path, tmp_path):
    page = started(path, "Publications", "Experience")
    for y in (142, 180):
        page.text(50, y, "Drift in cheap gratings", BOLD)
        page.text(50, y + 13, "Specimen Letters, reprints from press@old.example")
    xml = learn(page.saved())["xml"]
    assert 'kind="publications"' in xml
    content = {"basics": BASICS | {"url": "example.org/ada"}, "work": [JOB]}
    assert "Publications" not in text_of(rendered(tmp_path, xml, content)[0])


def test_a_stored_template_with_contacts_under_another_heading_drops_it(templates, tmp_path):
    xml = templates[cvs.sidebar]["xml"].replace(">Contact<", ">Publications<")
    text = text_of(rendered(tmp_path, xml, {"basics": BASICS})[0])
    assert text == "ADA BROOK ada@example.org"


def test_a_numbered_list_counts_on_and_lends_no_numbers(path, tmp_path):
    page = started(path, "Publications")
    for number in (1, 2, 3):
        page.text(50, 128 + 14 * number, f"[{number}] Drift in cheap gratings, part {'I' * number}")
    page.heading(50, 545, 300, "Experience")
    page.text(50, 322, "Senior Engineer", BOLD)
    assert re.findall(r"\[\d]", text_of(own_content(tmp_path, page.saved()))) == [
        "[1]",
        "[2]",
        "[3]",
    ]
    content = {"basics": BASICS, "work": [JOB | {"highlights": [PROSE]}]}
    assert "• Kept" in text_of(rendered(tmp_path, learn(path)["xml"], content)[0])


def test_another_cvs_bars_keep_their_levels(path, tmp_path):
    new = own_content(tmp_path, cvs.sidebar(path))
    assert [color_at(new, x, 294) for x in (115, 125)] == ["#e08a00", "#bbbbbb"]


def test_a_section_that_would_be_cramped_gets_a_plain_layout(path, tmp_path):
    page = started(path, "Skills", "Experience")
    for y, name in ((142, "Web"), (156, "Data")):
        page.text(50, y, name, BOLD, color="#aa0000")
        page.text(90, y, "Git, Make, Nomad")
    xml = learn(page.saved())["xml"]
    for name, is_plain in (("Sea", False), ("Distributed stream processing", True)):
        content = {"basics": BASICS, "skills": [{"name": name, "keywords": ["Kafka", "Flink"]}]}
        new, warnings = rendered(tmp_path, xml, content)
        assert any("“Skills”" in each and "plain layout" in each for each in warnings) == is_plain
    at = boxes(new)
    assert abs(at["distributed"].top - at["kafka"].top) < 2
    assert "#aa0000" in {run["font"]["color"] for run in learn(new)["runs"] if name in run["text"]}


def test_what_a_narrow_sidebar_cannot_hold_leaves_it(path, tmp_path):
    page = CvPage(path)
    page.box(0, 0, 100, cvs.HEIGHT, cvs.GREY)
    page.text(120, 60, "Orla Quill", BOLD, 24)
    for y, title, lines in (
        (110, "Contact", ["o@old.example"]),
        (170, "Skills", ["Git", "Make", "Nomad"]),
    ):
        page.heading(12, 88, y, title)
        for index, line in enumerate(lines):
            page.text(12, y + 20 + 14 * index, line)
    for y, title in ((110, "Experience"), (290, "Education")):
        page.heading(120, 545, y, title)
        page.jobs(120, 545, y + 22)
    email = "maximiliane.featherstonehaugh@example.org"
    content = {
        "basics": BASICS | {"email": email},
        "skills": [{"name": "Distributed stream processing at sea"}],
    }
    new, warnings = rendered(tmp_path, learn(page.saved())["xml"], content)
    assert email in text_of(new) and boxes(new)["distributed"].left > 119
    assert any("moved to the main column" in each for each in warnings)


@pytest.mark.parametrize(
    ("old", "new", "defect"),
    [
        (r"<X>([\d.]+)</X><Y>790</Y>", r"<X>\1</X><Y>850</Y>", "run off the page"),
        (f'fill="{cvs.BLUE}"', 'fill="#ffffff"', "be white on white"),
    ],
)
def test_a_broken_page_gives_way_to_a_plain_one(xml, tmp_path, old, new, defect):
    pdf, warnings = rendered(tmp_path, re.sub(old, new, xml), cvs.resume())
    assert any(defect in each and "plain layout" in each for each in warnings)
    found = learn(pdf)
    assert found["sections"] == ["Summary", "Experience", "Education", "Skills", "Languages"]
    colors = {run["text"]: run["font"]["color"] for run in found["runs"]}
    assert colors["Experience"] == cvs.BLUE and colors["Şebnem Đorđević"] == "#000000"
