"""The files attached to a PDF, as a whole or to one of its pages."""

from __future__ import annotations

import ctypes
import datetime
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.document import Facts
from indexer.options import Options
from indexer.readers import inner
from indexer.readers.inner import InnerFile
from indexer.readers.limits import check_members, check_part, check_unpacked

# An invoice may bring time sheets and delivery notes. A PDF with more is a portfolio.
ATTACHMENTS_TRIED = 20
# Acrobat Distiller attaches these to many a PDF, unknown to its author.
PRINT_SETTINGS = ".joboptions"
# PDFium keeps what it has parsed until the file is closed: 0.3 MB for an article's page.
PAGES_IN_ONE_OPENING = 500


def inner_files(path: Path, options: Options) -> Iterator[InnerFile]:
    try:
        pdf = pdfium.PdfDocument(path)
    except pdfium.PdfiumError:
        return  # reading the PDF itself says what is wrong with it
    keys, total = inner.Keys(), 0
    with closing(pdf):
        check_members(pdf.count_attachments(), options)
        for count, attachment in enumerate(_attachments(pdf, path), 1):
            length = ctypes.c_ulong()
            raw.FPDFAttachment_GetFile(attachment, None, 0, length)
            check_members(count, options)
            check_unpacked(total := total + length.value, options)
            name, modified = _described(attachment)
            if name.lower().endswith(PRINT_SETTINGS):
                continue
            source = partial(_data, attachment, length.value, options)
            yield InnerFile(keys.of(name), name, "", modified, source)


def invoice_facts(pdf: pdfium.PdfDocument) -> Facts | None:
    """From the first attachment that is an e-invoice's XML."""
    for index in range(min(pdf.count_attachments(), ATTACHMENTS_TRIED)):
        with suppress(pdfium.PdfiumError):
            attachment, length = pdf.get_attachment(index), ctypes.c_ulong()
            if _described(attachment)[0].lower().endswith(".xml"):
                from indexer.readers.pdf.e_invoice import LARGEST_XML, stated_facts

                raw.FPDFAttachment_GetFile(attachment, None, 0, length)
                is_small = length.value <= LARGEST_XML
                if is_small and (facts := stated_facts(bytes(attachment.get_data()))):
                    return facts
    return None


def _attachments(pdf: pdfium.PdfDocument, path: Path) -> Iterator[pdfium.PdfAttachment]:
    for index in range(pdf.count_attachments()):
        if handle := raw.FPDFDoc_GetAttachment(pdf, index):
            yield pdfium.PdfAttachment(handle, pdf)
    yield from _of_pages(pdf, 0)
    for start in range(PAGES_IN_ONE_OPENING, len(pdf), PAGES_IN_ONE_OPENING):
        with closing(pdfium.PdfDocument(path)) as again:
            yield from _of_pages(again, start)


def _of_pages(pdf: pdfium.PdfDocument, start: int) -> Iterator[pdfium.PdfAttachment]:
    for number in range(start, len(pdf))[:PAGES_IN_ONE_OPENING]:
        with suppress(pdfium.PdfiumError), closing(pdf[number]) as page:
            for index in range(raw.FPDFPage_GetAnnotCount(page)):
                annotation = raw.FPDFPage_GetAnnot(page, index)
                try:
                    if handle := raw.FPDFAnnot_GetFileAttachment(annotation):
                        yield pdfium.PdfAttachment(handle, pdf)
                finally:
                    raw.FPDFPage_CloseAnnot(annotation)


def _described(attachment: pdfium.PdfAttachment) -> tuple[str, datetime.datetime | None]:
    name, modified = "", None
    with suppress(pdfium.PdfiumError, ValueError):
        name = attachment.get_name()
        digits = re.sub(r"\D", "", attachment.get_str_value("ModDate"))[:14]
        modified = datetime.datetime.strptime(digits, "%Y%m%d%H%M%S")
    return inner.split_path(name)[1], modified


def _data(attachment: pdfium.PdfAttachment, size: int, options: Options) -> Iterator[bytes]:
    check_part(size, options)
    yield bytes(attachment.get_data())
