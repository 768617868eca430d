import base64
import shutil
from itertools import combinations

import pypdfium2 as pdfium
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen

from indexer import extract
from indexer.cv import api
from indexer.cv.content import ResumeEntry
from indexer.cv.errors import TemplateError
from indexer.cv.render.dates import write_dates
from indexer.cv.rules import TaggingRules
from indexer.options import Options
from indexer.readers.registry import open_pages
from tests.indexer.cv import cvs
from tests.indexer.cv.cvs import color_at, learn, rendered, resume, text_of


def pages_of(pdf):
    with open_pages(pdf, Options()) as source:
        return [source.read_layers(n + 1).page for n in range(source.page_count)]


@pytest.mark.parametrize("jobs", [None, 12], ids=["short", "long"])
@pytest.mark.parametrize("design", cvs.DESIGNS)
def test_every_design_takes_short_and_long_content(templates, tmp_path, design, jobs):
    old, content = templates[design], resume(jobs)
    new, _ = rendered(tmp_path, old["xml"], content)
    pages, text = pages_of(new), text_of(new)
    assert len(pages) >= 3 if jobs else len(pages) == 1
    for page in pages:
        boxes = [word.box for word in page.words]
        assert all(box.share_inside(page.box.grown(-10)) == 1 for box in boxes)
        assert not any(a.overlap_x(b) > 1 and a.overlap_y(b) > 2 for a, b in combinations(boxes, 2))
    assert all(job["name"] in text for job in content["work"])
    assert text.count("floods") == 9 * (jobs or 0)
    assert [word for word in cvs.OWNER if word.lower() in text.lower()] == []
    assert b"Quill" not in new.read_bytes()

    again = learn(new)
    assert again["columns"] == old["columns"]
    assert again["fields"]["name"].casefold() == "şebnem đorđević"
    assert again["fields"]["email"] == content["basics"]["email"]
    assert again["fields"]["phone"] == content["basics"]["phone"]
    added = {"Summary", "Skills", "Languages"}
    assert set(again["sections"]) == set(old["sections"]) - {"Side Quests"} | added


def test_turkish_serbian_and_cyrillic_print_and_are_read_back(xml, tmp_path):
    new, warnings = rendered(tmp_path, xml, resume())
    text = " ".join(paragraph["text"] for paragraph in extract(new)["paragraphs"])
    assert "Şebnem Đorđević" in text and "Водостај" in text and "Çınar" in text
    assert warnings == ["The font Helvetica is not installed, so Open Sans is used in its place."]


def test_text_that_no_font_has_is_refused(xml, tmp_path):
    with pytest.raises(TemplateError, match="No font on this machine can print '山田'"):
        rendered(tmp_path, xml, {"basics": {"name": "山田"}})


def test_the_original_font_is_taken_from_the_font_folder(xml, tmp_path):
    """An OpenType font with PostScript outlines, which has only ASCII."""
    names = {code: f"c{code}" for code in range(32, 127)}
    pen = T2CharStringPen(500, None)
    pen.moveTo((50, 0))
    pen.curveTo((50, 700), (450, 700), (450, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", *names.values()], pen.getCharString())
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupCFF("Arches", {}, glyphs, {})
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (500, 50)))
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Arches", "styleName": "Regular", "psName": "Arches"})
    builder.setupOS2(fsType=0)
    (fonts := tmp_path / "fonts").mkdir()
    builder.save(fonts / "arches.otf")
    (fonts / "broken.ttf").write_text("not a font")
    xml = xml.replace(">Helvetica<", ">Arches<")
    new, warnings = rendered(tmp_path, xml, resume(), api.Setup(fonts=fonts))
    used = {word.text: word.font for word in pages_of(new)[0].words}
    assert (used["flood"], used["Водостај,"]) == ("Arches", "OpenSans")
    assert any(each.startswith("The font Arches lacks") for each in warnings)


def test_an_empty_section_vanishes_and_an_unknown_one_is_added_in_style(xml, tmp_path):
    content = {"basics": {"name": "Ada Brook"}, "patents": [{"title": "A gauge", "date": "2020"}]}
    found = learn(rendered(tmp_path, xml, content)[0])
    assert found["sections"] == ["Patents"]
    assert {run["text"]: run["font"]["color"] for run in found["runs"]}["Patents"] == cvs.BLUE


def test_headings_and_months_follow_the_contents_language(xml, tmp_path):
    content = resume() | {"meta": {"language": "tr", "headings": {"skills": "Araçlar"}}}
    text = text_of(rendered(tmp_path, xml, content)[0])
    assert all(each in text for each in ("Deneyim", "Araçlar", "Eyl 2017 – Şub 2021", "Halen"))


def test_a_sidebar_runs_on_and_a_band_grows_with_its_text(templates, xml, tmp_path):
    new, _ = rendered(tmp_path, templates[cvs.sidebar]["xml"], resume(12))
    assert color_at(new, 5, 400, page=2) == cvs.GREY
    content = resume()
    content["basics"]["label"] = "Engineer of tides, rivers and harbours " * 4
    new, _ = rendered(tmp_path, xml, content)
    lowest = max(word.box.bottom for word in pages_of(new)[0].words if "example.org" in word.text)
    assert lowest > 110 and color_at(new, 5, round(lowest)) == cvs.BLUE


def test_a_bar_shows_the_level(templates, tmp_path):
    content = {"basics": {"name": "Ada Brook"}, "skills": [{"name": "Rowing", "level": "2/5"}]}
    new, _ = rendered(tmp_path, templates[cvs.sidebar]["xml"], content)
    y = round(next(w.baseline for w in pages_of(new)[0].words if w.text == "Rowing")) + 6
    assert [color_at(new, x, y) for x in (75, 85)] == ["#e08a00", "#bbbbbb"]


def test_the_photo_gives_way_to_initials_or_to_the_new_one(templates, tmp_path):
    xml, content = templates[cvs.sidebar]["xml"], resume()
    assert "<Picture>" not in xml
    red, _, blue = bytes.fromhex(color_at(rendered(tmp_path, xml, content)[0], 23, 33)[1:])
    assert blue > red  # the old one is red there
    (tmp_path / "me.png").write_bytes(cvs.png("lime"))
    for image in ("me.png", f"data:image/png;base64,{base64.b64encode(cvs.png('lime')).decode()}"):
        content["basics"]["image"] = image
        assert color_at(rendered(tmp_path, xml, content)[0], 70, 80)[3:5] == "ff"


def test_the_metadata_is_the_new_owners(xml, tmp_path):
    with pdfium.PdfDocument(rendered(tmp_path, xml, resume())[0]) as pdf:
        assert pdf.get_metadata_value("Author") == "Şebnem Đorđević"


def test_another_cv_is_content(templates, path, tmp_path):
    (look := tmp_path / "other.xml").write_text(templates[cvs.sidebar]["xml"], "utf-8")
    shutil.copy(rendered(tmp_path, templates[cvs.one_column]["xml"], resume(12))[0], path)
    text = text_of(api.apply(look, path, api.Setup()).pdf)
    assert "ŞEBNEM ĐORĐEVIĆ" in text and "Harbour11 Ltd" in text and "Kafka, Airflow" in text
    assert text.count("floods") == 9 * 12


def test_moving_an_item_in_the_xml_moves_it_on_the_page(templates, tmp_path):
    xml = templates[cvs.sidebar]["xml"].replace("<X>215</X><Y>780</Y>", "<X>230</X><Y>790</Y>")
    name = next(w for w in pages_of(rendered(tmp_path, xml, resume())[0])[0].words if w.size > 18)
    assert (round(name.box.left), round(name.baseline)) == (230, 52)


@pytest.mark.parametrize(
    ("example", "written"),
    [
        ("January 2019 to present", "September 2017 to present"),
        ("Jan. 2019 - Present", "Sep. 2017 - Present"),
        ("01/2019–03/2020", "09/2017–Present"),
        ("2013-09 — now", "2017-09 — now"),
        ("1863-1865", "2017-Present"),
    ],
)
def test_dates_are_written_as_the_samples(example, written):
    assert (
        write_dates(ResumeEntry(start="2017-09", end=""), [example], "en", TaggingRules.load())
        == written
    )


def test_a_span_within_one_year_is_that_year():
    entry = ResumeEntry(start="2021-03", end="2021-09")
    assert write_dates(entry, ["2016 – 2019"], "en", TaggingRules.load()) == "2021"


def test_a_long_address_does_not_shrink_its_paragraph(xml, tmp_path):
    work = [{"name": "A", "highlights": ["Wrote example.org/" + "chapter/" * 30, "Edited"]}]
    new, _ = rendered(tmp_path, xml, {"basics": {"name": "Ada Brook"}, "work": work})
    sizes = {word.text: word.size for word in pages_of(new)[0].words}
    assert sizes["Wrote"] == sizes["Edited"]


def test_a_turkish_heading_in_capitals_is_carried_over(xml, tmp_path):
    content = resume() | {"meta": {"headings": {"work": "GEZİ KAYITLARI"}}}
    capitals = cvs.one_column(tmp_path / "old.pdf", ("EXPERIENCE", "EDUCATION", "SKILLS"))
    new, _ = rendered(tmp_path, learn(capitals)["xml"], content)
    (tmp_path / "look.xml").write_text(xml, "utf-8")
    again = api.apply(tmp_path / "look.xml", new, api.Setup())
    assert "Gezi kayıtları" in text_of(again.pdf)
