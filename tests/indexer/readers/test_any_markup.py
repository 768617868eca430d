"""Whatever a file's markup is, its words are kept, or it is refused with a cause."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer import ExtractionError, Options
from indexer.readers import inner_files
from tests.indexer.readers.compound_files import compound_file
from tests.indexer.readers.structured import opendocument, read, written, zipped
from tests.indexer.readers.test_mail import mail, outlook

WORD = "quince"
quick = settings(max_examples=25)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("markup")


def count(document):
    texts = [each.text for each in document.paragraphs]
    texts += [cell.text for table in document.tables for cell in table.cells]
    return " ".join(texts).count(WORD)


def nested(leaf, *wrappers):
    def wrapped(inner):
        return st.builds(
            str.format, st.sampled_from(wrappers), st.lists(inner, max_size=3).map("".join)
        )

    return st.recursive(st.just(leaf), wrapped, max_leaves=8)


def package(path, folder, main, parts):
    link = '<Relationships><Relationship Id="a" Type="/{}" Target="{}"/></Relationships>'
    members = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": link.format("officeDocument", f"{folder}/{main}"),
        f"{folder}/_rels/{main}.rels": link.format("part", "part.xml"),
    }
    return zipped(path, members | {f"{folder}/{name}": xml for name, xml in parts.items()})


@quick
@given(
    nested(
        f"<p><r><t>{WORD}</t></r></p>",
        "<sdt><sdtContent>{}</sdtContent></sdt>",
        "<p><r><pict><txbxContent>{}</txbxContent></pict></r></p>",
        '<tbl><tr><tc>{0}</tc><tc><tcPr><gridSpan val="2"/></tcPr>{0}</tc></tr>'
        "<tr><tc><tcPr><vMerge/></tcPr>{0}</tc></tr></tbl>",
    )
)
def test_docx(folder, body):
    path = package(folder / "a", "word", "document.xml", {"document.xml": f"<d>{body}</d>"})
    assert count(read(path)) == body.count(WORD)


@quick
@given(nested(f"<sp><p><t>{WORD}</t></p></sp>", "<grpSp>{}</grpSp>"))
def test_pptx(folder, body):
    parts = {
        "presentation.xml": '<p xmlns:r="r"><sldIdLst><sldId r:id="a"/></sldIdLst></p>',
        "part.xml": f"<s><cSld><spTree>{body}</spTree></cSld></s>",
    }
    assert count(read(package(folder / "a", "ppt", "presentation.xml", parts))) == body.count(WORD)


@settings(max_examples=100)
@given(st.dictionaries(st.integers(1, 12), st.sets(st.sampled_from("ABCEFZ"))))
def test_each_cell_of_a_sheet_comes_once_and_knows_its_address(folder, filled):
    cell = '<c r="{0}" t="inlineStr"><t>at {0}</t></c>'
    body = "".join(
        f'<row r="{row}">{"".join(cell.format(f"{col}{row}") for col in sorted(cols))}</row>'
        for row, cols in sorted(filled.items())
    )
    parts = {
        "workbook.xml": '<w xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></w>',
        "part.xml": f"<s>{body}</s>",
    }
    document = read(package(folder / "a", "xl", "workbook.xml", parts))
    found = [each.text for each in document.paragraphs]
    for table in document.tables:
        found += [f"at {table.address(each.row, each.col)}" for each in table.cells]
        found += [table.caption.text] if table.caption else []
    assert sorted(found) == sorted(f"at {c}{row}" for row, cols in filled.items() for c in cols)


@quick
@given(
    nested(
        f"<text:p>{WORD}</text:p>",
        "<text:list><text:list-item>{}</text:list-item></text:list>",
        "<text:p><draw:frame><draw:text-box>{}</draw:text-box></draw:frame></text:p>",
        "<text:p><text:note>{}</text:note></text:p>",
        "<table:table><table:table-row><table:table-cell>{0}</table:table-cell>"
        "<table:table-cell>{0}</table:table-cell></table:table-row></table:table>",
    )
)
def test_opendocument(folder, body):
    assert count(read(opendocument(folder / "a", "text", body))) == body.count(WORD)


HTML = "<p> </p> <table> </table> <tr> <td> <th> <td\trowspan=3> <li> <h1> <br> <div> <pre> </div>"
RTF = r"\par \cell \row \trowd \intbl \pard \cellx900 \clvmrg \clmrg \page \trhdr {\footnote\par}"


@settings(max_examples=60)
@given(st.data())
@pytest.mark.parametrize(
    ("name", "frame", "pieces"),
    [
        ("a.html", "<html>%s", HTML.split(" ")),
        ("a.rtf", r"{\rtf1 %s}", RTF.split()),
        ("a.md", "Notes\n\n%s", ["\n", "\n\n", "#", ">", "-", "*", "`"]),
        ("a.csv", "Notes\n%s", ["\n", ",", ";", '"']),
        ("a.eml", "Subject: Notes\n\n%s", ["\n", "\n\n", ">", "-", "From:", "Sent:"]),
    ],
)
def test_loose_markup(folder, name, frame, pieces, data):
    text = " ".join(data.draw(st.lists(st.sampled_from([*pieces, *[WORD] * 4]), max_size=30)))
    document = read(written(folder / name, frame % text))
    captions = " ".join(table.caption.text for table in document.tables if table.caption)
    assert count(document) + captions.count(WORD) == text.count(WORD)


@quick
@given(st.dictionaries(st.integers(0, 5000), st.integers(0, 255), min_size=1, max_size=6))
@pytest.mark.parametrize("kind", ["msg", "eml", "zip"])
def test_damage_is_refused_with_a_cause_or_read(folder, kind, changes):
    sound = {
        "msg": compound_file(outlook("Sluice")),
        "eml": mail().as_bytes(),
        "zip": zipped(folder / "a", {"a.txt": WORD}).read_bytes(),
    }
    data = bytearray(sound[kind])
    for place, byte in changes.items():
        data[place % len(data)] = byte
    with suppress(ExtractionError):
        assert read(path := written(folder / "a", data)).pages
        assert all(isinstance(each.read(), bytes) for each in inner_files(path, Options()))
