"""Small documents from a sketch: a bar divides a line into columns, and a star makes it large."""

from indexer import extract
from indexer.options import Options
from tests.indexer.printing import Pdf, unicode_font

LINE = 15


def printed(path, sketch, size=(595, 842), font_size=10, made=None):
    pdf = Pdf(path, size)
    pdf.canvas.setDateFormatter(lambda *_: f"D:{made or '20000101'}000000")
    font = unicode_font("DejaVuSans.ttf")
    for index, page in enumerate(sketch.strip("\n").split("\n---\n")):
        if index:
            pdf.next_page()
        margin, y = size[0] / 14, 50
        for line in page.splitlines():
            if line.strip() == "~":  # the rest is the footer
                y = size[1] - 50
                continue
            cells = line.strip().split("|")
            for column, cell in enumerate(cell.strip() for cell in cells):
                x = margin + column * (size[0] - 2 * margin) / len(cells)
                if cell:
                    larger = 1.7 if cell.startswith("*") else 1
                    pdf.text(cell.lstrip("*"), x, y, font_size * larger, font)
            y += LINE
    return pdf.save()


def facts_of(path, **options):
    found = extract(path, options=Options(**options))
    assert not found["warnings"]
    return {name: value for name, value in found["facts"].items() if value} | {
        "title": found["title"]
    }
