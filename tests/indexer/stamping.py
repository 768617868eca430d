"""Rubber stamps of kinds that the signature model has not learnt. Each is a mask: 255 is ink."""

import math
from random import Random

import cv2
import numpy as np
from PIL import Image, ImageDraw

from tools.signatures.pen import FONTS, SCALE, font

KINDS = ("round", "oval", "box", "rounded box", "no frame")
_FACES = (*FONTS, "LiberationSerif-Bold.ttf", "LiberationSans-Bold.ttf")
_HEADS = ("RECEIVED", "PAID", "APPROVED", "EINGEGANGEN", "ASLI GİBİDİR", "ПОЛУЧЕНО", "COPY")
_OWNERS = ("Harbour Office", "North Quay Ltd", "Rechnungsstelle", "ACCOUNTS DEPT.", "Noter 14")


def stamp(kind, seed=0):
    random = Random(f"{kind} {seed}")
    width = round(random.uniform(75, 140) * SCALE)
    height = round(width * {"round": 1, "oval": 0.62}.get(kind, random.uniform(0.4, 0.6)))
    mask, face = Image.new("L", (width, height)), random.choice(_FACES)
    pen, line = ImageDraw.Draw(mask), random.randint(3, 7)
    lines = [random.choice(_HEADS), f"{random.randint(1, 28)} OCT 2019", random.choice(_OWNERS)]
    size = width / SCALE / 9.5
    if kind in ("round", "oval"):
        for inset in (0, height // 6)[: random.choice((1, 2, 2))]:
            pen.ellipse((inset, inset, width - 1 - inset, height - 1 - inset), None, 255, line)
        _write_around(mask, f"{lines.pop()} * {lines[0]} *".upper(), face)
        size *= 0.75
    elif kind != "no frame":
        radius = height // 7 * (kind == "rounded box")
        pen.rounded_rectangle((0, 0, width - 1, height - 1), radius, None, 255, line)
    middle = width / 2, height / 2
    pen.multiline_text(middle, "\n".join(lines), 255, font(face, size), "mm", align="center")
    noise = np.random.default_rng(random.getrandbits(32))
    wear = noise.random((height // 7, width // 7)) > random.uniform(0, 0.25)
    pressure = cv2.resize(noise.uniform(0.55, 1.2, (3, 3)), mask.size).clip(max=1)
    worn = np.asarray(mask) * cv2.resize(wear.astype("f4"), mask.size) * pressure
    tilt = random.uniform(-25, 25)
    return Image.fromarray(worn.astype(np.uint8)).rotate(tilt, Image.BILINEAR, expand=True)


def _write_around(mask, text, face):
    width, height = mask.size
    side = height // 5
    for place, letter in enumerate(text):
        turn = 2 * math.pi * place / len(text)
        tile = Image.new("L", (side, side))
        ImageDraw.Draw(tile).text((side / 2,) * 2, letter, 255, font(face, side / 8), "mm")
        x = width / 2 + math.sin(turn) * (width / 2 - height / 12) - side / 2
        y = height / 2 - math.cos(turn) * height * 5 / 12 - side / 2
        mask.paste(255, (round(x), round(y)), tile.rotate(-math.degrees(turn), Image.BILINEAR))
