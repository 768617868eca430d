"""Tells what a file is from its first bytes; its name is never trusted."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from indexer.errors import UnreadableFileError, UnsupportedTypeError

MEDIA_TYPES = {
    "pdf": "application/pdf",
    "tiff": "image/tiff",
    "png": "image/png",
    "jpeg": "image/jpeg",
    "webp": "image/webp",
    "heic": "image/heic",
    "bmp": "image/bmp",
    "gif": "image/gif",
    "text": "text/plain",
}

_HEAD_BYTES = 8192
# Viewers accept a PDF whose header starts anywhere in the first kilobyte.
_PDF_HEADER_REACH = 1024
# Text has next to no control characters; random bytes have one in ten.
_MAX_CONTROL_SHARE = 0.02

_IMAGES = {
    "png": rb"\x89PNG\r\n\x1a\n",
    "jpeg": rb"\xff\xd8\xff",
    "tiff": rb"II[*+]\x00|MM\x00[*+]",
    "gif": rb"GIF8[79]a",
    "webp": rb"RIFF....WEBP",
    "heic": rb"....ftyp(?:hei[cxms]|hev[cx]|mif1|msf1)",
    "bmp": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
}
_SAVE_AS_PDF = "Save or print it as a PDF"
_OTHERS = (
    (
        rb"PK\x03\x04.*(?:\[Content_Types\]\.xml|_rels/|docProps/|word/|opendocument|epub\+zip)",
        "an office document or e-book",
        _SAVE_AS_PDF,
    ),
    (rb"\xd0\xcf\x11\xe0", "an Office document", _SAVE_AS_PDF),
    (rb"\{\\rtf", "an RTF document", _SAVE_AS_PDF),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "a PostScript file", "Convert it to PDF"),
    (rb"AT&TFORM", "a DjVu document", "Convert it to PDF"),
    (
        rb"PK\x03\x04|\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|.{257}ustar",
        "an archive",
        "Unpack it and index the files inside",
    ),
)
_MARKUP = re.compile(r"\s*<(?:!doctype\s+html|html|\?xml|svg)\b", re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def detect_type(path: Path) -> str:
    """A key of MEDIA_TYPES. Raises UnsupportedTypeError or UnreadableFileError."""
    head = _head(path)
    for name, signature in _IMAGES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    for signature, kind, remedy in _OTHERS:
        if re.match(signature, head, re.DOTALL):
            raise UnsupportedTypeError(f"This is {kind}, which pagehound does not read. {remedy}.")
    if _is_pdf(head):
        return "pdf"
    text = head.decode(unicode_encoding(head) or "latin-1", errors="ignore")
    if _MARKUP.match(text):
        raise UnsupportedTypeError(
            f"This is a web page or an XML file, which pagehound does not read. {_SAVE_AS_PDF}."
        )
    if _control_share(text.rstrip("\x00") or text) <= _MAX_CONTROL_SHARE:
        return "text"
    raise UnsupportedTypeError(
        "This is not a PDF, a picture (TIFF, PNG, JPEG, WebP, HEIC, BMP, GIF) or plain text. "
        "Convert it to one of those."
    )


def unicode_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that UTF-16's empty high bytes betray."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    head = head[:_HEAD_BYTES]
    for encoding, high, low in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        # Latin, Greek, Cyrillic, Hebrew and Arabic letters all lie below U+0700.
        alphabetic = sum(byte < 7 for byte in high)
        if high and alphabetic > 0.8 * len(high) and low.count(0) < 0.02 * len(low):
            return encoding
    return None


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError as error:
        raise UnreadableFileError(
            f"The file cannot be opened ({error.strerror}). Check its path and permissions."
        ) from error
    if not head:
        raise UnreadableFileError("The file is empty (0 bytes). Copy or download it again.")
    return head


def _is_pdf(head: bytes) -> bool:
    start = head.find(b"%PDF-", 0, _PDF_HEADER_REACH)
    # A text that merely mentions the header has no object after it.
    return start == 0 or (start > 0 and re.search(rb"\d\s+obj\b", head[start:]) is not None)


def _control_share(text: str) -> float:
    return len(_CONTROL.findall(text)) / max(len(text), 1)
