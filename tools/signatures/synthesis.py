"""Made-up letters and contracts in several languages, signed or not, as a scanner gives them."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from wordfreq import top_n_list

from indexer.model.geometry import Box
from tools.signatures import pen
from tools.signatures.pen import SCALE

WIDTH, HEIGHT = 595, 842
_INKS = ((0, 0, 0), (30, 30, 40), (20, 40, 150), (60, 90, 200))


class Phrases(NamedTuple):
    closing: str
    prompt: str
    date: str
    party: str


_PHRASES = {
    "en": Phrases("Yours faithfully,", "Signature:", "Date:", "The Guarantor"),
    "de": Phrases("Mit freundlichen Grüßen", "Unterschrift", "Ort, Datum", "Vermieter"),
    "fr": Phrases("Cordialement,", "Lu et approuvé", "Date :", "Le locataire"),
    "tr": Phrases("Saygılarımla,", "İmza", "Tarih", "Kiracı"),
    "ru": Phrases("С уважением,", "Подпись", "Дата", "Заказчик"),
}


class SyntheticPage:
    """`hand` gives the mask of a signature. Lengths are in points."""

    def __init__(self, random: Random, hand: Callable[[], Image.Image]) -> None:
        self.signatures: list[Box] = []
        self._random, self._hand = random, hand
        language = random.choice(["en", "en", *_PHRASES])
        self._phrases = _PHRASES[language]
        self._words = [word for word in top_n_list(language, 1500) if word.isalpha()]
        self._size = random.uniform(9.5, 12)
        self._font = pen.font(random.choice(pen.FONTS), self._size)
        self._margin = random.uniform(55, 90)
        self._image = Image.new("RGB", (WIDTH * SCALE, HEIGHT * SCALE), "white")
        self._pen = ImageDraw.Draw(self._image)
        self._fill()

    def scanned(self) -> tuple[Image.Image, int]:
        """In colour, grey or black and white, and at what resolution."""
        random = self._random
        dpi = random.choice((150, 150, 200, 200, 300))
        image = self._image.resize((WIDTH * dpi // 72, HEIGHT * dpi // 72), Image.Resampling.BOX)
        image = image.filter(ImageFilter.GaussianBlur(random.uniform(0, 0.6)))
        grain = np.random.default_rng(random.getrandbits(32)).normal(0, 3, (*image.size[::-1], 1))
        shaded = np.asarray(image) * random.uniform(0.88, 1) + grain
        image = Image.fromarray(shaded.clip(0, 255).astype(np.uint8))
        mode = random.choice(("RGB", "L", "1"))
        if mode == "1":
            return image.convert("L").point(lambda shade: 255 * (shade > 170), "1"), dpi
        return image.convert(mode), dpi

    def _fill(self) -> None:
        random, y = self._random, self._random.uniform(50, 90)
        if random.random() < 0.5:
            self._put(pen.logo(random, self._text(1)), random.uniform(40, 380), y - 20)
            y += 70
        start = y
        for _ in range(random.randint(1, 4)):
            y = self._paragraph(y)
        if random.random() < 0.25:
            y = self._put(pen.chart(random), random.uniform(70, 280), y + 5).bottom + 15
            y = self._paragraph(y)
        self._mark_up(start, y)
        y = random.choice((y + 15, y + 15, random.uniform(min(y + 15, 660), 660)))
        self._end(y)
        if random.random() < 0.35:
            self._put(pen.stamp(random, self._text(4).split()), random.uniform(220, 440), y + 20)

    def _mark_up(self, top: float, bottom: float) -> None:
        random = self._random
        if random.random() < 0.25:
            self._put(pen.note(random, random.randint(1, 3), 2), random.uniform(330, 440), 12)
        if random.random() < 0.25:
            x = random.choice((4, WIDTH - self._margin + 4))
            self._put(
                pen.note(random, random.randint(2, 4), 1), x, random.uniform(top, bottom - 40)
            )
        if random.random() < 0.25:
            self._put(pen.scrawl(random), random.uniform(40, 420), random.uniform(top, bottom - 30))

    def _end(self, y: float) -> None:
        random, columns = self._random, (self._margin, self._random.uniform(310, 350))
        is_signed = random.random() < 0.65
        block = random.choice((self._closing, self._line_with_name, self._fields, self._bare))
        places = [(random.choice(columns), y)]
        if block != self._bare and random.random() < 0.5:
            rows = (y, y + 110) if y < 580 and random.random() < 0.4 else (y,)
            places = [(x, row) for x in columns for row in rows]
        for x, top in places:
            left, foot = block(x, top)
            if is_signed and random.random() < 0.9:
                self._sign(left, foot)

    def _closing(self, x: float, y: float) -> tuple[float, float]:
        """Each block returns where a signature would begin, and where its foot would be."""
        gap = self._random.uniform(35, 60)
        self._write(x, y, self._phrases.closing)
        self._write(x, y + gap, self._text(2).title())
        return x, y + gap - 3

    def _line_with_name(self, x: float, y: float) -> tuple[float, float]:
        self._write(x, y, self._phrases.party * self._random.randint(0, 1))
        self._rule(x, y + 60, 170)
        self._write(x, y + 63, self._random.choice((self._phrases.prompt, self._text(2).title())))
        return x + 10, y + 62

    def _fields(self, x: float, y: float) -> tuple[float, float]:
        self._write(x, y, self._phrases.party)
        for text, line in ((self._phrases.prompt, y + 50), (self._phrases.date, y + 82)):
            self._write(x, line - self._size, text)
            self._rule(x + 85, line, 125)
        if self._random.random() < 0.7:
            self._put(pen.figures_by_hand(self._random), x + 92, y + 66)
        return x + 88, y + 52

    def _bare(self, x: float, y: float) -> tuple[float, float]:
        self._write(x, y + 55, self._text(2).title())
        return x, y + 52

    def _sign(self, left: float, foot: float) -> None:
        random, mask = self._random, self._hand()
        mask.thumbnail((round(random.uniform(110, 170)) * SCALE, 60 * SCALE))
        top = foot - mask.height / SCALE * random.uniform(0.7, 1.05)
        box = self._put(mask, left + random.uniform(-8, 15), top)
        self.signatures.append(box.scaled(1 / WIDTH, 1 / HEIGHT))

    def _paragraph(self, y: float) -> float:
        room = (WIDTH - 2 * self._margin) * SCALE
        for _ in range(self._random.randint(2, 4)):
            text = self._text(22)
            while self._font.getlength(text) > room:
                text = text.rpartition(" ")[0]
            self._write(self._margin, y, text)
            y += 1.35 * self._size
        return y + self._size

    def _text(self, words: int) -> str:
        return " ".join(self._random.choices(self._words, k=words))

    def _write(self, x: float, y: float, text: str) -> None:
        self._pen.text((x * SCALE, y * SCALE), text, "black", self._font)

    def _rule(self, x: float, y: float, length: float) -> None:
        if self._random.random() < 0.3:
            self._write(x, y - self._size, "." * int(length * SCALE / self._font.getlength(".")))
        else:
            self._pen.line((x * SCALE, y * SCALE, (x + length) * SCALE, y * SCALE), "black", 3)

    def _put(self, mask: Image.Image, x: float, y: float) -> Box:
        corner = round(x * SCALE), round(y * SCALE)
        self._image.paste(self._random.choice(_INKS), corner, mask)
        return Box(x, y, x + mask.width / SCALE, y + mask.height / SCALE)
