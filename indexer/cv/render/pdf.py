"""Draws composed pages into a PDF."""

from __future__ import annotations

import io
from typing import Any
from urllib.parse import quote

from PIL import Image, ImageDraw, ImageFont, ImageOps
from reportlab.lib.colors import HexColor
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from indexer.cv.errors import TemplateError
from indexer.cv.model import Mark, Photo, Template
from indexer.cv.render.blocks import RenderedText
from indexer.cv.render.page_layout import ComposedPages
from indexer.cv.typefaces import BUNDLED

_PHOTO_SCALE = 4  # pixels a point: 288 dpi
_MOST_PIXELS = 40_000_000
_MONOGRAM_BACKGROUND, _MONOGRAM_INK = "#c9ced4", "#ffffff"
_EVEN_ODD, _NON_ZERO = 0, 1  # ReportLab's rules of filling
_SAFE_SCHEMES = ("http://", "https://", "mailto:")


def draw(composed: ComposedPages, template: Template, name: str, photo: bytes | None) -> bytes:
    out = io.BytesIO()
    first = next(text for page in composed.pages for text in page.texts)
    size = template.width, template.height
    # Or else every page would name Helvetica, which is not embedded.
    font: Any = first.face.embedded.fontName
    canvas = Canvas(out, size, initialFontName=font)
    canvas.setTitle(name)
    canvas.setAuthor(name)
    canvas.setSubject("")
    canvas.setCreator("pagehound")
    for page in composed.pages:
        for mark in page.marks:
            _mark(canvas, mark.mapped(lambda x, y: (x, template.height - y)))
        if composed.photo and page is composed.pages[0]:
            _photo(canvas, composed.photo, _portrait(composed.photo, name, photo), template.height)
        for text in page.texts:
            _text(canvas, text, template.height - text.y)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _text(canvas: Canvas, text: RenderedText, y: float) -> None:
    font, scale = text.font, text.face.scale
    canvas.saveState()
    canvas.setFillColor(HexColor(font.color))
    line = canvas.beginText(text.x, y)
    line.setFont(text.face.embedded.fontName, font.size * scale)
    line.setHorizScale(100 * scale)
    line.setCharSpace(font.tracking / scale)
    line.setWordSpace(text.word_spacing / scale)
    line.textOut(text.text)
    canvas.drawText(line)
    if font.underline:
        canvas.rect(text.x, y - 0.16 * font.size, text.width, 0.055 * font.size, stroke=0, fill=1)
    canvas.restoreState()
    if text.address.startswith(_SAFE_SCHEMES):
        area = text.x, y - 0.2 * font.size, text.x + text.width, y + 0.8 * font.size
        canvas.linkURL(quote(text.address, safe="%/:=&?~#+!$,;@"), area)


def _mark(canvas: Canvas, mark: Mark) -> None:
    """`mark` has its y upwards."""
    box = mark.box
    if mark.picture:
        picture = ImageReader(_opened(mark.picture, "In the template: a Picture"))
        canvas.drawImage(picture, box.left, box.top, box.width, box.height, mask="auto")
    if not (mark.fill or mark.stroke):
        return
    path = canvas.beginPath()
    for step, points in mark.path:
        add = {"M": path.moveTo, "L": path.lineTo, "C": path.curveTo, "Z": path.close}[step]
        add(*(value for point in points for value in point))  # type: ignore[operator]
    canvas.saveState()
    canvas.setFillColor(HexColor(mark.fill or "#000000"), mark.opacity)
    canvas.setStrokeColor(HexColor(mark.stroke or "#000000"), mark.opacity)
    canvas.setLineWidth(mark.stroke_width)
    rule = _EVEN_ODD if mark.even_odd else _NON_ZERO
    canvas.drawPath(path, stroke=bool(mark.stroke), fill=bool(mark.fill), fillMode=rule)
    canvas.restoreState()


def _photo(canvas: Canvas, place: Photo, image: Image.Image, height: float) -> None:
    box, path = place.box, canvas.beginPath()
    radius = min(place.radius, box.width / 2, box.height / 2)
    if 2 * radius >= min(box.width, box.height) - 0.1:
        path.ellipse(box.left, height - box.bottom, box.width, box.height)
    else:
        path.roundRect(box.left, height - box.bottom, box.width, box.height, radius)
    out = io.BytesIO()
    image.save(out, "jpeg", quality=90)  # which also drops where and when it was taken
    canvas.saveState()
    canvas.clipPath(path, stroke=0)
    canvas.drawImage(ImageReader(out), box.left, height - box.bottom, box.width, box.height)
    canvas.restoreState()


def _portrait(place: Photo, name: str, photo: bytes | None) -> Image.Image:
    """The new owner's photo, or else their initials, so that the design keeps its balance."""
    scale = min(_PHOTO_SCALE, 1600 / max(place.box.width, place.box.height))
    size = max(1, round(place.box.width * scale)), max(1, round(place.box.height * scale))
    if photo:
        image = ImageOps.fit(
            _opened(photo, "In the content: basics.image"), size, centering=(0.5, 0.35)
        )
        return Image.alpha_composite(Image.new("RGBA", size, "white"), image).convert("RGB")
    image, words = Image.new("RGB", size, _MONOGRAM_BACKGROUND), name.split()
    initials = "".join(
        word[0] for word in (words[0], *words[1:][-1:]) if word[0] < "\u0500"
    ).upper()
    font = ImageFont.truetype(BUNDLED / "OpenSans-Semibold.ttf", max(1, 0.38 * min(size)))
    ImageDraw.Draw(image).text((size[0] / 2, size[1] / 2), initials, _MONOGRAM_INK, font, "mm")
    return image


def _opened(data: bytes, field: str) -> Image.Image:
    try:
        image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP"))
        if image.width * image.height <= _MOST_PIXELS:
            return ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    raise TemplateError(f"{field} must be a PNG, JPEG or WebP picture of at most 40 megapixels.")
