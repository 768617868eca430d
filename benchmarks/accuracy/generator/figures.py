"""Charts, diagrams and photographs, as vectors or bitmaps."""

from __future__ import annotations

import io
from itertools import pairwise
from random import Random

from PIL import Image, ImageDraw, ImageFont

from benchmarks.accuracy.description import Figure, Label, Line, Rectangle, Shape, Style
from benchmarks.accuracy.fonts import LABEL_FAMILY, face, font_file, text_width
from benchmarks.accuracy.generator.prose import Prose

_LABEL_SIZE = 7
_DIGIT_HEIGHT = 5
_PIXELS_A_POINT = 3
_WIDEST = 340


def describe_figure(random: Random, prose: Prose, style: Style) -> Figure:
    width = round(min(style.column_width, _WIDEST) * random.uniform(0.8, 0.98))
    height = round(width * random.uniform(0.45, 0.7))
    kind = random.choice(("bars", "curve", "diagram", "photograph"))
    shapes: list[Shape] = []
    if kind == "photograph":
        jpeg: bytes | None = _jpeg(_photograph(random, width, height))
    else:
        if kind == "diagram":
            shapes = _diagram(prose, width, height)
        else:
            shapes = _chart(random, width, height, bars=kind == "bars")
        jpeg = _jpeg(_rasterized(shapes, width, height)) if random.random() < 0.3 else None
    return Figure(width, height, tuple(shapes), jpeg, prose.caption("figure"))


def _chart(random: Random, width: float, height: float, bars: bool) -> list[Shape]:
    left, top, bottom = 20, _DIGIT_HEIGHT / 2, height - 11
    shapes: list[Shape] = [Line(left, top, left, bottom), Line(left, bottom, width, bottom)]
    step, gridded = random.choice((5, 20, 50)), random.random() < 0.4
    for tick in range(5):
        y = bottom - tick * (bottom - top) / 4
        shapes.append(Label(0, y + _DIGIT_HEIGHT / 2, str(tick * step), _LABEL_SIZE))
        shapes.append(Line(left - 3, y, width if gridded else left, y))
    count = random.randint(4, 5 if width < 200 else 8)
    pitch = (width - left) / count
    points = [
        (left + (i + 0.5) * pitch, random.uniform(top + 4, bottom - 10)) for i in range(count)
    ]
    for year, (x, y) in enumerate(points, random.randint(1990, 2015)):
        shapes.append(Label(x - 8, height, str(year), _LABEL_SIZE))
        if bars:
            shapes.append(Rectangle(x - pitch / 3, y, x + pitch / 3, bottom, 0.45))
    if not bars:
        shapes += [Line(*a, *b) for a, b in pairwise(points)]
    return shapes


def _diagram(prose: Prose, width: float, height: float) -> list[Shape]:
    """One box above two, with a line down to each."""
    wide, high = width * 0.38, height * 0.26
    corners = [((width - wide) / 2, 0.0), (0.0, height - high), (width - wide, height - high)]
    shapes: list[Shape] = [Line(width / 2, high, x + wide / 2, y) for x, y in corners[1:]]
    for (x, y), noun in zip(corners, prose.nouns(3), strict=True):
        shapes.append(Rectangle(x, y, x + wide, y + high, 0.88))
        outline = [(x, y), (x + wide, y), (x + wide, y + high), (x, y + high), (x, y)]
        shapes += [Line(*a, *b) for a, b in pairwise(outline)]
        inset = (wide - text_width(noun, LABEL_FAMILY, _LABEL_SIZE)) / 2
        shapes.append(Label(x + inset, y + (high + _DIGIT_HEIGHT) / 2, noun, _LABEL_SIZE))
    return shapes


def _photograph(random: Random, width: int, height: int) -> Image.Image:
    """Blotches of colour at two scales."""
    size = (width * _PIXELS_A_POINT, height * _PIXELS_A_POINT)
    coarse, fine = (
        Image.frombytes("RGB", (n, n), random.randbytes(3 * n * n)).resize(size) for n in (5, 40)
    )
    return Image.blend(coarse, fine, 0.3).point(lambda value: value * 0.8)


def _rasterized(shapes: list[Shape], width: int, height: int) -> Image.Image:
    scale = _PIXELS_A_POINT
    image = Image.new("RGB", (width * scale + 1, height * scale + 1), "white")
    draw = ImageDraw.Draw(image)
    for shape in shapes:
        if isinstance(shape, Line):
            draw.line([each * scale for each in shape], "black", 2)
        elif isinstance(shape, Rectangle):
            draw.rectangle([each * scale for each in shape[:4]], (round(shape.grey * 255),) * 3)
        else:
            font = ImageFont.truetype(font_file(face(LABEL_FAMILY)), shape.size * scale)
            draw.text((shape.left * scale, shape.baseline * scale), shape.text, "black", font, "ls")
    return image


def _jpeg(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "JPEG", quality=88)
    return file.getvalue()
