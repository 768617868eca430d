"""What the codes of common fonts mean, for PDFs that do not say."""

from __future__ import annotations

import re

_LIGATURES = ("ff", "fi", "fl", "ffi", "ffl")

# TeX's two text encodings keep their ligatures at different places, so both can be assumed.
TEX_LIGATURES = dict(enumerate(_LIGATURES, 0x0B)) | dict(enumerate(_LIGATURES, 0x1B))

_OLD_TEX = TEX_LIGATURES | dict(enumerate("ıȷ`´ˇ˘¯˚¸ßæœøÆŒØ", 0x10)) | {0x7F: "¨"}
_CORK = {
    **dict(enumerate("“”„«»–—", 0x10)),
    **dict(enumerate(("ı", "ȷ", *_LIGATURES), 0x19)),
    **dict(enumerate("ĂĄĆČĎĚĘĞĹĽŁŃŇŊŐŔŘŚŠŞŤŢŰŮŸŹŽŻĲİđ§ăąćčďěęğĺľłńňŋőŕřśšşťţűůÿźžżĳ¡¿£", 0x80)),
    **{code: chr(code) for code in range(0xC0, 0x100)},
    **dict(zip(b"\x7f\xd7\xf7\xff", "-Œœß", strict=True)),
}

# Word gives the Symbol font's signs as private characters: 0xF000 plus the font's own code.
SYMBOL = {
    **dict(enumerate("ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ", 0xF041)),
    **dict(enumerate("αβχδεφγηιϕκλμνοπθρστυϖωξψζ", 0xF061)),
    **dict(enumerate("°±″≥×∝∂•÷≠≡≈", 0xF0B0)),
    **{0xF000 + ord(sign): sign for sign in "%()+,./0123456789<=>[]"},
    **dict(zip(map(ord, "\uf02d\uf0a2\uf0a3\uf0a5\uf0ae\uf0d2\uf0d4"), "−′≤∞→®™", strict=True)),
}

# The check boxes of Wingdings, which Word gives as private characters in the same way.
WINGDINGS = {0xF06F: "☐", 0xF0A8: "☐", 0xF078: "☒", 0xF0FD: "☒", 0xF0FE: "☑"}

# Where a font's codes are Unicode, its map may still stop at Latin-1. Few fonts have glyph numbers
# as high as these.
PUNCTUATION = frozenset(map(ord, "–—‘’“”„•…€"))


def tex_bitmap_codes(page_text: str) -> dict[int, str]:
    """For the nameless bitmap fonts of older papers, by the codes that the page uses."""
    return _CORK if re.search("[\x1c\x80-\xff][a-z]|[a-z][\x1c\x80-\xff]", page_text) else _OLD_TEX
