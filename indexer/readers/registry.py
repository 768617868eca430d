"""The file types that pagehound reads, each declared once, and the way to open one.

Light to import: a reader's module, and its libraries, load when a file of its type is opened.
"""

from __future__ import annotations

import errno
import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from indexer.errors import ExtractionError, LimitError, UnreadableFileError, UnsupportedTypeError
from indexer.model.content import Content
from indexer.options import Options
from indexer.readers import sniffing
from indexer.readers.base import PagedFile
from indexer.readers.inner import InnerFile
from indexer.readers.limits import damaged, locked
from indexer.readers.sniffing import FileSample, Sniffer, compound, magic, ooxml, text_named, zip_of

log = logging.getLogger(__name__)

_OOXML = "application/vnd.openxmlformats-officedocument."
_ODF = "application/vnd.oasis.opendocument."
_UNKNOWN_TYPE = (
    "This is not a PDF, a picture, an office file, a web page, a mail, an archive or plain text. "
    "Convert it to one of those."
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
    # The file states its structure, and its reader has `read_content(path, options)` instead.
    structured: bool = False
    unpacker: str | None = None  # a module that has `inner_files(path, options)`


def _structured(
    group: str | None, label: str, suffixes: str, reader: str, sniff: Sniffer, media_type: str
) -> FileType:
    names, unpacker = tuple(suffixes.split()), reader if group in ("mail", "archive") else None
    return FileType(label.lower(), label, media_type, names, reader, sniff, group, True, unpacker)


_document, _sheet, _slides, _mail, _archive, _other = (
    partial(_structured, group)
    for group in ("document", "spreadsheet", "presentation", "mail", "archive", None)
)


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
    _document(
        "DOCX",
        "docx docm dotx dotm",
        "office.docx",
        ooxml("word"),
        _OOXML + "wordprocessingml.document",
    ),
    _sheet(
        "XLSX", "xlsx xlsm xltx xltm", "sheets.xlsx", ooxml("xl"), _OOXML + "spreadsheetml.sheet"
    ),
    _slides(
        "PPTX",
        "pptx pptm potx potm ppsx ppsm",
        "office.pptx",
        ooxml("ppt"),
        _OOXML + "presentationml.presentation",
    ),
    _document("ODT", "odt ott", "office.opendocument", zip_of(_ODF + "text"), _ODF + "text"),
    _sheet("ODS", "ods ots", "sheets.ods", zip_of(_ODF + "spreadsheet"), _ODF + "spreadsheet"),
    _slides(
        "ODP",
        "odp otp",
        "office.opendocument",
        zip_of(_ODF + "presentation"),
        _ODF + "presentation",
    ),
    _other("EPUB", "epub", "web.epub", zip_of("application/epub+zip"), "application/epub+zip"),
    _archive("ZIP", "zip", "archives.zip", sniffing.is_zip, "application/zip"),
    _archive("tar", "tar tgz tbz2 txz", "archives.tar", sniffing.is_tar, "application/x-tar"),
    _document(
        "DOC", "doc dot", "office.libreoffice", compound("worddocument"), "application/msword"
    ),
    _sheet(
        "XLS", "xls xlt", "sheets.xls", compound("workbook", "book"), "application/vnd.ms-excel"
    ),
    _slides(
        "PPT",
        "ppt pps pot",
        "office.libreoffice",
        compound("powerpoint document"),
        "application/vnd.ms-powerpoint",
    ),
    _mail(
        "MSG", "msg", "mail.msg", compound("__properties_version1.0"), "application/vnd.ms-outlook"
    ),
    _document("RTF", "rtf", "office.rtf", magic(rb"\{\\rtf"), "application/rtf"),
    _mail("mbox", "mbox", "mail.mbox", sniffing.is_mbox, "application/mbox"),
    FileType(
        "pdf",
        "PDF",
        "application/pdf",
        ("pdf",),
        "pdf.reader",
        sniffing.is_pdf,
        unpacker="pdf.pdfium.attachments",
    ),
    _mail("EML", "eml", "mail.eml", sniffing.is_eml, "message/rfc822"),
    _other("HTML", "html htm xhtml", "web.html", sniffing.is_html, "text/html"),
    _other("Markdown", "md", "web.markdown", text_named("md", "markdown"), "text/markdown"),
    # Programs that export "for Excel" often write a CSV under its suffix.
    _sheet("CSV", "csv tsv", "sheets.csv", text_named("csv", "tsv", "tab", "xls"), "text/csv"),
    FileType("text", "plain text", "text/plain", ("txt",), "plain_text", sniffing.is_plain_text),
)
FILE_TYPES = {each.name: each for each in _DECLARED}
MEDIA_TYPES = {each.name: each.media_type for each in _DECLARED}


def has_page_images(file_type: str) -> bool:
    """Whether its pages are its own, rather than set by us."""
    return file_type == "pdf" or (
        file_type in FILE_TYPES and FILE_TYPES[file_type].group == "image"
    )


def types_named(alias: str) -> tuple[str, ...]:
    """The types that a name, a suffix or a group stands for: "jpeg", ".JPG", "image"."""
    alias = alias.lower().removeprefix(".")
    return tuple(
        each.name for each in _DECLARED if alias in (each.name, each.group, *each.suffixes)
    )


def detect_type(path: Path, name: str | None = None) -> str:
    """A key of FILE_TYPES. `name` is the file's own, where it is stored under another.

    Raises UnsupportedTypeError, UnreadableFileError or PasswordError.
    """
    sample = FileSample.of(path, name)
    for file_type in _DECLARED:
        if file_type.sniff(sample):
            return file_type.name
    if compound("encryptedpackage")(sample):
        raise locked()
    if sniffing.is_damaged_compound(sample):
        raise damaged("Office")
    raise UnsupportedTypeError(sniffing.unsupported_reason(sample) or _UNKNOWN_TYPE)


def read_content(path: Path, file_type: str, options: Options) -> Content:
    """For a structured type. Raises an ExtractionError for a file that cannot be read."""
    reader = import_module(f"indexer.readers.{FILE_TYPES[file_type].reader}")
    with _damage_named(file_type):
        content: Content = reader.read_content(path, options)
    return content


def inner_files(
    path: Path, options: Options, *, name: str | None = None, depth: int = 0
) -> Iterator[InnerFile]:
    """The files directly inside this one, if any. `depth` is how many files hold this one.

    Raises an ExtractionError where the file itself is damaged or past a limit, perhaps after some
    of its inner files. Those stand.
    """
    file_type = detect_type(path, name)
    if not (unpacker := FILE_TYPES[file_type].unpacker):
        return
    module = import_module(f"indexer.readers.{unpacker}")
    with _damage_named(file_type):
        for file in module.inner_files(path, options):
            if depth >= options.max_nesting:
                raise LimitError(
                    f"The files in this one lie more than {options.max_nesting} deep inside "
                    "others, which is the limit. Unpack it, or raise the limit.",
                    "max_nesting",
                )
            yield file


@contextmanager
def _damage_named(file_type: str) -> Iterator[None]:
    try:
        yield
    except (ExtractionError, MemoryError):
        raise
    except Exception as error:  # parsers and decompressors fail in ways of their own
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise  # the machine's fault. A damaged offset gives EINVAL
        log.debug("a %s file could not be read", file_type, exc_info=True)
        raise damaged(FILE_TYPES[file_type].label) from error


@contextmanager
def open_pages(path: Path, options: Options, name: str | None = None) -> Iterator[PagedFile]:
    """For a type that is not structured. Raises an ExtractionError if it cannot be read at all."""
    file_type = detect_type(path, name)
    if FILE_TYPES[file_type].structured:
        raise UnsupportedTypeError(
            f"This {FILE_TYPES[file_type].label} file has no printed pages. Save it as a PDF."
        )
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
                "Split it, or raise the limit.",
                "max_pages",
            )
        yield source
