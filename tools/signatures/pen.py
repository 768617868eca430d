"""Made-up handwriting, and the marks that are mistaken for it. Each is a mask: 255 is ink."""

from __future__ import annotations

import math
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

# Pixels a point. Pages are drawn at 288 dpi, and then scanned at less.
SCALE = 4
FONTS = (
    *("LiberationSerif-Regular.ttf", "LiberationSans-Regular.ttf", "LiberationMono-Regular.ttf"),
    *("DejaVuSerif.ttf", "DejaVuSans.ttf"),
)
_BOLD_FONTS = ("LiberationSerif-BoldItalic.ttf", "LiberationSans-Bold.ttf", "DejaVuSans-Bold.ttf")
_STEPS = 16  # points of a path for each swing of the pen

Path = NDArray[np.float64]


def font(name: str, points: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(name, round(points * SCALE))


def signature(random: Random) -> Image.Image:
    """One to three names, each a large capital and a run of loops, perhaps with a flourish."""
    size, paths, x = random.uniform(4, 8), [], 0.0
    for _ in range(random.choice((1, 2, 2, 3))):
        capital = _smooth(random, random.randint(5, 9), size * random.uniform(2, 4), size * 4.5)
        paths.append(capital + np.array((x, -size * 3.7)))
        loops = _cursive(random, random.randint(4, 13), size)
        paths.append(loops + np.array((paths[-1][:, 0].max() - size / 2, 0)))
        x = paths[-1][:, 0].max() + size * random.uniform(0.3, 1.5)
    if random.random() < 0.4:
        paths.append(_smooth(random, 4, x * 1.2, size * 2.5))
    return _drawn(random, paths, random.uniform(-4, 10))


def note(random: Random, lines: int, words: int) -> Image.Image:
    size, paths = random.uniform(3.5, 6), []
    for line in range(lines):
        x = random.uniform(0, 8)
        for _ in range(words):
            paths.append(_cursive(random, random.randint(3, 9), size) + np.array((x, line * 20)))
            x = paths[-1][:, 0].max() + 1.5 * size
    return _drawn(random, paths, random.uniform(-8, 20) * (lines > 1))


def figures_by_hand(random: Random) -> Image.Image:
    """A date or a number: separate small shapes of one height."""
    step = random.uniform(7, 10)
    shapes = [_smooth(random, random.randint(2, 5), step * 0.7, step * 1.4) for _ in range(8)]
    paths = [shape + np.array((n * step, 0)) for n, shape in enumerate(shapes)]
    return _drawn(random, paths[: random.randint(4, 8)], random.uniform(-3, 3))


def scrawl(random: Random) -> Image.Image:
    """A ring round some words, or a tick."""
    width, height = random.uniform(25, 110), random.uniform(12, 35)
    turn = np.linspace(0, random.uniform(6, 7.5), 60)
    ring = np.column_stack([np.cos(turn) * width / 2 + turn, np.sin(turn) * height / 2])
    tick = np.array([(0, 0), (height / 3, height / 3), (width / 2, -height)])
    return _drawn(random, [random.choice((ring, tick))], random.uniform(-10, 10))


def stamp(random: Random, words: list[str]) -> Image.Image:
    is_round = random.random() < 0.5
    width = round(random.uniform(70, 130) * SCALE)
    height = width if is_round else round(width * random.uniform(0.3, 0.6))
    mask = Image.new("L", (width, height))
    pen, face = ImageDraw.Draw(mask), font(random.choice(_BOLD_FONTS), width / SCALE / 9)
    outline = pen.ellipse if is_round else pen.rectangle
    for inset in (0, *([width // 6] * is_round)):
        outline((inset, inset, width - 1 - inset, height - 1 - inset), outline=255, width=SCALE)
    text = f"{words[0].upper()[:9]}\n{random.randint(1, 28)}.{random.randint(10, 12)}.20"
    pen.multiline_text((width / 2, height / 2), text, 255, face, "mm", align="center")
    for place, letter in enumerate(" ".join(words).upper()[:24] * is_round):
        layer = Image.new("L", mask.size)
        ImageDraw.Draw(layer).text((width / 2, width / 12), letter, 255, face, "mm")
        mask.paste(255, mask=layer.rotate(-15 * place))
    wear = np.random.default_rng(random.getrandbits(32)).random((height // 6, width // 6)) > 0.15
    worn = np.asarray(mask) * cv2.resize(wear.astype("f4"), mask.size)
    return Image.fromarray(worn.astype(np.uint8)).rotate(random.uniform(-25, 25), expand=True)


def logo(random: Random, name: str) -> Image.Image:
    mask = Image.new("L", (200 * SCALE, 60 * SCALE))
    pen = ImageDraw.Draw(mask)
    emblem = [tuple(each) for each in (_smooth(random, 7, 45, 45) + 5) * SCALE]
    if random.random() < 0.5:
        pen.polygon(emblem, 255)
    else:
        pen.line(emblem, 255, random.randint(2, 4) * SCALE, "curve")
    face = font(random.choice(_BOLD_FONTS), random.uniform(16, 30))
    pen.text((55 * SCALE, 30 * SCALE), name.title(), 255, face, "lm")
    return mask.crop(mask.getbbox())


def chart(random: Random) -> Image.Image:
    width, height = random.uniform(90, 260), random.uniform(45, 110)
    paths = [np.array([(0, 0), (0, height), (width, height)])]
    for _ in range(random.randint(1, 3)):
        walk = np.cumsum([random.gauss(0, 1) for _ in range(random.randint(8, 60))])
        heights = (walk - walk.min()) / np.ptp(walk) * height * 0.9
        paths.append(np.column_stack([np.linspace(3, width, len(walk)), heights]))
    return _drawn(random, paths, 0, slant=0)


def _cursive(random: Random, swings: int, size: float) -> Path:
    """A pen that swings up and down, and less far to and fro, while the hand moves on."""
    time = np.linspace(0, swings, swings * _STEPS)

    def varying(choices: tuple[float, ...]) -> Path:
        values = [random.choice(choices) * random.uniform(0.8, 1.2) for _ in range(swings + 1)]
        return np.asarray(np.interp(time, range(swings + 1), values))

    swing = 2 * math.pi * time
    rise = (1 + np.cos(swing)) / 2 * varying((0.6, 1, 1, 1, 2.6))
    fall = (1 - np.cos(swing)) / 2 * np.roll(varying((0, 0, 0, 0, 0, 1.8)), _STEPS // 2)
    x = time * random.uniform(0.7, 1.3) - varying((0, 0.1, 0.35, 0.5, -0.2)) * np.sin(swing)
    return np.column_stack([x, fall - rise]) * size


def _smooth(random: Random, corners: int, width: float, height: float) -> Path:
    """A curve through a box, made by cutting the corners of a random zigzag."""
    path = np.array([(random.random(), random.random()) for _ in range(corners)])
    for _ in range(4):
        cut = np.stack([0.75 * path[:-1] + 0.25 * path[1:], 0.25 * path[:-1] + 0.75 * path[1:]], 1)
        path = np.vstack([path[:1], cut.reshape(-1, 2), path[-1:]])
    return np.asarray((path - path.min(axis=0)) / np.ptp(path, axis=0) * (width, height))


def _drawn(
    random: Random, paths: list[Path], degrees: float, slant: float | None = None
) -> Image.Image:
    lean = random.uniform(-0.1, 0.6) if slant is None else slant
    tilt = math.tan(math.radians(degrees))
    paths = [path @ np.array([(1, -tilt), (-lean, 1)]) * SCALE for path in paths]
    low, high = np.vstack(paths).min(axis=0) - SCALE, np.vstack(paths).max(axis=0) + SCALE
    mask = np.zeros((high - low).astype(int)[::-1], np.uint8)
    lines = [np.rint(path - low).astype(np.int32) for path in paths]
    cv2.polylines(mask, lines, False, (255,), random.choice((1, 2, 2, 3, 4)), cv2.LINE_AA)
    return Image.fromarray(mask)
