"""Makes small structured files, and reads them with the checks that every one must pass."""

import io
import zipfile

from PIL import Image, ImageDraw, ImageFont

from indexer import Options, pipeline
from indexer.model.serialization import from_json, to_json
from indexer.model.table_rows import table_rows
from store.catalog.extractions import pack, unpack

ODF = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        **{name: name for name in ("office", "text", "table", "style", "presentation")},
        "draw": "drawing",
        "svg": "svg-compatible",
    }.items()
)


def read(path, name=None, **options):
    document = pipeline.read_document(path, Options(**options), name=name)
    assert from_json(to_json(document, words=True)) == document
    assert unpack(pack(document).parts).document == document
    sentences = [each for paragraph in document.paragraphs for each in paragraph.sentences]
    cells = [cell.content for table in document.tables for cell in table.cells]
    for passage in sentences + cells:
        assert passage.text and passage.boxes
        for page, box in passage.boxes:
            assert 1 <= page <= len(document.pages)
            assert 0 <= box.left < box.right <= 1 and 0 <= box.top < box.bottom <= 1
    starts = [(each.boxes[0].page, each.boxes[0].box.top) for each in sentences]
    assert starts == sorted(starts)
    return document


def written(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def outline(document):
    return [(each.role.value, each.text) for each in document.paragraphs]


def rows(table):
    return [{each.header: each.cell.text for each in row.cells} for row in table_rows(table)]


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def opendocument(path, kind, body, **others):
    content = (
        f'<office:document-content {ODF} xmlns:xlink="http://www.w3.org/1999/xlink"><office:body>'
        f"<office:{kind}>{body}</office:{kind}></office:body></office:document-content>"
    )
    mimetype = f"application/vnd.oasis.opendocument.{kind}"
    return zipped(path, {"mimetype": mimetype, "content.xml": content, **others})


def picture(text="", colour="white"):
    image = Image.new("RGB", (900, 160), colour)
    ImageDraw.Draw(image).text((30, 55), text, "black", ImageFont.load_default(36))
    image.save(data := io.BytesIO(), "PNG")
    return data.getvalue()
