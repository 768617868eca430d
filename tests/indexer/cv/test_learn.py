import pypdfium2 as pdfium
import pytest
from lxml import etree

from indexer.cv import api
from indexer.cv.errors import TemplateError
from indexer.cv.rules import TaggingRules
from indexer.errors import ExtractionError
from tests.indexer.cv import cvs
from tests.indexer.cv.cvs import learn


def tags(found):
    return {run["text"]: run["tag"] for run in found["runs"]}


@pytest.mark.parametrize(
    ("design", "columns", "sections"),
    [
        (cvs.one_column, 1, ["Experience", "Education", "Skills"]),
        (cvs.date_gutter, 1, ["Experience", "Education", "Skills"]),
        (cvs.heading_gutter, 1, ["Experience", "Education", "Side Quests"]),
        (cvs.sidebar, 2, ["Contact", "Skills", "Experience", "Education"]),
        (cvs.right_sidebar, 2, ["Experience", "Education", "Contact", "Skills"]),
    ],
)
def test_columns_sections_and_the_parts_of_an_entry(templates, design, columns, sections):
    found = templates[design]
    assert (found["columns"], found["sections"]) == (columns, sections)
    assert found["fields"]["name"].title() == "Orla Quill"
    parts = [tags(found)[text] for text in (*cvs.JOBS[0], cvs.BULLETS[0])]
    assert parts == ["title", "organisation", "dates", "bullet"]


def test_the_fields_of_a_header(templates):
    assert templates[cvs.one_column]["fields"] == {
        "name": "Orla Quill",
        "headline": "Software Engineer",
        "street": "12 Mill Road",
        "city": "Cambridge",
        "phone": "(202) 555-0143",
        "email": "orla@old.example",
        "links": ["github.com/orla"],
    }


def test_an_item_has_the_papers_form_in_points_from_the_bottom_left(xml):
    item = etree.fromstring(xml.encode()).xpath("//TemplateItem[TagContent='Experience']")[0]
    paths = (
        "TagName",
        "Font/FontSize",
        "Font/FontName",
        "Font/FontColor",
        "Rectangle/X",
        "Rectangle/Y",
    )
    assert list(map(item.findtext, paths)) == ["heading", "13", cvs.BOLD, cvs.BLUE, "50", "697"]


@pytest.mark.parametrize(
    "phone", ["+49 (0)30 1234 5678", "0532 123 45 67", "+381 64/123-4567", "(+82) 10-9030-1843"]
)
def test_phone_formats(path, phone):
    assert learn(cvs.one_column(path, phone=phone))["fields"]["phone"] == phone


def test_a_span_of_years_is_no_phone(path):
    assert learn(cvs.one_column(path, phone="1998-2004"))["fields"]["phone"] is None


@pytest.mark.parametrize("tracking", [1.5, 6])
def test_letter_spaced_words_are_whole(path, tracking):
    titles = ["WORK EXPERIENCE", "EDUCATION", "SKILLS"]
    found = learn(cvs.one_column(path, titles, tracking=tracking))
    assert (found["fields"]["name"], found["sections"]) == ("Orla Quill", titles)


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("İŞ DENEYİMİ", "experience"),
        ("Образовање", "education"),
        ("Veštine", "skills"),
        ("Über mich", "summary"),
        ("Selected Projects", "projects"),
        ("Honors & Awards", "awards"),
        ("Globex", None),
    ],
)
def test_headings_in_four_languages(heading, kind):
    assert TaggingRules.load().kind(heading) == kind


def test_headings_in_a_language_that_the_rules_lack_and_then_have(path, tmp_path):
    cvs.one_column(path, titles := ["Kokemus", "Koulutus", "Taidot"])
    assert learn(path)["sections"] == titles
    (rules := tmp_path / "rules.yaml").write_text("sections:\n  education: {fi: [Koulutus]}")
    assert tags(api.learn(path, api.Setup(rules=rules)))["Koulutus"] == "heading:education"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("sections: {skills: {en: Tools}}", "sections.skills.en"),
        ("word: {}", "word must be one of"),
    ],
)
def test_bad_rules_are_named(tmp_path, text, named):
    (rules := tmp_path / "rules.yaml").write_text(text)
    with pytest.raises(TemplateError, match=named):
        TaggingRules.load(rules)


def test_a_tag_is_corrected(path, templates):
    ids = {run["text"]: run["id"] for run in templates[cvs.one_column]["runs"]}
    corrections = {ids["Software Engineer"]: "name", ids["Orla Quill"]: "ignore"}
    found = learn(cvs.one_column(path), corrections=corrections | {ids["Skills"]: "heading:awards"})
    assert found["fields"]["name"] == "Software Engineer"
    assert tags(found)["Orla Quill"] == "ignore"
    assert 'kind="awards"' in found["xml"] and "Quill" not in found["xml"]


@pytest.mark.parametrize("corrections", [{"9000-9001": "name"}, {"x": "name"}, {"0-1": "boss"}])
def test_a_bad_correction_is_refused(path, corrections):
    with pytest.raises(TemplateError, match="corrections"):
        learn(cvs.one_column(path), corrections=corrections)


def test_words_drawn_as_shapes_under_unseen_text_are_not_kept(path):
    page = cvs.CvPage(path)
    outline = page.canvas.beginPath()
    outline.moveTo(50, cvs.HEIGHT - 60)
    for step in range(40):
        outline.lineTo(50 + 3 * step, cvs.HEIGHT - 60 + 16 * (step % 2))
    page.canvas.drawPath(outline, stroke=0, fill=1)
    page.text(50, 60, "Orla Quill", cvs.BOLD, 26)
    page.heading(50, 545, 120, "Experience")
    page.jobs(50, 545, 142)
    marks = etree.fromstring(learn(page.saved())["xml"].encode()).xpath("//Mark")
    assert [mark.get("fill") for mark in marks] == [cvs.BLUE]


def test_a_rule_drawn_in_pieces_is_one(path):
    page = cvs.CvPage(path)
    page.text(50, 60, "Orla Quill", cvs.BOLD, 26)
    page.text(50, 120, "Experience", cvs.BOLD, 13)
    for x in range(50, 545):
        page.box(x, 124, x + 1, 125, cvs.BLUE)
    page.jobs(50, 545, 142)
    marks = etree.fromstring(learn(page.saved())["xml"].encode()).xpath("//Heading//Mark")
    assert [mark.get("path") for mark in marks] == ["M 50 718 L 545 718 L 545 717 L 50 717 Z"]


def test_a_scan_gives_a_best_effort_and_a_warning(path, tmp_path):
    with pdfium.PdfDocument(cvs.sidebar(path)) as pdf:
        pdf[0].render(200 / 72).to_pil().save(scan := tmp_path / "scan.pdf", resolution=200)
    found = learn(scan)
    assert (found["columns"], found["fields"]["name"]) == (2, "ORLA QUILL")
    assert {"Experience", "Education"} <= set(found["sections"])
    assert "is a scan" in found["warnings"][0]
    new, _ = cvs.rendered(tmp_path, found["xml"], cvs.resume())
    assert "Senior Data Engineer" in cvs.text_of(new)
    assert cvs.color_at(new, 5, 800) != "#ffffff"


def test_white_text_on_a_scans_dark_band_is_read(path, tmp_path):
    with pdfium.PdfDocument(cvs.one_column(path)) as pdf:
        pdf[0].render(200 / 72).to_pil().save(scan := tmp_path / "scan.png", dpi=(200, 200))
    assert learn(scan)["fields"]["name"] == "Orla Quill"


def test_what_cannot_be_learnt_from(path):
    with pytest.raises(TemplateError, match="no page 2"):
        learn(cvs.one_column(path), page=2)
    page = cvs.CvPage(path)
    for _ in range(13):
        page.canvas.showPage()
    with pytest.raises(TemplateError, match="the limit for a CV is 12"):
        learn(page.saved())
    with pytest.raises(TemplateError, match="no text"):
        learn(path, page=1)
    path.write_text("Orla Quill, engineer")
    with pytest.raises(ExtractionError, match="plain text"):
        learn(path)


def test_a_sidebar_with_smaller_headings_and_contacts_under_about(path):
    page = cvs.CvPage(path)
    page.text(200, 60, "Orla Quill", cvs.BOLD, 26)
    lines = ("about", "12 Mill Road", "orla@old.example", "languages", "English", "Welsh")
    for index, line in enumerate(lines):
        font = (cvs.PLAIN, 10) if index % 3 else (cvs.BOLD, 11)
        page.text(170, 124 + 17 * index, line, *font, align="right")
    y = 120
    for title in ("experience", "education", "projects"):
        page.heading(200, 545, y, title)
        y = page.jobs(200, 545, y + 22)
    found = learn(page.saved())
    assert (found["columns"], found["fields"]["email"]) == (2, "orla@old.example")
    assert found["sections"] == ["about", "languages", "experience", "education", "projects"]


def test_a_blank_first_page_is_passed_over(path):
    page = cvs.CvPage(path)
    page.canvas.showPage()
    page.text(50, 60, "Orla Quill", cvs.BOLD, 26)
    page.heading(50, 545, 120, "Experience")
    page.jobs(50, 545, 142)
    found = learn(page.saved())
    assert (found["page"], found["sections"]) == (2, ["Experience"])


def test_a_gutter_of_flush_right_labels_is_not_a_column(path):
    page = cvs.CvPage(path)
    page.text(220, 60, "Orla Quill", cvs.BOLD, 22)
    y = 100
    for title in ("Personal information", "Experience", "Education", "Research"):
        page.text(200, y, title, cvs.BOLD, 13, align="right")
        page.text(200, y + 16, "in brief", align="right")
        for row, label in enumerate(("Dates", "Position held", "Employer", "Main duties"), 2):
            page.text(200, y + 16 * row, label, align="right")
            page.text(220, y + 16 * row, "Kept the ledgers of a mill" + " and more" * row)
        y += 120
    page.text(220, y - 8, "Publications", cvs.BOLD, 13)
    for row in range(1, 4):
        page.text(220, y + 16 * row, "On the keeping of ledgers")
    assert cvs.learn(page.saved())["columns"] == 1
