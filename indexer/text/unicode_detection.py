"""Tells UTF-8, UTF-16 and UTF-32 from the first bytes of a file."""

from __future__ import annotations

import codecs

_SAMPLE_BYTES = 8192


def unicode_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that UTF-16's empty high bytes betray."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    head = head[:_SAMPLE_BYTES]
    for encoding, high, low in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        # Latin, Greek, Cyrillic, Hebrew and Arabic letters all lie below U+0700.
        alphabetic = sum(map(high.count, range(7)))
        if high and alphabetic > 0.8 * len(high) and low.count(0) < 0.02 * len(low):
            return encoding
    return None
