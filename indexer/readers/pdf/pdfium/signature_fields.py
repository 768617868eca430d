"""The digital signature fields of a PDF that hold a signature. Nothing here verifies one."""

from __future__ import annotations

from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.geometry import Box, Frame, Matrix
from indexer.readers.pdf.pdfium.annotations import annotation_box, each_annotation


def signed_fields(page: pdfium.PdfPage, to_shown: Matrix) -> list[Box]:
    """In fractions of the page as shown. An invisible signature's box is empty."""
    if not page.formenv:
        return []
    return [_box(page, each, to_shown) for each in each_annotation(page) if _is_signed(page, each)]


def _is_signed(page: pdfium.PdfPage, annotation: Any) -> bool:
    field_type = raw.FPDFAnnot_GetFormFieldType(page.formenv.raw, annotation)
    if field_type != raw.FPDF_FORMFIELD_SIGNATURE:
        return False
    if raw.FPDFAnnot_GetValueType(annotation, b"V") in (
        raw.FPDF_OBJECT_DICTIONARY,
        raw.FPDF_OBJECT_REFERENCE,
    ):
        return True
    # A widget with no name only shows its parent field, whose value PDFium gives by document.
    return not raw.FPDFAnnot_HasKey(annotation, b"T") and _has_signature(page.pdf.raw)


def _has_signature(document: Any) -> bool:
    fields = range(raw.FPDF_GetSignatureCount(document))
    signatures = (raw.FPDF_GetSignatureObject(document, index) for index in fields)
    return any(raw.FPDFSignatureObj_GetContents(each, None, 0) for each in signatures)


def _box(page: pdfium.PdfPage, annotation: Any, to_shown: Matrix) -> Box:
    box = Frame.as_shown(1, *page.get_size()).shown(annotation_box(annotation, to_shown))
    return box if box.area else Box(0, 0, 0, 0)
