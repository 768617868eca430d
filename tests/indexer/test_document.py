"""Properties of every extraction, and the files that are made from one."""

import json
import re
from collections import Counter
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import indexer
from indexer import Options, pipeline
from indexer.model.document import Role
from indexer.model.serialization import from_json, to_json
from indexer.readers.registry import open_pages
from indexer.writers.overlay import write_overlays
from indexer.writers.plain_text import clean_text
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, Pdf, photograph

ELEMENTS = [
    "prose",
    "heading",
    "list",
    "table",
    "chart",
    "photo",
    "caption",
    "sideways",
    "stamp",
    "number",
]
# Anywhere on the page, so that elements also collide as no designer would have them.
PAGES = st.lists(
    st.lists(
        st.tuples(st.sampled_from(ELEMENTS), st.sampled_from([40, 180, 310]), st.integers(1, 16)),
        max_size=8,
    ),
    min_size=1,
    max_size=3,
)


def draw(pdf, element, x, y):
    if element == "prose":
        pdf.paragraph(ENGLISH[: 100 + y // 3] + " infor-", x, y, width=240)
    elif element == "heading":
        pdf.text("2.1 Pilots and fees", x, y, 15, "Times-Bold")
    elif element == "list":
        pdf.lines(["• rope", "• tar and pitch", "1. sail cloth"], x, y)
    elif element == "table":
        pdf.text("Table 1. Ships by year.", x, y)
        for row in range(4):
            pdf.line(x, y + 5 + 14 * row, x + 200, y + 5 + 14 * row)
            for column in range(3):
                pdf.text(f"{row}{column}7" if row else "Name", x + 70 * column, y + 16 + 14 * row)
    elif element == "chart":
        pdf.chart((x, y - 30, x + 200, y + 70))
    elif element == "photo":
        pdf.picture(photograph(40, 30), (x, y - 30, x + 150, y + 70))
    elif element == "caption":
        pdf.lines(["Figure 2. The bay at low", "water, from the pier."], x, y + 40)
    elif element == "sideways":
        for index in range(6):
            pdf.text("read from the side of the page", x + 12 * index, y + 60, angle=90)
    elif element == "stamp":
        pdf.text("DRAFT COPY", x, y, 30, angle=35)
    else:
        pdf.text(str(y), x, y)


def passages(document):
    yield from (sentence for paragraph in document.paragraphs for sentence in paragraph.sentences)
    for figure in document.figures:
        yield from filter(None, (figure.caption, figure.inside))
    for table in document.tables:
        yield from filter(
            None, (table.caption, table.notes, *(cell.content for cell in table.cells))
        )


def letters(text):
    return re.sub(r"\W", "", text)


@settings(max_examples=120)
@given(PAGES)
def test_every_word_read_lands_in_exactly_one_place(tmp_path_factory, pages):
    pdf = Pdf(tmp_path_factory.mktemp("page") / "a.pdf")
    for page in pages:
        for element, x, step in page:
            draw(pdf, element, x, 45 * step)
        pdf.next_page()
    path = pdf.save()
    with open_pages(path, Options()) as source:
        read = [source.read(number) for number in range(1, source.page_count + 1)]
    document = pipeline.read_document(path, Options())

    placed = Counter(
        (word.page, word.box, letters(each.text[word.start : word.end]))
        for each in passages(document)
        for word in each.words
    )
    assert placed == Counter(
        (page.number, page.frame.shown(word.box), letters(word.text))
        for page in read
        for word in page.words
    )
    assert document.warnings == ()
    for paragraph in document.paragraphs:
        assert paragraph.text == " ".join(sentence.text for sentence in paragraph.sentences)
    assert from_json(json.loads(json.dumps(to_json(document, words=True)))) == document


@settings(max_examples=150)
@given(st.text(st.sampled_from("abcE .,-\n\n\f\t1şж本。\u00ad\u0301ﬁא"), min_size=1, max_size=300))
def test_any_text_keeps_its_letters(tmp_path_factory, text):
    path = tmp_path_factory.mktemp("text") / "a.txt"
    path.write_text(f"Start {text}", encoding="utf-8-sig")
    document = pipeline.read_document(path, Options())
    kept = "".join(each.text for each in passages(document))
    assert document.warnings == ()
    assert all(kept.count(letter) == text.count(letter) for letter in "b1ж本א")


def two_paragraphs(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.paragraph(ENGLISH)
    pdf.picture(photograph(), (150, 200, 440, 380))
    pdf.paragraph(MORE_ENGLISH, y=450)
    pdf.text("7", 290, 800)
    return pdf.save()


def test_the_extraction_has_the_contracts_keys(tmp_path):
    document = indexer.extract(str(two_paragraphs(tmp_path)))
    assert (document["format"], document["source"], document["category"]) == (1, "a.pdf", None)
    assert document["pages"] == [
        {"number": 1, "width": 595, "height": 842, "ocr": False, "category": None}
    ]
    assert {"role", "page", "text", "sentences"} <= set(document["paragraphs"][0])
    assert set(document["paragraphs"][0]["sentences"][0]) == {"text", "boxes"}
    assert {"page", "box", "caption", "text"} <= set(document["figures"][0])
    assert (document["tables"], document["signatures"]) == ([], [])


def test_clean_text_has_a_sentence_on_each_line_and_no_furniture(tmp_path):
    text = clean_text(pipeline.read_document(two_paragraphs(tmp_path), Options()))
    assert text == f"{ENGLISH}\n\n{MORE_ENGLISH}\n".replace(". ", ".\n")


def test_the_overlay_outlines_blocks_and_figures(tmp_path):
    path, options = two_paragraphs(tmp_path), Options()
    layouts = list(pipeline.read_pages(path, range(1, 2), options))
    document = pipeline.assemble("a.pdf", pipeline.survey(path, options), layouts)
    (written,) = write_overlays(path, layouts, document, tmp_path, "a")
    with Image.open(written) as image:
        scale = image.height / 842
        down_the_middle = [image.getpixel((300 * scale, y)) for y in range(image.height)]
    assert down_the_middle.index((0, 90, 220)) < 100 * scale
    assert abs(down_the_middle.index((225, 20, 30)) - 200 * scale) < 6


def keys_of(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_of, value.values()))
    return set().union(*map(keys_of, value)) if isinstance(value, list) else set()


def test_the_manual_names_every_key_and_role(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    draw(pdf, "table", 60, 100)
    draw(pdf, "chart", 60, 400)
    draw(pdf, "caption", 60, 450)
    pdf.text("Trade grew, as Figure 2 shows.", y=600)
    document = indexer.extract(pdf.save(), words=True)
    assert document["tables"] and document["figures"][0]["cited_by"]
    manual = (Path(__file__).parents[2] / "docs" / "extraction.md").read_text(encoding="utf-8")
    assert [name for name in keys_of(document) | set(Role) if f"`{name}`" not in manual] == []
