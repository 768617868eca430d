"""Tests that tell a file's type from its content. Its name only tells kinds of text apart."""

from __future__ import annotations

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, cast

from indexer.errors import UnreadableFileError
from indexer.text.unicode_detection import unicode_encoding

_HEAD_BYTES = 8192
# Viewers accept a PDF whose header starts anywhere in the first kilobyte.
_PDF_HEADER_REACH = 1024
# Text has next to no control characters; random bytes have one in ten.
_MAX_CONTROL_SHARE = 0.02
_SAVE_AS_PDF = "Save or print it as a PDF"
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Formats without a reader: their magic bytes, what they are, and what to do about one.
_UNSUPPORTED = (
    (_ZIP + rb".*(?:\[Content_Types\]\.xml|opendocument)", "an office document", _SAVE_AS_PDF),
    (_COMPOUND, "a kind of Windows document", _SAVE_AS_PDF),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "a PostScript file", "Convert it to PDF"),
    (rb"AT&TFORM", "a DjVu document", "Convert it to PDF"),
    (
        rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY",
        "a kind of archive or compressed file",
        "Unpack it and index the files inside",
    ),
)
_MARKUP = re.compile(r"\s*<(?:\?xml|svg)\b", re.IGNORECASE)
_WEB_PAGE = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!doctype\s+html|html)\b", re.I | re.DOTALL
)
MBOX_SEPARATOR = re.compile(rb"From \S* .*\d:\d\d.*\d{4}|From \S* .*\d{4}.*\d:\d\d")
_HEADERS = re.compile(r"\s*((?:[!-9;-~]+:.*\n(?:[ \t].*\n)*)+)")
_HEADER_NAME = re.compile(r"^[!-9;-~]+(?=:)", re.MULTILINE)
# A memo has From, To and Subject too, but only a mail has these.
_TRANSPORT = frozenset("message-id mime-version received return-path delivered-to".split())
_MEMO = frozenset("from to subject date".split())
_DECOMPRESSORS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_TAR_MAGIC = slice(257, 262)
# The directory of a ZIP with more members is not read just to tell its type: it is an archive.
_MOST_PARTS = 0xFFFF
_ZIP_END_BYTES = 0xFFFF + 200  # a comment, and the records before it
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class FileSample:
    path: Path  # for a test that needs more than the first bytes
    head: bytes
    suffix: str = ""  # of the name that the user knows it by, without the dot

    @staticmethod
    def of(path: Path, name: str | None = None) -> FileSample:
        return FileSample(path, _head(path), PurePath(name or path).suffix[1:].lower())

    @cached_property
    def text(self) -> str:
        return self.head.decode(unicode_encoding(self.head) or "latin-1", errors="ignore")

    @cached_property
    def zip_names(self) -> frozenset[str] | None:
        """In small letters. None if it is no ZIP, or its directory cannot be read."""
        if not self.head.startswith(_ZIP) or zip64_member_count(self.path) > _MOST_PARTS:
            return None
        try:
            with zipfile.ZipFile(self.path) as archive:
                return frozenset(each.lower().replace("\\", "/") for each in archive.namelist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
            return None

    @cached_property
    def streams(self) -> frozenset[str] | None:
        """Those at the top of a compound file, in small letters. None if it is none, or damaged."""
        if not self.head.startswith(_COMPOUND):
            return None
        import olefile

        try:
            with olefile.OleFileIO(str(self.path)) as file:
                return frozenset(each.name.lower() for each in file.root.kids)
        except Exception:  # olefile fails in many ways on a damaged file
            return None


Sniffer = Callable[[FileSample], bool]


def magic(pattern: bytes) -> Sniffer:
    """The test for a type whose first bytes match a regular expression."""
    return lambda sample: re.match(pattern, sample.head, re.DOTALL) is not None


def ooxml(folder: str) -> Sniffer:
    """The test for an Office Open XML file whose main part is in this folder."""
    main = re.compile(rf"{folder}/(?:document|workbook|presentation)\d*\.xml")

    def sniff(sample: FileSample) -> bool:
        if (names := sample.zip_names) is None:  # cut short, so only its start can tell
            return sample.head.startswith(_ZIP) and f"\0{folder}/".encode() in sample.head
        return "[content_types].xml" in names and any(map(main.fullmatch, names))

    return sniff


def zip_of(media_type: str) -> Sniffer:
    """The test for a ZIP that names its type in its member `mimetype`."""

    def sniff(sample: FileSample) -> bool:
        start = sample.head
        if not start.startswith(_ZIP):
            return False
        if start[30:].startswith(b"mimetype" + media_type.encode()):
            return True
        if "mimetype" not in (sample.zip_names or ()):
            return False
        try:  # against the rule, it is compressed or not the first
            with zipfile.ZipFile(sample.path) as archive, archive.open("mimetype") as member:
                return member.read(len(media_type)) == media_type.encode()
        except Exception:  # the reader of archives will say what is wrong
            return False

    return sniff


def compound(*streams: str) -> Sniffer:
    """The test for a compound file that has one of these streams."""
    return lambda sample: not (sample.streams or frozenset()).isdisjoint(streams)


def text_named(*suffixes: str) -> Sniffer:
    """The test for a type that any plain text could be."""
    return lambda sample: sample.suffix in suffixes and is_plain_text(sample)


def is_zip(sample: FileSample) -> bool:
    """Drawings and other office files that have no reader are not taken for archives."""
    names = sample.zip_names or frozenset()
    is_office = "[content_types].xml" in names or {"mimetype", "content.xml"} <= names
    return sample.head.startswith((_ZIP, b"PK\x05\x06")) and not is_office


def is_tar(sample: FileSample) -> bool:
    if not sample.head.startswith(tuple(_DECOMPRESSORS)):
        return sample.head[_TAR_MAGIC] == b"ustar" and b"\0" in sample.head[: _TAR_MAGIC.start]
    try:
        with open_compressed(sample.path) as file:
            return file.read(_TAR_MAGIC.stop)[_TAR_MAGIC] == b"ustar"
    except Exception:  # each decompressor has errors of its own
        return False


def is_html(sample: FileSample) -> bool:
    if sample.suffix in ("html", "htm", "xhtml") and _is_printable(sample):
        return re.search("<[a-zA-Z!]", sample.text) is not None
    return _WEB_PAGE.match(sample.text) is not None


def is_mbox(sample: FileSample) -> bool:
    rest = sample.text.partition("\n")[2]
    return bool(MBOX_SEPARATOR.match(sample.head) and _HEADERS.match(rest)) and (
        sample.suffix != "eml"
    )


def is_eml(sample: FileSample) -> bool:
    text = sample.text.partition("\n")[2] if MBOX_SEPARATOR.match(sample.head) else sample.text
    if not (headers := _HEADERS.match(text + "\n")):
        return False
    names = set(_HEADER_NAME.findall(headers[1].lower()))
    known = names & (_MEMO | _TRANSPORT)
    if sample.suffix == "eml":
        return bool(known) or len(names) > 2
    is_addressed = sample.suffix != "txt" and len(known) > 2 and "@" in headers[1]
    return is_addressed or (len(known) > 1 and bool(known & _TRANSPORT))


def open_compressed(path: Path) -> IO[bytes]:
    """Whether or not it is compressed."""
    head = _head(path)
    opener = next((it for start, it in _DECOMPRESSORS.items() if head.startswith(start)), open)
    return cast(IO[bytes], opener(path, "rb"))  # type: ignore[operator]


def zip64_member_count(path: Path) -> int:
    """From its last record, without reading its directory. 0 for a ZIP too small to have one."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _ZIP_END_BYTES))
        record = re.search(rb"PK\x06\x06.{28}(.{8}).{16}PK\x06\x07", file.read(), re.DOTALL)
    return int.from_bytes(record[1], "little") if record else 0


def is_pdf(sample: FileSample) -> bool:
    head = sample.head
    start = head.find(b"%PDF-", 0, _PDF_HEADER_REACH)
    # A text that merely mentions the header has no object after it.
    found = start == 0 or (start > 0 and re.search(rb"\d\s+obj\b", head[start:]) is not None)
    return found and not _unsupported_format(sample)  # an archive may hold a PDF


def is_plain_text(sample: FileSample) -> bool:
    return _is_printable(sample) and not unsupported_reason(sample)


def _is_printable(sample: FileSample) -> bool:
    return _control_share(sample.text.rstrip("\x00") or sample.text) <= _MAX_CONTROL_SHARE


def is_damaged_compound(sample: FileSample) -> bool:
    return sample.head.startswith(_COMPOUND) and not sample.streams


def unsupported_reason(sample: FileSample) -> str | None:
    """The message for a well-known format that has no reader."""
    if reason := _unsupported_format(sample):
        return reason
    if _MARKUP.match(sample.text):
        return f"This is an XML file, which pagehound does not read. {_SAVE_AS_PDF}."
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
