"""Draws a page from its words alone, for files that have no picture of their own."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache

from PIL import Image, ImageDraw, ImageFont

from indexer.model.geometry import Box
from indexer.model.page import Page

_FIXED_FONTS = ("DejaVuSansMono.ttf", "LiberationMono-Regular.ttf", "Menlo.ttc")
_TEXT_FONTS = ("LiberationSerif-Regular.ttf", "Times.ttc", "DejaVuSerifCondensed.ttf")


def typeset(page: Page, scale: float, part: Box) -> Image.Image:
    view = part.scaled(page.width, page.height).scaled(scale)
    image = Image.new("RGB", (max(1, round(view.width)), max(1, round(view.height))), "white")
    pen = ImageDraw.Draw(image)
    for rule in page.rules:
        pen.rectangle(rule.box.scaled(scale).moved(-view.left, -view.top), fill="black")
    for word in page.words:
        corner = (word.box.left * scale - view.left, word.baseline * scale - view.top)
        font = font_of(max(1.0, round(word.size * scale, 1)), word.monospace)
        pen.text(corner, word.text, fill="black", font=font, anchor="ls")
    return image


@lru_cache(maxsize=32)
def font_of(pixels: float, monospace: bool) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in _FIXED_FONTS if monospace else _TEXT_FONTS:
        with suppress(OSError):
            return ImageFont.truetype(name, pixels)
    return ImageFont.load_default(pixels)
