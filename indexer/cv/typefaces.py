"""What a font's name says, and how wide its letters are."""

from __future__ import annotations

import re
from functools import cache

from fontTools.ttLib import TTFont

from indexer.cv.rules import DATA

BUNDLED = DATA / "fonts"

# The first that fits.
_WEIGHTS = {
    "thin|hairline|(?:extra|ultra)light": 200,
    "light": 300,
    "(?:semi|demi)bold|demi|smbd": 600,
    "extrabold|black|heavy": 800,
    r"bold|medi(?:ital)?$|^(?:cm|sf)(?:ss)?[bs]x": 700,
    "medium": 500,
}
_STYLE_WORDS = re.compile(
    r"(?:thin|(?:extra|ultra|semi|demi)?(?:light|bold)|black|heavy|medium|regular|italic|oblique"
    r"|psmt|mt|ps|\d)+$"
)


def weight_of(name: str) -> int:
    plain = re.sub("[^a-z]", "", name.lower())
    return next((weight for words, weight in _WEIGHTS.items() if re.search(words, plain)), 400)


def family_of(name: str) -> str:
    """A key that "OpenSans-Bold", "OpenSansLight" and "Open Sans" share."""
    plain = re.sub("[^a-z0-9]", "", re.split("[-,_]", name)[0].lower())
    return _STYLE_WORDS.sub("", plain) or plain


@cache
def reference_widths() -> dict[str, float]:
    """Of the letters of Open Sans, in ems."""
    with TTFont(BUNDLED / "OpenSans-Regular.ttf", lazy=True) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[name][0] / em for code, name in font.getBestCmap().items()}
