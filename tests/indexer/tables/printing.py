"""Prints pages with known tables, and reads them back through the whole indexer."""

import cv2
import numpy as np
import pypdfium2
from reportlab.pdfgen.canvas import Canvas

from indexer.model.table_rows import table_rows
from indexer.options import Options
from indexer.pipeline import read_document

PORTRAIT, LANDSCAPE = (595, 842), (842, 595)
BOLD = "Helvetica-Bold"
PROSE = (
    "The harbour authority keeps a record of every vessel that ties up at its quays, and the "
    "figures for the past year show how quickly the trade in timber has given way to the trade "
    "in grain. Most of the larger ships now arrive in the autumn, when the river is high enough "
    "for them to turn, and few of them stay for longer than it takes to fill their holds."
)
HARBOURS = [
    ["Harbour", "Ships", "Tonnes", "Share"],
    ["Bergen", "412", "18,250", "31.5"],
    ["Gdansk", "96", "7,040", "12.2"],
    ["Lisbon", "238", "21,900", "37.8"],
    ["Varna", "57", "10,715", "18.5"],
]
COLUMNS = [72, 200, 280, 360, 440]  # the edges of four


class Printer:
    """Draws in points from the top left."""

    def __init__(self, path):
        self.path = path
        self.height = PORTRAIT[1]
        self.canvas = Canvas(str(path), pagesize=PORTRAIT, invariant=True)

    def new_page(self, size=PORTRAIT):
        self.canvas.showPage()
        self.canvas.setPageSize(size)
        self.height = size[1]

    def text(self, x, y, text, font="Helvetica", size=10, align="left", grey=0):
        self.canvas.setFont(font, size)
        self.canvas.setFillGray(grey)
        shift = {"left": 0, "centre": 0.5, "right": 1}[align]
        self.canvas.drawString(x - shift * self.canvas.stringWidth(text), self.height - y, text)

    def paragraph(self, x, y, width=450, text=PROSE, leading=13):
        """Returns the baseline of the line that would come next."""
        line = ""
        for word in text.split():
            if self.canvas.stringWidth(f"{line} {word}", "Helvetica", 10) > width:
                self.text(x, y, line)
                line, y = "", y + leading
            line = f"{line} {word}".strip()
        self.text(x, y, line)
        return y + leading

    def line(self, x0, y0, x1, y1):
        self.canvas.setLineWidth(0.7)
        self.canvas.line(x0, self.height - y0, x1, self.height - y1)

    def shade(self, left, top, right, bottom, grey=0.88):
        self.canvas.setFillGray(grey)
        self.canvas.rect(left, self.height - bottom, right - left, bottom - top, stroke=0, fill=1)

    def table(self, top, rows, edges=COLUMNS, style="open", padding=3, bold=True, align="right"):
        """A newline wraps a cell. Returns the table's bottom."""
        y = top
        for index, row in enumerate(rows):
            bottom = y + 12 * max(text.count("\n") + 1 for text in row) + 2 * padding
            is_dark = style == "dark" and index == 0
            if is_dark or (style == "shaded" and index % 2 == 0):
                self.shade(edges[0], y, edges[-1], bottom, 0.1 if is_dark else 0.88)
            if style in ("grid", "rows") or (style == "book" and index < 2):
                self.line(edges[0], y, edges[-1], y)
            font = BOLD if bold and index == 0 else "Helvetica"
            for col, text in enumerate(row):
                side = align if col else "left"
                x = edges[col] + 5 if side == "left" else edges[col + 1] - 5
                for depth, part in enumerate(text.split("\n")):
                    self.text(x, y + padding + 9.5 + 12 * depth, part, font, 10, side, int(is_dark))
            y = bottom
        if style in ("grid", "rows", "book"):
            self.line(edges[0], y, edges[-1], y)
        for x in edges if style == "grid" else []:
            self.line(x, top, x, y)
        return y

    def read(self):
        self.canvas.save()
        return read_document(self.path, Options())

    def pixels(self, dpi=200):
        self.canvas.save()
        with pypdfium2.PdfDocument(self.path) as pdf:
            return np.array(pdf[0].render(scale=dpi / 72, grayscale=True).to_pil())

    def read_as_scan(self, degrees=1.2):
        """The first page, skewed, blurred and speckled."""
        gray = self.pixels()
        height, width = gray.shape
        turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
        gray = cv2.GaussianBlur(
            cv2.warpAffine(gray, turn, (width, height), borderValue=255), (0, 0), 0.5
        )
        noisy = gray + np.random.default_rng(7).normal(0, 4, gray.shape)
        path = self.path.with_suffix(".png")
        cv2.imwrite(str(path), noisy.clip(0, 255).astype(np.uint8))
        return read_document(path, Options(lang="eng"))


def grid(table):
    """The column names, if there are any, and then the rows."""
    rows = [list(table.columns)] if any(table.columns) else []
    for row in table_rows(table):
        texts = {named.cell.col: named.cell.text for named in row.cells}
        rows.append([texts.get(col, "") for col in range(len(table.columns))])
    return rows


def grids(document):
    return [grid(table) for table in document.tables]


def unwrapped(rows):
    return [[text.replace("\n", " ") for text in row] for row in rows]


def paragraphs(document):
    return [paragraph.text for paragraph in document.paragraphs]
