"""Small documents with known contents, set with reportlab and degraded into scans."""

import io
from functools import cache

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

WIDTH, HEIGHT = 595, 842

ENGLISH = (
    "The harbour office keeps a record of every ship that enters the bay. Each entry gives the "
    "name of the vessel, the port from which it sailed and the weight of its cargo. In the "
    "winter months the clerks had little to do, and they spent their time copying the older "
    "books. Some of those copies are all that is left of the first fifty years."
)
MORE_ENGLISH = (
    "A second series of books lists the pilots and the fees that they were paid. It was begun "
    "after the great storm, when the council found that nobody could say who had been on duty. "
    "The pages are ruled by hand and the ink has faded to a pale brown in many places."
)
TURKISH = (
    "Liman müdürlüğü körfeze giren her geminin kaydını tutar. Her kayıtta geminin adı, çıktığı "
    "liman ve yükünün ağırlığı yazılıdır. Kış aylarında işler azaldığı için kâtipler eski "
    "defterleri temize çekerdi. Bu kopyalar ilk elli yıldan geriye kalan tek kaynak olarak çok "
    "değerlidir."
)
SERBIAN = (
    "Лучка управа води евиденцију о сваком броду који уплови у залив. У сваком упису стоји име "
    "брода, лука из које је кренуо и тежина терета. Зими су писари имали мало посла, па су "
    "преписивали старе књиге. Ти преписи су све што је остало од првих педесет година."
)
SERBIAN_LATIN = (
    "Lučka uprava vodi evidenciju o svakom brodu koji uplovi u zaliv. U svakom upisu stoji ime "
    "broda, luka iz koje je krenuo i težina tereta. Zimi su pisari imali malo posla, pa su "
    "prepisivali stare knjige. Ti prepisi su sve što je ostalo od prvih pedeset godina."
)


@cache
def unicode_font(file="DejaVuSerif.ttf"):
    """The name of a font with Turkish and Cyrillic letters. Pillow knows where systems keep it."""
    pdfmetrics.registerFont(TTFont(file, ImageFont.truetype(file).path))
    return file


class Pdf:
    """Positions are points from the top left; `y` is the first baseline."""

    def __init__(self, path, size=(WIDTH, HEIGHT), **options):
        self.path = path
        self.canvas = Canvas(str(path), pagesize=size, **options)
        self.height = size[1]

    def text(self, text, x=60, y=100, size=10, font=None, mode=0, angle=0):
        font = font or ("Times-Roman" if text.isascii() else unicode_font())
        self.canvas.saveState()
        self.canvas.translate(x, self.height - y)
        self.canvas.rotate(angle)
        self.canvas.setFont(font, size)
        self.canvas.drawString(0, 0, text, mode=mode)
        self.canvas.restoreState()
        return x + pdfmetrics.stringWidth(text, font, size)

    def lines(self, lines, x=60, y=100, size=10, **style):
        """Returns the baseline after the last line."""
        for line in lines:
            self.text(line, x, y, size, **style)
            y += 1.25 * size
        return y

    def paragraph(self, text, x=60, y=100, width=470, size=10, font=None, **style):
        font = font or ("Times-Roman" if text.isascii() else unicode_font())
        return self.lines(wrapped(text, width, size, font), x, y, size, font=font, **style)

    def picture(self, image, box):
        left, top, right, bottom = box
        self.canvas.drawImage(
            ImageReader(image), left, self.height - bottom, right - left, bottom - top
        )

    def line(self, x0, y0, x1, y1):
        self.canvas.line(x0, self.height - y0, x1, self.height - y1)

    def rectangle(self, box, fill=None):
        left, top, right, bottom = box
        self.canvas.saveState()
        if fill:
            self.canvas.setFillColorRGB(*fill)
        size = (right - left, bottom - top)
        self.canvas.rect(left, self.height - bottom, *size, stroke=not fill, fill=bool(fill))
        self.canvas.restoreState()

    def chart(self, box, label="Tonnage"):
        """A line chart whose ink, labels included, about fills the box."""
        left, top, right, bottom = box
        x0, y0 = left + 32, bottom - 14
        self.line(x0, top, x0, y0)
        self.line(x0, y0, right, y0)
        xs = np.linspace(x0, right, 9)
        ys = y0 - (y0 - top) * np.array([0.1, 0.3, 0.2, 0.55, 0.4, 0.8, 0.6, 0.95, 0.7])
        for index in range(8):
            self.line(xs[index], ys[index], xs[index + 1], ys[index + 1])
        for index, x in enumerate(xs[:-1:2]):
            self.text(str(1900 + 10 * index), x, bottom - 1, 8, "Helvetica")
        for index, y in enumerate(np.linspace(y0, top + 6, 3)):
            self.text(str(50 * index), left + 15, y, 8, "Helvetica")
        self.text(label, left + 7, (top + y0) / 2 + 18, 8, "Helvetica", angle=90)

    def next_page(self, size=None):
        self.canvas.showPage()
        if size:
            self.canvas.setPageSize(size)
            self.height = size[1]

    def save(self):
        self.canvas.save()
        return self.path


def wrapped(text, width, size=10, font="Times-Roman"):
    return simpleSplit(text, font, size, width)


def page_of(path, text, size=(WIDTH, 260)):
    pdf = Pdf(path, size)
    pdf.paragraph(text, y=70, size=11)
    return pdf.save()


def scanned(path, dpi=200, page=1, skew=0.0, blur=0.0):
    with pdfium.PdfDocument(path) as pdf:
        image = pdf[page - 1].render(dpi / 72).to_pil().convert("L")
    image = image.rotate(skew, Image.Resampling.BICUBIC, fillcolor=255)
    return image.filter(ImageFilter.GaussianBlur(blur))


def saved(image, path, dpi=200, **options):
    image.save(path, dpi=dpi if isinstance(dpi, tuple) else (dpi, dpi), **options)
    return path


def photograph(width=400, height=300):
    """Soft blobs of light and shade."""
    noise = np.random.default_rng(7).integers(20, 200, (9, 12, 3), dtype=np.uint8)
    return Image.fromarray(noise).resize((width, height), Image.Resampling.BICUBIC)


def engraving(width=500, height=400):
    """Hatched circles in black on white."""
    image = Image.new("L", (width, height), 255)
    pen, random = ImageDraw.Draw(image), np.random.default_rng(3)
    for _ in range(90):
        x, y = random.uniform(40, width - 40), random.uniform(40, height - 40)
        for radius in range(8, 40, 8):
            pen.ellipse((x - radius, y - radius, x + radius, y + radius), outline=0, width=2)
    return image


def raw_pdf(path, content, font="/BaseFont /Helvetica", extra_objects=()):
    """One page from its content stream, for faults that no well-behaved library will write."""
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 300] /Contents 4 0 R "
        "/Resources << /Font << /F 5 0 R >> >> >>",
        stream(content),
        f"<< /Type /Font /Subtype /Type1 {font} >>",
        *extra_objects,
    ]
    out, offsets = io.StringIO(), []
    out.write("%PDF-1.4\n")
    for number, body in enumerate(objects, 1):
        offsets.append(out.tell())
        out.write(f"{number} 0 obj\n{body}\nendobj\n")
    start = out.tell()
    out.write(f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n")
    out.writelines(f"{offset:010} 00000 n \n" for offset in offsets)
    out.write(f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{start}\n%%EOF\n")
    path.write_bytes(out.getvalue().encode("latin-1"))
    return path


def stream(content):
    return f"<< /Length {len(content)} >>\nstream\n{content}\nendstream"
