"""Tests that tell a file's type from its content. Its name is never trusted."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from indexer.errors import UnreadableFileError
from indexer.text.unicode_detection import unicode_encoding

_HEAD_BYTES = 8192
# Viewers accept a PDF whose header starts anywhere in the first kilobyte.
_PDF_HEADER_REACH = 1024
# Text has next to no control characters; random bytes have one in ten.
_MAX_CONTROL_SHARE = 0.02
_SAVE_AS_PDF = "Save or print it as a PDF"
# Formats without a reader: their magic bytes, what they are, and what to do about one.
_UNSUPPORTED = (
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


@dataclass(frozen=True, slots=True)
class FileSample:
    path: Path  # for a test that needs more than the first bytes
    head: bytes

    @staticmethod
    def of(path: Path) -> FileSample:
        return FileSample(path, _head(path))

    @property
    def text(self) -> str:
        return self.head.decode(unicode_encoding(self.head) or "latin-1", errors="ignore")


Sniffer = Callable[[FileSample], bool]


def magic(pattern: bytes) -> Sniffer:
    """The test for a type whose first bytes match a regular expression."""
    return lambda sample: re.match(pattern, sample.head, re.DOTALL) is not None


def is_pdf(sample: FileSample) -> bool:
    head = sample.head
    start = head.find(b"%PDF-", 0, _PDF_HEADER_REACH)
    # A text that merely mentions the header has no object after it.
    found = start == 0 or (start > 0 and re.search(rb"\d\s+obj\b", head[start:]) is not None)
    return found and not _unsupported_format(sample)  # an archive may hold a PDF


def is_plain_text(sample: FileSample) -> bool:
    text = sample.text
    is_printable = _control_share(text.rstrip("\x00") or text) <= _MAX_CONTROL_SHARE
    return is_printable and not unsupported_reason(sample)


def unsupported_reason(sample: FileSample) -> str | None:
    """The message for a well-known format that has no reader."""
    if reason := _unsupported_format(sample):
        return reason
    if _MARKUP.match(sample.text):
        return f"This is a web page or an XML file, which pagehound does not read. {_SAVE_AS_PDF}."
    return None


def _unsupported_format(sample: FileSample) -> str | None:
    for pattern, kind, remedy in _UNSUPPORTED:
        if magic(pattern)(sample):
            return f"This is {kind}, which pagehound does not read. {remedy}."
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


def _control_share(text: str) -> float:
    return len(_CONTROL.findall(text)) / max(len(text), 1)
