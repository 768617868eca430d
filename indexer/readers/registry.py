"""The file types that pagehound reads, each declared once, and the way to open one.

Light to import: a reader's module, and its libraries, load when a file of its type is opened.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from indexer.errors import LimitError, UnreadableFileError, UnsupportedTypeError
from indexer.options import Options
from indexer.readers.base import PagedFile
from indexer.readers.sniffing import (
    FileSample,
    Sniffer,
    is_pdf,
    is_plain_text,
    magic,
    unsupported_reason,
)


@dataclass(frozen=True, slots=True)
class FileType:
    name: str  # stored as a document's `type`
    label: str  # for people
    media_type: str
    suffixes: tuple[str, ...]  # without the dot; `type:` takes each as an alias
    reader: str  # a module of this package that has `open_file(path, file_type, options)`
    sniff: Sniffer
    group: str | None = None  # `type:` takes it for all its members


def _image(name: str, label: str, pattern: bytes, *aliases: str) -> FileType:
    return FileType(
        name, label, f"image/{name}", (name, *aliases), "image", magic(pattern), "image"
    )


# The first whose test passes is a file's type, so the loosest tests come last.
_DECLARED = (
    _image("tiff", "TIFF", rb"II[*+]\x00|MM\x00[*+]", "tif"),
    _image("png", "PNG", rb"\x89PNG\r\n\x1a\n"),
    _image("jpeg", "JPEG", rb"\xff\xd8\xff", "jpg"),
    _image("webp", "WebP", rb"RIFF....WEBP"),
    _image("heic", "HEIC", rb"....ftyp(?:hei[cxms]|hev[cx]|mif1|msf1)", "heif"),
    _image("bmp", "BMP", rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00"),
    _image("gif", "GIF", rb"GIF8[79]a"),
    FileType("pdf", "PDF", "application/pdf", ("pdf",), "pdf.reader", is_pdf),
    FileType("text", "plain text", "text/plain", ("txt",), "plain_text", is_plain_text),
)
FILE_TYPES = {each.name: each for each in _DECLARED}
MEDIA_TYPES = {each.name: each.media_type for each in _DECLARED}


def types_named(alias: str) -> tuple[str, ...]:
    """The types that a name, a suffix or a group stands for: "jpeg", ".JPG", "image"."""
    alias = alias.lower().removeprefix(".")
    return tuple(
        each.name for each in _DECLARED if alias in (each.name, each.group, *each.suffixes)
    )


def detect_type(path: Path) -> str:
    """A key of FILE_TYPES. Raises UnsupportedTypeError or UnreadableFileError."""
    sample = FileSample.of(path)
    for file_type in _DECLARED:
        if file_type.sniff(sample):
            return file_type.name
    raise UnsupportedTypeError(unsupported_reason(sample) or _unknown_type())


@contextmanager
def open_pages(path: Path, options: Options) -> Iterator[PagedFile]:
    """Raises an ExtractionError for a file that cannot be read at all."""
    file_type = detect_type(path)
    reader = import_module(f"indexer.readers.{FILE_TYPES[file_type].reader}")
    source: PagedFile = reader.open_file(path, file_type, options)
    with closing(source):
        if source.page_count == 0:
            raise UnreadableFileError(
                "The file has no pages: it is damaged or cut short. Copy or download it again."
            )
        if source.page_count > options.max_pages:
            raise LimitError(
                f"The file has more than {options.max_pages:,} pages, which is the limit. "
                "Split it, or raise the limit."
            )
        yield source


def _unknown_type() -> str:
    pictures = ", ".join(each.label for each in _DECLARED if each.group == "image")
    *others, last = (each.label for each in _DECLARED if each.group != "image")
    return (
        f"This is not a {', '.join(others)}, a picture ({pictures}) or {last}. "
        "Convert it to one of those."
    )
