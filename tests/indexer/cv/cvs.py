"""Small CVs in several designs, of an invented person."""

import io
import json

import pypdfium2 as pdfium
import yaml
from PIL import Image
from reportlab.lib.colors import HexColor
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from indexer.cv import api
from indexer.cv.rules import DATA

WIDTH, HEIGHT = 595, 842
BLUE, GREY = "#0b6e99", "#e8ecef"
PLAIN, BOLD, ITALIC = "Helvetica", "Helvetica-Bold", "Helvetica-Oblique"
EXAMPLE = DATA / "example.yaml"
OWNER = ("Orla", "Quill", "orla@old.example", "555-0143", "Globex", "Initech", "invoices")
JOBS = (
    ("Senior Engineer", "Globex Corporation", "Jan 2020 – Present"),
    ("Web Developer", "Initech Ltd", "Mar 2016 – Dec 2019"),
)
BULLETS = ("Built a system that sends two million invoices a month", "Mentored four colleagues")


class CvPage:
    """A canvas with y downwards."""

    def __init__(self, path):
        self.path, self.canvas = path, Canvas(str(path), (WIDTH, HEIGHT))
        self.canvas.setAuthor("Orla Quill")

    def text(self, x, y, text, font=PLAIN, size=10, color="#000000", align="left", tracking=0):
        self.canvas.setFont(font, size)
        self.canvas.setFillColor(HexColor(color))
        name = {"left": "drawString", "right": "drawRightString", "center": "drawCentredString"}
        getattr(self.canvas, name[align])(x, HEIGHT - y, text, charSpace=tracking)

    def box(self, left, top, right, bottom, color):
        self.canvas.setFillColor(HexColor(color))
        self.canvas.rect(left, HEIGHT - bottom, right - left, bottom - top, stroke=0, fill=1)

    def photo(self, left, top, side):
        shades = Image.merge("RGB", [Image.radial_gradient("L"), *[Image.new("L", (256, 256))] * 2])
        self.canvas.drawImage(ImageReader(shades), left, HEIGHT - top - side, side, side)

    def heading(self, left, right, y, title, **style):
        self.text(left, y, title, BOLD, 13, BLUE, **style)
        self.box(left, y + 4, right, y + 5, BLUE)

    def jobs(self, left, right, y, gutter=0):
        for title, organisation, dates in JOBS:
            self.text(left + gutter, y, title, BOLD)
            self.text(
                *((left, y, dates) if gutter else (right, y, dates)),
                align="left" if gutter else "right",
            )
            self.text(left + gutter, y + 13, organisation, ITALIC)
            for index, bullet in enumerate(BULLETS):
                self.text(left + gutter + 2, y + 27 + 13 * index, "•")
                self.text(left + gutter + 12, y + 27 + 13 * index, bullet)
            y += 62
        return y + 12

    def saved(self):
        self.canvas.save()
        return self.path


def one_column(path, titles=("Experience", "Education", "Skills"), phone="(202) 555-0143", **style):
    gutter = style.pop("gutter", 0)
    page = CvPage(path)
    page.box(0, 0, WIDTH, 110, BLUE)
    page.text(WIDTH / 2, 52, "Orla Quill", BOLD, 26, "#ffffff", "center", **style)
    page.text(WIDTH / 2, 72, "Software Engineer", PLAIN, 13, "#ffffff", "center")
    contacts = f"orla@old.example | {phone} | 12 Mill Road, Cambridge | github.com/orla"
    page.text(WIDTH / 2, 94, contacts, PLAIN, 9, "#ffffff", "center")
    y = 145
    for title in titles[:-1]:
        page.heading(50, 545, y, title, **style)
        y = page.jobs(50, 545, y + 22, gutter)
    page.heading(50, 545, y, titles[-1], **style)
    for index, (name, keywords) in enumerate(
        (("Tools:", "Git, Make"), ("Cloud:", "Nomad, Consul"))
    ):
        page.text(50, y + 22 + 14 * index, name, BOLD)
        page.text(84, y + 22 + 14 * index, keywords)
    return page.saved()


def date_gutter(path):
    return one_column(path, gutter=120)


def heading_gutter(path):
    page = CvPage(path)
    page.text(50, 70, "Orla", PLAIN, 28)
    page.text(50, 102, "Quill", BOLD, 28)
    page.text(545, 80, "orla@old.example", align="right")
    page.text(545, 94, "+1 202 555-0143", align="right")
    y = 150
    for title in ("Experience", "Education", "Side Quests"):
        page.box(50, y - 16, 545, y - 15, "#999999")
        page.text(50, y, title, BOLD)
        y = page.jobs(160, 545, y)
    return page.saved()


def sidebar(path, on_right=False):
    page = CvPage(path)
    side, main = (415, 35) if on_right else (20, 215)
    page.box(side - 20, 0, side + (180 if on_right else 170), HEIGHT, GREY)
    page.photo(side, 30, 100)
    page.heading(side, side + 150, 165, "Contact")
    page.text(side, 186, "orla@old.example")
    page.text(side, 201, "+1 202 555-0143")
    page.heading(side, side + 150, 240, "Skills")
    for index, skill in enumerate(("Python", "Docker", "Writing")):
        y = 262 + 26 * index
        page.text(side, y, skill)
        page.box(side, y + 4, side + 150, y + 9, "#bbbbbb")
        page.box(side, y + 4, side + 130 - 30 * index, y + 9, "#e08a00")
    page.text(main, 62, "ORLA QUILL", BOLD, 26)
    y = 110
    for title in ("Experience", "Education"):
        page.heading(main, main + 345, y, title)
        y = page.jobs(main, main + 345, y + 22)
    return page.saved()


def right_sidebar(path):
    return sidebar(path, on_right=True)


DESIGNS = (one_column, date_gutter, heading_gutter, sidebar, right_sidebar)


def learn(path, **arguments):
    return api.learn(path, api.Setup(), **arguments)


def resume(jobs=None):
    content = yaml.load(EXAMPLE.read_bytes(), yaml.BaseLoader)
    if jobs:
        prose = "Kept the service up through two floods and a fire, with no reading lost. " * 3
        content["work"] = [
            content["work"][0] | {"name": f"Harbour{index:02} Ltd", "highlights": [prose] * 3}
            for index in range(jobs)
        ]
    return content


def rendered(folder, xml, content, setup=None):
    """The result's path, and its warnings."""
    (folder / "look.xml").write_text(xml, "utf-8")
    (folder / "content.json").write_text(json.dumps(content))
    files = folder / "look.xml", folder / "content.json"
    done = api.apply(*files, setup or api.Setup(), photo_files=True)
    (folder / "new.pdf").write_bytes(done.pdf)
    return folder / "new.pdf", done.warnings


def text_of(pdf):
    with pdfium.PdfDocument(pdf) as opened:
        return " ".join(" ".join(p.get_textpage().get_text_range() for p in opened).split())


def color_at(pdf, x, y, page=0):
    with pdfium.PdfDocument(pdf) as opened:
        return "#{:02x}{:02x}{:02x}".format(*opened[page].render(1).to_pil().getpixel((x, y))[:3])


def png(color):
    out = io.BytesIO()
    Image.new("RGB", (40, 60), color).save(out, "png")
    return out.getvalue()
