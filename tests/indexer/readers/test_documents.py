"""Word, PowerPoint, OpenDocument and RTF files give the structure that they state."""

import io
import subprocess
import threading
import tracemalloc
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import docx
import pptx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE

from indexer import Options, errors
from indexer.readers.office import libreoffice
from indexer.structured.reading import StructuredFile
from indexer.writers.page_images import render_crop, render_page
from tests.indexer.readers.compound_files import compound_file
from tests.indexer.readers.structured import (
    members_of,
    opendocument,
    outline,
    picture,
    read,
    rows,
    written,
    zipped,
)


def word(path, *markup):
    made = docx.Document()
    for each in markup:
        made.element.body.sectPr.addprevious(parse_xml(f"<w:p {nsdecls('w')}>{each}</w:p>"))
    made.save(path)
    return path


def run(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    made = docx.Document()
    made.sections[0].header.paragraphs[0].text = "Harbour Office"
    made.add_heading("Dredging", 0)
    made.add_heading("Depths", 1)
    body = made.add_paragraph("Dr. Tide measured the basin. See Figure 1 for the sign.")
    made.add_comment(body.runs, "Check the datum.", author="Survey")
    made.add_paragraph("Sound the channel", "List Number")
    made.add_paragraph("Mark the shoals", "List Number")
    made.add_paragraph("Table 1. Depth by berth", "Caption")
    table = made.add_table(4, 3)
    texts = ("Berth", "Depth", "", "", "Spring", "Autumn", "North", "4.2", "3.9", "", "5", "6")
    for index, text in enumerate(texts):
        table.cell(*divmod(index, 3)).text = text
    for first, last in (((0, 1), (0, 2)), ((0, 0), (1, 0)), ((2, 0), (3, 0))):
        table.cell(*first).merge(table.cell(*last))
    made.add_page_break()
    made.add_picture(io.BytesIO(picture(colour="red")))
    made.add_paragraph("Figure 1. The warning sign", "Caption")
    made.save(path := tmp_path_factory.mktemp("word") / "report")
    return path


def test_a_word_document(report):
    document = read(report)
    assert (document.file_type, document.title, len(document.pages)) == ("docx", "Dredging", 2)
    assert outline(document) == [
        ("furniture", "Harbour Office"),
        ("title", "Dredging"),
        ("heading", "Depths"),
        ("body", "Dr. Tide measured the basin. See Figure 1 for the sign."),
        ("footnote", "Check the datum."),
        ("list", "1. Sound the channel"),
        ("list", "2. Mark the shoals"),
    ]
    (table,), (figure,) = document.tables, document.figures
    assert (table.caption.text, table.section) == ("Table 1. Depth by berth", "Depths")
    assert rows(table) == [
        {"Berth": "North", "Depth / Spring": "4.2", "Depth / Autumn": "3.9"},
        {"Berth": "North", "Depth / Spring": "5", "Depth / Autumn": "6"},
    ]
    assert (figure.page, figure.caption.text) == (2, "Figure 1. The warning sign")
    assert figure.cited_by == ((3, 1),)


def test_pages_and_figures_are_drawn(report):
    document = read(report)
    page = render_page(report, 1, 600).convert("L")
    for paragraph in document.paragraphs:
        assert (
            page.crop(paragraph.sentences[0].boxes[0].box.scaled(*page.size)).getextrema()[0] < 200
        )
    crop = render_crop(report, 2, document.figures[0].box, 300)
    assert crop.width == 300 and crop.getpixel((150, 20)) == (255, 0, 0)
    file = StructuredFile.read(report, "docx", Options(), None)
    assert file.figure_bytes(0) == picture(colour="red")


def test_a_picture_of_text_is_read_and_a_repeated_one_comes_once(tmp_path):
    made = docx.Document()
    for _ in range(2):
        made.add_picture(io.BytesIO(picture("The ferry leaves the harbour at noon.")))
    made.save(tmp_path / "a.docx")
    document = read(tmp_path / "a.docx", lang="eng")
    assert [each.inside.text for each in document.figures] == [
        "The ferry leaves the harbour at noon."
    ]
    assert document.pages[0].ocr


def test_tracked_changes_fields_and_text_boxes(tmp_path):
    box = f"<w:txbxContent><w:p>{run('Boxed')}</w:p></w:txbxContent>"
    path = word(
        tmp_path / "a.docx",
        f"{run('Pay ')}<w:del><w:r><w:delText>ten</w:delText></w:r></w:del>"
        f"<w:ins>{run('twelve')}</w:ins><w:moveFrom>{run('moved')}</w:moveFrom>"
        "<w:r><w:instrText>PAGE</w:instrText></w:r>"
        '<w:r><AlternateContent xmlns="http://schemas.openxmlformats.org/markup-compatibility/2006">'
        f"<Choice><w:drawing>{box}</w:drawing></Choice><Fallback><w:pict>{box}</w:pict></Fallback>"
        "</AlternateContent></w:r>",
    )
    assert outline(read(path)) == [("body", "Pay twelve"), ("body", "Boxed")]


def test_pages_follow_recorded_breaks_or_else_length(tmp_path):
    lines = [run(f"Line {index}") for index in range(90)]
    assert len(read(word(tmp_path / "a.docx", *lines)).pages) == 3
    lines[80] = "<w:r><w:lastRenderedPageBreak/></w:r>" + lines[80]
    document = read(word(tmp_path / "b.docx", *lines))
    assert [each.page for each in document.paragraphs] == [1] * 80 + [2] * 10


def test_a_presentation(tmp_path):
    made = pptx.Presentation()
    slide = made.slides.add_slide(made.slide_layouts[1])
    slide.shapes.title.text, slide.placeholders[1].text = "Tolls", "Up in May"
    slide.notes_slide.notes_text_frame.text = "Mention the ferry."
    made.slides.add_slide(made.slide_layouts[6])
    shapes = made.slides.add_slide(made.slide_layouts[6]).shapes
    table = shapes.add_table(2, 2, 0, 0, 10, 10).table
    for index, text in enumerate(("Boat", "Toll", "Barge", "12")):
        table.cell(*divmod(index, 2)).text = text
    data = CategoryChartData()
    data.categories = ["Barges"]
    data.add_series("Tonnes", [3])
    chart = shapes.add_chart(XL_CHART_TYPE.PIE, 0, 0, 10, 10, data).chart
    chart.chart_title.text_frame.text = "Cargo"
    made.save(tmp_path / "a.pptx")
    document = read(tmp_path / "a.pptx")
    assert [page.name for page in document.pages] == ["Tolls", None, None]
    assert outline(document) == [
        ("heading", "Tolls"),
        ("list", "Up in May"),
        ("footnote", "Mention the ferry."),
    ]
    assert rows(document.tables[0]) == [{"Boat": "Barge", "Toll": "12"}]
    (figure,) = document.figures
    assert (figure.page, figure.caption.text, figure.inside.text) == (3, "Cargo", "Tonnes Barges")


def test_opendocument_text_and_slides(tmp_path):
    cells = "".join(
        "<table:table-row>"
        + "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in row)
        + "</table:table-row>"
        for row in (("Boat", "Toll"), ("Barge", "12"))
    )
    body = (
        "<text:tracked-changes><text:p>Deleted</text:p></text:tracked-changes>"
        '<text:h text:outline-level="2">Tolls</text:h><text:p>Due<text:s/>now<text:note>'
        "<text:note-citation>1</text:note-citation><text:note-body><text:p>In cash</text:p>"
        "</text:note-body></text:note>.</text:p><text:list><text:list-item><text:p>Barges</text:p>"
        f"</text:list-item></text:list><table:table>{cells}</table:table><text:p><draw:frame>"
        '<draw:image xlink:href="a.png"/><svg:desc>A flag</svg:desc></draw:frame></text:p>'
    )
    document = read(opendocument(tmp_path / "a", "text", body, **{"a.png": picture()}))
    assert outline(document) == [
        ("heading", "Tolls"),
        ("body", "Due now."),
        ("footnote", "In cash"),
        ("list", "Barges"),
    ]
    assert rows(document.tables[0]) == [{"Boat": "Barge", "Toll": "12"}]
    assert document.figures[0].caption.text == "A flag"
    slide = (
        '<draw:page><draw:frame presentation:class="title"><draw:text-box><text:p>Tolls</text:p>'
        "</draw:text-box></draw:frame><presentation:notes><text:p>Smile</text:p>"
        "</presentation:notes></draw:page>"
    )
    document = read(opendocument(tmp_path / "b", "presentation", slide * 2))
    assert [page.name for page in document.pages] == ["Tolls", "Tolls"]
    assert outline(document)[:2] == [("heading", "Tolls"), ("footnote", "Smile")]


RTF = (
    r"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0 Times;}{\f1\fcharset204 Arial;}}"
    r"{\stylesheet{\s1 heading 1;}}{\info{\title Toll list}{\creatim\yr2024\mo3\dy9}}"
    r"{\header Harbour Office\par}\pard\s1 Tolls\par\pard Caf\'e9 {\f1\'ec\'ee\'f1\'f2} \u351?u"
    r"{\deleted gone}{\*\unknown junk}{\footnote In cash}.\par"
    r"\trowd\cellx1000\cellx2000\pard\intbl Boat\cell Toll\cell\row"
    r"\trowd\cellx1000\cellx2000\pard\intbl Barge\cell 12\cell\row"
    r"\trowd\cellx2000\pard\intbl All boats\cell\row\pard\page Last}"
)


def test_rtf(tmp_path):
    document = read(written(tmp_path / "a.doc", RTF))
    assert (document.file_type, document.title, document.date) == ("rtf", "Toll list", "2024-03-09")
    assert outline(document) == [
        ("furniture", "Harbour Office"),
        ("heading", "Tolls"),
        ("body", "Café мост şu."),
        ("footnote", "In cash"),
        ("body", "Last"),
    ]
    assert rows(document.tables[0])[0] == {"Boat": "Barge", "Toll": "12"}
    assert document.tables[0].cells[-1].colspan == 2
    assert document.paragraphs[-1].page == 2


def as_doc(path, folder, *flags):
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"
    command = [libreoffice.find_libreoffice(), profile, *flags, "--convert-to", "doc:MS Word 97"]
    subprocess.run([*command, path], cwd=folder, check=True, capture_output=True)
    return folder / f"{path.stem}.doc"


@pytest.mark.skipif(not libreoffice.find_libreoffice(), reason="LibreOffice is not installed")
def test_an_old_word_file_is_read_through_libreoffice(report, tmp_path):
    document = read(as_doc(report, tmp_path))
    assert document.file_type == "doc" and ("heading", "Depths") in outline(document)
    assert rows(document.tables[0])[0]["Depth / Spring"] == "4.2"


@pytest.mark.skipif(not libreoffice.find_libreoffice(), reason="LibreOffice is not installed")
def test_libreoffice_does_not_follow_a_link_to_a_picture(tmp_path):
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.command)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            address = f"http://127.0.0.1:{server.server_port}/a.png"
            page = written(tmp_path / "a.html", f'<p>Linked<img width=9 height=9 src="{address}">')
            path = as_doc(page, tmp_path, "--infilter=HTML (StarWriter)")
            assert requests  # as it is set up for people, it does
            requests.clear()
            assert outline(read(path)) == [("body", "Linked")]
            assert not requests
        finally:
            server.shutdown()


def test_without_libreoffice_an_old_file_is_skipped(tmp_path, monkeypatch):
    monkeypatch.setattr("indexer.readers.office.libreoffice_program._PROGRAMS", ())
    with pytest.raises(errors.UnsupportedTypeError, match="Install LibreOffice"):
        read(written(tmp_path / "a", compound_file({"PowerPoint Document": b"x"})))


@pytest.mark.parametrize("streams", [{"EncryptedPackage": b"x"}, {"WordDocument": b"\1" * 12}])
def test_a_locked_file_says_so(tmp_path, streams):
    with pytest.raises(errors.PasswordError, match="save a copy without"):
        read(written(tmp_path / "a", compound_file(streams)))


def test_a_file_cut_short_says_so(report, tmp_path):
    with pytest.raises(errors.UnreadableFileError, match="damaged or cut short"):
        read(written(tmp_path / "a.docx", report.read_bytes()[:9000]))


def test_a_part_longer_than_it_claims_is_not_unpacked(report, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (members_of(report) | {"word/document.xml": bytes(2**25)}).items():
            archive.writestr(name, data)
        archive.getinfo("word/document.xml").file_size = 100
    tracemalloc.start()
    try:
        with pytest.raises(errors.UnreadableFileError, match="damaged"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 2**24
    finally:
        tracemalloc.stop()


def test_entities_are_refused(report, tmp_path):
    xml = '<!DOCTYPE d [<!ENTITY e "text">]><document><p><t>&e;</t></p></document>'
    with pytest.raises(errors.UnreadableFileError, match="XML entities"):
        read(zipped(tmp_path / "a", members_of(report) | {"word/document.xml": xml}))


@pytest.mark.parametrize("limit", ["unpacked_bytes", "part_bytes", "members", "cells", "pages"])
def test_limits(report, limit):
    with pytest.raises(errors.LimitError, match="raise the limit"):
        read(report, **{f"max_{limit}": 1})
